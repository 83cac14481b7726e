"""Finds an empty part of a plot for its notes."""

import math
from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF, QSizeF

from engine.core.estimate import Array

CELLS = 100  # along each side of the plot
Path = tuple[Array, Array]  # as drawn, from left to right


def _covered(plot: QRectF, paths: list[Path]) -> Array:
    """The cells, by row and column, from the highest of these lines to the lowest."""
    top, bottom = np.full(CELLS, np.inf), np.full(CELLS, -np.inf)
    for x, y in paths:
        if not x.size:
            continue
        x, y = (x - plot.left()) * CELLS / plot.width(), (y - plot.top()) * CELLS / plot.height()
        edges = np.arange(max(0, math.ceil(x[0])), min(CELLS, math.floor(x[-1])) + 1)
        at_edges = np.interp(edges, x, y)
        columns = np.concatenate([np.floor(x).astype(int), edges, edges - 1])
        heights = np.concatenate([y, at_edges, at_edges])
        inside = (columns >= 0) & (columns < CELLS)
        np.minimum.at(top, columns[inside], heights[inside])
        np.maximum.at(bottom, columns[inside], heights[inside])
    rows = np.arange(CELLS)[:, None]
    return (rows + 1 >= top) & (rows <= bottom)


def free_box(plot: QRectF, size: QSizeF, obstacles: Iterable[list[Path]]) -> QRectF | None:
    """A box of this size that touches no obstacle, as near to a corner as may be. An obstacle is a line or a band."""
    wide, high = math.ceil(CELLS * size.width() / plot.width()), math.ceil(CELLS * size.height() / plot.height())
    if wide > CELLS or high > CELLS:
        return None
    taken = np.zeros((CELLS, CELLS), bool)
    for paths in obstacles:
        taken |= _covered(plot, paths)
    sums = np.pad(taken.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    taken_in_box = sums[high:, wide:] - sums[:-high, wide:] - sums[high:, :-wide] + sums[:-high, :-wide]
    rows, columns = np.nonzero(taken_in_box == 0)
    if not rows.size:
        return None
    last_row, last_column = CELLS - high, CELLS - wide
    # A falling curve leaves the lower left empty, and a rising one the upper left.
    corners = ((last_row, 0), (0, 0), (0, last_column), (last_row, last_column))
    distances = np.array([np.hypot(rows - row, columns - column) for row, column in corners])
    best = int(distances.argmin()) % rows.size
    left, top = plot.left() + columns[best] * plot.width() / CELLS, plot.top() + rows[best] * plot.height() / CELLS
    return QRectF(left, top, size.width(), size.height())
