"""A look at columns that an analysis does not use. It reads few rows, so a million cost no more than a thousand."""

import math

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.durations import conversion, plain_unit
from engine.cohort.problems import narrowed
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.dates import read_dates
from engine.table.numbers import parse_number

MOST_ROWS = 400


def some(rows: Array, most: int = MOST_ROWS) -> Array:
    """Spread over the file, which may be sorted."""
    return rows[:: math.ceil(rows.size / most) or 1]


def numbers_at(cohort: Cohort, name: str, rows: Array) -> Array:
    column = cohort.table.column(name)
    return np.array([number.value if (number := parse_number(column[row])) else math.nan for row in rows.tolist()])


def times_at(cohort: Cohort, name: str, rows: Array) -> Array:
    """In the unit of the file's follow-up times."""
    unit = plain_unit(cohort.table, cohort.roles, name, cohort.data_unit)
    return numbers_at(cohort, name, rows) / conversion(unit, cohort.data_unit)


def days_from_start(cohort: Cohort, name: str, rows: Array) -> Array:
    """NaN where the column has no date that can be read."""
    table, chosen = cohort.table, np.zeros(len(cohort.table), bool)
    chosen[rows] = True
    try:
        columns = [table.find(cohort.roles.start), table.find(name)]
        days, _ = read_dates(narrowed(table, chosen), columns, cohort.roles.date_order)
    except InputError:
        return np.full(rows.size, math.nan)
    start, day = days[:, rows]
    return day - start


def label(cohort: Cohort, name: str) -> str:
    return quoted(cohort.labels.column(name))
