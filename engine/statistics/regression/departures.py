"""A closer look at a covariate whose hazard ratio changes over time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.chart import MAX_POINTS, multiples, thinned
from engine.core.estimate import Array, critical_z
from engine.core.round_times import time_step
from engine.core.sample import Sample
from engine.core.tally import Tally
from engine.project.roles import Term
from engine.statistics.regression.cox import Solved, fit_model
from engine.statistics.regression.fit import FittedColumn
from engine.statistics.regression.model import CoxTerm
from engine.statistics.regression.proportional import risen_before
from engine.statistics.regression.splines import FEWEST_KNOTS, Shape, basis

FAIR_SPLIT = (0.3, 0.7)  # of the events, before a cut
SHARE_TRACED = 0.95  # of the events: the last few would stretch the time axis, and say little
FEW_VALUES = 5  # a number with no more than these is drawn, and can be stratified, like categories


@dataclass(frozen=True, eq=False)
class Trace:
    """Scaled Schoenfeld residuals: each is a noisy estimate of the log ratio at the time of one event."""

    term: CoxTerm
    time: Array
    residuals: Array
    smooth: Array
    band: tuple[Array, Array] | None  # none with clusters
    constant: float  # the log ratio in the model


@dataclass(frozen=True, eq=False)
class LogLog:
    """Kaplan-Meier of one level, or of those on one side of a number's median."""

    level: str  # empty for a side
    above: bool
    log_time: Array
    log_hazard: Array


@dataclass(frozen=True, eq=False)
class Departure:
    column: FittedColumn
    traces: tuple[Trace, ...]
    log_logs: tuple[LogLog, ...]
    median: float  # at which a number is split; NaN if it is drawn by level
    by_period: tuple[CoxTerm, ...]  # in the same model; none if that cannot be fitted

    @property
    def cuts(self) -> tuple[float, ...]:
        return tuple(sorted({term.period.start for term in self.by_period if term.period} - {0}))


def middle_cut(tally: Tally, unit: str) -> float:
    """The roundest time that has about half of the events on each side."""
    so_far = np.append(0, np.cumsum(tally.events)) / tally.events.sum()
    middle = float(tally.time[np.argmax(so_far[1:] >= 0.5)])
    for parts in (2, 4, 10, 40, 200):
        cuts = np.array(multiples(0, 2 * middle, time_step(2 * middle, unit, parts)))
        shares = so_far[tally.count_through(cuts)]
        if FAIR_SPLIT[0] <= shares[best := np.abs(shares - 0.5).argmin()] <= FAIR_SPLIT[1] and cuts[best] > 0:
            return float(cuts[best])
    return middle


def _traces(solved: Solved, column: FittedColumn) -> tuple[Trace, ...]:
    solution, positions = solved.solution, list(solved.design.positions(column.name))
    point, sets, terms = solution.point, solution.point.sets, [solved.design.terms[at] for at in positions]
    contrasts = np.eye(solution.scales.size)[positions] / solution.scales
    if column.curve:  # one trace: the highest knot against the lowest
        ends = basis(column.curve.knots[[0, -1]], column.curve.knots)
        contrasts, terms = np.diff(ends).T @ contrasts, terms[:1]
    turns = sets.spans.stop[sets.dying_rows] - 1
    in_time_order = np.argsort(sets.time[turns], kind="stable")
    rows, time = sets.dying_rows[in_time_order], sets.time[turns[in_time_order]]
    count, constants = sets.count[rows], contrasts @ point.coefficients
    scaling = count.sum() * contrasts @ solution.inverse_information
    residuals = scaling @ (point.x[:, rows] - sets.at_own_event(point.means)[:, rows]) + constants[:, None]

    clock = risen_before(solved.setup.sample.tally, time)
    knots = Shape.of(clock).knots
    curves = np.vstack([np.ones(clock.size), basis(clock, knots) if knots.size >= FEWEST_KNOTS else clock])
    inverse = np.linalg.pinv((curves * count) @ curves.T)
    traced = math.ceil(SHARE_TRACED * time.size)
    shown = np.linspace(0, traced - 1, min(traced, MAX_POINTS)).astype(int)
    shown_curves = curves[:, shown]
    smooths = (residuals * count) @ curves.T @ inverse @ shown_curves
    leverage = (shown_curves * (inverse @ shown_curves)).sum(axis=0)
    margins = critical_z(solved.setup.level) * np.sqrt(np.outer(np.vecdot(scaling, contrasts), leverage))
    return tuple(
        Trace(
            term=term,
            time=time[shown],
            residuals=own[shown],
            smooth=smooth,
            band=None if solved.setup.conventions.robust else (smooth - margin, smooth + margin),
            constant=float(constant),
        )
        for term, own, smooth, margin, constant in zip(terms, residuals, smooths, margins, constants, strict=True)
    )


def _log_log(sample: Sample, level: str = "", above: bool = False) -> LogLog:
    tally = sample.tally
    survival = np.cumprod(1 - tally.events / tally.at_risk)
    steps = np.flatnonzero((tally.events > 0) & (tally.time > 0) & (survival > 0))
    steps = steps[thinned(steps.size)]
    return LogLog(level, above, np.log(tally.time[steps]), np.log(-np.log(survival[steps])))


def _log_logs(sample: Sample, covariate: Covariate) -> tuple[tuple[LogLog, ...], float]:
    values = covariate.values
    distinct = np.unique(values).tolist()
    if covariate.levels or len(distinct) <= FEW_VALUES:
        names = [covariate.levels[int(value)] if covariate.levels else f"{value:g}" for value in distinct]
        return tuple(
            _log_log(sample.subset(values == value), name) for value, name in zip(distinct, names, strict=True)
        ), math.nan
    median = max(float(np.median(values)), distinct[1])
    return tuple(_log_log(sample.subset((values >= median) == above), above=above) for above in (False, True)), median


def departure(solved: Solved, column: FittedColumn, unit: str) -> Departure:
    covariate = next(each for each in solved.covariates if each.name == column.name)
    by_period: list[CoxTerm] = []
    if not column.curve:
        term = replace(covariate.term or Term(column.name), periods=(middle_cut(solved.setup.sample.tally, unit),))
        covariates = [replace(each, term=term) if each is covariate else each for each in solved.covariates]
        by_period = [each for each in fit_model(solved.setup, covariates, only=column.name).fit.terms if each.period]
    log_logs, median = _log_logs(solved.setup.sample, covariate)
    return Departure(column, _traces(solved, column), log_logs, median, tuple(by_period))
