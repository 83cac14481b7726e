"""Finds the table in a sheet: its header row, its columns, and the rows that are not patients."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from engine.data.cells import bare, fold, is_error, is_missing, tidy
from engine.data.column import Cell, Column, column_letter
from engine.data.formats.sheet import Sheet
from engine.data.headers import looks_like_value, names_a_role
from engine.data.numbers import parse_number
from engine.data.table import Source, Table
from engine.errors import InputError
from engine.estimate import Array
from engine.words import counted, quoted

ROWS_EXAMINED = 150
_SUMMARY = re.compile(
    r"(?:\S+ ){0,2}(?:sub-? ?)?totals?(?: (?:patients|cases|deaths|events|time|number))?|sum|summe|gesamt|totale?|"
    r"mean|average|avg|median|"
    r"sd|std\.? ?dev\.?|standard deviation|min(?:imum)?|max(?:imum)?|count|n ?=|moyenne|somme|mittelwert|"
    r"(?:ال)?(?:مجموع|اجمالي|متوسط|معدل)(?: \S+)?"
)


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
        unknown = (
            np.array(
                [column.map(lambda cell: is_missing(cell) or is_error(cell), bool) for column in self.columns], bool
            )
            .reshape(shape)
            .T
        )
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


def _summary_label(cell: Cell) -> bool:
    return isinstance(cell, str) and _SUMMARY.fullmatch(re.sub(r"\(.*\)|[:*\d]", "", bare(cell)).strip()) is not None


def _labelled_summaries(table: Table) -> dict[int, str]:
    """Rows labelled Total, Mean and so on. In a column of categories, "total" may be an operation, not a sum."""
    found: dict[int, str] = {}
    unclaimed = np.ones(len(table), bool)
    required = [column for column in table.columns if column.filled.mean() > 0.8]
    for column in table.columns[:6]:
        rows = np.flatnonzero(unclaimed & column.filled)
        unclaimed &= ~column.filled
        numeric = np.mean([looks_like_value(cell) for cell in column.head()] or [False]) > 0.5
        codes, first, repeats = np.unique(column.codes[rows], return_index=True, return_counts=True)
        # Only the rows near the end are examined where nearly every label differs, to stay quick.
        for code, count in zip(
            *(
                (codes, repeats)
                if codes.size <= 2000
                else (codes[first >= rows.size - 50], repeats[first >= rows.size - 50])
            ),
            strict=True,
        ):
            if _summary_label(label := column.value(code)):
                for row in rows[column.codes[rows] == code]:
                    incomplete = any(not other.filled[row] for other in required)
                    trailing = all(
                        _summary_label(column[later]) or not column.filled[later] or incomplete
                        for later in range(row, min(row + 3, len(table)))
                    )
                    if (
                        numeric
                        or (count == 1 and (trailing or incomplete))
                        or (
                            incomplete
                            and "total" in bare(label)
                            and count <= len(table) / 4
                            and trailing
                            and _adds_up(table, row)
                        )
                    ):
                        found[int(table.rows[row])] = f"It looks like a summary row ({quoted(label)}), not a patient."
    return found


def _adds_up(table: Table, row: int, least: int = 2) -> bool:
    """Whether some cell in the row is the sum of the unbroken run of cells above it."""
    for column in table.columns:
        total, above = parse_number(column[row]), 0.0
        for back, earlier in enumerate(range(row - 1, max(row - 2000, -1), -1), 1):
            if total is None or (value := parse_number(column[earlier])) is None or above > total.value:
                break
            above += value.value
            if back >= least and total.value > 1 and abs(above - total.value) < 1e-9 * above:
                return True
    return False


def _is_unlabelled_total(table: Table) -> bool:
    """Whether the last row holds nothing but the sums of its columns."""
    if not 6 <= len(table) <= 20_000:
        return False
    last = [(column, parse_number(column[-1])) for column in table.columns if column.filled[-1]]
    if any(total is None for _, total in last) or not any(total and total.value > 1 for _, total in last):
        return False
    return all(
        total
        and np.isclose(
            column.take(slice(-1)).map(lambda cell: getattr(parse_number(cell), "value", 0), float).sum(),
            total.value,
            rtol=1e-9,
        )
        for column, total in last
    )


def _repeated_headers(table: Table, headers: list[Cell]) -> Array:
    same = np.ones(len(table), bool)
    for column, header in zip(table.columns, headers, strict=True):
        if isinstance(header, str) and same.any():
            same &= (column.texts == header)[column.codes]
    return table.rows[same]


def _shifted_rows(sheet: Sheet, header_row: int) -> list[int]:
    """Rows with a number beyond the header's last field, as an unquoted 12,5 makes in a comma-separated file."""
    width = (
        sheet.widths[header_row - 1]
        if sheet.separator == "," and 0 < header_row <= len(sheet.widths)
        else len(sheet.columns)
    )
    if width >= len(sheet.columns) or sheet.columns[width].filled.sum() >= sheet.columns[0].filled[header_row:].sum():
        return []
    spilled = sheet.columns[width].map(looks_like_value, bool)
    last = sheet.columns[width - 1].take(np.flatnonzero(spilled))
    return (np.flatnonzero(spilled)[last.map(looks_like_value, bool)] + 1).tolist()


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
    headers = [sheet.columns[at][header_row - 1] if header_row else "" for at in positions]
    notes = list(sheet.notes)
    if not header_row:
        notes.append("There is no header row, so the columns are named by their letters.")
    if skipped:
        notes.append(
            f"The table starts in row {header_row or first + 1}; {counted(skipped, 'row')} of text above it "
            f"{'was' if skipped == 1 else 'were'} ignored."
        )
    if gaps := int(rows[-1]) + 1 - (header_row or int(rows[0])) - rows.size:
        notes.append(f"{counted(gaps, 'empty row')} inside the table {'was' if gaps == 1 else 'were'} skipped.")
    source = Source(separator=sheet.separator, header_row=header_row, notes=tuple(notes))
    table = Table(
        _names(headers, positions),
        tuple(sheet.columns[at].take(rows) for at in positions),
        tuple(positions),
        rows + 1,
        {},
        source,
    )
    off = _labelled_summaries(table)
    if _is_unlabelled_total(table):
        off[int(table.rows[-1])] = "It holds the sums of the rows above, so it is a total and not a patient."
    if header_row and any(isinstance(header, str) and header for header in headers):
        off |= dict.fromkeys(_repeated_headers(table, headers).tolist(), "It repeats the header.")
    shifted = "It has more fields than the header, so its values may be in the wrong columns. Look for a stray comma."
    return replace(table, off={row: shifted for row in _shifted_rows(sheet, header_row) if row > header_row} | off)
