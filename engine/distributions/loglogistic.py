"""S = 1 / (1 + (t / scale)^shape)."""

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.distributions import weibull
from engine.distributions.family import Family, Paper, Parameter, Search
from engine.numerics.batch import Batch


def softplus(z: Array) -> Array:
    return np.maximum(z, 0) + np.log1p(np.exp(-np.abs(z)))


def log_survival(time: Array, shape: Array, scale: Array) -> Array:
    return -softplus(shape * (np.log(time) - np.log(scale)))


def log_density(time: Array, shape: Array, scale: Array) -> Array:
    log_time = np.log(time)
    z = shape * (log_time - np.log(scale))
    return np.log(shape) - log_time + z - 2 * softplus(z)


def quantile(share: Array, shape: Array, scale: Array) -> Array:
    return scale * np.exp(scipy.special.logit(share) / shape)


def mean(shape: float, scale: float) -> float:
    return scale * (np.pi / shape) / np.sin(np.pi / shape) if shape > 1 else np.inf


def starts(batch: Batch) -> list[Array]:
    shape, time, share = weibull.anchor(batch)
    shape = -shape * np.log1p(-share) / share
    return [np.stack([shape, time * np.exp(-scipy.special.logit(share) / shape)], -1)]


LOGLOGISTIC = Family(
    "loglogistic",
    "log-logistic",
    (
        Parameter("shape", "Above 1 the risk rises and then falls; below 1 it only falls"),
        Parameter("scale", "The median survival time"),
    ),
    log_survival,
    log_density,
    quantile,
    search=Search(starts, weibull.steps),
    paper=Paper(
        True,
        lambda share: np.log(share) - np.log1p(-share),
        lambda slope, intercept: (slope, np.exp(-intercept / slope)),
    ),
    mean=mean,
)
