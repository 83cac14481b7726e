"""hazard = rate exp(shape t). With a negative shape some patients never have the event."""

from dataclasses import replace

import numpy as np

from engine.core.estimate import Array
from engine.distributions import weibull
from engine.distributions.family import Family, Parameter, Search
from engine.numerics.batch import Batch


def log_exprel(x: Array) -> Array:
    """ln((e^x - 1) / x), without overflow."""
    size = np.maximum(np.abs(x), 1e-300)
    return np.maximum(x, 0) + np.log(-np.expm1(-size) / size)


def log_survival(time: Array, shape: Array, rate: Array) -> Array:
    return -time * np.exp(np.log(rate) + log_exprel(shape * time))


def log_density(time: Array, shape: Array, rate: Array) -> Array:
    return np.log(rate) + shape * time + log_survival(time, shape, rate)


def quantile(share: Array, shape: Array, rate: Array) -> Array:
    exponential = -np.log1p(-share) / rate
    growth = shape * exponential
    return np.where(growth <= -1, np.inf, np.where(growth == 0, exponential, np.log1p(growth) / shape))


def _with_best_rate(shape: Array, batch: Batch) -> Array:
    exposure = batch.total(lambda time: time * np.exp(log_exprel(shape[:, None] * time)))
    return np.stack([shape, batch.events / exposure], -1)


def starts(batch: Batch) -> list[Array]:
    positive = replace(batch, event_time=np.maximum(batch.event_time, 1e-6 * batch.last_time[:, None]))
    power, time, _ = weibull.anchor(positive)
    shapes = (np.zeros(len(batch)), (power - 1) / time, -1 / batch.mean_over_events(batch.event_time))
    return [_with_best_rate(shape, batch) for shape in shapes]


def steps(values: Array, batch: Batch) -> Array:
    reach = np.sqrt(batch.mean_over_events(batch.event_time**2))
    return np.stack([1 / reach, np.ones(len(values))], -1)


GOMPERTZ = Family(
    "gompertz",
    "Gompertz",
    (
        Parameter("shape", "How fast the risk grows per unit of time; negative means it fades", positive=False),
        Parameter("rate", "The risk per unit of time at the start"),
    ),
    log_survival,
    log_density,
    quantile,
    needs_positive_time=False,
    search=Search(starts, steps),
)
