"""Dates as people write them. Day or month first is settled for the whole file."""

import datetime
import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.cells import bare
from engine.table.column import Cell
from engine.table.table import Table

_MONTH_NAMES = (
    "january janvier januar enero يناير كانونالثاني",
    "february février februar febrero فبراير شباط",
    "march mars märz marzo مارس آذار",
    "april avril abril أبريل نيسان",
    "may mai mayo مايو أيار",
    "june juin juni junio يونيو حزيران",
    "july juillet juli julio يوليو تموز",
    "august août agosto أغسطس آب",
    "september septembre septiembre سبتمبر أيلول",
    "october octobre oktober octubre أكتوبر تشرينالأول",
    "november novembre noviembre نوفمبر تشرينالثاني",
    "december décembre dezember diciembre ديسمبر كانونالأول",
)
_MONTHS = {bare(name): number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_CLOCK = re.compile(r"(?:t|,? )(\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(am|pm)? ?(?:z|utc|([-+]\d\d):?(\d\d))?$")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. \\]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
SERIAL_RANGE = (10_000, 80_000)  # 1927 to 2119


class Date(NamedTuple):
    """The day number under each order; NaN where that order gives no real date."""

    day_first: float
    month_first: float


_NO_DATE = Date(math.nan, math.nan)


def _day_number(year: str, month: int, day: int) -> float:
    if len(year) not in (2, 4):
        return math.nan
    full = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    try:
        return float(datetime.date(full, month, day).toordinal()) if 1850 <= full <= 2200 else math.nan
    except ValueError:
        return math.nan


def _without_clock(text: str) -> tuple[str, float]:
    clock = _CLOCK.search(text)
    if not clock:
        return text, 0.0
    hour = int(clock[1]) if not clock[4] else int(clock[1]) % 12 + 12 * (clock[4] == "pm")
    offset = int(clock[5]) + int(clock[5][0] + clock[6]) / 60 if clock[5] else 0
    return text[: clock.start()], (hour - offset + int(clock[2]) / 60 + float(clock[3] or 0) / 3600) / 24


def _with_month_name(text: str) -> float:
    tokens = [
        token
        for token in re.findall(r"\d+|[^\W\d_]+", _WEEKDAY.sub("", text))
        if token not in ("st", "nd", "rd", "th", "of", "de", "er")
    ]
    numbers = [token for token in tokens if token.isdecimal()]
    word = "".join(token for token in tokens if not token.isdecimal())  # four Levantine months have two words
    if len(numbers) != 2:
        return math.nan
    months = {number for name, number in _MONTHS.items() if name == word or (len(word) >= 3 and name.startswith(word))}
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _day_number(year, months.pop(), int(day)) if len(months) == 1 and len(day) <= 2 else math.nan


def parse_date(cell: Cell) -> Date | None:
    text = bare(cell)
    if not 6 <= len(text) <= 45:
        return None
    text, fraction = _without_clock(text)
    if re.fullmatch(r"(?:19|20)\d{6}", text):
        first = second = _day_number(text[:4], int(text[4:6]), int(text[6:]))
    elif not (parts := _NUMERIC.fullmatch(text)):
        first = second = _with_month_name(text)
    elif len(parts[1]) == 4:
        first = second = _day_number(parts[1], int(parts[3]), int(parts[4]))
    else:
        first = _day_number(parts[4], int(parts[3]), int(parts[1]))
        second = _day_number(parts[4], int(parts[1]), int(parts[3]))
    return None if math.isnan(first) and math.isnan(second) else Date(first + fraction, second + fraction)


def serial_day(cell: Cell) -> float:
    """The day number of a date that has lost its format and shows as 43103; otherwise NaN."""
    text = bare(cell)
    if not re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        return math.nan
    value = float(text.replace(",", "."))
    return _SERIAL_ZERO + value if SERIAL_RANGE[0] <= value <= SERIAL_RANGE[1] else math.nan


def _spelled(day: float) -> str:
    date = datetime.date.fromordinal(int(day))
    return f"{date.day} {_MONTH_NAMES[date.month - 1].split()[0].title()} {date.year}"


