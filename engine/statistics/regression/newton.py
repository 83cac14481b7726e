"""Climbing a partial likelihood, which under separation has no summit."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.statistics.regression.partial_likelihood import Point

MOST_STEPS = 30
MOST_INEXACT_STEPS = 200
MOST_HALVINGS = 30
LEAST_GAIN = 0.25  # of what the slope promises; a step that gains less has overshot
FOR_COEFFICIENTS = 1e-8
FOR_HEIGHT = 1e-5  # a step this short changes the likelihood by about its square


@dataclass(frozen=True, eq=False)
class Peak:
    point: Point  # under separation, its height is the limit that the likelihood tends to
    runaway: tuple[int, ...] = ()  # the coefficients with no finite estimate


def flat_directions(point: Point) -> Array:
    """As columns, the combinations of the terms on which the data say nothing."""
    values, vectors = np.linalg.eigh(point.slope.information)
    return vectors[:, values < 1e-9 * point.sets.deaths.sum()]


def climb(
    start: Point, held: tuple[int, ...] = (), tolerance: float = FOR_COEFFICIENTS, progress: Progress = silent
) -> Peak:
    """By Newton's method, halving any step that overshoots. The `held` coefficients stay as they start."""
    point, reached = start, start.height
    free = np.delete(np.arange(start.coefficients.size), held)
    if not free.size or not math.isfinite(reached):
        return Peak(point)
    step, least_information = np.zeros(start.coefficients.size), 1e-11 * start.sets.deaths.sum()
    for iteration in range(MOST_STEPS if start.exact_curvature else MOST_INEXACT_STEPS):
        progress(min(iteration / 6, 1), "")
        information = point.slope.information[free][:, free]
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < least_information:
            break
        uphill = point.gradient
        step[free] = np.linalg.solve(information, uphill[free])
        if np.abs(step).max() < tolerance:
            return Peak(point)
        for halving in range(MOST_HALVINGS):
            trial = point.moved_to(point.coefficients + step / 2**halving)
            least_gain = LEAST_GAIN * float(uphill @ step) / 2**halving - 1e-12 * abs(reached)
            if math.isfinite(higher := trial.height) and higher - reached >= least_gain:
                point, reached = trial, higher
                break
        else:
            break
    # At a true maximum the steps die away. Under separation they keep their size.
    sizes = np.abs(step)
    if not start.exact_curvature and sizes.max() < 1e-4:
        return Peak(point)
    return Peak(point, tuple(np.flatnonzero(sizes >= 0.02 * sizes.max()).tolist()))
