"""What a new analysis starts from."""

from collections.abc import Sequence

from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.project.roles import Roles


def _outcome_columns(roles: Roles) -> set[str]:
    return {roles.event, *roles.event_dates} - {""} or {roles.time, *roles.ends} - {""}


def _is_of(analysis: Analysis, endpoint: Analysis) -> bool:
    """In a file with a row per endpoint, a condition tells them apart."""
    same_columns = _outcome_columns(endpoint.roles) == _outcome_columns(analysis.roles)
    return same_columns and set(endpoint.scope.conditions) <= set(analysis.scope.conditions)


def unused(offered: Sequence[Analysis], project: Project) -> list[Analysis]:
    """The endpoints that no analysis has."""
    named = [endpoint for endpoint in offered if endpoint.name]
    return [endpoint for endpoint in named if not any(_is_of(analysis, endpoint) for analysis in project.analyses)]


def started_beside(endpoint: Analysis, current: Analysis) -> Analysis:
    """A study's endpoints share their groups, and the answers to how the file writes numbers and dates."""
    own, other = endpoint.roles, current.roles
    group = {"group": other.group, "control": other.control} if other.group and other.group not in own.columns else {}
    return endpoint.changed(decimal=other.decimal, date_order=other.date_order, **group)
