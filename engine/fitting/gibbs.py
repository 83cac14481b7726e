"""Gibbs sampling of a censored lognormal model under the prior 1/sigma^2.

The checks of convergence follow Gelman et al., Bayesian Data Analysis, 3rd edition, chapter 11.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from engine.core.estimate import Array
from engine.core.progress import Progress
from engine.core.sample import Sample
from engine.numerics.newton import Optimum

CHAINS = 8
WARM_UP = 100
FIRST_RUN = 300
LONGEST_RUN = 9600
WANTED_SIZE = 1000
WANTED_RHAT = 1.01


def _halves(draws: Array) -> tuple[Array, float, float]:
    half = len(draws) // 2
    split = np.concatenate([draws[:half], draws[half : 2 * half]], axis=1)
    within = split.var(axis=0, ddof=1).mean()
    return split, within, within * (half - 1) / half + split.mean(axis=0).var(ddof=1)


def split_rhat(draws: Array) -> float:
    """`draws` has a row per step and a column per chain."""
    _, within, pooled = _halves(draws)
    return float(np.sqrt(pooled / within))


def effective_size(draws: Array) -> float:
    split, within, pooled = _halves(draws)
    length = len(split)
    spectrum = np.abs(np.fft.rfft(split - split.mean(axis=0), 2 * length, axis=0)) ** 2
    covariance = np.fft.irfft(spectrum.mean(axis=1))[:length] / (length - 1)
    correlation = 1 - (within - covariance) / pooled
    pairs = correlation[: length // 2 * 2].reshape(-1, 2).sum(axis=1)
    # Geyer's initial monotone sequence: stop where noise takes over.
    steps_per_draw = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return float(split.size / max(steps_per_draw, 1))


@dataclass(frozen=True, eq=False)
class Chains:
    """A row per step and a column per chain."""

    mu: Array
    sigma: Array

    @property
    def rhat(self) -> float:
        return max(split_rhat(self.mu), split_rhat(np.log(self.sigma)))

    @property
    def ess(self) -> float:
        return min(effective_size(self.mu), effective_size(np.log(self.sigma)))


def sample_posterior(sample: Sample, optimum: Optimum, rng: np.random.Generator, progress: Progress) -> Chains:
    """Doubles the length of the chains until they are good enough, or as long as allowed."""
    tally, centre = sample.tally, optimum.working[0, 0]
    informative = tally.time > 0
    log_time = np.log(tally.time[informative]) - centre
    events, censored = tally.events[informative], tally.censored[informative]
    if censored.any():
        sample.check_expandable()
    bounds = np.repeat(log_time, censored)
    n, event_sum, event_squares = events.sum() + bounds.size, events @ log_time, events @ log_time**2

    # Twice the standard errors apart, so that R-hat can show a failure to mix.
    start = optimum.working[0] + 2 * rng.standard_normal((CHAINS, 2)) @ optimum.root[0].T
    mu, sigma = start[:, :1] - centre, np.exp(start[:, 1:])
    history: list[tuple[Array, Array]] = []
    length = FIRST_RUN
    while True:
        steps = WARM_UP + length - len(history)
        chi_squares = rng.chisquare(n - 1, (steps, CHAINS, 1))
        normals = rng.standard_normal((steps, CHAINS, 1)) / np.sqrt(n)
        for chi_square, normal in zip(chi_squares, normals, strict=True):
            total, squares = event_sum, event_squares
            if bounds.size:
                progress(len(history) / (WARM_UP + length), "sampling")
                tail = scipy.special.ndtr((mu - bounds) / sigma) * (1 - rng.random((CHAINS, bounds.size)))
                imputed = np.maximum(mu - sigma * scipy.special.ndtri(np.maximum(tail, 1e-300)), bounds)
                total = event_sum + imputed.sum(axis=1, keepdims=True)
                squares = event_squares + np.vecdot(imputed, imputed)[:, None]
            sigma = np.sqrt((squares - total**2 / n) / chi_square)
            mu = total / n + sigma * normal
            history.append((mu, sigma))
        kept: Array = np.array(history[WARM_UP:])[..., 0]
        chains = Chains(kept[:, 0] + centre, kept[:, 1])
        if length >= LONGEST_RUN or (chains.ess >= WANTED_SIZE and chains.rhat <= WANTED_RHAT):
            return chains
        length *= 2
