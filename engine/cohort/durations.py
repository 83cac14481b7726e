"""Follow-up that the file gives as a length of time."""

import re

import numpy as np

from engine.cohort.follow_up import FollowUp
from engine.cohort.problems import Findings, describe
from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import counted, listed, number, quoted, was_or_were
from engine.project.roles import Roles
from engine.table.cells import bare, is_missing
from engine.table.column import Cell
from engine.table.dates import parse_date, serial_day
from engine.table.headers import holds_dates, stated_unit
from engine.table.numbers import DAYS_IN, UNITS, Numbers, parse_number, read_numbers
from engine.table.table import Table

TIME_RANGE = (1e-100, 1e100)  # squares of times must stay storable
RECENT_DAY_NUMBERS = (36_526, 51_136)  # 2000 to 2039, as a spreadsheet counts days


def unit_question(message: str) -> Question:
    return Question(
        message, topic="unit", hint="Name it with --unit.", answers={choice: choice.capitalize() for choice in UNITS}
    )


def conversion(source: str, target: str) -> float:
    """What to divide by. Dividing keeps 1,461 days exactly 4 years."""
    return DAYS_IN[target] / DAYS_IN[source] if source and target else 1.0


def span(time: float, unit: str) -> str:
    return f"{number(time, 6)} {unit.removesuffix('s') if time == 1 else unit}" if unit else f"time {number(time, 6)}"


def not_a_time(cell: Cell, role: str = "time") -> str:
    if parse_number(cell):
        return describe(role, cell, "does not use the chosen decimal mark. Retype it.")
    if parse_date(cell):
        return describe(role, cell, "is a date, not a length of time. Retype it as a number.")
    return describe(role, cell, "is not a number. Enter one number.")


def negative_time(cell: Cell) -> str:
    return f"the time {quoted(cell)} is negative. Correct it."


def is_date_column(table: Table, name: str) -> bool:
    """Also where the dates are written 20240331, or have lost their format under a header that says date."""
    column = table.column(name)
    head = [cell for cell in column.head(50) if not is_missing(cell)]
    if holds_dates(column) or (head and all(parse_date(cell) for cell in head)):
        return True
    says_date = re.search(r"date|تاريخ|datum|fecha", bare(name)) is not None
    return says_date and sum(not np.isnan(serial_day(cell)) for cell in head) > len(head) / 2


def _in_one_unit(findings: Findings, name: str, numbers: Numbers, rows: Array, given: str) -> tuple[Array, str]:
    in_header, written = stated_unit(findings.table, name), numbers.units[rows]
    if given and in_header and given != in_header:
        findings.note(
            f"The header {quoted(name)} says {in_header}, but the unit is set to {given}. "
            "Plain numbers were not converted."
        )
    unit, found = given or in_header, [UNITS[index] for index in np.unique(written[written >= 0])]
    if not found:
        return numbers.values, unit
    plain, labelled = (numbers.values[rows][side] for side in (written < 0, written >= 0))
    # A unit on a few cells may be there precisely because the others have a different one.
    if not unit and plain.size and (len(found) > 1 or not plain.min() / 3 <= np.median(labelled) <= 3 * plain.max()):
        raise unit_question(
            f"The column {quoted(name)} mixes {listed(found)} with plain numbers. "
            "What is the unit of the plain numbers?"
        )
    unit = unit or UNITS[np.bincount(written[written >= 0]).argmax()]
    factors = np.array([DAYS_IN[other] / DAYS_IN[unit] for other in UNITS] + [1])
    if converted := int(((written >= 0) & (written != UNITS.index(unit))).sum()):
        findings.note(
            f"{counted(converted, 'time')} written in {listed(other for other in found if other != unit)} "
            f"{was_or_were(converted)} converted to {unit}."
        )
    if (written < 0).any() and not (given or in_header):
        findings.note(f"Some times are written in {unit}; those with no unit were read as {unit} too.")
    return numbers.values * factors[numbers.units], unit


def _read_column(
    findings: Findings, roles: Roles, name: str, numbers: Numbers, rows: Array, unit: str
) -> tuple[Array, str]:
    """The times of those rows that take theirs from this column, and their unit."""
    index = findings.table.find(name)
    findings.note(numbers.note)
    findings.reject(rows & np.isnan(numbers.values), index, not_a_time)
    values = numbers.values[rows & findings.usable]
    if (
        values.size
        and RECENT_DAY_NUMBERS[0] <= values.min()
        and values.max() <= RECENT_DAY_NUMBERS[1]
        and not (roles.unit or stated_unit(findings.table, name))
    ):
        raise Question(
            f"The numbers in {quoted(name)} look like dates that have lost their format. "
            "If they are lengths of time, choose their unit; if not, choose a start date and an end date.",
            topic="time",
            hint="Use --unit, or --start and --end.",
        )
    findings.reject(rows & (numbers.values < 0), index, negative_time)
    extreme = (numbers.values > TIME_RANGE[1]) | ((numbers.values > 0) & (numbers.values < TIME_RANGE[0]))
    findings.reject(
        rows & extreme, index, lambda cell: f"the time {quoted(cell)} is too extreme to be real. Correct it."
    )
    time, unit = _in_one_unit(findings, name, numbers, rows & findings.usable, unit)
    return np.abs(time), unit


def _numbers(table: Table, name: str, decimal: str) -> Numbers:
    if is_date_column(table, name):
        raise Question(
            f"The column {quoted(name)} holds dates, not lengths of time. Choose a start date and an end date instead.",
            topic="time",
            hint="Name them with --start and --end.",
        )
    return read_numbers(table, table.find(name), decimal)


def plain_unit(table: Table, roles: Roles, name: str, time_unit: str) -> str:
    """The unit of another column of times: the follow-up's, unless its header names a different one."""
    own = stated_unit(table, name)
    return own if own and not (roles.time and own == stated_unit(table, roles.time)) else time_unit


def from_durations(findings: Findings, roles: Roles) -> FollowUp:
    table = findings.table
    first, in_first = _numbers(table, roles.time, roles.decimal), np.ones(len(table), bool)
    if roles.or_time:
        unread = np.flatnonzero(np.isnan(first.values))
        in_first[unread] = ~table.column(roles.time).take(unread).map(
            lambda cell: is_missing(cell) or cell == "#N/A", bool
        )
    time, unit = _read_column(findings, roles, roles.time, first, in_first, roles.unit)
    if not roles.or_time:
        return FollowUp(time, unit, first.censored)
    second = _numbers(table, roles.or_time, roles.decimal)
    own_unit = plain_unit(table, roles, roles.or_time, unit)
    other, other_unit = _read_column(findings, roles, roles.or_time, second, ~in_first, own_unit)
    unit = unit or other_unit
    converted = f", converted from {other_unit} to {unit}" if other_unit != unit else ""
    findings.note(f"The time is {quoted(roles.time)} or, where that is empty, {quoted(roles.or_time)}{converted}.")
    return FollowUp(
        np.where(in_first, time, other / conversion(other_unit, unit)),
        unit,
        np.where(in_first, first.censored, second.censored),
        first_end_used=in_first,
    )
