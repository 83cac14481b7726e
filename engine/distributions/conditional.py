"""A family among those who reach a given time, which is all that data with late entry can describe."""

from dataclasses import replace

import numpy as np

from engine.core.estimate import Array
from engine.distributions.family import Family
from engine.numerics.bisection import bisect

FARTHEST = 50.0  # on log time, from the start


def after(family: Family, start: float) -> Family:
    """With the same parameters, and S(t) / S(start) for its curve."""
    if not start:
        return family
    origin = np.array([start])

    def log_survival(time: Array, *values: Array) -> Array:
        return family.log_survival(np.maximum(time, start), *values) - family.log_survival(origin, *values)

    def log_density(time: Array, *values: Array) -> Array:
        density = family.log_density(time, *values) - family.log_survival(origin, *values)
        return np.where(time >= start, density, -np.inf)

    def quantile(share: Array, *values: Array) -> Array:
        """By bisection, since S(start) can be too small for the family's own formula."""
        wanted = np.log1p(-share)
        low, high = np.zeros(wanted.shape), np.full(wanted.shape, FARTHEST)
        low, high = bisect(lambda x: log_survival(start * np.exp(x), *values) > wanted, low, high, steps=56)
        return np.where(high < FARTHEST, start * np.exp(high), np.inf)

    return replace(family, log_survival=log_survival, log_density=log_density, quantile=quantile)
