"""Plotting positions of events under censoring."""

import numpy as np
import scipy

from engine.core.estimate import Array


def johnson_ranks(event: Array) -> Array:
    """Johnson's adjusted rank at each place, for patients in time order along the last axis."""
    n = event.shape[-1]
    remaining = np.arange(n, 0, -1)
    return -(n + 1) * np.expm1(np.cumsum(np.where(event, -np.log1p(1 / remaining), 0), axis=-1))


def median_ranks(ranks: Array, n: int) -> Array:
    return scipy.special.betaincinv(ranks, n - ranks + 1, 0.5)
