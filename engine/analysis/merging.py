"""Puts analyses into a project of the same data, so that neither they nor those already there change their numbers."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.cohort.build import cohort_for
from engine.cohort.cohort import Cohort
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.editing import (
    analyses_using,
    analysis_renamed,
    column_names,
    columns_behind,
    in_working_order,
    recipe_renamed,
    unused_name,
)
from engine.project.labels import Labels
from engine.project.new_columns import Merged, NewColumn, needed_for
from engine.project.project import Project
from engine.table.cells import fold


def _cohort(project: Project, analysis: Analysis) -> Cohort | None:
    try:
        return cohort_for(project, analysis)
    except InputError:
        return None


def spelled_out(analysis: Analysis, cohort: Cohort) -> Analysis:
    """With names for letters, and with its evident time and status, so that later columns cannot unsettle it."""
    table = cohort.table
    roles = analysis.roles.renamed({name: table.names[table.find(name)] for name in analysis.roles.columns})
    if not roles.wide:
        roles = replace(roles, time=roles.time or cohort.roles.time, event=roles.event or cohort.roles.event)
    return replace(analysis, roles=roles)


def _recipes(project: Project, name: str) -> list[NewColumn]:
    return [recipe for recipe in project.columns if fold(recipe.name) == fold(name)]


def _moved_aside(project: Project, name: str, new: str) -> Project:
    """What `name` stands for here becomes a new column called `new`, under the same labels."""
    recipes = [recipe_renamed(recipe, {name: new}) for recipe in project.columns]
    if any(fold(own) == fold(name) for own in project.table.names):  # merged in place, from the file's own column
        recipes = [replace(own, column=name) if isinstance(own, Merged) and own.name == new else own for own in recipes]
    labels = replace(project.labels.of(name), label=project.labels.column(name))
    return replace(
        project,
        columns=tuple(recipes),
        analyses=tuple(analysis_renamed(analysis, {name: new}) for analysis in project.analyses),
        labels=project.labels.changed(new, **vars(labels)),
    )


def _used(project: Project) -> list[str]:
    return [name for analysis in project.analyses for name in analysis.columns]


def _wanted(added: Project) -> set[str]:
    return columns_behind(added, [*_used(added), *(recipe.name for recipe in added.columns)])


def _clashes(kept: Project, added: Project) -> Iterator[str]:
    """The columns that a kept analysis uses, and that would mean something else to the added ones."""
    for name in (recipe.name for recipe in (*added.columns, *kept.columns)):
        differs = _recipes(added, name) != _recipes(kept, name)
        if fold(name) in _wanted(added) and differs and analyses_using(kept, name):
            yield name


def _apart(kept: Project, added: Project, notes: list[str]) -> tuple[Project, Project]:
    """Renames until each column that both sides use means one thing. A column made from a renamed one follows."""

    def aside(project: Project, name: str) -> Project:
        new = unused_name(name, (*column_names(kept), *column_names(added)))
        if users := [quoted(analysis.title) for analysis in analyses_using(project, name)]:
            notes.append(
                f"The project's analyses mean different things by {quoted(name)}, so that of {listed(users)} is "
                f"saved as {quoted(new)}. No result changes."
            )
        return _moved_aside(project, name, new)

    while name := next(_clashes(kept, added), ""):
        if _recipes(added, name):
            added = aside(added, name)
        else:  # merged in place for the others, and wanted here as the file has it
            kept = aside(kept, name)
    return kept, added


def _joined_columns(kept: Project, added: Project) -> tuple[NewColumn, ...]:
    """A column that the added analyses use is as they define it, even if that is as the file has it."""
    wanted = _wanted(added)
    return in_working_order((*(own for own in kept.columns if fold(own.name) not in wanted), *added.columns))


def _level_per_row(values: np.ndarray, levels: tuple[str, ...]) -> np.ndarray:
    if levels:
        return np.array([*levels, ""])[np.nan_to_num(values, nan=-1).astype(int)]
    return np.nan_to_num(values, nan=np.inf)


def _substance(cohort: Cohort) -> list[np.ndarray]:
    """What the numbers depend on, whatever the order of the levels."""
    factors = (cohort.group_covariate, *cohort.characteristics)
    return [cohort.sample.time, cohort.sample.event, *(_level_per_row(own.values, own.levels) for own in factors)]


def _held(analysis: Analysis, before: Cohort | None, project: Project) -> Analysis:
    """Another order or control for a column must not change what this analysis compares with."""
    if before is None:
        return analysis
    after = _cohort(project, analysis)
    if (
        after is None
        or not all(map(np.array_equal, _substance(before), _substance(after)))
        or (analysis.plan.trend and before.group_names != after.group_names)
    ):
        raise InputError(
            f"Saving would change the results of {quoted(analysis.title)}, since a project's new columns, order of "
            "levels and way of reading numbers and dates hold for all its analyses. Nothing was saved.",
            hint="Save to another project, or use the same settings for both.",
        )
    roles, control = analysis.roles, before.group_names[before.control]
    if after.group_names[after.control] != control:
        roles = replace(roles, control=control)
    references = {
        new.name: old.levels[old.reference]
        for old, new in zip(before.covariates, after.covariates, strict=True)
        if old.levels and old.levels[old.reference] != new.levels[new.reference]
    }
    terms = tuple(replace(term, reference=references.get(term.column, term.reference)) for term in roles.terms)
    return analysis.changed(roles=roles, terms=terms)


def merged_into(target: Project, added: Project, labels: Labels) -> tuple[Project, list[str]]:
    """An analysis of the same name is replaced where it stands. `labels` are those that the project is to have."""
    titles = [fold(analysis.title) for analysis in added.analyses]
    order = list(dict.fromkeys((*(fold(analysis.title) for analysis in target.analyses), *titles)))
    staying = [analysis for analysis in target.analyses if fold(analysis.title) not in titles]
    notes: list[str] = []

    cohorts = [_cohort(target, analysis) for analysis in staying]
    if target.columns != added.columns:
        staying = [spelled_out(own, cohort) if cohort else own for own, cohort in zip(staying, cohorts, strict=True)]
    cohorts += (_cohort(added, analysis) for analysis in added.analyses)
    defined = [recipe.name for recipe in added.columns if recipe not in target.columns]
    added = replace(added, columns=needed_for(added.columns, [*defined, *_used(added)]))
    kept, added = _apart(replace(target, analyses=tuple(staying), labels=labels), replace(added, labels=labels), notes)

    analyses = (*kept.analyses, *added.analyses)
    labels = Labels({**kept.labels.columns, **added.labels.columns})
    project = replace(target, analyses=analyses, columns=_joined_columns(kept, added), labels=labels)
    held = (_held(analysis, cohort, project) for analysis, cohort in zip(analyses, cohorts, strict=True))
    return replace(project, analyses=tuple(sorted(held, key=lambda own: order.index(fold(own.title))))), notes
