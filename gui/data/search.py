"""Which of the grid's cells hold a text."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, portion
from engine.table.column import Column, cell_text
from engine.table.table import Table

CHUNK = 20_000  # values handled between two chances to cancel


@dataclass(frozen=True, eq=False)
class Matches:
    cells: Array  # each as place * width + column, rising: the order in which the grid is read
    width: int

    def __len__(self) -> int:
        return len(self.cells)

    def nearest(self, place: int, column: int, step: int) -> int:
        """The match after a cell (step 1), before it (-1), or at or after it (0), going round at the ends."""
        found = np.searchsorted(self.cells, place * self.width + column, "right" if step > 0 else "left")
        return (int(found) - (step < 0)) % len(self)

    def cell(self, match: int) -> tuple[int, int]:
        return divmod(int(self.cells[match]), self.width)


def _holds(column: Column, wanted: str, progress: Progress) -> Array:
    used, found = column.used_codes(), np.zeros(column.texts.size, bool)
    for start in range(0, used.size, CHUNK):
        progress(start / used.size, "")
        codes = used[start : start + CHUNK]
        found[codes] = [
            wanted in (text or ("" if math.isnan(number) else cell_text(number))).casefold()
            for text, number in zip(column.texts[codes].tolist(), column.numbers[codes].tolist(), strict=True)
        ]
    return found[column.codes]


def search(table: Table, order: Array, text: str, progress: Progress) -> Matches:
    """Any part of a cell as it is shown, whatever its case. `order` is the table's row at each place."""
    width = len(table.columns)
    cells = [
        np.flatnonzero(_holds(column, text.casefold(), portion(progress, index, width))[order]) * width + index
        for index, column in enumerate(table.columns)
    ]
    return Matches(np.sort(np.concatenate(cells)), width)
