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
    words, numbers = (
        [token for token in tokens if not token.isdecimal()],
        [token for token in tokens if token.isdecimal()],
    )
    word = "".join(words)  # four Levantine months have two words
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
        first, second = (
            _day_number(parts[4], int(parts[3]), int(parts[1])),
            _day_number(parts[4], int(parts[1]), int(parts[3])),
        )
    return None if math.isnan(first) and math.isnan(second) else Date(first + fraction, second + fraction)


def serial_day(cell: Cell) -> float:
    """The day number of a date that has lost its format and shows as 43103; otherwise NaN."""
    text = bare(cell)
    if (
        re.fullmatch(r"\d{5}(?:[.,]\d+)?", text)
        and SERIAL_RANGE[0] <= (value := float(text.replace(",", "."))) <= SERIAL_RANGE[1]
    ):
        return _SERIAL_ZERO + value
    return math.nan


def _spelled(day: float) -> str:
    date = datetime.date.fromordinal(int(day))
    return f"{date.day} {_MONTH_NAMES[date.month - 1].split()[0].title()} {date.year}"


def _both_orders(cell: Cell) -> complex:
    return complex(*(parse_date(cell) or (math.nan, math.nan)))


def _orders_shown(readings: Array) -> set[str]:
    day_first, month_first = ~np.isnan(readings.real), ~np.isnan(readings.imag)
    return {name for name, only in (("dmy", day_first & ~month_first), ("mdy", month_first & ~day_first)) if only.any()}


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


def read_dates(table: Table, indices: Sequence[int], order: str) -> tuple[Array, str]:
    """Day numbers with a row per column, and a note on the order taken."""
    readings = np.array([table.columns[index].map(_both_orders, complex) for index in indices])
    readings[:, ~table.active] = complex(math.nan, math.nan)
    shown = _orders_shown(readings)
    if not order:
        _check_year_is_last(table, indices[0])
    unclear = np.abs(readings.real - readings.imag) > 0
    if not order and unclear.any() and not shown:
        shown = _orders_shown(np.array([_both_orders(cell) for column in table.columns for cell in column.head()]))
    if not order and (len(shown) == 2 or (unclear.any() and not shown)):
        column, row = np.argwhere(unclear if unclear.any() else np.isnan(readings.real) != np.isnan(readings.imag))[0]
        example, both = table.columns[indices[column]][row], readings[column, row]
        why = (
            "The file mixes day-first and month-first dates"
            if shown
            else "The dates can be read day first or month first"
        )
        previews = [
            f"{example} is {'left out' if math.isnan(day) else _spelled(day)}" for day in (both.real, both.imag)
        ]
        raise Question(
            f"{why}: cell {table.address(row, indices[column])} holds {quoted(example)}. Which comes first?",
            topic="date_order",
            hint="Say which with --date-order dmy or --date-order mdy.",
            answers={"dmy": f"The day: {previews[0]}", "mdy": f"The month: {previews[1]}"},
        )
    order = order or (shown.pop() if shown else "")
    note = f"Dates were read with the {'month' if order == 'mdy' else 'day'} first." if order and unclear.any() else ""
    return readings.imag if order == "mdy" else readings.real, note
