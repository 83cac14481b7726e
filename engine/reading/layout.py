"""Finds the table in a sheet: its header row and its columns."""

from collections import Counter
from dataclasses import replace

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import counted, was_or_were
from engine.reading.formats.sheet import Sheet
from engine.reading.non_patients import non_patient_rows
from engine.table.cells import fold, has_no_value, tidy
from engine.table.column import Cell, Column, column_letter
from engine.table.headers import looks_like_value, names_a_role
from engine.table.legends import reverses_status
from engine.table.table import Source, Table

ROWS_EXAMINED = 150


def _filled_rows(columns: tuple[Column, ...]) -> Array:
    return np.flatnonzero(np.logical_or.reduce([column.filled for column in columns])) if columns else np.zeros(0, int)


class _Top:
    """The first filled rows of a sheet, with each cell classed as a value or as text."""

    def __init__(self, sheet: Sheet) -> None:
        self.numbers = _filled_rows(sheet.columns)[:ROWS_EXAMINED]
        self.columns = [column.take(self.numbers) for column in sheet.columns if column.filled[self.numbers].any()]
        shape = (len(self.columns), len(self.numbers))
        self.filled = np.array([column.filled for column in self.columns], bool).reshape(shape).T
        self.value = np.array([column.map(looks_like_value, bool) for column in self.columns], bool).reshape(shape).T
        unknown = np.array([column.map(has_no_value, bool) for column in self.columns], bool).reshape(shape).T
        self.text = ~self.value & ~unknown
        low = slice(int(self.value.any(axis=1).argmax()) if self.value.size else 0, None)
        values = self.value[low].sum(axis=0)
        self.numeric = (values > 0) & (values >= self.text[low].sum(axis=0)) & (values >= 0.2 * values.max(initial=0))

    def header(self) -> int | None:
        """The index of the header row in the sheet."""
        if not self.numeric.any():
            return int(self.numbers[self.filled.sum(axis=1).argmax()])
        values, texts = self.value[:, self.numeric].sum(axis=1), self.text[:, self.numeric].sum(axis=1)
        width = self.filled.sum(axis=1)
        data = (values > texts) & (width >= np.median(width[values > 0]) / 2)
        # A line or two of numbers may be part of a title; three in a row are the table.
        last = int(np.flatnonzero(values > 0)[-1])
        start = next((row for row in range(last + 1) if data[row : min(row + 3, last + 1)].all()), last)

        def score(row: int) -> tuple[bool, int, int, int]:
            cells = {fold(column[row]) for column in self.columns} - {""}
            labels = [cell for cell in cells if not cell.startswith(("(", "["))]
            roles = sum(map(names_a_role, labels))
            return bool(width[row] >= np.median(width[data | (values > 0)]) / 2), min(roles, 2), len(labels), row

        typical_texts = np.median(self.text[start:].sum(axis=1))
        candidates = [
            row
            for row in range(min(start + 20, last))
            if texts[row] > values[row] and (row < start or (values[row] == 0 and score(row)[1] == 2))
        ]
        candidates = [row for row in candidates if self.text[row].sum() > typical_texts or score(row)[1]]
        best = max(candidates, key=score, default=None)
        # A header that comes again after some patients is a repeat, and must not cost those above it.
        best = next(
            (row for row in candidates if best and score(row)[:3] == score(best)[:3] and data[row:best].any()), best
        )
        if best is None or (width[best] == 1 < np.median(width[values > 0]) and not score(best)[1]):
            return None  # at most a title
        return int(self.numbers[best])

    def first_data_row(self) -> int:
        return int(self.numbers[self.value[:, self.numeric].any(axis=1).argmax()]) if self.numeric.any() else 0


def holds_data(sheet: Sheet) -> bool:
    top = _Top(sheet)
    return bool(top.numeric.any() and top.value[:, top.numeric].any(axis=1).sum() >= 2)


def _names(headers: list[Cell], positions: list[int]) -> tuple[str, ...]:
    names = [
        tidy(header) or f"Column {column_letter(position)}" for header, position in zip(headers, positions, strict=True)
    ]
    while (repeats := Counter(map(fold, names))).total() > len(repeats):
        names = [
            f"{name} ({column_letter(position)})" if repeats[fold(name)] > 1 else name
            for name, position in zip(names, positions, strict=True)
        ]
    return tuple(names)


def _has_row_names(sheet: Sheet, header_row: int, rows: Array) -> bool:
    """R writes a first column of row names, and no field for it in the header."""
    if not 0 < header_row < len(sheet.widths) or set(sheet.widths[header_row:]) - {0} != {
        sheet.widths[header_row - 1] + 1
    }:
        return False
    names = [tidy(sheet.columns[0][row]) for row in rows[:ROWS_EXAMINED]]
    serial = all(name.isdecimal() for name in names) and names[0] == "1" and sorted(names, key=int) == names
    return (
        bool(sheet.columns[-1].filled[rows].all())
        and len(set(names)) == len(names)
        and (serial or not any(map(looks_like_value, names)))
    )


def _has_reversed_legend(sheet: Sheet, header_row: int, rows: Array) -> bool:
    """Looks above the header, just under it, and at the foot."""
    around = {*range(min(header_row - 1, ROWS_EXAMINED)), *rows[:5].tolist(), *rows[-20:].tolist()}
    cells = {cell for row in around for cell in sheet.row(row) if isinstance(cell, str)}
    return any(reverses_status(cell) for cell in cells if "=" in cell or ":" in cell)


def lay_out(sheet: Sheet, header_row: int | None) -> Table:
    """`header_row` counts from 1; 0 means no header, and None finds it."""
    top = _Top(sheet)
    if not top.numbers.size:
        raise InputError("it is empty. Check that this is the right file.")
    if header_row is None:
        header_row = 0 if (found := top.header()) is None else found + 1
    if not 0 <= header_row <= len(sheet):
        raise InputError(
            f"it has no row {header_row} to use as the header. Choose a row from 1 to {len(sheet)}, or 0 for none."
        )
    first = header_row or top.first_data_row()
    rows = _filled_rows(sheet.columns)
    skipped, rows = int((rows < first - bool(header_row)).sum()), rows[rows >= first]
    if not rows.size:
        raise InputError("it has a header but no rows of data. Check that this is the right file.")
    positions = [at for at, column in enumerate(sheet.columns) if column.filled[first - bool(header_row) :].any()]
    shift = _has_row_names(sheet, header_row, rows)
    headers = [sheet.columns[at - shift][header_row - 1] if header_row and at >= shift else "" for at in positions]
    if shift:
        sheet = replace(sheet, widths=())
    notes = list(sheet.notes)
    if not header_row:
        notes.append("There is no header row, so the columns are named by their letters.")
    if skipped:
        notes.append(
            f"The table starts in row {header_row or first + 1}; {counted(skipped, 'row')} of text above it "
            f"{was_or_were(skipped)} ignored."
        )
    if gaps := int(rows[-1]) + 1 - (header_row or int(rows[0])) - rows.size:
        notes.append(f"{counted(gaps, 'empty row')} inside the table {was_or_were(gaps)} skipped.")
    source = Source(
        separator=sheet.separator,
        header_row=header_row,
        notes=tuple(notes),
        reversed_legend=_has_reversed_legend(sheet, header_row, rows),
    )
    table = Table(
        _names(headers, positions),
        tuple(sheet.columns[at].take(rows) for at in positions),
        tuple(positions),
        rows + 1,
        {},
        source,
    )
    return replace(table, off=non_patient_rows(table, sheet, headers))
