"""Changes to a project that must reach several of its parts at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count

from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.declaration import COLUMN, with_each
from engine.project.figure import GroupStyle
from engine.project.formula import formula_renamed
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Crossed, Formula, NewColumn, in_place, needed_for, sources
from engine.project.project import Project
from engine.table.cells import fold


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    used = set(map(fold, taken))
    return next(name for number in count(1) if fold(name := f"{wanted} {number}" if number > 1 else wanted) not in used)


def _titles(project: Project) -> list[str]:
    return [analysis.title for analysis in project.analyses]


def find_analysis(project: Project, name: str) -> int:
    titles = _titles(project)
    if fold(name) not in map(fold, titles):
        raise InputError(f"There is no analysis {quoted(name)}. Choose {listed(map(quoted, titles), 40, 'or')}.")
    return list(map(fold, titles)).index(fold(name))


def add_analysis(project: Project, analysis: Analysis = Analysis(name="New analysis")) -> Project:
    """It comes last, with a number after its name if that is taken."""
    name = unused_name(analysis.title, _titles(project))
    return replace(project, analyses=(*project.analyses, replace(analysis, name=name)))


def as_new(original: Analysis, name: str) -> Analysis:
    """A start for another analysis. The figure's own wording and the answers to cautions stay with the original."""
    return replace(original, name=name, figure=replace(original.figure, title="", y_label=""), dismissed=())


def duplicate_analysis(project: Project, index: int) -> Project:
    """The copy comes last."""
    original = project.analyses[index]
    return add_analysis(project, as_new(original, f"{original.title} (copy)"))


def rename_analysis(project: Project, index: int, name: str) -> Project:
    name, old = " ".join(name.split()), project.analyses[index]
    if not name or fold(name) in (fold(title) for at, title in enumerate(_titles(project)) if at != index):
        raise InputError("Each analysis needs a name of its own. Choose another.")
    left_out = tuple(name if title in (old.name, old.title) else title for title in project.report.left_out)
    return replace(
        project.with_analysis(index, replace(old, name=name)), report=replace(project.report, left_out=left_out)
    )


def delete_analysis(project: Project, index: int) -> Project:
    if len(project.analyses) == 1:
        raise InputError("A project needs at least one analysis. Add another before deleting this one.")
    gone = project.analyses[index]
    left_out = tuple(title for title in project.report.left_out if title not in (gone.name, gone.title))
    analyses = (*project.analyses[:index], *project.analyses[index + 1 :])
    return replace(project, analyses=analyses, report=replace(project.report, left_out=left_out))


def column_names(project: Project) -> tuple[str, ...]:
    """The file's own, then the new ones."""
    return tuple(dict.fromkeys((*project.table.names, *(column.name for column in project.columns))))


def _renamer(names: Mapping[str, str]) -> Callable[[str], str]:
    folded = {fold(old): new for old, new in names.items()}
    return lambda name: folded.get(fold(name), name)


def analysis_renamed(analysis: Analysis, names: Mapping[str, str]) -> Analysis:
    """With its columns renamed. One renamed to "" loses its roles and conditions."""
    new = _renamer(names)
    renamed = with_each(analysis, COLUMN, new)
    if analysis.roles.group and not renamed.roles.group:
        renamed = renamed.changed(control="")
    return replace(renamed, dismissed=tuple(replace(own, subject=new(own.subject)) for own in analysis.dismissed))


def recipe_renamed(recipe: NewColumn, names: Mapping[str, str]) -> NewColumn:
    new = _renamer(names)
    if isinstance(recipe, Formula):
        return Formula(
            new(recipe.name),
            formula_renamed(recipe.formula, {old: new(old) for old in sources(recipe) if new(old) != old}),
        )
    if isinstance(recipe, Crossed):
        return Crossed(new(recipe.name), new(recipe.first), new(recipe.second))
    return replace(recipe, name=new(recipe.name), column=new(recipe.column))


def settings_renamed(project: Project, names: Mapping[str, str]) -> Project:
    """Every mention of these columns, outside the table itself."""
    new = _renamer(names)
    labels = sorted(project.labels.columns.items(), key=lambda item: new(item[0]) != item[0])  # the renamed one wins
    return replace(
        project,
        analyses=tuple(analysis_renamed(analysis, names) for analysis in project.analyses),
        columns=tuple(recipe_renamed(recipe, names) for recipe in project.columns),
        labels=Labels({new(name): own for name, own in labels}),
    )


