"""A project's table with its new columns, worked out again whenever the data or a recipe changes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from engine.columns.arithmetic import make_formula
from engine.columns.bands import make_bands
from engine.columns.levels import crossed_labels, make_crossed, make_merged
from engine.columns.made import Made
from engine.columns.values import Marks
from engine.core.errors import InputError
from engine.core.words import quoted
from engine.project.labels import Labels
from engine.project.new_columns import Bands, Crossed, Merged, NewColumn, in_place, needed_for, sources
from engine.project.new_data import appended
from engine.project.project import Project
from engine.table.cells import fold
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class _Worked:
    table: Table
    outcomes: dict[NewColumn, Made | InputError]


def marks_of(project: Project) -> Marks:
    """How numbers and dates are written is a fact about the file, so any analysis's answer holds for new columns."""
    roles = [analysis.roles for analysis in project.analyses]
    return Marks(
        decimal=next((own.decimal for own in roles if own.decimal), ""),
        date_order=next((own.date_order for own in roles if own.date_order), ""),
    )


def _make(table: Table, recipe: NewColumn, marks: Marks) -> Made:
    if not recipe.name.strip():
        raise InputError("It needs a name.")
    if not in_place(recipe) and fold(recipe.name) in map(fold, table.names):
        raise InputError("Another column has that name. Choose another.")
    if isinstance(recipe, Bands):
        return make_bands(table, recipe, marks)
    if isinstance(recipe, Merged):
        return make_merged(table, recipe)
    return make_crossed(table, recipe) if isinstance(recipe, Crossed) else make_formula(table, recipe, marks)


def _fault_behind(before: _Worked, recipe: NewColumn) -> InputError | None:
    used = set(map(fold, sources(recipe)))
    outcomes = (outcome for earlier, outcome in before.outcomes.items() if fold(earlier.name) in used)
    return next((outcome for outcome in outcomes if isinstance(outcome, InputError)), None)


def _outcome(before: _Worked, recipe: NewColumn, marks: Marks) -> Made | InputError:
    try:
        return _fault_behind(before, recipe) or _make(before.table, recipe, marks)
    except InputError as error:
        start = "The levels of {} cannot be changed." if in_place(recipe) else "The new column {} cannot be made."
        error.args = (f"{start.format(quoted(recipe.name))} {error}",)
        return error.with_traceback(None)


def _with_column(table: Table, recipe: NewColumn, outcome: Made | InputError) -> Table:
    names = list(map(fold, table.names))
    if fold(recipe.name) in names:
        if isinstance(outcome, InputError):
            return table
        at = names.index(fold(recipe.name))
        return replace(table, columns=(*table.columns[:at], outcome.column, *table.columns[at + 1 :]))
    if in_place(recipe):
        return table
    return appended(table, recipe.name, outcome.column if isinstance(outcome, Made) else None)


@lru_cache(maxsize=4)
def _work(table: Table, recipes: tuple[NewColumn, ...], marks: Marks) -> _Worked:
    worked = _Worked(table, {})
    for recipe in recipes:
        outcome = _outcome(worked, recipe, marks)
        worked = _Worked(_with_column(worked.table, recipe, outcome), {**worked.outcomes, recipe: outcome})
    return worked


def _worked(project: Project) -> _Worked:
    return _work(project.table, project.columns, marks_of(project)) if project.columns else _Worked(project.table, {})


def full_table(project: Project) -> Table:
    """The new columns follow the file's own. One that cannot be made is there, and empty."""
    return _worked(project).table


def full_labels(project: Project) -> Labels:
    """With those that crossed columns take from their parts."""
    worked, labels = _worked(project), project.labels
    for recipe, outcome in worked.outcomes.items():
        if isinstance(recipe, Crossed) and isinstance(outcome, Made) and outcome.column.order:
            labels = crossed_labels(worked.table, recipe, labels)
    return labels


def faults(project: Project) -> dict[str, InputError]:
    """Why each broken new column cannot be made, by its name."""
    outcomes = _worked(project).outcomes
    return {recipe.name: outcome for recipe, outcome in outcomes.items() if isinstance(outcome, InputError)}


def trial(project: Project, recipe: NewColumn) -> Made:
    """What this would give as the project's next new column."""
    worked = _worked(project)
    if fault := _fault_behind(worked, recipe):
        raise fault.with_traceback(None)
    return _make(worked.table, recipe, marks_of(project))


def notes_on_columns(project: Project, names: Iterable[str]) -> tuple[str, ...]:
    """How the new columns behind these were made. Raises the fault of one that could not be."""
    worked = _worked(project)
    spelled = [worked.table.names[worked.table.find(name)] for name in names]
    notes: list[str] = []
    for recipe in needed_for(project.columns, spelled):
        outcome = worked.outcomes[recipe]
        if isinstance(outcome, InputError):
            raise outcome.with_traceback(None)
        notes += (f"{quoted(recipe.name)} {outcome.definition}.", *outcome.notes)
    return tuple(dict.fromkeys(notes))
