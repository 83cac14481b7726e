"""Sums over overlapping ranges, in linear time and without losing a small sum beside a large one."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.estimate import Array

HARMLESS_SPREAD = 1e3  # of the mean weight over the least


def _without_cancellation(add_up: Callable[[Array], Array], values: Array, slices: int) -> Array:
    """`add_up` takes differences of running totals, in which a large value wipes out the digits of later small ones.

    Values that are whole multiples of one power of two add and subtract exactly. So such slices are taken off,
    largest first, until what is left is too small to do harm (Rump, Ogita and Oishi's error-free splitting).
    """
    if not slices:
        return add_up(values)
    ceiling = np.ldexp(4.0, np.frexp(np.abs(values).sum())[1])
    coarse = (values + ceiling) - ceiling
    return add_up(coarse) + _without_cancellation(add_up, values - coarse, slices - 1)


class Spans:
    """Each row covers the positions from `first` up to, but not including, `stop`."""

    def __init__(self, first: Array, stop: Array, size: int) -> None:
        self.first, self.stop, self.size = first, stop, size
        self._all_from_start = not first.any()

    def sums(self, weights: Array, factors: Array | None = None) -> Array:
        """For each position, the sum over the rows that cover it of their weight, or of that times each factor."""
        return self._weighted(self._by_position, weights, factors, self.size)

    def totals(self, weights: Array, factors: Array | None = None) -> Array:
        """The same the other way round: for each row, the sum over the positions that it covers."""
        return self._weighted(self._by_row, weights, factors, self.stop.size)

    def _by_position(self, values: Array) -> Array:
        change = np.bincount(self.stop, values, self.size + 1)
        if not self._all_from_start:
            change -= np.bincount(self.first, values, self.size + 1)
        return change[:0:-1].cumsum()[::-1]

    def _by_row(self, values: Array) -> Array:
        running = np.zeros(self.size + 1)
        values.cumsum(out=running[1:])
        return running[self.stop] if self._all_from_start else running[self.stop] - running[self.first]

    def _slices(self, weights: Array) -> int:
        if self._all_from_start:
            return 0
        spread = weights.mean() / max(weights.min(), np.finfo(float).tiny) / HARMLESS_SPREAD
        bits_in_a_slice = 50 - weights.size.bit_length()
        return math.ceil(math.log2(spread) / bits_in_a_slice) if 1 < spread < math.inf else 0

    def _weighted(self, add_up: Callable[[Array], Array], weights: Array, factors: Array | None, size: int) -> Array:
        slices = self._slices(weights)
        if factors is None:
            return _without_cancellation(add_up, weights, slices)
        result = np.empty((len(factors), size))
        for at, factor in enumerate(factors):
            result[at] = _without_cancellation(add_up, weights * factor, slices)
        return result
