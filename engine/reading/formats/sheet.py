"""A raw grid of cells, and the limits on its size."""

import datetime
import math
import re
import zipfile
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, pairwise, zip_longest
from typing import Any

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.progress import Progress
from engine.core.words import quoted
from engine.table.column import Cell, Column, ColumnBuilder, column_letter

MAX_ROWS = 2_000_000
MAX_COLUMNS = 2_000
MAX_TEXT_CELLS = 25_000_000
MAX_WORKBOOK_CELLS = 12_000_000
MAX_FILE_BYTES = 400_000_000
MAX_UNPACKED_BYTES = 1_200_000_000
MAX_IN_MEMORY_PART_BYTES = 200_000_000
MAX_PACKING_RATIO = 300  # real sheets pack about 10 to 1

_RAISABLE = "0123456789+-()"
_SUPERSCRIPTS = str.maketrans(_RAISABLE, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾")

Merge = tuple[int, int, int]  # first row, last row and column, from 0


class TooLarge(InputError):
    pass


@dataclass(frozen=True)
class Variable:
    """What a statistics package's file says about a column."""

    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=dict)  # by code


@dataclass(frozen=True, eq=False)
class Sheet:
    """Cell A1 is `columns[0][0]`."""

    columns: tuple[Column, ...]
    separator: str = ""
    notes: tuple[str, ...] = ()
    widths: tuple[int, ...] = ()  # how many fields each of a text file's first rows has
    merged: Mapping[int, Array] = field(default_factory=dict)  # by column, the rows filled from a merged cell above
    variables: tuple[Variable, ...] = ()  # where there are any, row 1 names them and every other row is data

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]

    @cached_property
    def _filled(self) -> Array:
        return np.logical_or.reduce([column.filled for column in self.columns])

    def filled_rows(self) -> Array:
        return np.flatnonzero(self._filled)

    def with_merges(self, merges: Iterable[Merge]) -> "Sheet":
        """A cell merged down a column holds for every row that it covers, unless that row has nothing of its own."""
        tops: dict[int, Array] = {}
        for first, last, column in merges:
            if 0 <= first < min(last, len(self)) and column < len(self.columns):
                if column not in tops:
                    tops[column] = np.arange(len(self))
                tops[column][first : last + 1] = first
        if not tops:
            return self
        own, every = self._filled, np.arange(len(self))
        columns = tuple(
            column.take(np.where(own, tops[index], every)) if index in tops else column
            for index, column in enumerate(self.columns)
        )
        note = (
            f"Cells merged down column {', '.join(map(column_letter, sorted(tops)))} were read as holding for each "
            "row that they cover."
        )
        merged = {index: np.flatnonzero(own & (top != every)) for index, top in tops.items()}
        return replace(self, columns=columns, notes=(*self.notes, note), merged=merged)


@dataclass(frozen=True)
class SheetEntry:
    """A sheet that is read only when asked for."""

    name: str
    load: Callable[[], Sheet]
    hidden: bool = False


def _outcome(result: Sheet | TooLarge) -> Sheet:
    if isinstance(result, TooLarge):
        raise result
    return result


def read_now(name: str, load: Callable[[], Sheet], hidden: bool) -> SheetEntry:
    """For formats that are read in one go. A sheet that is too large spoils only itself."""
    try:
        return SheetEntry(name, partial(_outcome, load()), hidden)
    except TooLarge as error:
        return SheetEntry(name, partial(_outcome, error), hidden)


def check_extent(
    rows: int, columns: int, sheet: str = "", farthest: str = "", most_cells: int = MAX_WORKBOOK_CELLS
) -> None:
    if rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= most_cells:
        return
    raise TooLarge(
        f"{f'sheet {quoted(sheet)}' if sheet else 'it'} is too large: "
        f"it reaches cell {farthest or f'{column_letter(columns - 1)}{rows}'}. "
        f"The limits are {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and {most_cells:,} cells. "
        "Delete any stray cell far from the table, or copy the columns that you need to a new file."
    )


def check_packing(archive: zipfile.ZipFile, streamed: Callable[[str], bool]) -> None:
    """Parts that are not `streamed` are held in memory whole, so they have a lower limit."""
    parts = archive.infolist()
    total = sum(part.file_size for part in parts)
    for part in parts:
        inflated = part.file_size > max(20_000_000, MAX_PACKING_RATIO * part.compress_size)
        too_large_to_hold = part.file_size > MAX_IN_MEMORY_PART_BYTES and not streamed(part.filename)
        if inflated or too_large_to_hold or total > MAX_UNPACKED_BYTES:
            raise TooLarge(
                f"it unpacks to {total // 10**6:,} MB, which is too large to read safely. "
                "Save the sheet that you need as CSV."
            )


def is_duration_format(number_format: str) -> bool:
    """Excel's formats for elapsed time, such as [h]:mm."""
    return re.search(r"\[(?:h+|m+|s+)\]", number_format, re.IGNORECASE) is not None


def duration_cell(days: float) -> Cell:
    return f"{24 * days:.10f}".rstrip("0").rstrip(".") + " hours"


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):  # a cell formatted as [h]:mm
        return duration_cell(value / datetime.timedelta(days=1))
    return "" if value is None else str(value)


def raised(text: str) -> str:
    """Superscript, written so that it cannot join the number before it or pass for its unit."""
    if text.strip() in ("", "st", "nd", "rd", "th", "er"):
        return text
    return text.translate(_SUPERSCRIPTS) if set(text) <= set(_RAISABLE) else f" [^{text.strip()}]"


def with_runs_raised(text: str, runs: Iterable[tuple[int, int]], raised_fonts: Container[int]) -> str:
    """For Excel's binary formats, in which each run of text is where it starts, and its font."""
    spans = pairwise([(0, -1), *runs, (len(text), -1)])
    return "".join(
        raised(text[start:end]) if font in raised_fonts else text[start:end] for (start, font), (end, _) in spans
    )


def build_columns(
    rows: Iterable[Sequence[Any]], tick: Callable[[int], None], sheet: str = "", most_cells: int = MAX_WORKBOOK_CELLS
) -> tuple[Column, ...]:
    builders: list[ColumnBuilder] = []
    iterator, done = iter(rows), 0
    while chunk := list(islice(iterator, max(50, 4000 // len(builders)) if builders else 50)):
        width = max(map(len, chunk))
        check_extent(done + len(chunk), max(width, len(builders)), sheet, most_cells=most_cells)
        builders += [ColumnBuilder(done) for _ in range(width - len(builders))]
        for builder, cells in zip_longest(builders, zip_longest(*chunk, fillvalue=""), fillvalue=None):
            assert builder is not None
            cells = cells or ("",) * len(chunk)
            builder.add(cells if set(map(type, cells)) <= {str, float} else [as_cell(value) for value in cells])
        done += len(chunk)
        tick(done)
    return tuple(builder.build() for builder in builders)


def row_ticker(progress: Progress, total: int) -> Callable[[int], None]:
    return lambda done: progress(min(1, done / max(total, 1)), f"{done:,} rows")
