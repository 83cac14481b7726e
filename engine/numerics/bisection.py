"""Bisection, on many problems at once."""

from collections.abc import Callable

import numpy as np

from engine.core.estimate import Array


def bisect(too_low: Callable[[Array], Array], low: Array, high: Array, steps: int) -> tuple[Array, Array]:
    """The bracket round each root, after halving it `steps` times."""
    for _ in range(steps):
        middle = (low + high) / 2
        below = too_low(middle)
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return low, high
