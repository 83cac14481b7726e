"""What a report is made of. Every format draws on the same blocks."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any, Literal

from engine.core.chart import Chart
from engine.core.estimate import Array, Estimate
from engine.core.journal import decimals_for, interval_text, points_text, ratio_text, share_decimals, share_text
from engine.core.words import NOT_ESTIMABLE, number, p_text

Kind = Literal["text", "count", "row", "time", "number", "fixed", "share", "points", "ratio", "p"]
Numbers = tuple[tuple[str, Kind, float], ...]  # each with its heading
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Compound:
    """Several numbers in one cell, such as 133 (43%). Excel gives each a column of its own."""

    text: str
    numbers: Numbers


Value = str | float | Estimate | Compound


class Media(Flag):
    SCREEN = auto()
    PRINT = auto()
    EXCEL = auto()
    TEXT = auto()
    ALL = SCREEN | PRINT | EXCEL | TEXT
    NOT_PRINT = SCREEN | EXCEL | TEXT
    NOT_TEXT = SCREEN | PRINT | EXCEL


def printable(text: str) -> str:
    """Without the characters that XML forbids."""
    return _CONTROL.sub(" ", text)


@dataclass(frozen=True)
class Field:
    """A table's column. A `row` is a spreadsheet row number, which the window links to its cell."""

    title: str
    kind: Kind = "text"
    missing: str = NOT_ESTIMABLE
    decimals: int | None = None  # of its intervals; `grid` makes them even down the column

    def _interval(self, estimate: Estimate) -> str:
        if self.kind == "ratio":
            return ratio_text(estimate, missing=self.missing)
        if self.kind == "share":
            return share_text(estimate, missing=self.missing, decimals=self.decimals)
        if self.kind == "points":
            return points_text(estimate, missing=self.missing)
        return interval_text(estimate, self.decimals, self.missing)

    def text(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Compound):
            return value.text
        if isinstance(value, Estimate):
            return self._interval(value)
        if self.kind in ("ratio", "points"):
            return self._interval(Estimate(value))
        if not math.isfinite(value):
            return self.missing
        if self.kind == "p":
            return p_text(value)
        if self.kind == "share" and (0 < value < 0.0005 or 0.9995 <= value < 1):
            return "<0.1%" if value < 0.5 else ">99.9%"
        if self.kind in ("number", "time", "text"):
            return number(value, 4 if self.kind == "number" else 5)
        if self.kind == "fixed" and not (value == 0 or 0.005 <= abs(value) < 1e12):
            return number(value, 2)
        return format(value, {"count": ",.0f", "row": ".0f", "fixed": ",.2f", "share": ".1%"}[self.kind])


class ArrayRows(Sequence[Any]):
    """Rows read from arrays on demand, so that a million of them cost nothing until shown."""

    def __init__(self, *columns: Array) -> None:
        self._columns = columns

    def __len__(self) -> int:
        return len(self._columns[0])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(zip(*(column[index].tolist() for column in self._columns), strict=True))
        return tuple(column.item(index) for column in self._columns)

    def __iter__(self) -> Iterator[Any]:
        for start in range(0, len(self), 5000):
            yield from self[start : start + 5000]


@dataclass(frozen=True, eq=False)
class Grid:
    title: str
    sheet: str  # its tab in Excel
    fields: tuple[Field, ...]
    rows: Sequence[Sequence[Value]]
    note: str = ""
    media: Media = Media.ALL
    indented: frozenset[int] = frozenset()  # the rows that belong to a heading row above, such as a factor's levels

    @property
    def header(self) -> list[str]:
        return [field.title for field in self.fields]

    def texts(self, row: Sequence[Value]) -> list[str]:
        return [field.text(value) for field, value in zip(self.fields, row, strict=True)]


@dataclass(frozen=True)
class Text:
    text: str
    warning: bool = False
    media: Media = Media.ALL
    strong: bool = False


@dataclass(frozen=True, eq=False)
class Figure:
    chart: Chart
    media: Media = Media.SCREEN | Media.PRINT


Block = Text | Grid | Figure


@dataclass(frozen=True, eq=False)
class Section:
    title: str
    blocks: tuple[Block, ...]
    id: str = ""
    chapter: str = ""  # the analysis that it belongs to, in a report of several
    media: Media = Media.ALL


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    subtitle: str
    sections: tuple[Section, ...]

    def sections_for(self, medium: Media) -> list[Section]:
        kept = (
            replace(section, blocks=tuple(block for block in section.blocks if medium in block.media))
            for section in self.sections
            if medium in section.media
        )
        return [section for section in kept if section.blocks]


def _with_even_decimals(field: Field, values: Sequence[Value]) -> Field:
    estimates = [value for value in values if isinstance(value, Estimate)]
    if not estimates or field.decimals is not None:
        return field
    if field.kind == "share":
        return replace(field, decimals=share_decimals(estimates))
    return replace(field, decimals=decimals_for(x for each in estimates for x in (each.value, each.lower, each.upper)))


def under_headings(sets: Iterable[Sequence[Sequence[Value]]]) -> tuple[list[Sequence[Value]], list[int]]:
    """The first row of each set is its heading. Returns all the rows, and which of them are indented."""
    rows: list[Sequence[Value]] = []
    indented: list[int] = []
    for own in sets:
        indented += range(len(rows) + 1, len(rows) + len(own))
        rows += own
    return rows, indented


def grid(
    title: str,
    sheet: str,
    fields: Sequence[Field],
    rows: Sequence[Sequence[Value]],
    note: str = "",
    media: Media = Media.ALL,
    indented: Iterable[int] = (),
) -> list[Grid]:
    """The table without its columns that are blank throughout; nothing if it has no rows."""
    if not rows:
        return []
    kept = [at for at, field in enumerate(fields) if any(field.text(row[at]) for row in rows)]
    shown = tuple(_with_even_decimals(fields[at], [row[at] for row in rows]) for at in kept)
    return [Grid(title, sheet, shown, [[row[at] for at in kept] for row in rows], note, media, frozenset(indented))]