def _free_name(project: Project, name: str, own: str = "") -> str:
    name = " ".join(name.split())
    if not name or fold(name) in (fold(other) for other in column_names(project) if other != own):
        raise InputError("Each column needs a name of its own. Choose another.")
    return name


def rename_column(project: Project, old: str, new: str) -> Project:
    """A column of the file or a new one."""
    new = _free_name(project, new, old)
    if old in project.table.names:
        headers = dict(project.headers)
        headers[new] = headers.pop(old, old)
        project = replace(
            project,
            table=project.table.renamed(project.table.names.index(old), new),
            headers={name: header for name, header in headers.items() if name != header},
        )
    return settings_renamed(project, {old: new})


def in_working_order(columns: Sequence[NewColumn]) -> tuple[NewColumn, ...]:
    """Each after those that it is made from, and otherwise as given."""

    def waits(column: NewColumn, other: NewColumn) -> bool:
        return other is not column and fold(other.name) in map(fold, sources(column))

    pending, ordered = list(columns), []
    while pending:
        ready = next((own for own in pending if not any(waits(own, other) for other in pending)), None)
        if ready is None:
            names = listed(quoted(own.name) for own in pending if any(waits(other, own) for other in pending))
            raise InputError(f"The new columns {names} are made from each other. Make one of them from other columns.")
        pending.remove(ready)
        ordered.append(ready)
    return tuple(ordered)


def with_new_column(project: Project, recipe: NewColumn, existing: NewColumn | None = None) -> Project:
    """Adds a new column, or puts it in the place of `existing`, whose uses then follow its name."""
    if not in_place(recipe):
        recipe = replace(recipe, name=_free_name(project, recipe.name, existing.name if existing else ""))
    if existing is None:
        return replace(project, columns=in_working_order((*project.columns, recipe)))
    at = project.columns.index(existing)
    if existing.name != recipe.name:
        project = settings_renamed(project, {existing.name: recipe.name})
    return replace(project, columns=in_working_order((*project.columns[:at], recipe, *project.columns[at + 1 :])))


def without_dependents(project: Project, recipe: NewColumn | None) -> Project:
    """Without this new column, or any made from it: what is left is what it may itself be made from."""
    columns = project.columns
    return replace(project, columns=tuple(own for own in columns if recipe not in needed_for(columns, [own.name])))


def analyses_using(project: Project, name: str) -> list[Analysis]:
    """Directly, or through a new column."""
    return [analysis for analysis in project.analyses if fold(name) in columns_behind(project, analysis.columns)]


def columns_behind(project: Project, names: Sequence[str]) -> set[str]:
    """These columns and all that they are made from, folded."""
    behind = (source for column in needed_for(project.columns, names) for source in sources(column))
    return set(map(fold, (*names, *behind)))


def delete_new_column(project: Project, recipe: NewColumn) -> Project:
    """Analyses lose the roles and conditions that it had."""
    rest = tuple(column for column in project.columns if column != recipe)
    if in_place(recipe) or recipe.name in project.table.names:
        return replace(project, columns=rest)
    rest = tuple(column for column in rest if column.name != recipe.name)
    if users := [quoted(column.name) for column in rest if fold(recipe.name) in map(fold, sources(column))]:
        raise InputError(f"{quoted(recipe.name)} is used to make {listed(users)}. Change or delete that first.")
    return replace(
        project,
        columns=rest,
        analyses=tuple(analysis_renamed(analysis, {recipe.name: ""}) for analysis in project.analyses),
        labels=Labels({name: own for name, own in project.labels.columns.items() if name != recipe.name}),
    )


def with_column_labels(project: Project, column: str, labels: ColumnLabels) -> Project:
    """What is newly set for the project holds everywhere, so an analysis's own choice of the same thing goes."""
    before = project.labels.of(column)

    def following(analysis: Analysis) -> Analysis:
        roles, styles = analysis.roles, analysis.figure.groups
        grouped = fold(roles.group) == fold(column)
        if labels.control != before.control:
            terms = tuple(
                replace(term, reference="") if fold(term.column) == fold(column) else term for term in roles.terms
            )
            roles = replace(roles, terms=terms, control="" if grouped else roles.control)
        if grouped and styles and labels.order and labels.order != before.order:
            known = {style.group: style for style in styles}
            styles = tuple(known.get(level, GroupStyle(level)) for level in labels.order)
        return replace(analysis, roles=roles, figure=replace(analysis.figure, groups=styles))

    return replace(
        project, labels=project.labels.changed(column, **vars(labels)), analyses=tuple(map(following, project.analyses))
    )
