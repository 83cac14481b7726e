"""The order in which the grid shows the rows. The table itself is never sorted."""

import re
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress
from engine.table.cells import fold, has_no_value
from engine.table.column import Column
from engine.table.dates import parse_date
from engine.table.headers import holds_dates
from engine.table.numbers import rough_values
from engine.table.table import Table

CHUNK = 20_000  # values handled between two chances to cancel
KEY_BYTES = 64  # texts that agree for longer than this keep the file's order
_DIGITS = re.compile(r"\d+")


@dataclass(frozen=True, eq=False)
class RowOrder:
    """Made once, as in a spreadsheet, so that a row stays in its place while it is edited."""

    column: str
    descending: bool
    numbers: Array  # the row numbers, in order

    def of(self, table: Table) -> Array:
        """The table's row at each place. Rows added since the sorting come last."""
        at = np.full(max(self.numbers.max(initial=0), table.rows.max(initial=0)) + 1, -1)
        at[table.rows] = np.arange(len(table))
        known = at[self.numbers]
        at[self.numbers] = -1
        return np.concatenate([known[known >= 0], at[at >= 0]])


def rows_at(order: Array, first: int, count: int) -> Array:
    """The rows at a run of places, going on into those that are yet to be typed."""
    return np.append(order[first : first + count], np.arange(max(first, len(order)), first + count))


def _day_numbers(column: Column, date_order: str) -> Array:
    days = np.full((2, column.texts.size), np.nan)
    for code in column.used_codes():
        if date := parse_date(column.value(code)):
            days[:, code] = date.day_first, date.month_first
    day_first, month_first = days
    if date_order == "mdy" or (not date_order and np.isnan(month_first).sum() < np.isnan(day_first).sum()):
        return month_first[column.codes]
    return day_first[column.codes]


def _text_key(text: str) -> bytes:
    """Puts P2 before P10. Bytes, because NumPy sorts those without holding up the window's thread."""
    return _DIGITS.sub(lambda digits: f"{len(digits[0]):02}{digits[0]}", fold(text)).encode()[:KEY_BYTES]


def _text_ranks(column: Column, progress: Progress) -> Array:
    """NaN for a cell with no value."""
    used, parts = column.used_codes(), [np.array([], "S1")]
    for start in range(0, used.size, CHUNK):
        progress(start / used.size, "")
        texts = column.texts[used[start : start + CHUNK]].tolist()
        parts.append(np.array([b"" if has_no_value(text) else _text_key(text) for text in texts]))
    keys = np.concatenate(parts)
    order = np.argsort(keys, kind="stable")
    keys, ranks = keys[order], np.full(column.texts.size, np.nan)
    ranks[used[order]] = np.where(keys == b"", np.nan, np.cumsum(keys != np.roll(keys, 1)))
    return ranks[column.codes]


def sorted_by(table: Table, name: str, descending: bool, date_order: str, progress: Progress) -> RowOrder:
    """Numbers or dates by value, then texts, and in either direction the empty cells last."""
    column, sign = table.column(name), -1 if descending else 1
    values = _day_numbers(column, date_order) if holds_dates(column) else rough_values(column)
    order = np.argsort(sign * values, kind="stable")  # NaN sorts last
    others = order[np.count_nonzero(~np.isnan(values)) :]
    others[:] = others[np.argsort(sign * _text_ranks(column.take(others), progress), kind="stable")]
    return RowOrder(name, descending, table.rows[order])
