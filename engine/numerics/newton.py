"""Newton's method for many small maximisations at once.

Derivatives are finite differences along axes that are re-scaled at every step to the
curvature found, so that neither the unit of time nor a narrow ridge costs accuracy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.core.estimate import Array

Objective = Callable[[Array, Array], Array]  # points (trials, rows, k) and row numbers, to values (trials, rows)

SPACING = 3e-4
LONGEST_STEP = 2.0
LONGEST_AXIS = 100.0  # in units of the family's own steps


@dataclass(frozen=True, eq=False)
class Optimum:
    working: Array  # (rows, k)
    value: Array
    root: Array  # (rows, k, k); root @ root.T is the inverse of the observed information
    found: Array

    def improved_by(self, rows: Array, other: "Optimum") -> "Optimum":
        """This result, with `other` for those of `rows` where it found a higher maximum."""
        better = other.found & ~(self.found[rows] & (self.value[rows] >= other.value))
        merged = [np.array(part) for part in (self.working, self.value, self.root, self.found)]
        for part, new in zip(merged, (other.working, other.value, other.root, other.found), strict=True):
            part[rows[better]] = new[better]
        return Optimum(*merged)


def _derivatives(objective: Objective, point: Array, value: Array, axes: Array, rows: Array) -> tuple[Array, Array]:
    k = point.shape[1]
    pairs = list(combinations(range(k), 2))
    unit = np.eye(k)
    directions = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    moves = SPACING * np.einsum("rij,sj->sri", axes, directions)
    ahead, behind = np.split(objective(np.concatenate([point + moves, point - moves]), rows), 2)
    bends = (2 * value - ahead - behind) / SPACING**2
    information = np.zeros((len(point), k, k))
    information[:, range(k), range(k)] = bends[:k].T
    for bend, (i, j) in zip(bends[k:], pairs, strict=True):
        information[:, i, j] = information[:, j, i] = (bend - bends[i] - bends[j]) / 2
    return ((ahead - behind)[:k] / (2 * SPACING)).T, information


def _climb(objective: Objective, point: Array, value: Array, step: Array, rows: Array) -> Array:
    """Moves `point` and `value` uphill in place, halving steps as needed. Returns the rows that could not move."""
    for _ in range(30):
        if not rows.size:
            break
        trial = point[rows] + step
        reached = objective(trial[None], rows)[0]
        better = reached > value[rows]
        point[rows[better]], value[rows[better]] = trial[better], reached[better]
        rows, step = rows[~better], step[~better] / 2
    return rows


def maximise(
    objective: Objective,
    start: Array,
    steps: Array,
    size: Array,
    escaped: Callable[[Array], Array] | None = None,
    iterations: int = 150,
) -> Optimum:
    """`size` is the number of events behind each row's objective, which sets its natural curvature."""
    count, k = start.shape
    point = start.copy()
    value = objective(point[None], np.arange(count))[0]
    axes = steps[:, :, None] * np.eye(k)
    root, found = np.full((count, k, k), np.nan), np.zeros(count, bool)
    rows = np.flatnonzero(np.isfinite(value) & (size > 0))
    for _ in range(iterations):
        if escaped is not None:
            rows = rows[~escaped(point[rows])]
        if not rows.size:
            break
        gradient, information = _derivatives(objective, point[rows], value[rows], axes[rows], rows)
        usable = np.isfinite(information).all(axis=(1, 2))
        axes[rows[~usable]] /= 10
        retry, rows, gradient = rows[~usable], rows[usable], gradient[usable]
        curvature, vectors = np.linalg.eigh(information[usable])
        principal = axes[rows] @ vectors
        slope = np.einsum("rij,ri->rj", vectors, gradient)
        # Taking the size of a negative curvature turns the step uphill at a saddle.
        firm = np.maximum(np.abs(curvature), 1e-9 * size[rows, None])
        move = slope / firm
        gain = np.vecdot(slope, move)
        move *= np.minimum(1, LONGEST_STEP / np.linalg.norm(move, axis=1, keepdims=True))
        step = np.einsum("rij,rj->ri", principal, move)
        root[rows] = principal / np.sqrt(firm)[:, None, :]

        peak = curvature[:, 0] > 0
        rescale = np.sqrt(size[rows, None] / firm)
        fitted_axes = ((rescale > 0.1) & (rescale < 30)).all(axis=1)
        done = peak & (gain < 1e-11 * size[rows]) & (fitted_axes | (gain < 1e-13 * size[rows]))
        point[rows[done]] += step[done]
        found[rows[done]] = True
        stuck = np.isin(rows, _climb(objective, point, value, step[~done], rows[~done]))
        found[rows[stuck & peak & (gain < 1e-6)]] = True  # at the limit of floating point

        lengths = np.linalg.norm(principal / steps[rows, :, None], axis=1)
        axes[rows] = principal * np.minimum(np.clip(rescale, 0.03, 5), LONGEST_AXIS / lengths)[:, None, :]
        rows = np.union1d(rows[~done & ~stuck], retry)
    return Optimum(point, value, root, found)
