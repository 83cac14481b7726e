"""The generalised gamma distribution in Prentice's form: q = 1 is Weibull, q = 0 lognormal."""

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.distributions import lognormal, weibull
from engine.distributions.family import Family, Parameter, Search
from engine.distributions.gamma_functions import (
    exp_remainder,
    log_lower_tail,
    log_quantile,
    log_upper_tail,
    stirling_error,
)
from engine.numerics.batch import Batch

NEAR_LOGNORMAL = 0.01
LARGEST_Q = 15  # past this the curve is, to the eye, its limit with a hard edge


def log_density(time: Array, mu: Array, sigma: Array, q: Array) -> Array:
    log_time = np.log(time)
    w = (log_time - mu) / sigma
    constant = np.log(sigma) + lognormal.LOG_ROOT_TWO_PI + stirling_error(q**2)
    return -(w**2) * exp_remainder(q * w) - log_time - constant


def _near_lognormal(w: Array, q: Array) -> Array:
    """Two terms of Temme's uniform expansion of the incomplete gamma function; the error is of order q^5."""
    r = w * np.sqrt(2 * exp_remainder(q * w))
    eta = q * r
    series = -1 / 3 + eta * (1 / 12 + eta * (-2 / 135 + eta * (1 / 864 + eta / 2835)))
    first = np.where(np.abs(eta) < 0.03, series, 1 / np.expm1(q * w) - 1 / eta)
    second = np.where(np.abs(eta) < 0.5, -1 / 540 - eta / 288 + eta**2 / 378, 0)
    inverse_mills = np.sqrt(2 / np.pi) / scipy.special.erfcx(r / np.sqrt(2))
    return scipy.special.log_ndtr(-r) + np.log1p(q * inverse_mills * (first + q**2 * second))


def log_survival(time: Array, mu: Array, sigma: Array, q: Array) -> Array:
    w, q = np.broadcast_arrays((np.log(time) - mu) / sigma, q)
    result = np.full(w.shape, np.nan)
    near = np.abs(q) < NEAR_LOGNORMAL
    if near.any():
        result[near] = _near_lognormal(w[near], q[near])
    for side, tail in ((q >= NEAR_LOGNORMAL, log_upper_tail), (q <= -NEAR_LOGNORMAL, log_lower_tail)):
        if side.any():
            a = q[side] ** -2.0
            result[side] = tail(a, np.log(a) + q[side] * w[side])
    return result


def quantile(share: Array, mu: Array, sigma: Array, q: Array) -> Array:
    z = scipy.special.ndtri(share)
    cornish_fisher = z - q * (z**2 + 2) / 6 + q**2 * (z**3 + 5 * z) / 36
    near = np.abs(q) < 1e-3
    a = np.where(near, 1, q) ** -2.0
    log_x = log_quantile(a, np.where(q > 0, share, 1 - share), np.where(q > 0, 1 - share, share))
    return np.exp(mu + sigma * np.where(near, cornish_fisher, (log_x - np.log(a)) / q))


def starts(batch: Batch) -> list[Array]:
    shape, scale = weibull.rough_fit(batch)
    as_lognormal = np.column_stack([lognormal.starts(batch)[0], np.zeros(len(batch))])
    return [np.stack([np.log(scale), 1 / shape, np.ones(len(batch))], -1), as_lognormal]


def steps(values: Array, batch: Batch) -> Array:
    return np.column_stack([values[:, 1], np.ones((len(values), 2))])


GENGAMMA = Family(
    "gengamma",
    "generalised gamma",
    (
        Parameter("mu", "The centre of log survival times", positive=False),
        Parameter("sigma", "The spread of log survival times"),
        Parameter("q", "The form of the curve: 1 is Weibull, 0 is lognormal", positive=False),
    ),
    log_survival,
    log_density,
    quantile,
    search=Search(starts, steps, escaped=lambda working: np.abs(working[..., 2]) > LARGEST_Q),
)
