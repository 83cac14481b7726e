"""Restricted cubic splines, for a term whose effect is curved."""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array

KNOT_SHARES = (0.05, 0.35, 0.65, 0.95)
FEWEST_KNOTS = 3


def basis(values: Array, knots: Array) -> Array:
    """A row for the straight term, then one for each bend. The curve is straight beyond the outer knots."""
    cubes = np.maximum(values - knots[:, None], 0) ** 3
    towards_last = ((knots[-1] - knots[:-2]) / (knots[-1] - knots[-2]))[:, None]
    bends = cubes[:-2] - towards_last * cubes[-2] + (towards_last - 1) * cubes[-1]
    return np.vstack([values, bends / (knots[-1] - knots[0]) ** 2])


@dataclass(frozen=True, eq=False)
class Shape:
    """Where a curved term's values lie."""

    knots: Array
    median: float
    shown: tuple[float, float]  # the 1st and 99th percentiles

    @classmethod
    def of(cls, values: Array) -> "Shape":
        *knots, median, low, high = np.quantile(values, (*KNOT_SHARES, 0.5, 0.01, 0.99)).tolist()
        return cls(np.unique(knots), median, (low, high))
