"""S = exp(-(t / scale)^shape)."""

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.distributions.family import Family, Paper, Parameter, Search
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum

LEAST_SHAPE = 1e-3  # with late entry the likelihood can rise all the way to a shape of 0


def log_survival(time: Array, shape: Array, scale: Array) -> Array:
    return -np.exp(shape * (np.log(time) - np.log(scale)))


def log_density(time: Array, shape: Array, scale: Array) -> Array:
    log_time = np.log(time)
    z = shape * (log_time - np.log(scale))
    return np.log(shape) - log_time + z - np.exp(z)


def quantile(share: Array, shape: Array, scale: Array) -> Array:
    return scale * (-np.log1p(-share)) ** (1 / shape)


def solve(batch: Batch) -> Optimum:
    """Newton's method on the shape alone; the scale then follows by algebra."""
    events, width = batch.events, batch.event_time.shape[1]
    y, weight = batch.exits_less_entries()
    # Measured from the longest time, no power of a time can overflow.
    np.log(y, out=y)
    top = y.max(axis=1)
    y -= top[:, None]
    event_mean = batch.mean_over_events(y[:, :width])
    exists = event_mean < -1e-9
    event_mean = np.where(exists, event_mean, -1.0)

    # The score falls steadily with the shape, so each trial narrows a bracket round the root.
    low, high = -1 / event_mean, np.full(len(y), np.inf)
    shape = 1.6 * low
    if batch.entry_time.size:
        low = np.full(len(y), LEAST_SHAPE / 2)
    tilted = np.empty_like(y)
    for _ in range(100):
        np.multiply(y, shape[:, None], out=tilted)
        np.exp(tilted, out=tilted)
        tilted *= weight
        total = tilted.sum(axis=1)
        tilted *= y
        mean = tilted.sum(axis=1) / total
        variance = np.vecdot(tilted, y) / total - mean**2
        excess = 1 + shape * (event_mean - mean)
        step = excess / (1 + shape**2 * variance)
        exists &= high > LEAST_SHAPE
        moving = exists & (np.abs(step) > 1e-11) & (high > low * (1 + 1e-10))
        if not moving.any():
            break
        low, high = np.where(step > 0, shape, low), np.where(step < 0, shape, high)
        trial = shape * np.exp(np.minimum(step, 5))
        shape = np.where(moving, np.where((low < trial) & (trial < high), trial, np.sqrt(low * high)), shape)

    offset = np.log(total / events) / shape
    root = np.zeros((len(y), 2, 2))
    root[:, 0, 0] = (events * (1 + shape**2 * variance)) ** -0.5
    root[:, 1, 0] = root[:, 0, 0] * (mean - offset)
    root[:, 1, 1] = 1 / (shape * np.sqrt(events))
    log_shape = np.log(shape)
    loglik = events * (log_shape + shape * (event_mean - offset) - event_mean - top - 1)
    return Optimum(np.stack([log_shape, top + offset], -1), loglik, root, exists & ~moving)


def rough_fit(batch: Batch) -> tuple[Array, Array]:
    """A shape and scale to start from: the exponential's where the Weibull has no maximum."""
    optimum = solve(batch)
    shape, scale = np.exp(optimum.working).T
    usable = optimum.found & (scale > 1e-300)
    return np.where(usable, shape, 1), np.where(usable, scale, batch.time_at_risk / batch.events)


def steps(values: Array, batch: Batch) -> Array:
    return np.stack([np.ones(len(values)), 1 / values[:, 0]], -1)


def anchor(batch: Batch) -> tuple[Array, Array, Array]:
    """The Weibull shape, a typical event time and the fitted share failed by then.

    Other families start from a curve through this point, which lies inside the data
    however heavy the censoring.
    """
    shape, scale = rough_fit(batch)
    time = np.exp(batch.mean_over_events(np.log(batch.event_time)))
    return shape, time, np.clip(-np.expm1(log_survival(time, shape, scale)), 1e-14, 0.99)


WEIBULL = Family(
    "weibull",
    "Weibull",
    (
        Parameter("shape", "Above 1 the risk rises with time; below 1 it falls"),
        Parameter("scale", "The time by which 63% have had the event"),
    ),
    log_survival,
    log_density,
    quantile,
    solve=solve,
    search=Search(lambda batch: [np.column_stack(rough_fit(batch))], steps),  # for its cure model
    paper=Paper(
        True, lambda share: np.log(-np.log1p(-share)), lambda slope, intercept: (slope, np.exp(-intercept / slope))
    ),
    mean=lambda shape, scale: scale * scipy.special.gamma(1 + 1 / shape),
)
