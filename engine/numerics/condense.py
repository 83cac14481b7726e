"""Many weighted times replaced by a few that give the same sum of any smooth function.

The log times are cut into cells that are both narrow and lightly filled. Each cell becomes
the two points that share its weight, mean, variance and skewness: a Gauss rule, whose error
falls with the fourth power of the cell's width.
"""

import numpy as np

from engine.core.estimate import Array


def condensed(time: Array, weight: Array, cells: int) -> tuple[Array, Array]:
    """Each row in at most 4 * `cells` + 1 points. Weights must not be negative."""
    if time.shape[1] <= 4 * cells + 1:
        return time, weight
    if (np.diff(time) < 0).any():
        order = np.argsort(time, axis=1)
        time, weight = np.take_along_axis(time, order, axis=1), np.take_along_axis(weight, order, axis=1)
    at_zero, last = weight.sum(axis=1, keepdims=True, where=time == 0), time[:, -1:]
    first = time.min(axis=1, keepdims=True, where=time > 0, initial=np.inf)
    with np.errstate(all="ignore"):
        points, shares = _gauss_points(np.log(np.maximum(time, first)), weight * (time > 0), cells)
    used = (shares > 0).any(axis=0)
    time, weight = np.where(shares > 0, np.exp(points), last)[:, used], shares[:, used]
    return (np.hstack([0 * last, time]), np.hstack([at_zero, weight])) if at_zero.any() else (time, weight)


def _gauss_points(x: Array, weight: Array, cells: int) -> tuple[Array, Array]:
    rows, width = x.shape
    span = x[:, -1:] - x[:, :1]
    by_width = ((x - x[:, :1]) * ((cells - 1) / np.where(span > 0, span, 1))).astype(np.intp)
    cell = (by_width + np.arange(width) * cells // width + 2 * cells * np.arange(rows)[:, None]).ravel()
    x, weight = x.ravel(), weight.ravel()

    def sums(values: Array) -> Array:
        return np.bincount(cell, values, 2 * cells * rows)

    mass = sums(weight)
    mean = np.where(mass > 0, sums(weight * x) / mass, 0)
    gap = x - mean[cell]
    squares = weight * gap * gap
    variance, third = sums(squares) / mass, sums(squares * gap) / mass
    spread = variance > 1e-24
    centre = np.where(spread, third / (2 * variance), 0)
    reach = np.where(spread, np.sqrt(centre**2 + variance), 0)
    upper = np.where(spread, (reach - centre) / (2 * reach), 0)
    points = np.column_stack([mean + centre - reach, mean + centre + reach])
    return points.reshape(rows, -1), np.column_stack([mass * (1 - upper), mass * upper]).reshape(rows, -1)
