"""Censored maximum likelihood for any family, with Wald intervals."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy

from engine.core.estimate import Array, Estimate, critical_z
from engine.core.progress import Progress, silent
from engine.core.tally import TIE_TOLERANCE
from engine.distributions.family import Distribution, Family, spread
from engine.numerics.batch import CELLS, Batch
from engine.numerics.newton import Objective, Optimum, maximise

CELLS_AT_ONCE = 15_000  # keeps the temporaries in the processor's cache, and off the system's allocator


def log_likelihood(family: Family, values: Array, batch: Batch) -> Array:
    parameters = spread(values)
    return batch.total(
        lambda time: family.log_density(time, *parameters), lambda time: family.log_survival(time, *parameters)
    )


def objective_over(batch: Batch, evaluate: Callable[[Array, Batch, Array], Array], progress: Progress) -> Objective:
    def objective(points: Array, rows: Array) -> Array:
        part = batch.take(rows)
        together = max(1, CELLS_AT_ONCE // max(1, len(part) * part.width))
        values = []
        for first in range(0, len(points), together):
            progress(0, "")
            values.append(evaluate(points[first : first + together], part, rows))
        joined = np.concatenate(values)
        return np.where(np.isnan(joined), -np.inf, joined)

    return objective


def fit(family: Family, batch: Batch, progress: Progress = silent) -> Optimum:
    with np.errstate(all="ignore"):
        summed = batch.compact if family.smooth and len(batch) == 1 and batch.width > 4 * CELLS else batch
        optimum = family.solve(summed) if family.solve else _search(family, summed, progress)
        values = family.from_working(optimum.working)
        found = optimum.found & has_maximum(family, batch)
        found &= (np.isfinite(values) & ((values > 1e-300) | ~family.positive)).all(axis=1)
        if family.uncured and found.any():
            # A peak no higher than the edge where nobody is cured is not the maximum.
            edge = fit(family.uncured, batch, progress)
            found &= ~edge.found | (optimum.value > edge.value + 1e-6)
    return Optimum(np.where(found[:, None], optimum.working, np.nan), optimum.value, optimum.root, found)


def has_maximum(family: Family, batch: Batch) -> Array:
    """False without events, or where a curve that drops ever more steeply at the one event time fits ever better."""
    if len(family.parameters) == 1:
        return batch.events > 0
    return batch.first_event < batch.last_time * (1 - TIE_TOLERANCE)


def _search(family: Family, batch: Batch, progress: Progress) -> Optimum:
    search = family.search
    assert search is not None

    def evaluate(points: Array, part: Batch, rows: Array) -> Array:
        return log_likelihood(family, family.from_working(points), part)

    def climb(values: Array, part: Batch) -> Optimum:
        size = np.where(has_maximum(family, part), part.events, 0)
        objective = objective_over(part, evaluate, progress)
        optimum = maximise(objective, family.to_working(values), search.steps(values, part), size, search.escaped)
        if search.escaped is None:
            return optimum
        # On a ridge too flat to climb, a fifth of a standard error already reaches the limit.
        reach = np.abs(optimum.working) + np.linalg.norm(optimum.root, axis=2) / 5
        return replace(optimum, found=optimum.found & ~search.escaped(reach))

    # The likeliest start goes first; the others are for the rows where it finds nothing.
    candidates, everyone = np.array(search.starts(batch)), np.arange(len(batch))
    scores = objective_over(batch, evaluate, progress)(family.to_working(candidates), everyone)
    first, *others = candidates[np.argsort(-scores, axis=0), everyone]
    optimum = climb(first, batch)
    floor = scores.max(axis=0)
    for values in others:
        rows = np.flatnonzero(~optimum.found)
        if rows.size:
            again = climb(values[rows], batch.take(rows))
            found = again.found & (again.value >= np.maximum(floor, optimum.value)[rows] - 1e-6)
            optimum = optimum.improved_by(rows, replace(again, found=found))
    return optimum


def delta_method(
    family: Family, working: Array, root: Array, of: Callable[[Distribution], Array]
) -> tuple[Array, Array]:
    """A function of the fitted distribution, and its standard error."""
    moves = np.moveaxis(root, -1, 0) * 1e-5
    with np.errstate(all="ignore"):
        points = np.concatenate([working[None], working + moves, working - moves])
        values = of(Distribution(family, family.from_working(points)))
        slopes = (values[1 : len(moves) + 1] - values[len(moves) + 1 :]) / 2e-5
        return values[0], np.sqrt((slopes**2).sum(axis=0))


def _wald_limits(family: Family, working: Array, root: Array, times: Array, level: float) -> tuple[Array, ...]:
    centre, se = delta_method(family, working, root, lambda distribution: np.log(-distribution.log_survival(times)))
    margin = np.where(np.isinf(centre), 0, critical_z(level) * se)
    return tuple(np.exp(-np.exp(centre + side * margin)) for side in (0, 1, -1))


def wald_band(family: Family, working: Array, root: Array, times: Array, level: float) -> tuple[Array, Array]:
    """Pointwise limits for survival, symmetric in ln(-ln S).

    That scale explodes in the outer thousandth of a steep curve. Survival never rises, so
    there a limit is held to those a little further in.
    """
    with np.errstate(all="ignore"):
        survival, lower, upper = _wald_limits(family, working, root, times, level)
        early, late = survival > 0.999, survival < 0.001
        if early.any() or late.any():
            inner = Distribution(family, family.from_working(working)).quantile([0.001, 0.01, 0.05, 0.95, 0.99, 0.999])
            _, floor, ceiling = _wald_limits(family, working, root, inner, level)
            lower = np.where(early, np.fmax(lower, floor[..., :3].max(axis=-1, keepdims=True)), lower)
            upper = np.where(late, np.fmin(upper, ceiling[..., 3:].min(axis=-1, keepdims=True)), upper)
    return lower, upper


def wald_median(family: Family, working: Array, root: Array, level: float) -> Estimate:
    centre, se = delta_method(family, working, root, lambda distribution: np.log(distribution.quantile([0.5])))
    return from_log_scale(Estimate.normal(float(centre[0]), float(se[0]), level))


def wald_parameters(family: Family, working: Array, root: Array, level: float) -> dict[str, Estimate]:
    estimates = {}
    for parameter, value, se in zip(family.parameters, working, np.sqrt((root**2).sum(axis=1)), strict=True):
        estimate = Estimate.normal(float(value), float(se), level)
        natural = from_logit_scale if parameter.share else from_log_scale
        estimates[parameter.name] = natural(estimate) if parameter.positive else estimate
    return estimates


def from_logit_scale(estimate: Estimate) -> Estimate:
    value, lower, upper = scipy.special.expit([estimate.value, estimate.lower, estimate.upper]).tolist()
    return Estimate(value, lower, upper, value * (1 - value) * estimate.se)


def from_log_scale(estimate: Estimate) -> Estimate:
    with np.errstate(over="ignore"):
        value, lower, upper = np.exp([estimate.value, estimate.lower, estimate.upper]).tolist()
    return Estimate(value, lower, upper, value * estimate.se)
