"""ln T is normal."""

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.distributions import weibull
from engine.distributions.family import Family, Paper, Parameter, Search
from engine.numerics.batch import Batch

LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def log_survival(time: Array, mu: Array, sigma: Array) -> Array:
    return scipy.special.log_ndtr((mu - np.log(time)) / sigma)


def log_density(time: Array, mu: Array, sigma: Array) -> Array:
    log_time = np.log(time)
    return -0.5 * ((log_time - mu) / sigma) ** 2 - log_time - (np.log(sigma) + LOG_ROOT_TWO_PI)


def quantile(share: Array, mu: Array, sigma: Array) -> Array:
    return np.exp(mu + sigma * scipy.special.ndtri(share))


def starts(batch: Batch) -> list[Array]:
    if not (batch.censored_time.size or batch.entry_time.size):
        log_time = np.log(batch.event_time)
        mu = batch.mean_over_events(log_time)
        variance = batch.mean_over_events((log_time - mu[:, None]) ** 2)
        return [np.stack([mu, np.sqrt(variance)], -1)]
    shape, time, share = weibull.anchor(batch)
    z = scipy.special.ndtri(share)
    sigma = np.exp(-0.5 * z**2 - LOG_ROOT_TWO_PI) / (shape * (share - 1) * np.log1p(-share))
    return [np.stack([np.log(time) - sigma * z, sigma], -1)]


LOGNORMAL = Family(
    "lognormal",
    "lognormal",
    (
        Parameter("mu", "The logarithm of the median survival time", positive=False),
        Parameter("sigma", "The spread of log survival times; larger means patients differ more"),
    ),
    log_survival,
    log_density,
    quantile,
    search=Search(starts, lambda values, batch: np.stack([values[:, 1], np.ones(len(values))], -1)),
    paper=Paper(
        True, lambda share: scipy.special.ndtri(share), lambda slope, intercept: (-intercept / slope, 1 / slope)
    ),
    mean=lambda mu, sigma: np.exp(mu + sigma**2 / 2),
)
