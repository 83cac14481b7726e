"""Each row's follow-up time, from a duration or from dates."""

import datetime
import re
from dataclasses import dataclass

import numpy as np

from engine.cohort.problems import Findings, describe
from engine.cohort.status import says_no_event
from engine.core.errors import InputError, Question
from engine.core.estimate import Array
from engine.core.words import counted, listed, quoted, row_list, was_or_were
from engine.project.roles import Roles
from engine.table.cells import bare, is_missing
from engine.table.column import Cell
from engine.table.dates import parse_date, read_dates, serial_day
from engine.table.headers import holds_dates, unit_in
from engine.table.numbers import DAYS_IN, UNITS, Numbers, parse_number, read_numbers

TIME_RANGE = (1e-100, 1e100)  # squares of times must stay storable
RECENT_DAY_NUMBERS = (36_526, 51_136)  # 2000 to 2039, as a spreadsheet counts days
LONGEST_LIFE = 115 * 365  # days; longer comes from a placeholder such as 1900-01-01
FARTHEST_AHEAD = 20 * 365  # days from today; later is a placeholder, or a two-digit year in the wrong century


@dataclass(frozen=True, eq=False)
class FollowUp:
    time: Array
    unit: str
    marked_censored: Array  # written 12+
    first_end_used: Array | None = None


def _not_a_time(cell: Cell) -> str:
    if parse_number(cell):
        return describe("time", cell, "does not use the chosen decimal mark. Retype it.")
    return describe(
        "time",
        cell,
        "is a date, not a length of time. Retype it as a number."
        if parse_date(cell)
        else "is not a number. Enter one number.",
    )


