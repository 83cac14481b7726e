"""S = exp(-rate (t - location)) after the location, and 1 before."""

import numpy as np

from engine.core.estimate import Array
from engine.distributions.family import Family, Paper, Parameter
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum


def log_survival(time: Array, rate: Array, location: Array) -> Array:
    return -rate * np.maximum(time - location, 0)


def log_density(time: Array, rate: Array, location: Array) -> Array:
    return np.where(time >= location, np.log(rate) - rate * (time - location), -np.inf)


def quantile(share: Array, rate: Array, location: Array) -> Array:
    return np.maximum(location - np.log1p(-share) / rate, 0)


def solve(batch: Batch) -> Optimum:
    """The location sits on the edge of its range, so there is no information matrix."""
    location = batch.first_event
    log_rate = np.log(batch.events / batch.total(lambda time: np.maximum(time - location[:, None], 0)))
    no_root = np.full((len(batch), 2, 2), np.nan)
    return Optimum(np.stack([log_rate, location], -1), batch.events * (log_rate - 1), no_root, np.isfinite(log_rate))


EXPONENTIAL2 = Family(
    "exponential2",
    "two-parameter exponential",
    (
        Parameter("rate", "Events per patient per unit of time, once events have begun"),
        Parameter("location", "The time before which no event occurs", positive=False),
    ),
    log_survival,
    log_density,
    quantile,
    needs_positive_time=False,
    solve=solve,
    smooth=False,
    paper=Paper(False, lambda share: np.log1p(-share), lambda slope, intercept: (-slope, -intercept / slope)),
    mean=lambda rate, location: location + 1 / rate,
)