class _Readings(NamedTuple):
    """`Date`, for many cells at once."""

    day_first: Array
    month_first: Array

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "_Readings":
        distinct = {cell: parse_date(cell) or _NO_DATE for cell in set(cells)}
        dates = [distinct[cell] for cell in cells]
        return cls(np.array([date.day_first for date in dates]), np.array([date.month_first for date in dates]))

    @property
    def unclear(self) -> Array:
        """Where each order gives a real date, and they differ."""
        return np.abs(self.day_first - self.month_first) > 0

    @property
    def one_way(self) -> Array:
        return np.isnan(self.day_first) != np.isnan(self.month_first)

    def orders_shown(self) -> set[str]:
        """The orders that some date needs."""
        by_order = {"dmy": self.day_first, "mdy": self.month_first}
        return {order for order, days in by_order.items() if (self.one_way & ~np.isnan(days)).any()}


def _read_both_ways(table: Table, indices: Sequence[int]) -> _Readings:
    """With a row per column, and NaN for the table's inactive rows."""
    day_first, month_first = (np.full((len(indices), len(table)), math.nan) for _ in range(2))
    for at, index in enumerate(indices):
        column = table.columns[index]
        codes, places = np.unique(column.codes[table.active], return_inverse=True)
        distinct = _Readings.of([column.value(code) for code in codes])
        day_first[at, table.active] = distinct.day_first[places]
        month_first[at, table.active] = distinct.month_first[places]
    return _Readings(day_first, month_first)


def _check_year_is_last(table: Table, index: int) -> None:
    """19-03-15 and 20-04-18 pass as day first, but first parts that hardly vary are likelier years."""
    cells = [cell for cell in table.columns[index].head() if parse_date(cell)]
    parts = np.array(
        [match.groups() for cell in cells if (match := re.fullmatch(r"(\d\d)\W\d\d\W(\d\d)", bare(cell)))], int
    )
    if (
        len(parts) == len(cells) > 1
        and parts[:, 0].min() > 12
        and parts[:, 1].min() >= 1
        and parts[:, 1].max() <= 31
        and np.ptp(parts[:, 0]) < np.ptp(parts[:, 1])
    ):
        raise Question(
            f"The dates in {quoted(table.names[index])}, such as {quoted(cells[0])}, may start with the year. "
            "If so, retype them with four-digit years.",
            topic="date_order",
            hint="If they start with the day, say so with --date-order dmy.",
            answers={"dmy": "They start with the day"},
        )


def _order_question(table: Table, indices: Sequence[int], readings: _Readings, mixed: bool) -> Question:
    at, row = np.argwhere(readings.unclear if readings.unclear.any() else readings.one_way)[0]
    example = table.columns[indices[at]][row]
    why = (
        "The file mixes day-first and month-first dates" if mixed else "The dates can be read day first or month first"
    )

    def preview(days: Array) -> str:
        return f"{example} is {'left out' if math.isnan(days[at, row]) else _spelled(days[at, row])}"

    return Question(
        f"{why}: cell {table.address(row, indices[at])} holds {quoted(example)}. Which comes first?",
        topic="date_order",
        hint="Say which with --date-order dmy or --date-order mdy.",
        answers={
            "dmy": f"The day: {preview(readings.day_first)}",
            "mdy": f"The month: {preview(readings.month_first)}",
        },
    )


def _settle_order(table: Table, indices: Sequence[int], readings: _Readings) -> str:
    """Empty where no date depends on it."""
    _check_year_is_last(table, indices[0])
    shown, matters = readings.orders_shown(), readings.unclear.any()
    if matters and not shown:
        shown = _Readings.of([cell for column in table.columns for cell in column.head()]).orders_shown()
    if len(shown) == 2 or (matters and not shown):
        raise _order_question(table, indices, readings, mixed=bool(shown))
    return shown.pop() if shown else ""


def read_dates(table: Table, indices: Sequence[int], order: str) -> tuple[Array, str]:
    """Day numbers with a row per column, and a note on the order taken."""
    readings = _read_both_ways(table, indices)
    order = order or _settle_order(table, indices, readings)
    days, first = (readings.month_first, "month") if order == "mdy" else (readings.day_first, "day")
    return days, f"Dates were read with the {first} first." if readings.unclear.any() else ""
