"""Rows inside a table that are not patients. They start switched off, so the user can overrule each."""

import numpy as np

from engine.core.estimate import Array
from engine.reading.formats.sheet import Sheet
from engine.reading.summary_rows import summary_rows
from engine.table.cells import fold, is_missing
from engine.table.column import Cell, Column
from engine.table.headers import looks_like_value, mostly_values, time_candidates
from engine.table.table import Table

MOST_GAPS_EXAMINED = 500


def _holds_values(column: Column) -> bool:
    return mostly_values(column.head(9))


def _repeated_headers(table: Table, headers: list[Cell]) -> Array:
    same = np.full(len(table), any(isinstance(header, str) and header for header in headers))
    for column, header in zip(table.columns, headers, strict=True):
        if isinstance(header, str) and same.any():
            same &= column.holds(header)
    return table.rows[same]


def _second_table(table: Table, headers: list[Cell]) -> Array:
    """The rows from a different header that follows an empty row."""
    numeric = [column for column in table.columns if _holds_values(column)]
    for gap in np.flatnonzero(np.diff(table.rows) > 1)[:MOST_GAPS_EXAMINED] + 1:
        for row in range(gap, min(gap + 2, len(table) - 1)):  # it may have a title
            cells = [column[row] for column in table.columns if column.filled[row]]
            words = [cell for cell in cells if not looks_like_value(cell) and not is_missing(cell)]
            over_values = [column for column in numeric if column.filled[row] and looks_like_value(column[row + 1])]
            if len(words) == len(cells) > 1 and over_values and not set(map(fold, words)) <= set(map(fold, headers)):
                return table.rows[gap:]
    return table.rows[:0]


def _continued(table: Table, sheet: Sheet) -> Array:
    """Rows that share a merged time cell with the patient above."""
    if not sheet.merged:
        return np.zeros(0, int)
    times = {table.positions[table.find(name)] for name in time_candidates(table)}
    merged = [
        at
        for at, column in zip(table.positions, table.columns, strict=True)
        if at in sheet.merged and _holds_values(column)
    ]
    # With no header to name the time, two merged numbers are taken to be a patient's own.
    telling = [at for at in merged if at in times] if times else merged
    rows, columns = np.unique(
        np.concatenate([np.zeros(0, int), *(sheet.merged[at] for at in telling)]), return_counts=True
    )
    return np.intersect1d(rows[columns >= (1 if times else 2)] + 1, table.rows)


def _shifted(sheet: Sheet, header_row: int) -> Array:
    """Rows whose fields have slid: right after an unquoted 12,5 among commas, or left after a blank among spaces."""
    if sheet.separator not in (",", " ") or not 0 < header_row <= len(sheet.widths):
        return np.zeros(0, int)
    width, last = sheet.widths[header_row - 1], sheet.columns[sheet.widths[header_row - 1] - 1]
    if sheet.separator == " ":
        rows = np.flatnonzero(sheet.columns[0].filled & ~last.filled & _holds_values(last))
    elif width < len(sheet.columns):
        rows = np.flatnonzero(sheet.columns[width].map(looks_like_value, bool))
        rows = rows[last.take(rows).map(looks_like_value, bool)]
    else:
        rows = np.zeros(0, int)
    return rows[rows >= header_row] + 1


def non_patient_rows(table: Table, sheet: Sheet, headers: list[Cell]) -> dict[int, str]:
    """The reason for each, by row number."""
    found = (
        (
            _shifted(sheet, table.source.header_row),
            "Its fields do not match the header's, so its values may be in the wrong columns. "
            "Look for a stray comma or a blank.",
        ),
        (_continued(table, sheet), "It shares merged cells with the row above, so it is the same patient."),
        (_repeated_headers(table, headers), "It repeats the header."),
        (_second_table(table, headers), "It belongs to a second table, under another header."),
    )
    return {row: reason for rows, reason in found for row in rows.tolist()} | summary_rows(table)
