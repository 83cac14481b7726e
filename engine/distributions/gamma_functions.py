"""Pieces of the gamma function that stay accurate where the textbook forms cancel or underflow."""

import numpy as np
import scipy

from engine.core.estimate import Array

TINY = 1e-280


def stirling_error(inverse: Array) -> Array:
    """ln Gamma(a) less Stirling's formula, as a function of 1/a so that a may be infinite."""
    a = 1 / np.maximum(inverse, 0.02)
    exact = scipy.special.gammaln(a) - (a - 0.5) * np.log(a) + a - 0.5 * np.log(2 * np.pi)
    square = inverse**2
    return np.where(inverse < 0.02, inverse * (1 / 12 - square * (1 / 360 - square / 1260)), exact)


def exp_remainder(x: Array) -> Array:
    """(e^x - 1 - x) / x^2."""
    series = 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x / 5040))))
    return np.where(np.abs(x) < 0.02, series, (np.expm1(x) - x) / x**2)


def log_lower_tail(a: Array, log_x: Array) -> Array:
    """ln P(a, x), the regularised lower incomplete gamma function."""
    x = np.exp(log_x)
    tail = scipy.special.gammainc(a, x)
    far = (tail < TINY) | (x < TINY)
    if not far.any():
        return np.log(tail)
    return np.where(far, a * log_x - x - scipy.special.gammaln(a + 1) - np.log1p(-x / (a + 1)), np.log(tail))


def log_upper_tail(a: Array, log_x: Array) -> Array:
    """ln Q(a, x), the regularised upper incomplete gamma function."""
    a, log_x = np.broadcast_arrays(a, log_x)
    # SciPy's lower tail is many times faster than its upper one, and enough away from the far end.
    log_lower = log_lower_tail(a, log_x)
    result = np.log1p(-np.exp(log_lower))
    late = log_lower > -0.05
    if late.any():
        a, log_x = a[late], log_x[late]
        x = np.exp(log_x)
        tail = np.where(x < TINY, -np.expm1(log_lower[late]), scipy.special.gammaincc(a, x))
        beyond = a * log_x - x - scipy.special.gammaln(a) - np.log(x + 1 - a + (a - 1) / (x + 3 - a))
        result[late] = np.where(tail < TINY, np.where(np.isinf(x), -np.inf, beyond), np.log(tail))
    return result


def log_quantile(a: Array, lower: Array, upper: Array) -> Array:
    """ln x where P(a, x) = lower = 1 - upper."""
    x = np.where(lower < 0.5, scipy.special.gammaincinv(a, lower), scipy.special.gammainccinv(a, upper))
    return np.where(x < TINY, (np.log(lower) + scipy.special.gammaln(a + 1)) / a, np.log(x))
