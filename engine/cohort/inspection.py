"""What the Data tab shows beside the grid: the cohort, or what stands in its way."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from engine.cohort.build import cohort_for, roles_for
from engine.cohort.cohort import Cohort, Repeats
from engine.cohort.endpoint_rows import cdisc_column
from engine.cohort.identifiers import patient_numbers
from engine.cohort.repeats import CHOICES, count_repeats
from engine.cohort.status import MOST_VALUES, StatusValue, status_meanings
from engine.columns.conditions import verdict
from engine.columns.live import full_table
from engine.core.errors import InputError, Question
from engine.core.estimate import Array
from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.project.roles import Roles
from engine.project.scope import Condition, Scope
from engine.table.headers import holds_dates, stated_unit
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class Inspection:
    """All but `cohort` and `problems` are filled as far as they can be, even when there is an error."""

    cohort: Cohort | None = None
    error: InputError | None = None
    table: Table | None = None  # with its new columns
    roles: Roles = Roles()  # with the evident ones filled in
    data_unit: str = ""  # what the file's times are in, if that is known
    meanings: tuple[StatusValue, ...] = ()
    set_aside: Array | None = None  # for each row, whether a condition sets it aside; None with no conditions
    repeats: Question | None = None  # a patient is on several rows; it stays when answered, and blocks nothing
    problems: dict[int, tuple[int, str]] = field(default_factory=dict)  # by row number: the column and reason
    suggest_dates: bool = False


def _set_aside(table: Table, roles: Roles, scope: Scope) -> Array | None:
    if not scope.conditions:
        return None
    kept = table.active.copy()
    for condition in scope.conditions:
        with suppress(InputError):  # building the cohort reports it
            kept &= verdict(table, condition, roles).meets
    return table.active & ~kept


def _in_file(table: Table, roles: Roles, rows: Array) -> Repeats:
    return count_repeats(patient_numbers(table, roles)[0][rows]) if roles.id else Repeats()


def _repeats_question(roles: Roles, repeats: Repeats) -> Question | None:
    if not repeats.patients or (repeats.in_pieces and not repeats.in_doubt and not roles.repeats):
        return None
    return Question(
        f"By {quoted(roles.id)}, {repeats.in_words}. What does that mean?",
        topic="repeats",
        hint="Say which with --repeats.",
        answers={choice: text for choice, text in CHOICES.items() if not (choice == "merge" and repeats.in_pieces)},
    )


def inspect(project: Project, analysis: Analysis) -> Inspection:
    table = full_table(project)
    try:
        roles = roles_for(project, analysis)
    except InputError as error:
        return Inspection(error=error.with_traceback(None), table=table, roles=analysis.roles)
    set_aside = _set_aside(table, roles, analysis.scope)
    chosen = table.active if set_aside is None or roles.repeats == "merge" else table.active & ~set_aside
    values = status_meanings(table, roles, chosen, table.active) if roles.event else {}
    evident_unit = stated_unit(table, roles.time) if roles.time else "days" if roles.uses_dates else ""
    found = Inspection(
        table=table,
        roles=roles,
        data_unit=roles.unit or evident_unit,
        meanings=tuple(values.values()) if len(values) <= MOST_VALUES else (),
        set_aside=set_aside,
        suggest_dates=not roles.time and sum(map(holds_dates, table.columns)) > 1,
    )
    try:
        cohort = cohort_for(project, replace(analysis, roles=roles))
    except InputError as error:
        return replace(
            found, error=error.with_traceback(None), repeats=_repeats_question(roles, _in_file(table, roles, chosen))
        )
    # A patient's other rows may all be unusable until they are merged.
    repeats = _in_file(table, roles, chosen) if cohort.excluded and not cohort.repeats.patients else cohort.repeats
    return replace(
        found,
        cohort=cohort,
        data_unit=cohort.data_unit,
        repeats=_repeats_question(roles, repeats),
        problems={problem.row: (problem.column, problem.reason) for problem in cohort.excluded},
    )


def answered(inspection: Inspection, analysis: Analysis, topic: str, answer: str) -> Analysis:
    """The analysis with one of a question's answers taken."""
    roles = analysis.roles
    if topic == "endpoint" and inspection.table:
        condition = Condition(cdisc_column(inspection.table), "=", (answer,))
        return replace(analysis, scope=replace(analysis.scope, conditions=(*analysis.scope.conditions, condition)))
    changes: dict[str, Any] = {topic: answer}
    if topic == "wide":
        changes = {"wide": True, "id": ""}
    elif topic in ("event_values", "competing_values"):
        changes = {topic: (answer,)}
    elif topic == "event":
        changes |= {"event_values": (), "competing_values": ()}
    return replace(analysis, roles=replace(roles, **changes))
