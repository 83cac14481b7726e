"""The analyses that the window offers for a newly opened file."""

from dataclasses import replace

from engine.cohort.endpoint_rows import endpoint_column, endpoint_levels, long_name
from engine.cohort.endpoint_words import DEATH, PLAIN_EVENTS, endpoint_in, endpoint_of
from engine.cohort.event_names import event_of, event_of_rows
from engine.cohort.evident import with_evident_roles
from engine.cohort.pairing import covers, find_outcomes, own_partners, partner_status, partner_time, sole
from engine.core.words import capitalised
from engine.project.analysis import Analysis
from engine.project.roles import Roles
from engine.project.scope import Condition, Scope
from engine.table.categories import level_key
from engine.table.cells import is_empty
from engine.table.headers import named_columns, names_a_group, time_candidates
from engine.table.table import Table

__all__ = ["evident_group", "offered_analyses", "partner_status", "partner_time"]

MOST_EVIDENT_GROUPS = 12


def _levels(table: Table, name: str) -> set[str]:
    column = table.column(name)
    return {level_key(cell) for code in column.used_codes()[:200] if not is_empty(cell := column.value(code))}


def evident_group(table: Table) -> str:
    """The one column headed "Group", "Arm" or the like. It may still be empty, as when its header is typed first."""
    return sole(
        [name for name in named_columns(table, names_a_group) if len(_levels(table, name)) <= MOST_EVIDENT_GROUPS]
    )


def _group_on_opening(table: Table) -> str:
    """Only where choosing it costs no patient: nobody has asked for it."""
    name = evident_group(table)
    if not name or len(_levels(table, name)) < 2:
        return ""
    return "" if table.column(name).take(table.active).map(is_empty, bool).any() else name


def _roles(table: Table, roles: Roles) -> Roles:
    """The identifier is found anew each time, so that it never stands in the way of another role."""
    return replace(with_evident_roles(table, roles), id="")


def _by_rows(table: Table, roles: Roles) -> list[Analysis]:
    name = endpoint_column(table)
    analyses = []
    for level in endpoint_levels(table, name) if name else ():
        title = long_name(table, name, level)
        endpoint = endpoint_in(level) or endpoint_in(title)
        if title == level:
            title = endpoint.title if endpoint else f"{name} {level}" if level.isdecimal() else capitalised(level)
        scope = Scope(conditions=(Condition(name, "=", (level,)),))
        analyses.append(Analysis(title, event_of_rows(table, name, level), roles, scope))
    return analyses


def _by_headers(table: Table, usual: Roles) -> list[Analysis]:
    found = find_outcomes(table)
    pairs = [(usual.time, usual.event)] if usual.time and usual.event else []
    for time in found.times:
        if endpoint_of(table, time) and not found.stems[time] and time != usual.or_time:
            status = partner_status(table, time) or next(iter(own_partners(table, time, found.statuses)), "")
            if status and covers(table, time, status):
                pairs.append((time, status))
    plain = sole([name for name in time_candidates(table) if not endpoint_of(table, name)])
    if plain and not (usual.time and usual.event) and pairs:
        pairs.insert(0, (plain, partner_status(table, plain)))
    analyses: dict[str, Analysis] = {}
    for time, status in filter(all, pairs):
        named = [endpoint for name in (time, status) if (endpoint := endpoint_of(table, name))]
        # The status says what happened, unless the time names the endpoint in full.
        endpoint = next((each for each in named if each not in PLAIN_EVENTS), named[-1] if named else None)
        if all(status != each.roles.event for each in analyses.values()):
            roles = replace(usual, time=time, event=status, or_time=usual.or_time if time == usual.time else "")
            title = endpoint.title if endpoint else "Survival"
            analyses.setdefault(title, Analysis(title, event_of(endpoint, table, status) if endpoint else "", roles))
    only = next(iter(analyses.values())).roles if len(analyses) == 1 else None
    if only and all(endpoint_of(table, name) in (None, DEATH) for name in (only.time, only.event)):
        return [Analysis(roles=only)]
    return sorted(analyses.values(), key=lambda analysis: analysis.event_name not in ("", DEATH.event))


def offered_analyses(table: Table) -> tuple[Analysis, ...]:
    """One named analysis for each endpoint that is found; failing that, one with the evident roles."""
    usual = _roles(table, Roles(group=_group_on_opening(table)))
    analyses = _by_rows(table, usual) or _by_headers(table, usual) or [Analysis(roles=usual)]
    titles = [analysis.name for analysis in analyses]
    return tuple(
        replace(analysis, name=f"{analysis.name} ({at})") if analysis.name in titles[: at - 1] else analysis
        for at, analysis in enumerate(analyses, 1)
    )
