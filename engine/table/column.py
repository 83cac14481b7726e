"""A column of cells, stored as its distinct values, so that each is kept and interpreted once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np
from numpy.dtypes import StringDType

from engine.core.estimate import Array

Cell = str | float  # "" is empty; dates are ISO text; errors are text such as "#DIV/0!"

MOST_DISTINCT_TRACKED = 30_000


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def pack(cells: Sequence[Cell]) -> tuple[Array, Array]:
    kinds = set(map(type, cells))
    if kinds == {float}:
        return np.zeros(len(cells), StringDType()), np.array(cells)
    if float not in kinds:
        return np.strings.strip(np.array(cells, dtype=StringDType())), np.broadcast_to(np.nan, len(cells))
    texts = np.array([cell if isinstance(cell, str) else "" for cell in cells], dtype=StringDType())
    return np.strings.strip(texts), np.array([math.nan if isinstance(cell, str) else cell for cell in cells])


def _joined(parts: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    texts = np.concatenate([part[0] for part in parts])
    if all(np.isnan(part[1]).all() for part in parts):
        return texts, np.broadcast_to(np.nan, texts.size)
    return texts, np.concatenate([part[1] for part in parts])


@dataclass(frozen=True, eq=False)
class Column:
    """Value i is `numbers[i]`, or `texts[i]` where that is NaN. Value 0 is the empty cell."""

    texts: Array
    numbers: Array
    codes: Array  # each row's value
    order: tuple[str, ...] = ()  # its levels, where they have an order of their own

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Column":
        builder = ColumnBuilder()
        builder.add(cells)
        return builder.build()

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Cell:
        return self.value(self.codes[row])

    def value(self, code: int) -> Cell:
        number = float(self.numbers[code])
        return str(self.texts[code]) if math.isnan(number) else number

    @cached_property
    def filled(self) -> Array:
        return ((self.texts != "") | ~np.isnan(self.numbers))[self.codes]

    def used_codes(self) -> Array:
        return np.flatnonzero(np.bincount(self.codes, minlength=1))

    def map(self, function: Callable[[Cell], object], dtype: type = object) -> Array:
        """`function` of every row's cell."""
        results: Array = np.zeros(self.texts.size, dtype)
        for code in self.used_codes():
            results[code] = function(self.value(code))
        return results[self.codes]

    def head(self, most: int = 200) -> list[Cell]:
        """The first filled cells: enough to tell what the column holds."""
        return [self[row] for row in np.flatnonzero(self.filled)[:most]]

    def take(self, rows: Array | slice) -> "Column":
        return self.with_codes(self.codes[rows])

    def with_codes(self, codes: Array) -> "Column":
        return Column(self.texts, self.numbers, codes, self.order)

    def with_cells(self, rows: Sequence[int] | Array, cells: Sequence[Cell]) -> "Column":
        added, codes = Column.of(cells), self.codes.copy()
        codes[np.asarray(rows, int)] = added.codes + self.texts.size
        return Column(*_joined([(self.texts, self.numbers), (added.texts, added.numbers)]), codes, self.order)


class ColumnBuilder:
    def __init__(self, empty_rows: int = 0) -> None:
        self._index: dict[Cell, int] = {"": 0}
        self._values = [pack([""])]
        self._size = 1
        self._codes = [np.zeros(empty_rows, np.int32)]

    @property
    def tracks_repeats(self) -> bool:
        """Identifiers and unrounded times hardly repeat; tracking them would only cost time and memory."""
        return self._size < MOST_DISTINCT_TRACKED

    def add(self, cells: Sequence[Cell], places: Array | slice = slice(None)) -> None:
        """Adds a row for each of `cells[places]`."""
        if self.tracks_repeats:
            fresh = [cell for cell in dict.fromkeys(cells) if cell not in self._index]
            self._index.update(zip(fresh, count(self._size)))
            self._append(pack(fresh), np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))[places])
        else:
            self._append(pack(cells), self._new_codes(len(cells))[places])

    def add_texts(self, texts: Array) -> None:
        """Adds a row for each, without looking for repeats. They have no outer spaces."""
        self._append((texts, np.broadcast_to(np.nan, texts.size)), self._new_codes(texts.size))

    def _new_codes(self, size: int) -> Array:
        return np.arange(self._size, self._size + size, dtype=np.int32)

    def _append(self, values: tuple[Array, Array], codes: Array) -> None:
        self._values.append(values)
        self._codes.append(codes)
        self._size += values[0].size

    def build(self) -> Column:
        column = Column(*_joined(self._values), np.concatenate(self._codes))
        self._values, self._codes, self._index = [], [], {}
        return column
