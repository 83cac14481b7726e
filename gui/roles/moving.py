"""Moving an analysis to other columns of time and status, leaving behind what was said of the old ones."""

from dataclasses import replace
from typing import Any

from engine.cohort.endpoint_words import PLAIN_EVENTS, endpoint_of
from engine.project import editing
from engine.project.analysis import UNNAMED, Analysis
from engine.project.project import Project
from engine.project.roles import Roles
from engine.table.headers import unit_in
from engine.table.table import Table
from gui.roles.settings import Settings


def _endpoint_title(table: Table, roles: Roles) -> str:
    named = [each for name in (roles.event, roles.time) if name in table.names and (each := endpoint_of(table, name))]
    return next((each.title for each in sorted(named, key=lambda each: each in PLAIN_EVENTS)), "")


def _in_new_time(analysis: Analysis, before: Roles, unit: str) -> Analysis:
    from engine.analysis.units import states_times  # it loads SciPy

    roles = analysis.roles
    if unit_in(roles.time) or roles.uses_dates != before.uses_dates:
        analysis = analysis.changed(unit="")
    if states_times(analysis):  # the new column may be in another unit, and they must keep their meaning
        analysis = analysis.changed(report_unit=unit)
    return analysis


def _named_for_endpoint(project: Project, index: int, old: str, new: str) -> Project:
    """Relapse must not go on being called overall survival. A name of the user's own is theirs to change."""
    name = project.analyses[index].name
    if not old or old == new or name[: len(old)].casefold() != old.casefold():
        return project
    others = [analysis.title for at, analysis in enumerate(project.analyses) if at != index]
    return editing.rename_analysis(project, index, editing.unused_name((new or UNNAMED) + name[len(old) :], others))


def moved(settings: Settings, changes: dict[str, Any]) -> Project:
    project, index, before = settings.document.project, settings.document.index, settings.used
    after = replace(before, **changes)
    analysis = settings.analysis.changed(**changes)
    if after.time != before.time or after.uses_dates != before.uses_dates:
        analysis = _in_new_time(analysis, before, settings.unit)
    if not before.event or after.event == before.event:
        return project.with_analysis(index, analysis)
    project = project.with_analysis(index, replace(editing.as_new(analysis, analysis.name), event_name=""))
    old, new = (_endpoint_title(settings.table, roles) for roles in (before, after))
    return _named_for_endpoint(project, index, old, new)
