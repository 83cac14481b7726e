"""A column of cells, stored as its distinct values, so that each is kept and interpreted once."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce
from itertools import count

import numpy as np
from numpy.dtypes import StringDType

from engine.core.estimate import Array

Cell = str | float  # "" is empty; dates are ISO text; errors are text such as "#DIV/0!"

MOST_DISTINCT_TRACKED = 30_000
WIDEST_ENCODED = 32
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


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


def is_encoded(texts: Array) -> bool:
    return texts.dtype.kind == "S"


def _all_text(numbers: Array) -> bool:
    """`pack` gives text one NaN for all its values, so that one is enough to look at."""
    return bool(np.isnan(numbers[:1] if numbers.strides == (0,) else numbers).all())


def _joined_texts(parts: Sequence[Array]) -> Array:
    """They stay encoded if some are, and the others are short enough to be."""
    decoded = [part for part in parts if not is_encoded(part)]
    if len(decoded) < len(parts) and all(np.strings.str_len(part).max(initial=0) <= WIDEST_ENCODED for part in decoded):
        parts = [part if is_encoded(part) else np.strings.encode(part) for part in parts]
        return np.concatenate(parts, dtype=f"S{-(-max(part.itemsize for part in parts) // 8) * 8}")
    return np.concatenate([part.astype(StringDType()) if is_encoded(part) else part for part in parts])


def _joined(parts: Sequence[tuple[Array, Array]]) -> tuple[Array, Array]:
    texts = _joined_texts([texts for texts, _ in parts])
    if all(_all_text(numbers) for _, numbers in parts):
        return texts, np.broadcast_to(np.nan, texts.size)
    return texts, np.concatenate([numbers for _, numbers in parts])


@dataclass(frozen=True, eq=False)
class Column:
    """Value i is `numbers[i]`, or `texts[i]` where that is NaN. Value 0 is the empty cell."""

    # A long text file's values stay in UTF-8, in whole words of 8 bytes: most are never needed as text.
    stored_texts: Array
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

    @cached_property
    def texts(self) -> Array:
        return self.stored_texts.astype(StringDType()) if is_encoded(self.stored_texts) else self.stored_texts

    @property
    def value_count(self) -> int:
        return self.numbers.size

    def value(self, code: int) -> Cell:
        number = float(self.numbers[code])
        if not math.isnan(number):
            return number
        text = self.stored_texts[code]
        return text.decode() if isinstance(text, bytes) else str(text)

    def values(self, codes: Array) -> list[Cell]:
        texts, numbers = self.stored_texts[codes].astype(StringDType()).tolist(), self.numbers[codes].tolist()
        return [text if math.isnan(number) else number for text, number in zip(texts, numbers, strict=True)]

    @cached_property
    def filled(self) -> Array:
        stored = self.stored_texts
        has_text = stored.view(np.uint8)[:: stored.itemsize] != 0 if is_encoded(stored) else stored != ""
        has_value = has_text if _all_text(self.numbers) else has_text | ~np.isnan(self.numbers)
        return self.codes != 0 if has_value[1:].all() else has_value.take(self.codes)

    def holds(self, text: str) -> Array:
        """The rows with exactly this text."""
        return (self.stored_texts == (text.encode() if is_encoded(self.stored_texts) else text))[self.codes]

    def surely_all_differ(self) -> bool:
        """A quick proof, for a long column of text, that no two rows hold the same. False may mean "not known"."""
        if not is_encoded(self.stored_texts) or not _all_text(self.numbers):
            return False
        first, *others = self.stored_texts.view("<u8").reshape(self.value_count, -1).T
        hashes = reduce(lambda mixed, word: mixed * _ODD_MULTIPLIER + word, others, first)[self.codes]
        hashes.sort()
        return bool((hashes[1:] != hashes[:-1]).all())

    def used_codes(self) -> Array:
        used = np.zeros(self.value_count, bool)
        used[self.codes] = True
        return np.flatnonzero(used)

    def map(self, function: Callable[[Cell], object], dtype: type = object) -> Array:
        """`function` of every row's cell."""
        results: Array = np.zeros(self.value_count, dtype)
        remembering = lru_cache(MOST_DISTINCT_TRACKED)(function)  # a long column may store a value many times
        for code in self.used_codes():
            results[code] = remembering(self.value(code))
        return results[self.codes]

    def head(self, most: int = 200) -> list[Cell]:
        """The first filled cells: enough to tell what the column holds."""
        rows = np.flatnonzero(self.filled[: 2 * most])
        rows = rows if rows.size >= most else np.flatnonzero(self.filled)
        return self.values(self.codes[rows[:most]])

    def take(self, rows: Array | slice) -> "Column":
        taken = self.with_codes(self.codes[rows])
        if "filled" in vars(self):  # working it out again would mean a pass over every value
            vars(taken)["filled"] = self.filled[rows]
        return taken

    def with_codes(self, codes: Array) -> "Column":
        return Column(self.stored_texts, self.numbers, codes, self.order)

    def with_cells(self, rows: Sequence[int] | Array, cells: Sequence[Cell]) -> "Column":
        added, codes = Column.of(cells), self.codes.copy()
        codes[np.asarray(rows, int)] = added.codes + self.value_count
        return Column(*_joined([(self.stored_texts, self.numbers), (added.texts, added.numbers)]), codes, self.order)


class ColumnBuilder:
    def __init__(self, empty_rows: int = 0) -> None:
        self._index: dict[Cell, int] = {"": 0}
        self._values = [pack([""])]
        self._size = 1
        self._tracking = True
        self._codes = [np.zeros(empty_rows, np.int32)]

    @property
    def is_new(self) -> bool:
        return self._size == 1

    @property
    def tracks_repeats(self) -> bool:
        """Identifiers and unrounded times hardly repeat, so tracking them would only cost time and memory."""
        return self._size < MOST_DISTINCT_TRACKED and self._tracking

    def add(self, cells: Sequence[Cell], places: Array | slice = slice(None)) -> None:
        """Adds a row for each of `cells[places]`."""
        if self.tracks_repeats:
            fresh = [cell for cell in dict.fromkeys(cells) if cell not in self._index]
            self._index.update(zip(fresh, count(self._size)))
            self._append(pack(fresh), np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))[places])
        elif set(map(type, cells)) == {float}:  # their empty texts cost least when encoded
            self._append((np.zeros(len(cells), "S8"), np.array(cells)), self._new_codes(len(cells))[places])
        else:
            self._append(pack(cells), self._new_codes(len(cells))[places])

    def add_encoded(self, texts: Array) -> None:
        """Adds a row for each, without looking for repeats. They are in UTF-8, and have no outer spaces."""
        self._tracking = False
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
