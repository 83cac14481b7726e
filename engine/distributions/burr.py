"""S = (1 + (t / scale)^shape)^-power: a Weibull curve averaged over an inverse-gamma belief."""

import numpy as np

from engine.core.estimate import Array
from engine.distributions import loglogistic
from engine.distributions.family import Family, Parameter


def log_survival(time: Array, shape: Array, scale: Array, power: Array) -> Array:
    return power * loglogistic.log_survival(time, shape, scale)


def log_density(time: Array, shape: Array, scale: Array, power: Array) -> Array:
    return np.log(power) + loglogistic.log_density(time, shape, scale) + log_survival(time, shape, scale, power - 1)


def quantile(share: Array, shape: Array, scale: Array, power: Array) -> Array:
    return scale * np.expm1(-np.log1p(-share) / power) ** (1 / shape)


BURR = Family(
    "burr",
    "Weibull predictive",
    (Parameter("shape", "The Weibull shape"), Parameter("scale", "The time scale"), Parameter("power", "The evidence")),
    log_survival,
    log_density,
    quantile,
)
