"""Whether hazard ratios hold steady over time."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import Tally
from engine.numerics.chi_square import ChiSquare
from engine.statistics.regression.fit import CoxFit, FittedColumn
from engine.statistics.regression.solution import Solution, quadratic_test

ALPHA = 0.05
TRIVIAL_DRIFT = math.log(1.3)


def risen_before(tally: Tally, times: Array) -> Array:
    """1 - Kaplan-Meier just before each time: a clock on which the events are spread evenly."""
    return 1 - np.append(1, np.cumprod(1 - tally.events / tally.at_risk))[tally.count_before(times)]


class TimeTrend:
    """Grambsch and Therneau's score test for coefficients that change with 1 - Kaplan-Meier."""

    def __init__(self, solution: Solution) -> None:
        point, sets = solution.point, solution.point.sets
        clock = risen_before(solution.setup.sample.tally, sets.time)
        clock -= np.average(clock, weights=sets.deaths)
        self._between_halves = 2 * float(np.average(np.abs(clock), weights=sets.deaths))
        trend = point.slope_weighted(clock)
        explained = trend.information @ solution.inverse_information  # by the constant coefficients
        self._score = trend.score - explained @ point.slope.score  # the second is 0 at a plain maximum
        self._information = point.slope_weighted(clock**2).information - explained @ trend.information
        self._variance = self._information
        if solution.setup.conventions.robust:
            self._variance = sets.spread(point.residuals(clock) - explained @ point.residuals())
        self._negligible, self._point = 1e-11 * np.trace(point.slope.information), point

    def test(self, positions: Sequence[int]) -> ChiSquare:
        index = list(positions)
        return quadratic_test(self._score[index], self._variance[index][:, index], self._negligible)

    def drift(self, positions: Sequence[int], categorical: bool) -> float:
        """How far a log ratio moves: between the levels that part most, or across two standard deviations."""
        index = list(positions)
        slopes = np.linalg.lstsq(self._information[index][:, index], self._score[index])[0]
        if categorical:
            return self._between_halves * float(np.ptp(np.append(slopes / self._point.likelihood.scales[index], 0)))
        return self._between_halves * 2 * float(np.std(slopes @ self._point.x[index]))


def not_proportional(fit: CoxFit, chief: str = "") -> list[FittedColumn]:
    """The covariates whose ratio changes by more than chance and by enough to matter, the clearest first.

    Holm's method allows for the number tested, except that the `chief` covariate, which the analysis is about, is
    judged alone. One that already has a ratio for each period is not judged.
    """
    judged = sorted(
        (column for column in fit.columns if column.proportional.df and not fit.terms_of(column.name)[0].period),
        key=lambda column: column.proportional.p,
    )
    others = [column for column in judged if column.name != chief]
    clear = next(
        (rank for rank, column in enumerate(others) if column.proportional.p * (len(judged) - rank) >= ALPHA),
        len(others),
    )
    failing = [column for column in judged if column.name == chief and column.proportional.p < ALPHA] + others[:clear]
    return [column for column in failing if column.drift > TRIVIAL_DRIFT]
