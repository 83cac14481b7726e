"""The partial likelihood of Cox's model, or of Fine and Gray's, and its derivatives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.statistics.regression.risk_sets import RiskSets

BLOCK = 8192  # columns at a time, which stay in the processor's cache


def _outer_sum(columns: Array, weights: Array) -> Array:
    total = np.zeros((len(columns), len(columns)))
    for start in range(0, weights.size, BLOCK):
        block = columns[:, start : start + BLOCK]
        total += (block * weights[start : start + BLOCK]) @ block.T
    return total


class PartialLikelihood:
    """Its terms are centred and scaled, so that one tolerance suits them all."""

    def __init__(self, sets: RiskSets, values: Array) -> None:
        """`values` has a row for each term, and a column for each entry of the sample."""
        self.sets, self.x = sets, values.take(sets.order, axis=1)
        taking_part = max(1, sets.idle.size - np.count_nonzero(sets.idle))
        self.x[:, sets.idle] = 0
        self.centres = self.x.sum(axis=1) / taking_part
        self.x -= self.centres[:, None]
        self.x[:, sets.idle] = 0
        scales = np.sqrt(np.vecdot(self.x, self.x) / taking_part)
        self.scales = np.where(scales > 0, scales, 1)
        self.x /= self.scales[:, None]
        self.observed = self.x @ (sets.count * sets.event)


@dataclass(frozen=True, eq=False)
class Slope:
    score: Array
    information: Array


class Point:
    """The likelihood at one value of the coefficients."""

    exact_curvature = True  # the information is the curvature of `height`

    def __init__(self, likelihood: PartialLikelihood, coefficients: Array) -> None:
        self.likelihood, self.coefficients = likelihood, coefficients
        self.sets, self.x = likelihood.sets, likelihood.x
        predictor = coefficients @ self.x
        self.shift = predictor.max()  # taken off every row's predictor, so that none overflows
        self.risk = self.sets.count * np.exp(predictor - self.shift)  # of each row
        self.total_risk = self.sets.sums(self.risk)  # at each turn
        self.hazard = self.sets.deaths / self.total_risk
        self.loglik = float(
            coefficients @ likelihood.observed - self.sets.deaths @ (np.log(self.total_risk) + self.shift)
        )

    def moved_to(self, coefficients: Array) -> "Point":
        return type(self)(self.likelihood, coefficients)

    @property
    def height(self) -> float:
        """What is maximised."""
        return self.loglik

    @property
    def unscaled_height(self) -> float:
        return self.loglik

    @property
    def gradient(self) -> Array:
        return self.slope.score

    @cached_property
    def means(self) -> Array:
        """Of each term over each turn's risk set, weighted by risk."""
        sums = self.sets.sums(self.risk, self.x)
        sums /= self.total_risk
        return sums

    @cached_property
    def slope(self) -> Slope:
        expected = self.risk * self.sets.totals(self.hazard)
        return Slope(self.likelihood.observed - self.x @ expected, self._information(expected, self.sets.deaths))

    def slope_weighted(self, by_turn: Array) -> Slope:
        """With each turn's share multiplied by a function of its time."""
        sets = self.sets
        expected = self.risk * sets.totals(self.hazard, by_turn[None])[0]
        score = self.x @ (sets.count * sets.at_own_event(by_turn) - expected)
        return Slope(score, self._information(expected, sets.deaths * by_turn))

    def _information(self, expected: Array, deaths: Array) -> Array:
        """The terms' covariance in each risk set, summed over events. Its first part is gathered row by row."""
        return _outer_sum(self.x, expected) - _outer_sum(self.means, deaths)

    def residuals(self, by_turn: Array | None = None) -> Array:
        """What one patient of each row adds to the score, or to the weighted score."""
        sets = self.sets
        by_turn = np.ones(self.hazard.size) if by_turn is None else by_turn
        risk, means = self.risk / sets.count, self.means * by_turn
        residuals = self.x * (sets.at_own_event(by_turn) - risk * sets.totals(self.hazard, by_turn[None])[0])
        residuals -= sets.at_own_event(means)
        residuals += risk * sets.totals(self.hazard, means)
        if sets.lingering:
            residuals += sets.lingering.censoring_residuals(self.x, self.risk, self.hazard * by_turn, self.means)
        return residuals
