"""Follow-up that the file gives as dates."""

import datetime
from dataclasses import dataclass

import numpy as np

from engine.cohort.durations import is_date_column
from engine.cohort.follow_up import FollowUp
from engine.cohort.problems import Findings, describe
from engine.cohort.status import says_no_event, says_unknown
from engine.core.estimate import Array
from engine.core.words import listed, quoted, row_list
from engine.project.roles import Roles
from engine.table.cells import is_missing
from engine.table.column import Cell
from engine.table.dates import read_dates, serial_day
from engine.table.numbers import DAYS_IN
from engine.table.table import Table

LONGEST_LIFE = 115 * 365  # days; longer comes from a placeholder such as 1900-01-01
FARTHEST_AHEAD = 20 * 365  # days from today; later is a placeholder, or a two-digit year in the wrong century
UNREADABLE = "is not a date in the file's day and month order. Write it as, for example, 2024-03-31."


@dataclass(frozen=True, eq=False)
class _Dates:
    index: int  # of the column
    day: Array  # NaN where it is empty or unreadable
    is_serial: Array  # a spreadsheet's day number


def _read(findings: Findings, names: list[str], order: str) -> dict[str, _Dates]:
    table = findings.table
    indices = [table.find(name) for name in names]
    days, note = read_dates(table, indices, order)
    findings.note(note)
    found = {}
    for name, index, day in zip(names, indices, days, strict=True):
        serial = table.columns[index].map(serial_day, float)
        found[name] = _Dates(index, np.where(np.isnan(serial), day, serial), ~np.isnan(serial))
    return found


def _holds_day_numbers(table: Table, name: str) -> bool:
    head = [cell for cell in table.column(name).head() if not is_missing(cell)]
    return bool(head) and all(not np.isnan(serial_day(cell)) for cell in head)


def _is_dated(table: Table, roles: Roles, name: str) -> bool:
    return is_date_column(table, name) or (_holds_day_numbers(table, roles.start) and _holds_day_numbers(table, name))


def _elapsed(findings: Findings, start: _Dates, end: _Dates, rows: Array) -> Array:
    """Days from one to the other."""
    # Day numbers count from 1900 or 1904, and only the difference of two is free of that doubt.
    findings.reject(
        rows & ~np.isnan(end.day) & (start.is_serial != end.is_serial),
        end.index,
        lambda cell: "one of this row's dates is a plain day number and the other is not. Format both as dates.",
    )
    # An end with no time of day is not before a start on the same day that has one.
    return np.round(np.where(end.day == np.floor(start.day), 0, end.day - start.day) * 86400) / 86400


def _days_to_end(findings: Findings, start: _Dates, end: _Dates, rows: Array, role: str) -> Array:
    findings.reject(rows & np.isnan(end.day), end.index, lambda cell: describe(role, cell, UNREADABLE))
    elapsed = _elapsed(findings, start, end, rows)
    findings.reject(
        rows & (elapsed < 0),
        end.index,
        lambda cell: f"the {role} {quoted(cell)} is before the start date. Correct one of them.",
    )
    findings.reject(
        rows & (end.day > _tomorrow() + FARTHEST_AHEAD),
        end.index,
        lambda cell: f"the {role} {quoted(cell)} reads as decades from now. Correct it, with a four-digit year.",
    )
    return elapsed


def _tomorrow() -> int:
    return datetime.date.today().toordinal() + 1


def has_entry(cell: Cell) -> bool:
    """An unreadable death date must not fall through to the last visit, so any entry counts."""
    return not (is_missing(cell) or says_no_event(cell))


def _first_outcome(findings: Findings, start: _Dates, outcomes: list[_Dates]) -> tuple[Array, Array]:
    """The days to the earliest, and which that is. On one day, the one listed first wins."""
    days, which = np.full(start.day.size, np.inf), np.full(start.day.size, -1)
    for at, dates in enumerate(outcomes):
        column = findings.table.columns[dates.index]
        reject_unknown_dates(findings, dates.index)
        filled = column.map(has_entry, bool)
        elapsed = _days_to_end(findings, start, dates, filled, "date")
        earlier = filled & (elapsed < days)
        days[earlier], which[earlier] = elapsed[earlier], at
    return days, which


def reject_unknown_dates(findings: Findings, index: int) -> None:
    findings.reject(
        findings.table.columns[index].map(says_unknown, bool),
        index,
        lambda cell: f"the date is {quoted(cell)}, so the status is unknown too. Enter the date, or empty the cell.",
    )


def _describe(roles: Roles) -> str:
    ends = " or, where that is empty, ".join(map(quoted, roles.ends))
    outcomes = [*roles.event_dates, *roles.competing_dates]
    if not outcomes:
        return ends
    earliest = f"the earliest of {listed(map(quoted, outcomes))}" if len(outcomes) > 1 else quoted(outcomes[0])
    return f"{earliest}; without that it is censored at {ends}" if ends else earliest


def from_dates(findings: Findings, roles: Roles) -> FollowUp:
    table = findings.table
    moments = [name for name in (roles.entry, roles.exposure) if name and _is_dated(table, roles, name)]
    dates = _read(findings, [*roles.time_columns, *moments], roles.date_order)
    start = dates[roles.start]
    findings.reject(np.isnan(start.day), start.index, lambda cell: describe("start date", cell, UNREADABLE))
    outcomes = [dates[name] for name in (*roles.event_dates, *roles.competing_dates)]
    days, ended_by = _first_outcome(findings, start, outcomes)
    still_open, first_end_used = ended_by < 0, None
    for name in roles.ends:
        here = still_open & table.column(name).map(has_entry, bool)
        days[here] = _days_to_end(findings, start, dates[name], here, "end date")[here]
        still_open = still_open & ~here
        first_end_used = here if first_end_used is None else first_end_used
    another = "a second" if roles.ends else "an"
    remedy = "" if len(roles.ends) > 1 else f", or add {another} end column such as the date last seen"
    findings.reject(
        still_open,
        dates[(roles.ends or roles.event_dates)[0]].index,
        lambda cell: f"there is no end date. Fill it in{remedy}.",
    )
    findings.reject(
        days > LONGEST_LIFE,
        start.index,
        lambda cell: f"the start date {quoted(cell)} is over 115 years before the end. Correct it.",
    )
    if (ahead := findings.usable & (start.day + days > _tomorrow())).any():
        findings.note(f"The end date lies in the future in {row_list(table.rows[ahead])}. Check it.")
    if start.is_serial[findings.usable].any():
        findings.note("Plain numbers in the date columns were read as spreadsheet day numbers.")
    unit = roles.unit or "days"
    findings.note(f"Follow-up runs from {quoted(roles.start)} to {_describe(roles)}, in {unit}.")
    return FollowUp(
        time=days / DAYS_IN[unit],
        unit=unit,
        marked_censored=np.zeros(len(table), bool),
        first_end_used=first_end_used,
        ended_by=ended_by if outcomes else None,
        dated={name: _elapsed(findings, start, dates[name], findings.usable) / DAYS_IN[unit] for name in moments},
    )
