"""Convergence of Markov chains, after Gelman et al., Bayesian Data Analysis, 3rd edition, chapter 11."""

import numpy as np

from engine.core.estimate import Array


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
