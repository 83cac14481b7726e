"""Climbing a partial likelihood, which under separation has no summit."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.regression.partial_likelihood import Point

MOST_STEPS = 30
MOST_PENALISED_STEPS = 200  # the information is not quite the curvature of the penalised likelihood
MOST_HALVINGS = 30
LEAST_GAIN = 0.25  # of what the slope promises; a step that gains less has overshot
FOR_COEFFICIENTS = 1e-8
FOR_HEIGHT = 1e-5  # a step this short changes the likelihood by about its square


@dataclass(frozen=True, eq=False)
class Peak:
    point: Point
    height: float  # under separation, the limit that the likelihood tends to
    runaway: tuple[int, ...] = ()  # the coefficients with no finite estimate


def flat_directions(point: Point) -> Array:
    """As columns, the combinations of the terms on which the data say nothing."""
    values, vectors = np.linalg.eigh(point.slope.information)
    return vectors[:, values < 1e-9 * point.sets.deaths.sum()]


def height(point: Point, firth: bool) -> float:
    """The log likelihood, to which Firth adds half the log determinant of the information."""
    if not firth or not math.isfinite(point.loglik):
        return point.loglik
    sign, log_determinant = np.linalg.slogdet(point.slope.information)
    return point.loglik + float(log_determinant) / 2 if sign > 0 else math.nan


def gradient(point: Point, firth: bool) -> Array:
    """Of `height`. Firth's part is half the trace of V times each risk set's third moments, with V = 1/information.

    That is half of E[(x - m)' V (x - m) (x - m)] summed over events, here multiplied out and gathered row by row.
    """
    if not firth:
        return point.slope.score
    sets, x, means = point.sets, point.x, point.means
    inverse = np.linalg.inv(point.slope.information)
    row_size, turned_means = (x * (inverse @ x)).sum(axis=0), inverse @ means
    mean_row_size = sets.sums(point.risk, row_size[None]) / point.total_risk
    by_row = (
        row_size * sets.totals(point.hazard)
        - 2 * (x * sets.totals(point.hazard, turned_means)).sum(axis=0)
        + sets.totals(point.hazard, 2 * (means * turned_means).sum(axis=0) - mean_row_size)[0]
    )
    return point.slope.score + x @ (point.risk * by_row) / 2


def climb(
    start: Point,
    firth: bool = False,
    held: tuple[int, ...] = (),
    tolerance: float = FOR_COEFFICIENTS,
    progress: Progress = silent,
) -> Peak:
    """By Newton's method, halving any step that overshoots. The `held` coefficients stay as they start."""
    point, reached = start, height(start, firth)
    free = np.delete(np.arange(start.coefficients.size), held)
    if not free.size or not math.isfinite(reached):
        return Peak(point, reached)
    step, least_information = np.zeros(start.coefficients.size), 1e-11 * start.sets.deaths.sum()
    for iteration in range(MOST_PENALISED_STEPS if firth else MOST_STEPS):
        progress(min(iteration / 6, 1), "")
        information = point.slope.information[free][:, free]
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < least_information:
            break
        uphill = gradient(point, firth)
        step[free] = np.linalg.solve(information, uphill[free])
        if np.abs(step).max() < tolerance:
            return Peak(point, reached)
        for halving in range(MOST_HALVINGS):
            trial = point.likelihood.at(point.coefficients + step / 2**halving)
            least_gain = LEAST_GAIN * float(uphill @ step) / 2**halving - 1e-12 * abs(reached)
            if math.isfinite(higher := height(trial, firth)) and higher - reached >= least_gain:
                point, reached = trial, higher
                break
        else:
            break
    # At a true maximum the steps die away. Under separation they keep their size.
    sizes = np.abs(step)
    if firth and sizes.max() < 1e-4:
        return Peak(point, reached)
    return Peak(point, reached, tuple(np.flatnonzero(sizes >= 0.02 * sizes.max()).tolist()))
