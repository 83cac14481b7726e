"""Prism's layout: one column of times, and a column of 1s and 0s for each group."""

from dataclasses import dataclass

import numpy as np

from engine.cohort.problems import Findings, describe
from engine.cohort.status import status_key
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted, row_list
from engine.project.roles import Roles
from engine.table.table import Table

_CODES = {"0", "1"}


@dataclass(frozen=True, eq=False)
class WideCells:
    names: tuple[str, ...]  # of the groups
    filled: Array  # by row and group
    event: Array


def _group_columns(table: Table, roles: Roles) -> list[str]:
    names = []
    for name, column in zip(table.names, table.columns, strict=True):
        keys = [] if name in roles.columns else list(filter(None, map(status_key, column.head(40))))
        if keys and sum(key in _CODES for key in keys) >= 0.75 * len(keys):
            names.append(name)
    return names


def looks_wide(table: Table, roles: Roles) -> list[str]:
    """The 0/1 columns, if they take turns: nearly every row has exactly one of them filled."""
    names = _group_columns(table, roles)
    if len(names) < 2:
        return []
    filled = np.sum([table.column(name).filled[table.active] for name in names], axis=0)
    return names if (filled == 1).mean() >= 0.75 else []


def read_wide(findings: Findings, roles: Roles) -> WideCells:
    table = findings.table
    names = _group_columns(table, roles)
    if not names:
        raise InputError(
            "No column holds only 1s and 0s, so there is no column for each group. Choose a status column.",
            hint="Leave out --wide.",
        )
    events = {status_key(value) for value in roles.event_values} or {"1"}
    if len(events) > 1 or not events <= _CODES:
        raise InputError("In a column for each group, either 1 or 0 means the event.", hint="Correct --event-value.")
    keys = np.column_stack([table.column(name).map(status_key) for name in names])
    filled = keys != ""
    for at, name in enumerate(names):
        odd = filled[:, at] & (keys[:, at] != "0") & (keys[:, at] != "1")
        findings.reject(odd, table.find(name), lambda cell: describe("status", cell, "is not 1 or 0. Correct it."))
    findings.reject(
        ~filled.any(axis=1), table.find(names[0]), lambda cell: "no group's column is filled. Enter 1 or 0 in one."
    )
    shared = findings.usable & (filled.sum(axis=1) > 1)
    if shared.sum() > findings.usable.sum() / 2:
        raise InputError(
            f"Most rows have several of {listed(map(quoted, names))} filled, so these are not a column for each group. "
            "Give any other 0/1 column a role, or choose a status column.",
            hint="Leave out --wide.",
        )
    if shared.any():
        findings.note(f"Several groups are filled in {row_list(table.rows[shared])}; each cell counts as a patient.")
    event = events.pop()
    findings.note(f"Each of {listed(map(quoted, names))} is a group, in which {event} means the event.")
    return WideCells(tuple(names), filled, keys == event)
