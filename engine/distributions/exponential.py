"""S = exp(-rate t)."""

import numpy as np

from engine.core.estimate import Array
from engine.distributions.family import Family, Parameter
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum


def log_survival(time: Array, rate: Array) -> Array:
    return -rate * time


def log_density(time: Array, rate: Array) -> Array:
    return np.log(rate) - rate * time


def quantile(share: Array, rate: Array) -> Array:
    return -np.log1p(-share) / rate


def solve(batch: Batch) -> Optimum:
    events = batch.events
    log_rate = np.log(events / batch.time_at_risk)
    return Optimum(log_rate[:, None], events * (log_rate - 1), events[:, None, None] ** -0.5, np.isfinite(log_rate))


EXPONENTIAL = Family(
    "exponential",
    "exponential",
    (Parameter("rate", "Events per patient per unit of time; the risk never changes"),),
    log_survival,
    log_density,
    quantile,
    needs_positive_time=False,
    solve=solve,
)
