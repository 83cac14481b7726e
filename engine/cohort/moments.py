"""Moments within follow-up: when a patient came under observation, an exposure began or a competing event came."""

import numpy as np

from engine.cohort.durations import conversion, is_date_column, negative_time, not_a_time, plain_unit, unit_question
from engine.cohort.follow_up import FollowUp
from engine.cohort.from_dates import UNREADABLE, has_entry
from engine.cohort.problems import Findings, describe
from engine.cohort.status import is_flag, says_no_event, says_unknown
from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.tally import TIE_TOLERANCE
from engine.core.words import counted, quoted, row_list
from engine.project.roles import Roles
from engine.table.cells import is_missing
from engine.table.column import Cell
from engine.table.headers import stated_unit
from engine.table.numbers import UNITS, read_numbers


def _times(findings: Findings, roles: Roles, follow_up: FollowUp, name: str, role: str) -> Array:
    """In the unit of follow-up; NaN where the cell gives none."""
    table = findings.table
    if name in follow_up.dated:
        return follow_up.dated[name]
    if is_date_column(table, name):
        raise Question(
            f"The column {quoted(name)} holds dates, but follow-up is a length of time, so there is no start date to "
            f"count from. Give follow-up as dates too, or give the {role} as a time.",
            topic=role if name in (roles.entry, roles.exposure) else "competing_time",
            hint="Use --start and --end, or work out a time with --derive.",
        )
    if roles.uses_dates and not (roles.unit or stated_unit(table, name)):
        raise unit_question(f"Follow-up comes from dates, but {quoted(name)} holds numbers. What is their unit?")
    numbers, unit = read_numbers(table, table.find(name), roles.decimal), follow_up.unit
    findings.note(numbers.note)
    own = plain_unit(table, roles, name, unit)
    if own != unit:
        findings.note(
            f"{quoted(name)} was converted from {own} to {unit}."
            if unit
            else f"{quoted(name)} is in {own}, and {quoted(roles.time)} was taken to be in {own} too."
        )
    divisors = np.array([conversion(each, unit or own) for each in (*UNITS, own)])
    if not (unit or own) and (numbers.units[findings.usable] >= 0).any():
        raise unit_question(f"Some cells of {quoted(name)} name a unit. What is the unit of {quoted(roles.time)}?")
    return np.where(numbers.censored, np.nan, numbers.values / divisors[numbers.units])


def _why_unread(cell: Cell, role: str, dated: bool) -> str:
    if dated:
        return describe(f"{role} date", cell, UNREADABLE)
    if isinstance(cell, str) and (cell.startswith(">") or "+" in cell):
        return f"the {role} time {quoted(cell)} is not exact. Enter one number."
    return not_a_time(cell, f"{role} time")


def read_entry(findings: Findings, roles: Roles, follow_up: FollowUp) -> Array:
    table, index = findings.table, findings.table.find(roles.entry)
    entry = _times(findings, roles, follow_up, roles.entry, "entry")
    findings.reject(np.isnan(entry), index, lambda cell: _why_unread(cell, "entry", roles.entry in follow_up.dated))
    too_late = findings.usable & (entry > 0) & (entry >= follow_up.time * (1 - TIE_TOLERANCE))
    if too_late.sum() > findings.usable.sum() / 2:
        raise Question(
            f"In most rows, {quoted(roles.entry)} is not before the end of follow-up. Both must count from the same "
            "origin, such as age at entry and age at exit. Choose another column, or add the two in a new one.",
            topic="entry",
            hint="Correct --entry, or work out the exit with --derive.",
        )
    findings.reject(
        too_late,
        index,
        lambda cell: (
            f"the entry {quoted(cell)} is not before the end of follow-up, so the patient was never at risk. "
            "Check both."
        ),
    )
    if (early := findings.usable & (entry < 0)).any():
        findings.note(f"The entry is before the start in {row_list(table.rows[early])}, so it counts as the start.")
    return np.maximum(entry, 0)


def read_competing_time(findings: Findings, roles: Roles, follow_up: FollowUp, needed: Array) -> Array:
    index = findings.table.find(roles.competing_time)
    when = _times(findings, roles, follow_up, roles.competing_time, "competing event")
    findings.reject(needed & np.isnan(when), index, lambda cell: _why_unread(cell, "competing event's", dated=False))
    findings.reject(needed & (when < 0), index, negative_time)
    return when


def _says_never(cell: Cell) -> bool:
    return not (has_entry(cell) or says_unknown(cell))


def read_exposure(findings: Findings, roles: Roles, follow_up: FollowUp) -> Array:
    """When it began; infinite if it never did."""
    table, name = findings.table, roles.exposure
    index, column = table.find(name), table.column(name)
    cells = [column.value(code) for code in column.take(column.filled & findings.usable).used_codes()[:20]]
    flags = [cell for cell in cells if not is_missing(cell)]
    if flags and all(map(is_flag, flags)) and not all(map(says_no_event, flags)) and not stated_unit(table, name):
        raise Question(
            f"The column {quoted(name)} says whether a patient was exposed, but not when. Choose a column with the "
            "time or date at which the exposure began, empty for those never exposed.",
            topic="exposure",
            hint="Correct --exposure. For start-stop rows, give this column to --covariate.",
        )
    began = _times(findings, roles, follow_up, name, "exposure")
    unread = np.flatnonzero(np.isnan(began))
    began[unread[column.take(unread).map(_says_never, bool)]] = np.inf
    findings.reject(np.isnan(began), index, lambda cell: _why_unread(cell, "exposure", name in follow_up.dated))
    used = began[findings.usable]
    if (at_once := int((used <= 0).sum())) and np.isfinite(used).all():
        findings.note(
            f"{quoted(name)} is never empty, and is 0 or less in {counted(at_once, 'row')}, which means exposed from "
            "the start. If it stands for never, empty those cells."
        )
    return began
