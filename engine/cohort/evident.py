"""The roles that a table's headers and cells leave in no doubt."""

from dataclasses import replace

from engine.cohort.status import is_plain_word
from engine.project.roles import Roles
from engine.table.cells import is_missing
from engine.table.headers import holds_dates, is_binary, looks_like_value, status_candidates, time_candidates
from engine.table.table import Table


def unassigned_columns(table: Table, roles: Roles) -> list[str]:
    """Columns that hold data and have no role. A stray note beside the table does not count."""
    least = max(1, int(table.active.sum()) // 10)
    return [
        name
        for name, column in zip(table.names, table.columns, strict=True)
        if name not in roles.columns and (column.filled & table.active).sum() >= least
    ]


def _sole(names: list[str]) -> str:
    return names[0] if len(names) == 1 else ""


def with_evident_roles(table: Table, roles: Roles) -> Roles:
    """Spells the columns as the table does, and fills in time and status where there is no doubt."""
    roles = roles.renamed({name: table.names[table.find(name)] for name in roles.columns})
    free = unassigned_columns(table, roles)
    if not roles.event and not roles.all_events:
        named = [name for name in status_candidates(table) if name not in roles.columns]
        worded = [
            name
            for name in free
            if (cells := [cell for cell in table.column(name).head() if not is_missing(cell)])
            and all(map(is_plain_word, cells))
        ]
        pair = (
            not table.source.header_row
            and len(table.names) == 2
            and not is_binary(table.columns[0])
            and is_binary(table.columns[1])
        )
        roles = replace(
            roles, event=_sole(named or worded or [name for name in table.names[1:] if pair and name in free])
        )
    if not roles.time and not roles.uses_dates:
        free = unassigned_columns(table, roles)
        named = [name for name in time_candidates(table) if name not in roles.columns]
        alone = _sole(free) if len(table.names) == 1 or not table.source.header_row else ""
        if alone and (holds_dates(table.column(alone)) or not any(map(looks_like_value, table.column(alone).head()))):
            alone = ""
        roles = replace(roles, time=_sole(named) or alone)
    return roles
