"""Inverse-gamma beliefs about lambda in S = exp(-t^shape / lambda), singly and over a box of them.

Powers of time overflow easily, so lambda, y0 and tau are held as logarithms.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from engine.core.estimate import Array, tails
from engine.distributions.burr import BURR
from engine.distributions.family import Distribution

LOG_LOG_2 = math.log(math.log(2))


@dataclass(frozen=True)
class Belief:
    """lambda ~ InvGamma(n + 1, n y), whose mean is y."""

    shape: float
    n: float
    log_y: float

    @property
    def predictive(self) -> Distribution:
        scale = np.exp((math.log(self.n) + self.log_y) / self.shape)
        return Distribution(BURR, np.array([self.shape, scale, self.n + 1]))

    def log_limits(self, level: float) -> Array:
        return math.log(self.n) + self.log_y - np.log(scipy.special.gammainccinv(self.n + 1, tails(level)))

    def band(self, times: Array, level: float) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            lower, upper = np.exp(-np.exp(self.shape * np.log(times) - self.log_limits(level)[:, None]))
        return lower, upper

    @property
    def log_paper_spread(self) -> float:
        """The figure that the paper prints as a standard deviation: y^2 / sqrt(1 - 1/n)."""
        return 2 * self.log_y - 0.5 * math.log1p(-1 / self.n) if self.n > 1 else math.nan


@dataclass(frozen=True)
class Evidence:
    events: int
    log_tau: float  # of the sum of t^shape over all patients

    def log_total(self, n0: Array | float, log_y0: float) -> Array:
        return np.logaddexp(np.log(n0) + log_y0, self.log_tau)

    def update(self, prior: Belief) -> Belief:
        n = prior.n + self.events
        return Belief(prior.shape, n, float(self.log_total(prior.n, prior.log_y)) - math.log(n))

    def tails(self, n0: Array, log_y0: float) -> tuple[Array, Array]:
        """The prior-predictive chances of survival at most, and at least, as long as was seen."""
        odds = self.log_tau - np.log(n0) - log_y0
        if not self.events:
            # With no events survival can only look too long, by the chance of seeing none.
            return np.ones_like(odds), scipy.special.expit(-odds) ** (n0 + 1)
        shorter = scipy.special.betainc(self.events, n0 + 1, scipy.special.expit(odds))
        longer = scipy.special.betainc(n0 + 1, self.events, scipy.special.expit(-odds))
        return shorter, longer


NO_EVIDENCE = Evidence(0, -math.inf)


@dataclass(frozen=True)
class PriorBox:
    """Every prior with n0 and y0 in these ranges. A single prior is a box of one point."""

    shape: float
    n0: tuple[float, float]
    log_y0: tuple[float, float]

    @property
    def lowest(self) -> Belief:
        return Belief(self.shape, self.n0[0], self.log_y0[0])

    def log_mean_range(self, evidence: Evidence) -> tuple[float, float]:
        """The posterior mean is monotone in each of n0 and y0, so its extremes lie at corners."""
        means = [evidence.update(Belief(self.shape, n0, log_y0)).log_y for n0 in self.n0 for log_y0 in self.log_y0]
        return min(means), max(means)

    def midpoint(self, evidence: Evidence) -> Belief:
        log_y = float(np.logaddexp(*self.log_mean_range(evidence))) - math.log(2)
        return Belief(self.shape, sum(self.n0) / 2 + evidence.events, log_y)

    def envelope(self, evidence: Evidence, times: Array) -> tuple[Array, Array]:
        """Survival rises with y0, but may peak inside the range of n0."""

        def survival(n0: Array, log_y0: float) -> Array:
            with np.errstate(divide="ignore"):
                odds = self.shape * np.log(times)[:, None] - evidence.log_total(n0, log_y0)
            return np.exp(-(n0 + evidence.events + 1) * np.logaddexp(0, odds))

        lower = -self._largest(lambda n0: -survival(n0, self.log_y0[0]), len(times))
        return lower, self._largest(lambda n0: survival(n0, self.log_y0[1]), len(times))

    def conflict(self, evidence: Evidence) -> tuple[float, bool]:
        """The largest two-sided tail over the box, and whether survival was longer than expected."""
        shorter = self._largest(lambda n0: evidence.tails(n0, self.log_y0[0])[0], 1)[0]
        longer = self._largest(lambda n0: evidence.tails(n0, self.log_y0[1])[1], 1)[0]
        return float(min(1, 2 * min(shorter, longer))), bool(longer < shorter)

    def _largest(self, function: Callable[[Array], Array], rows: int) -> Array:
        """Each row's maximum over n0, on a grid that closes in on the best point."""
        low, high = np.full((rows, 1), self.n0[0]), np.full((rows, 1), self.n0[1])
        for _ in range(1 if self.n0[0] == self.n0[1] else 4):
            grid = low * (high / low) ** np.linspace(0, 1, 33)
            values = function(grid)
            best = values.argmax(axis=1)[:, None]
            low, high = (np.take_along_axis(grid, np.clip(best + side, 0, 32), axis=1) for side in (-1, 1))
        return values.max(axis=1)
