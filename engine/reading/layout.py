"""Cuts the table out of a sheet, and names its columns."""

from collections import Counter
from dataclasses import replace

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
