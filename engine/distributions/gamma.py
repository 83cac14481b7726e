"""The gamma distribution, by shape and rate."""

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.distributions import weibull
from engine.distributions.family import Family, Parameter, Search
from engine.distributions.gamma_functions import log_upper_tail, stirling_error
from engine.numerics.batch import Batch


def log_survival(time: Array, shape: Array, rate: Array) -> Array:
    return log_upper_tail(shape, np.log(time) + np.log(rate))


def log_density(time: Array, shape: Array, rate: Array) -> Array:
    log_time = np.log(time)
    z = log_time + np.log(rate / shape)
    return 0.5 * np.log(shape / (2 * np.pi)) - stirling_error(1 / shape) - shape * (np.expm1(z) - z) - log_time


def quantile(share: Array, shape: Array, rate: Array) -> Array:
    return scipy.special.gammaincinv(shape, share) / rate


def starts(batch: Batch) -> list[Array]:
    power, time, share = weibull.anchor(batch)
    return [np.stack([shape, scipy.special.gammaincinv(shape, share) / time], -1) for shape in (power, power**1.85)]


def steps(values: Array, batch: Batch) -> Array:
    step = values[:, 0] ** -0.5
    return np.stack([np.minimum(step, 1), step], -1)


GAMMA = Family(
    "gamma",
    "gamma",
    (
        Parameter("shape", "Above 1 the risk rises to a plateau; below 1 it falls to one"),
        Parameter("rate", "The long-run risk per unit of time; mean survival is shape / rate"),
    ),
    log_survival,
    log_density,
    quantile,
    search=Search(starts, steps),
)
