"""Nelder and Mead's downhill simplex, on many problems at once.

SciPy's version takes one problem at a time, which is too slow for a bootstrap.
"""

from collections.abc import Callable

import numpy as np

from engine.core.estimate import Array


def minimise(
    objective: Callable[[Array, Array], Array], start: Array, step: Array, tolerance: float, iterations: int
) -> tuple[Array, Array]:
    """`objective` takes points and their problem numbers. Returns each problem's best point and value."""
    count, k = start.shape
    rows = np.arange(count)
    corners = start[:, None, :] + np.vstack([np.zeros(k), np.diag(step)])
    values = np.stack([objective(corners[:, corner], rows) for corner in range(k + 1)], axis=1)
    for _ in range(iterations):
        order = np.argsort(values[rows], axis=1, kind="stable")
        corners[rows], values[rows] = corners[rows[:, None], order], values[rows[:, None], order]
        rows = rows[values[rows, -1] - values[rows, 0] > tolerance]
        if not rows.size:
            break
        best, next_worst, worst = values[rows, 0], values[rows, -2], values[rows, -1]
        centre = corners[rows, :-1].mean(axis=1)
        away = centre - corners[rows, -1]
        point = centre + away
        value = objective(point, rows)

        # Expand past a new best; contract, outside or inside, after a poor reflection.
        reach = np.where(value < best, 2, np.where(value < next_worst, 1, np.where(value < worst, 0.5, -0.5)))
        again = np.flatnonzero(reach != 1)
        shrink = rows[:0]
        if again.size:
            second = centre[again] + reach[again, None] * away[again]
            reached = objective(second, rows[again])
            better = reached < np.minimum(value, worst)[again]
            point[again[better]], value[again[better]] = second[better], reached[better]
            shrink = again[~better & (reach[again] < 1)]
        moved = np.ones(rows.size, bool)
        moved[shrink] = False
        corners[rows[moved], -1], values[rows[moved], -1] = point[moved], value[moved]
        if shrink.size:
            stuck = rows[shrink]
            corners[stuck, 1:] = (corners[stuck, 1:] + corners[stuck, :1]) / 2
            values[stuck, 1:] = objective(corners[stuck, 1:].reshape(-1, k), np.repeat(stuck, k)).reshape(-1, k)
    lowest = values.argmin(axis=1)
    return corners[np.arange(count), lowest], values[np.arange(count), lowest]
