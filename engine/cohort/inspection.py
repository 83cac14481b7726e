"""What the Data tab shows beside the grid: the cohort, or what stands in its way."""

from dataclasses import dataclass, field, replace

from engine.cohort.build import cohort_for
from engine.cohort.cohort import Cohort
from engine.cohort.evident import with_evident_roles
from engine.cohort.status import MOST_VALUES, evident_events, status_key, status_values
from engine.core.errors import InputError
from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.project.roles import Roles
from engine.table.headers import holds_dates
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class Inspection:
    cohort: Cohort | None = None
    error: InputError | None = None
    statuses: tuple[tuple[str, int, bool], ...] = ()  # each value, its rows, and whether it means the event
    problems: dict[int, tuple[int, str]] = field(default_factory=dict)  # by row number: the column and reason
    suggest_dates: bool = False


def _statuses(table: Table, roles: Roles) -> tuple[tuple[str, int, bool], ...]:
    values = status_values(table.column(roles.event), table.active) if roles.event else {}
    events = (
        {status_key(value) for value in roles.event_values} or evident_events(table, roles.event, list(values)) or set()
    )
    return (
        tuple((text, rows, key in events) for key, (text, rows) in values.items()) if len(values) <= MOST_VALUES else ()
    )


def inspect(project: Project, analysis: Analysis) -> Inspection:
    table, found = project.table, Inspection()
    try:
        roles = with_evident_roles(table, analysis.roles)
        found = Inspection(
            statuses=_statuses(table, roles), suggest_dates=not roles.time and sum(map(holds_dates, table.columns)) > 1
        )
        cohort = cohort_for(project, analysis)
    except InputError as error:
        return replace(found, error=error.with_traceback(None))
    return replace(
        found, cohort=cohort, problems={problem.row: (problem.column, problem.reason) for problem in cohort.excluded}
    )
