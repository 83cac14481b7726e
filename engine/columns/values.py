"""A column read as numbers, dates or levels, in the one way that new columns and conditions share."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted, row_list
from engine.table.cells import fold, has_no_value, natural_key
from engine.table.column import Column
from engine.table.dates import parse_date, read_dates, serial_day
from engine.table.headers import holds_dates
from engine.table.numbers import read_numbers
from engine.table.table import Table

FEWEST_MEASURED = 10  # distinct values; a number with fewer is taken for codes


@dataclass(frozen=True)
class Marks:
    """The user's answers where the file leaves them open."""

    decimal: str = ""
    date_order: str = ""


@dataclass(frozen=True, eq=False)
class Measures:
    values: Array  # per row; day numbers for dates; NaN where there is none
    dates: bool
    unread: Array  # the rows that hold something else
    censored: Array  # the rows written like 12+
    notes: tuple[str, ...]

    @property
    def is_text(self) -> bool:
        return bool(self.unread.sum() > (~np.isnan(self.values)).sum())


def index_of(table: Table, name: str) -> int:
    """By name alone: a saved recipe whose column "n" has gone must not turn to column N."""
    if fold(name) not in map(fold, table.names):
        raise table.no_such_column(name)
    return table.find(name)


def no_such_level(column: str, level: str, levels: Iterable[str]) -> InputError:
    choices = listed(map(quoted, sorted(levels, key=natural_key)), 20, "or")
    remedy = f"Choose {choices}." if choices else "The column is empty."
    return InputError(f"{quoted(column)} has no level {quoted(level)}. {remedy}")


def is_dated(column: Column) -> bool:
    """Dates written like 20201231 count too: taken as numbers, they would subtract to nonsense."""
    cells = [cell for cell in column.head() if not has_no_value(cell)]
    return holds_dates(column) or (bool(cells) and all(fold(cell).isdecimal() and parse_date(cell) for cell in cells))


def read_measures(table: Table, index: int, marks: Marks) -> Measures:
    column, dates = table.columns[index], is_dated(table.columns[index])
    censored = np.zeros(len(table), bool)
    if dates:
        days, note = read_dates(table, [index], marks.date_order)
        values = np.array(days[0])
        gaps = np.flatnonzero(np.isnan(values) & table.active)
        values[gaps] = column.take(gaps).map(serial_day, float)
    else:
        numbers = read_numbers(table, index, marks.decimal)
        note, censored = numbers.note, numbers.censored
        values = numbers.comparable(~np.isnan(numbers.values))
    unread = np.isnan(values) & table.active & column.filled
    unread[unread] = ~column.take(np.flatnonzero(unread)).map(has_no_value, bool)
    notes = [note]
    if unread.any():
        notes.append(
            f"{quoted(table.names[index])} is not a {'date' if dates else 'plain number'} in "
            f"{row_list(table.rows[unread])} ({quoted(column[int(unread.argmax())])}), which counts as missing."
        )
    return Measures(values, dates, unread, censored, tuple(filter(None, notes)))


def first_example(table: Table, index: int, rows: Array) -> str:
    row = int(rows.argmax())
    return f"cell {table.address(row, index)} is {quoted(table.columns[index][row])}"


def plain_number(value: float) -> str:
    return f"{value + 0.0:.12g}"
