"""The weighted Pareto-Poisson distribution (Noaman and Mahmoud 2025), corrected to be a distribution.

Times start at x0 = lambda max(1, 1/gamma). With g = gamma^-alpha, a = theta min(1, 1/g) and
b = theta min(g, 1), the variable v = (x0/x)^alpha has a density proportional to
e^(av) (1 - e^(bv - theta)) on (0, 1]. Every formula here works in s = ln v, in which form
nothing overflows for a large theta or cancels for a small one.
"""

import numpy as np

from engine.core.estimate import Array
from engine.distributions.family import Family, Parameter


def _log_mean_decay(x: Array) -> Array:
    """ln((1 - e^-x) / x)."""
    return np.where(x < 1e-3, x * (x / 24 - 0.5), np.log(-np.expm1(-x) / x))


class Kernel:
    """The distribution of s, which depends on theta and ln g alone."""

    def __init__(self, theta: Array, log_g: Array) -> None:
        self.theta = theta
        self.a = theta * np.exp(-np.maximum(log_g, 0))
        self.b = theta * np.exp(np.minimum(log_g, 0))
        self.log_total = self._log_integral(np.zeros_like(self.a))

    def _log_integral(self, s: Array) -> Array:
        below_one = np.expm1(s)
        v = np.exp(s)
        decay = _log_mean_decay(self.a * v)
        lost = self.b * below_one + (self.b - self.theta) + _log_mean_decay((self.a + self.b) * v) - decay
        return s + self.a * below_one + decay + np.log(-np.expm1(lost))

    def log_survival(self, s: Array) -> Array:
        return self._log_integral(np.minimum(s, 0)) - self.log_total

    def log_density(self, s: Array) -> Array:
        below_one = np.expm1(s)
        weight = -np.expm1(self.b * below_one + (self.b - self.theta))
        return np.where(s > 0, -np.inf, s + self.a * below_one + np.log(weight) - self.log_total)

    def invert(self, log_survival: Array, tolerance: float = 1e-13) -> Array:
        """The s with this log survival, by Newton's method inside a shrinking bracket."""
        share = -np.expm1(log_survival)
        # S <= c v gives the lower end. The start is exact in the limit theta = 0, gamma <= 1.
        low = log_survival + np.minimum(self.log_total - np.log(-np.expm1(-self.theta)), 0)
        high = np.zeros_like(low)
        s = np.maximum(log_survival - np.log1p(np.sqrt(share) * self.b / self.theta), low) / (1 + self.a)
        for _ in range(80):
            reached = self.log_survival(s)
            miss = reached - log_survival
            if not (np.abs(miss) > tolerance * (1 - log_survival)).any():
                break
            low, high = np.where(miss < 0, s, low), np.where(miss > 0, s, high)
            trial = s - miss * np.exp(reached - self.log_density(s))
            s = np.where((low <= trial) & (trial <= high), trial, (low + high) / 2)
        return s


def _kernel_and_log_start(alpha: Array, theta: Array, scale: Array, gamma: Array) -> tuple[Kernel, Array]:
    return Kernel(theta, -alpha * np.log(gamma)), np.log(scale) - np.minimum(np.log(gamma), 0)


def log_survival(time: Array, alpha: Array, theta: Array, scale: Array, gamma: Array) -> Array:
    kernel, log_start = _kernel_and_log_start(alpha, theta, scale, gamma)
    return kernel.log_survival(alpha * (log_start - np.log(time)))


def log_density(time: Array, alpha: Array, theta: Array, scale: Array, gamma: Array) -> Array:
    kernel, log_start = _kernel_and_log_start(alpha, theta, scale, gamma)
    log_time = np.log(time)
    return kernel.log_density(alpha * (log_start - log_time)) + np.log(alpha) - log_time


def quantile(share: Array, alpha: Array, theta: Array, scale: Array, gamma: Array) -> Array:
    kernel, log_start = _kernel_and_log_start(alpha, theta, scale, gamma)
    return np.exp(log_start - kernel.invert(np.log1p(-share)) / alpha)


WPP = Family(
    "wpp",
    "weighted Pareto-Poisson",
    (
        Parameter("alpha", "How fast the tail falls; smaller means more long survivors"),
        Parameter("theta", "The number of competing causes, on average; near 0 means one"),
        Parameter("lambda", "The time scale; events begin at lambda, or lambda / gamma if that is later"),
        Parameter("gamma", "The weighting; smaller gives early times less weight"),
    ),
    log_survival,
    log_density,
    quantile,
)
