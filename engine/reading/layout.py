"""Cuts the table out of a sheet, and names its columns."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import counted, was_or_were
from engine.reading.formats.sheet import Sheet
from engine.reading.header import ROWS_EXAMINED, Top
from engine.reading.non_patients import non_patient_rows
from engine.table.cells import fold, tidy
from engine.table.column import Cell, column_letter
from engine.table.headers import looks_like_value
from engine.table.legends import reverses_status
from engine.table.table import Source, Table

_DATA_TYPES = ("STRING", "NUMBER", "BOOLEAN")
_NO_ROWS = "it has a header but no rows of data. Check that this is the right file."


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
    widths = sheet.widths
    if not 0 < header_row < len(widths) or set(widths[header_row:]) - {0} != {widths[header_row - 1] + 1}:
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


def _commented_headers(sheet: Sheet, header_row: int, positions: list[int]) -> list[tuple[str, ...]]:
    """For each column, its names in the "#" lines above the header, as cBioPortal writes them."""
    lines = []
    for row in range(min(header_row - 1, ROWS_EXAMINED)):
        first, *others = (tidy(sheet.columns[at][row]) for at in positions)
        cells = [first.removeprefix("#").strip(), *others]
        describes = not all(looks_like_value(cell) or cell in _DATA_TYPES for cell in cells)
        if first.startswith("#") and describes and others and sum(map(bool, cells)) > len(cells) / 2:
            lines.append(cells)
    return [tuple(line[index] for line in lines) for index in range(len(positions))]


def _aliases(names: Sequence[str], others: Iterable[Iterable[str]]) -> dict[str, tuple[str, ...]]:
    distinct = {
        name: tuple(dict.fromkeys(other for other in own if fold(other) not in ("", fold(name))))
        for name, own in zip(names, others, strict=True)
    }
    return {name: own for name, own in distinct.items() if own}


def _data_set(sheet: Sheet, header_row: int | None) -> Table:
    """A statistics package's file, which needs no search."""
    if header_row not in (None, 1):
        raise InputError("its columns have names of their own, so no other header row can be chosen.")
    if len(sheet) < 2:
        raise InputError(_NO_ROWS)
    positions = list(range(len(sheet.columns)))
    names = _names(sheet.row(0), positions)
    source = Source(
        notes=sheet.notes,
        aliases=_aliases(names, ([variable.label] for variable in sheet.variables)),
        value_labels={
            name: variable.value_labels
            for name, variable in zip(names, sheet.variables, strict=True)
            if variable.value_labels
        },
        reversed_legend=any(
            reverses_status(variable.label) for variable in sheet.variables if not variable.value_labels
        ),
    )
    columns = tuple(column.take(slice(1, None)) for column in sheet.columns)
    return Table(names, columns, tuple(positions), np.arange(1, len(sheet)) + 1, {}, source)


def lay_out(sheet: Sheet, header_row: int | None) -> Table:
    """`header_row` counts from 1; 0 means no header, and None finds it."""
    if sheet.variables:
        return _data_set(sheet, header_row)
    top = Top(sheet)
    if not top.rows.size:
        raise InputError("it is empty. Check that this is the right file.")
    if header_row is None:
        header_row = 0 if (found := top.header()) is None else found + 1
    if not 0 <= header_row <= len(sheet):
        raise InputError(
            f"it has no row {header_row} to use as the header. Choose a row from 1 to {len(sheet)}, or 0 for none."
        )
    first = header_row or top.first_data_row()
    rows = sheet.filled_rows()
    skipped, rows = int((rows < first - bool(header_row)).sum()), rows[rows >= first]
    if not rows.size:
        raise InputError(_NO_ROWS)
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
    names = _names(headers, positions)
    source = Source(
        aliases=_aliases(names, _commented_headers(sheet, header_row, positions)),
        separator=sheet.separator,
        header_row=header_row,
        notes=tuple(notes),
        reversed_legend=_has_reversed_legend(sheet, header_row, rows),
    )
    unbroken = rows[-1] - rows[0] + 1 == rows.size
    chosen = slice(rows[0], rows[-1] + 1) if unbroken else rows  # a slice copies nothing
    columns = tuple(sheet.columns[at].take(chosen) for at in positions)
    table = Table(names, columns, tuple(positions), rows + 1, source=source)
    return replace(table, off=non_patient_rows(table, sheet, headers))
