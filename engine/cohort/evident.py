"""The roles that a table's headers and cells leave in no doubt."""

from dataclasses import replace

from engine.cohort.endpoint_words import DEATH, endpoint_of, go_together
from engine.cohort.identifiers import identifier_column
from engine.cohort.pairing import covers, find_outcomes, own_partners, partner_status, partner_time, sole, split_time
from engine.cohort.status import is_plain_word
from engine.project.roles import Roles
from engine.table.cells import is_missing
from engine.table.headers import holds_dates, is_binary, looks_like_value, status_candidates, time_candidates
from engine.table.numbers import parse_number
from engine.table.table import Table


def unassigned_columns(table: Table, roles: Roles) -> list[str]:
    """Columns that hold data and have no role. A stray note beside the table does not count."""
    least = max(1, int(table.active.sum()) // 10)
    return [
        name
        for name, column in zip(table.names, table.columns, strict=True)
        if name not in roles.columns and (column.filled & table.active).sum() >= least
    ]


def _status_by_cells(table: Table, roles: Roles) -> str:
    """A column of words such as dead and alive, or the 0/1 beside the times in a file with no header."""
    free = unassigned_columns(table, roles)
    worded = [
        name
        for name in free
        if (cells := [cell for cell in set(table.column(name).head()) if not is_missing(cell)])
        and all(map(is_plain_word, cells))
    ]
    if worded or table.source.header_row or len(table.names) != 2:
        return sole(worded)
    times, flags = table.columns
    return table.names[1] if table.names[1] in free and not is_binary(times) and is_binary(flags) else ""


def _status_for(table: Table, roles: Roles, time: str) -> str:
    named = [name for name in status_candidates(table) if name not in roles.columns]
    if time not in table.names:
        return sole(named) if named else _status_by_cells(table, roles)
    if partner := partner_status(table, time, roles.columns):
        return partner
    return "" if named or not go_together(endpoint_of(table, time), DEATH) else _status_by_cells(table, roles)


def _lone_time(table: Table, roles: Roles) -> str:
    free = unassigned_columns(table, roles)
    alone = sole(free) if len(table.names) == 1 or not table.source.header_row else ""
    if roles.wide:  # Prism heads its times "X", unless they are given a title
        numeric = [name for name in free if any(map(parse_number, table.column(name).head()))]
        alone = sole([name for name in numeric if not is_binary(table.column(name))])
    if alone and (holds_dates(table.column(alone)) or not any(map(looks_like_value, table.column(alone).head()))):
        return ""
    return alone


def _only_endpoint(table: Table, roles: Roles) -> str:
    """The time of the file's one named endpoint."""
    found = find_outcomes(table)
    named = [name for name in found.times if endpoint_of(table, name) and name not in roles.columns]
    partners = {name: own_partners(table, name, found.statuses) for name in named}
    return sole([name for name in named if any(covers(table, name, status) for status in partners[name])])


def _with_outcome(table: Table, roles: Roles) -> Roles:
    wants_time = not roles.time and not roles.uses_dates
    wants_status = not (roles.event or roles.all_events or roles.wide or roles.event_dates or roles.competing_dates)
    if wants_time and not roles.or_time and (pair := split_time(table)) and not set(pair) & set(roles.columns):
        rivals = set(time_candidates(table)) - set(pair)
        is_vital = roles.event not in table.names or go_together(endpoint_of(table, roles.event), DEATH)
        if is_vital and all(
            "alive" in name.lower() or not go_together(endpoint_of(table, name), DEATH) for name in rivals
        ):
            roles, wants_time = replace(roles, time=pair[0], or_time=pair[1]), False
    if wants_status:
        time = roles.time
        if wants_time:
            usual = [name for name in time_candidates(table) if name not in roles.columns]
            time = sole(usual) if usual else _only_endpoint(table, roles)
        roles = replace(roles, event=_status_for(table, roles, time))
        if wants_time and time and time != roles.event:
            return replace(roles, time=time)
    if wants_time:
        if roles.event in table.names:
            time = partner_time(table, roles.event, roles.columns)
        else:
            time = sole([name for name in time_candidates(table) if name not in roles.columns])
        roles = replace(roles, time=time or _lone_time(table, roles))
    return roles


def with_evident_roles(table: Table, roles: Roles, among: Table | None = None) -> Roles:
    """Spells the columns as the table does, and fills in time, status and identifier where there is no doubt.

    They are looked for in `among` first, if that is given.
    """
    roles = roles.renamed({name: table.names[table.find(name)] for name in roles.columns})
    if among is not None and among.names != table.names and {roles.time, roles.event} <= {"", *among.names}:
        roles = _with_outcome(among, roles)
    roles = _with_outcome(table, roles)
    if roles.id or roles.wide or roles.count:
        return roles
    return replace(roles, id=identifier_column(table, roles.columns))
