"""Rows inside a table that are not patients. They start switched off, so the user can overrule each."""

import math
import re

import numpy as np

from engine.data.cells import bare
from engine.data.column import Cell, Column
from engine.data.formats.sheet import Sheet
from engine.data.headers import looks_like_value
from engine.data.numbers import parse_number
from engine.data.table import Table
from engine.estimate import Array
from engine.words import quoted

_SUMS = (
    r"(?:\S+ ){0,2}(?:sub-? ?)?total[es]?(?: (?:patients|cases|deaths|events|time|number))?|sum|summe|somme|gesamt"
    r"|(?:ال)?(?:مجموع|اجمالي)(?: \S+)?"
)
_AVERAGES = r"mean|average|avg|median|moyenne|mittelwert|(?:ال)?(?:متوسط|معدل)(?: \S+)?"
_COULD_BE_NAMES = r"sd|std\.? ?dev\.?|standard deviation|min(?:imum)?|max(?:imum)?|count|n ?="
FOOTER_ROWS = 12
MOST_LABELS_EXAMINED = 2000


def _is_label(cell: Cell, pattern: str = f"{_SUMS}|{_AVERAGES}|{_COULD_BE_NAMES}") -> bool:
    return isinstance(cell, str) and bool(
        re.fullmatch(pattern, re.sub(r"\(.*\)|[:*].*|(?<==) ?\d+", "", bare(cell)).strip())
    )


def _number(cell: Cell) -> float:
    return number.value if (number := parse_number(cell)) else math.nan


def _is_sum(column: Column, row: int, least: int, reach: int) -> bool:
    """Whether the cell is the sum of `least` or more cells directly above it."""
    if not (total := _number(column[row])) > 1:
        return False
    if sum(max(0, _number(column[above])) for above in range(max(0, row - min(least, 50)), row)) > total * (1 + 1e-9):
        return False  # an ordinary cell, which the first few above it already exceed
    sums = np.nancumsum(column.take(slice(max(0, row - reach), row)).map(_number, float)[::-1])
    return bool(np.isclose(sums[least - 1 :], total, rtol=1e-9, atol=0).any())


def _labelled(table: Table) -> dict[int, Cell]:
    """Rows that begin with a summary's label. Among words it needs more evidence: "total" may be an operation, and
    "Max" a patient.
    """
    found: dict[int, Cell] = {}
    unclaimed = np.ones(len(table), bool)
    required = [column for column in table.columns if column.filled.mean() > 0.7]
    for column in table.columns[:6]:
        rows = np.flatnonzero(unclaimed & column.filled)
        unclaimed &= ~column.filled
        among_numbers = np.mean([looks_like_value(cell) for cell in column.head()] or [False]) > 0.5
        codes = np.unique(column.codes[rows])
        codes = codes if codes.size <= MOST_LABELS_EXAMINED else column.codes[rows[-FOOTER_ROWS:]]
        labelled = rows[np.isin(column.codes[rows], [code for code in codes if _is_label(column.value(code))])]
        uses = np.bincount(column.codes)
        for row in (labelled if among_numbers else labelled[uses[column.codes[labelled]] <= 20]).tolist():
            label, once = column[row], uses[column.codes[row]] == 1
            incomplete = any(not other.filled[row] for other in required)
            below = range(row + 1, min(row + FOOTER_ROWS, len(table)))
            at_foot = all(later in labelled or not all(other.filled[later] for other in required) for later in below)
            if _is_label(label, _COULD_BE_NAMES):
                summary = once and at_foot and (incomplete or row - 1 in found)
            else:
                summary = (once and at_foot) or (
                    incomplete and any(_is_sum(other, row, 2, 2000) for other in table.columns)
                )
            if among_numbers or summary:
                found[row] = label
    return found


def _sums_at_the_foot(table: Table) -> list[int]:
    """A row of column sums whose label, if it has one, is not at its start."""
    rows = []
    for row in range(max(5, len(table) - FOOTER_ROWS), len(table)):
        cells = [(column, column[row]) for column in table.columns if column.filled[row]]
        large = [column for column, cell in cells if _number(cell) > 1]
        if any(_is_label(cell, _SUMS) for _, cell in cells):
            adds_up = any(_is_sum(column, row, row, row) for column in large)
        else:
            # Counting up to the number of patients is the one other thing that such a row may hold.
            summed = [column for column in large if _number(column[row]) != row]
            adds_up = (
                bool(summed)
                and all(looks_like_value(cell) for _, cell in cells)
                and all(_is_sum(column, row, row, row) for column in summed)
            )
        if adds_up:
            rows.append(row)
    return rows


def _repeated_headers(table: Table, headers: list[Cell]) -> Array:
    same = np.full(len(table), any(isinstance(header, str) and header for header in headers))
    for column, header in zip(table.columns, headers, strict=True):
        if isinstance(header, str) and same.any():
            same &= (column.texts == header)[column.codes]
    return table.rows[same]


def _shifted(sheet: Sheet, header_row: int) -> Array:
    """Rows with a number beyond the header's last field, as an unquoted 12,5 makes in a comma-separated file."""
    width = (
        sheet.widths[header_row - 1]
        if sheet.separator == "," and 0 < header_row <= len(sheet.widths)
        else len(sheet.columns)
    )
    if width >= len(sheet.columns) or sheet.columns[width].filled.sum() >= sheet.columns[0].filled[header_row:].sum():
        return np.zeros(0, int)
    rows = np.flatnonzero(sheet.columns[width].map(looks_like_value, bool))
    return rows[sheet.columns[width - 1].take(rows).map(looks_like_value, bool) & (rows >= header_row)] + 1


def non_patient_rows(table: Table, sheet: Sheet, headers: list[Cell]) -> dict[int, str]:
    """The reason for each, by row number."""
    stray_comma = (
        "It has more fields than the header, so its values may be in the wrong columns. Look for a stray comma."
    )
    return {
        **dict.fromkeys(_shifted(sheet, table.source.header_row).tolist(), stray_comma),
        **dict.fromkeys(
            table.rows[_sums_at_the_foot(table)].tolist(),
            "It holds the sums of the rows above, so it is a total and not a patient.",
        ),
        **{
            int(table.rows[row]): f"It looks like a summary row ({quoted(label)}), not a patient."
            for row, label in _labelled(table).items()
        },
        **dict.fromkeys(_repeated_headers(table, headers).tolist(), "It repeats the header."),
    }
