"""Finds the row that names a sheet's columns."""

from collections.abc import Callable
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from engine.core.estimate import Array
from engine.reading.formats.sheet import Sheet
from engine.table.cells import fold, has_no_value
from engine.table.column import Cell, Column, cell_text
from engine.table.headers import looks_like_value, names_a_role

ROWS_EXAMINED = 150
MOST_COMMENTS = 1000
LATEST_HEADER = 20  # rows below the first that look like data
ENOUGH_ROLES = 2  # a time and a status


class _Merit(NamedTuple):
    """How much a row is like a header. Earlier fields count for more."""

    spans_the_table: bool
    roles_named: int
    distinct_labels: int


class Top:
    """The first filled rows of a sheet. Its arrays have a line for each, and `rows` has their places in the sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.rows = _without_comments(sheet, sheet.filled_rows())[:ROWS_EXAMINED]
        self._columns = [column.take(self.rows) for column in sheet.columns if column.filled[self.rows].any()]
        is_value = self._for_each_cell(looks_like_value)
        is_text = ~is_value & ~self._for_each_cell(has_no_value)
        numeric = _numeric_columns(is_value, is_text)
        self._width = self._by_column(lambda column: column.filled).sum(axis=1)
        self._texts = is_text.sum(axis=1)
        # In the columns of numbers and dates, a header has text and a patient has values.
        self._values = is_value[:, numeric].sum(axis=1)
        self._texts_over_values = is_text[:, numeric].sum(axis=1)

    def _by_column(self, function: Callable[[Column], Array]) -> Array:
        shape = (len(self._columns), len(self.rows))
        return np.array([function(column) for column in self._columns], bool).reshape(shape).T

    def _for_each_cell(self, test: Callable[[Cell], bool]) -> Array:
        return self._by_column(lambda column: column.map(test, bool))

    def holds_data(self) -> bool:
        return bool(np.count_nonzero(self._values) >= 2)

    def first_data_row(self) -> int:
        return int(self.rows[np.flatnonzero(self._values)[0]]) if self._values.any() else 0

    def header(self) -> int | None:
        """The header's place in the sheet, from 0."""
        if not self._values.any():
            return int(self.rows[self._width.argmax()])
        usual_width = np.median(self._width[self._values > 0])
        wide = self._width >= usual_width / 2
        is_data = wide & (self._values > self._texts_over_values)
        merits = self._candidates(is_data, wide)
        if not merits:
            return None
        best = max(merits.values())
        *earlier, line = (line for line, merit in merits.items() if merit == best)
        # The lowest of equals, unless patients lie above it: then it is a repeat, which must not cost them.
        line = next((other for other in earlier if is_data[other:line].any()), line)
        only_a_title = self._width[line] == 1 < usual_width and not best.roles_named
        return None if only_a_title else int(self.rows[line])

    def _candidates(self, is_data: Array, wide: Array) -> dict[int, _Merit]:
        last = int(np.flatnonzero(self._values)[-1])
        # A line or two of numbers may be part of a title; three in a row are the table.
        start = next((line for line in range(last + 1) if is_data[line : min(line + 3, last + 1)].all()), last)
        usual_texts = np.median(self._texts[start:])
        merits = {}
        for line in range(min(start + LATEST_HEADER, last)):
            if self._texts_over_values[line] <= self._values[line]:
                continue
            merit = self._merit(line, bool(wide[line]))
            unmistakable = self._values[line] == 0 and merit.roles_named == ENOUGH_ROLES
            unlike_a_patient = self._texts[line] > usual_texts or merit.roles_named
            if unlike_a_patient and (line < start or unmistakable):
                merits[line] = merit
        return merits

    def _merit(self, line: int, wide: bool) -> _Merit:
        cells = {fold(column[line]) for column in self._columns} - {""}
        labels = [cell for cell in cells if not cell.startswith(("(", "["))]  # "(months)" belongs to the line above
        return _Merit(
            spans_the_table=wide,
            roles_named=min(sum(map(names_a_role, labels)), ENOUGH_ROLES),
            distinct_labels=len(labels),
        )


def _without_comments(sheet: Sheet, rows: Array) -> Array:
    """Opening lines that start with "#" are comments if a header follows them. Otherwise one may be the header."""

    def texts(row: int) -> list[str]:
        return [cell_text(cell) for cell in sheet.row(row) if cell != ""]

    comments = sum(1 for _ in takewhile(lambda row: texts(row)[0].startswith("#"), rows[:MOST_COMMENTS]))
    if not 0 < comments < len(rows) - 1:
        return rows
    header, patient = texts(rows[comments]), texts(rows[comments + 1])
    is_header = (
        len(header) >= len(patient)
        and not any(looks_like_value(cell) or cell.startswith(("(", "[")) for cell in header)
        and (comments > 1 or any(map(names_a_role, header)))
    )
    return rows[comments:] if is_header else rows


def _numeric_columns(is_value: Array, is_text: Array) -> Array:
    """The columns that, from the sheet's first value down, hold mostly values, and more than a stray few."""
    first = int(is_value.any(axis=1).argmax()) if is_value.size else 0
    values, texts = is_value[first:].sum(axis=0), is_text[first:].sum(axis=0)
    return (values > 0) & (values >= texts) & (values >= 0.2 * values.max(initial=0))
