"""A table in a worksheet: its cells as a journal prints them, and to their right each number by itself."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

from engine.core.estimate import Estimate
from engine.core.progress import Progress
from engine.report.content import ArrayRows, Compound, Field, Grid, Kind, Value
from engine.report.formats.excel_sheet import Entry, SheetWriter, Style

WIDEST_COLUMN, NUMBER_WIDTH = 80, 16
ROWS_AT_ONCE = 1000
NUMBER_FORMATS = {"count": "#,##0", "row": "0", "fixed": "#,##0.00", "share": "0.0%", "p": '[<0.001]"<0.001";0.000'}


def _number_format(kind: Kind, value: float) -> str:
    if kind in NUMBER_FORMATS and not (kind == "fixed" and 0 < abs(value) < 0.005):
        return NUMBER_FORMATS[kind]
    if value and not 1e-5 <= abs(value) < 1e12:
        return "0.000E+00"
    if value == int(value):
        return "#,##0"
    decimals = max(kind == "time", 3 - math.floor(math.log10(abs(value))))
    return "#,##0" + ("." + "0" * decimals if decimals else "")


@cache
def _number_style(number_format: str) -> Style:
    return Style(right=True, number_format=number_format)


def _number(kind: Kind, value: float) -> Entry:
    """A difference between shares is shown in percentage points, so that is how it is held."""
    if not math.isfinite(value):
        return None
    value = 100 * value if kind == "points" else value
    return value, _number_style(_number_format(kind, value))


def _parts(field: Field, value: Value) -> tuple[tuple[str, Kind, float], ...]:
    if isinstance(value, Estimate):
        named = {"estimate": value.value, "lower limit": value.lower, "upper limit": value.upper}
        return tuple((name, field.kind, number) for name, number in named.items())
    return value.numbers if isinstance(value, Compound) else ()


class TableWriter:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        rows = () if isinstance(grid.rows, ArrayRows) else grid.rows
        found = {
            (at, name): None
            for row in rows
            for at, value in enumerate(row)
            for name, _, _ in _parts(grid.fields[at], value)
        }
        self.parts = sorted(found, key=lambda part: part[0])  # each a column's index, and a name within its cells

    @property
    def widths(self) -> list[float]:
        rows = self.grid.rows
        sampled = [self.grid.texts(row) for row in (*rows[:: max(1, len(rows) // 1000)], *rows[-1:])]
        return [
            min(WIDEST_COLUMN, max(min(len(field.title), 22) * 1.1, 8, *(len(row[at]) + 1 for row in sampled)) + 4)
            for at, field in enumerate(self.grid.fields)
        ]

    def _gap(self, sheet: SheetWriter) -> list[Entry]:
        return [None] * (len(sheet.printed) + 1 - len(self.grid.fields))

    def _write_header(self, sheet: SheetWriter) -> None:
        fields = self.grid.fields
        entries: list[Entry] = [
            (field.title, Style("header", field.kind != "text", True, int(field.kind == "text"))) for field in fields
        ]
        if self.parts:
            entries += self._gap(sheet)
            entries += [(f"{fields[at].title}: {name}", Style("plain header", True, True)) for at, name in self.parts]
        lines = (
            math.ceil((len(str(entry[0])) + 3) / width)
            for entry, width in zip(entries, sheet.widths, strict=False)
            if entry
        )
        sheet.add(entries, max(1.2, *lines))

    def _numbers(self, values: Sequence[Value]) -> Iterator[Entry]:
        numbers = {
            (at, name): _number(kind, number)
            for at, value in enumerate(values)
            for name, kind, number in _parts(self.grid.fields[at], value)
        }
        return map(numbers.get, self.parts)

    def _write_row(self, sheet: SheetWriter, values: Sequence[Value], indented: bool) -> None:
        entries: list[Entry] = []
        lines = 1
        for field, value, width in zip(self.grid.fields, values, sheet.widths, strict=False):
            if isinstance(value, int | float) and math.isfinite(value):
                entries.append(_number(field.kind, value))
                continue
            text, right = field.text(value), field.kind != "text"
            needed = math.ceil(len(text) / (width - 3))
            lines, indent = max(lines, needed), 0 if right else 1 + (indented and not entries)
            entries.append((text, Style("cell", right, needed > 1, indent)) if text else None)
        if self.parts:
            entries += [*self._gap(sheet), *self._numbers(values)]
        sheet.add(entries, lines)

    def write(self, sheet: SheetWriter, rows: range, progress: Progress) -> None:
        self._write_header(sheet)
        for start in range(rows.start, rows.stop, ROWS_AT_ONCE):
            progress((start - rows.start) / len(rows), self.grid.sheet)
            for at, values in enumerate(self.grid.rows[start : min(start + ROWS_AT_ONCE, rows.stop)], start):
                self._write_row(sheet, values, at in self.grid.indented)


def with_number_columns(widths: list[float], tables: Sequence[TableWriter]) -> list[float]:
    """The widths of a sheet's printed columns, then of a gap and of the numbers."""
    numbers = max((len(table.parts) for table in tables), default=0)
    return [*widths, 3, *[NUMBER_WIDTH] * numbers] if numbers else widths