def _in_one_unit(findings: Findings, name: str, numbers: Numbers, given: str) -> tuple[Array, str]:
    in_header, written = unit_in(name), numbers.units[findings.usable]
    if given and in_header and given != in_header:
        findings.note(
            f"The header {quoted(name)} says {in_header}, but the unit is set to {given}. "
            "Plain numbers were not converted."
        )
    unit, found = given or in_header, [UNITS[index] for index in np.unique(written[written >= 0])]
    if not found:
        return numbers.values, unit
    plain, labelled = (numbers.values[findings.usable][side] for side in (written < 0, written >= 0))
    # A unit on a few cells may be there precisely because the others have a different one.
    if not unit and plain.size and (len(found) > 1 or not plain.min() / 3 <= np.median(labelled) <= 3 * plain.max()):
        raise Question(
            f"The column {quoted(name)} mixes {listed(found)} with plain numbers. "
            "What is the unit of the plain numbers?",
            topic="unit",
            hint="Name it with --unit.",
            answers={choice: choice.capitalize() for choice in UNITS},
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


def _from_duration(findings: Findings, roles: Roles) -> FollowUp:
    table = findings.table
    index = table.find(roles.time)
    column, head = table.columns[index], table.columns[index].head()
    day_numbers = sum(not np.isnan(serial_day(cell)) for cell in head) > len(head) / 2
    compact = len(head) > 0 and all(parse_date(cell) for cell in head)
    if holds_dates(column) or compact or (day_numbers and re.search(r"date|تاريخ|datum|fecha", bare(roles.time))):
        raise Question(
            f"The column {quoted(roles.time)} holds dates, not lengths of time. "
            "Choose a start date and an end date instead.",
            topic="time",
            hint="Name them with --start and --end.",
        )
    numbers = read_numbers(table, index, roles.decimal)
    findings.note(numbers.note)
    findings.reject(np.isnan(numbers.values), index, _not_a_time)
    values = numbers.values[findings.usable]
    if (
        values.size
        and RECENT_DAY_NUMBERS[0] <= values.min()
        and values.max() <= RECENT_DAY_NUMBERS[1]
        and not (roles.unit or unit_in(roles.time))
    ):
        raise Question(
            f"The numbers in {quoted(roles.time)} look like dates that have lost their format. "
            "If they are lengths of time, choose their unit; if not, choose a start date and an end date.",
            topic="time",
            hint="Use --unit, or --start and --end.",
        )
    findings.reject(numbers.values < 0, index, lambda cell: f"the time {quoted(cell)} is negative. Correct it.")
    extreme = (numbers.values > TIME_RANGE[1]) | ((numbers.values > 0) & (numbers.values < TIME_RANGE[0]))
    findings.reject(extreme, index, lambda cell: f"the time {quoted(cell)} is too extreme to be real. Correct it.")
    time, unit = _in_one_unit(findings, roles.time, numbers, roles.unit)
    return FollowUp(np.abs(time), unit, numbers.censored)


def _from_dates(findings: Findings, roles: Roles) -> FollowUp:
    table = findings.table
    indices = [table.find(name) for name in (roles.start, *roles.ends)]
    days, note = read_dates(table, indices, roles.date_order)
    findings.note(note)
    serials = np.array([table.columns[index].map(serial_day, float) for index in indices])
    days = np.where(np.isnan(serials), days, serials)

    # An unreadable death date must not fall through to the last visit, so any entry counts as filled.
    filled = np.array(
        [~table.columns[index].map(lambda cell: is_missing(cell) or says_no_event(cell), bool) for index in indices[1:]]
    )
    chosen, rows = filled.argmax(axis=0) + 1, np.arange(len(table))
    unreadable = "is not a date in the file's day and month order. Write it as, for example, 2024-03-31."
    findings.reject(np.isnan(days[0]), indices[0], lambda cell: describe("start date", cell, unreadable))
    end, today = days[chosen, rows], datetime.date.today().toordinal() + 1
    # An end with no time of day is not before a start on the same day that has one.
    elapsed = np.where(end == np.floor(days[0]), 0, end - days[0])
    # Day numbers count from 1900 or 1904, and only the difference of two is free of that doubt.
    mixed = np.isnan(serials[0]) != np.isnan(serials[chosen, rows])
    for at, index in enumerate(indices[1:], 1):
        here = chosen == at
        if len(indices) == 2:
            findings.reject(
                ~filled[0],
                index,
                lambda cell: "there is no end date. Fill it in, or add a second end column such as the date last seen.",
            )
        findings.reject(here & np.isnan(elapsed), index, lambda cell: describe("end date", cell, unreadable))
        findings.reject(
            here & mixed,
            index,
            lambda cell: "one of this row's dates is a plain day number and the other is not. Format both as dates.",
        )
        findings.reject(
            here & (elapsed < 0),
            index,
            lambda cell: f"the end date {quoted(cell)} is before the start date. Correct one of them.",
        )
        findings.reject(
            here & (end > today + FARTHEST_AHEAD),
            index,
            lambda cell: f"the end date {quoted(cell)} reads as decades from now. Correct it, with a four-digit year.",
        )
    findings.reject(
        elapsed > LONGEST_LIFE,
        indices[0],
        lambda cell: f"the start date {quoted(cell)} is over 115 years before the end. Correct it.",
    )
    if (ahead := findings.usable & (end > today)).any():
        findings.note(f"The end date lies in the future in {row_list(table.rows[ahead])}. Check it.")
    if not np.isnan(serials[0][findings.usable]).all():
        findings.note("Plain numbers in the date columns were read as spreadsheet day numbers.")
    unit = roles.unit or "days"
    ends = " or, where that is empty, ".join(map(quoted, roles.ends))
    findings.note(f"Follow-up runs from {quoted(roles.start)} to {ends}, in {unit}.")
    return FollowUp(np.round(elapsed * 86400) / 86400 / DAYS_IN[unit], unit, np.zeros(len(table), bool), chosen == 1)


def read_follow_up(findings: Findings, roles: Roles) -> FollowUp:
    if roles.time and roles.uses_dates:
        raise InputError(
            "Follow-up is given both as a time and as dates. Keep one.", hint="Use --time, or --start with --end."
        )
    if roles.time:
        return _from_duration(findings, roles)
    if roles.start and roles.ends:
        return _from_dates(findings, roles)
    if roles.uses_dates:
        raise Question(
            "Follow-up from dates needs a start date and an end date. Choose both.",
            topic="time",
            hint="Name them with --start and --end.",
        )
    raise Question(
        f"Which column holds the follow-up time? The columns are {listed(map(quoted, findings.table.names), 40)}.",
        topic="time",
        hint="Name it with --time, or name two dates with --start and --end.",
    )
