"""What an analyze command asks for: a project, and those of its analyses to run."""

from argparse import Namespace
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.analysis.known_names import open_known
from engine.analysis.report import PARTS
from engine.analysis.units import with_report_unit
from engine.analysis.update import read_update
from engine.cli.column_options import with_labels, with_new_columns
from engine.cli.overrides import Given, overridden
from engine.cohort.build import cohort_for
from engine.columns.conditions import condition_text
from engine.columns.live import full_table, marks_of
from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.editing import find_analysis
from engine.project.examples import open_example
from engine.project.options import OPTIONS
from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from engine.reading.reader import ReadOptions
from engine.table.cells import fold


@dataclass(frozen=True, eq=False)
class Request:
    opened: Project  # as saved, but for newer data
    was_project: bool
    project: Project  # with the options applied, and only the analyses to run
    notes: tuple[str, ...]


def _with_marks(project: Project, arguments: Namespace) -> Project:
    """--decimal and --date-order describe the file, so new columns need them too."""
    marks = {name: mark for name in ("decimal", "date_order") if (mark := Given.of(arguments).last(name))}
    return replace(project, analyses=tuple(own.changed(**marks) for own in project.analyses))


def _open(arguments: Namespace, progress: Progress, notes: list[str]) -> tuple[Project, bool]:
    options = ReadOptions(arguments.sheet or "", arguments.header_row, arguments.encoding or "")
    if not (arguments.example or arguments.file):
        raise InputError("There is nothing to analyse.", hint="Name a FILE, or use --example NAME.")
    if arguments.example:
        project, saved = open_example(arguments.example), True
    else:
        project, saved = open_known(arguments.file, options, progress)
    if not saved and (arguments.data or arguments.analysis):
        raise InputError(
            f'--data and --analysis are for a project, and "{arguments.file.name}" is a spreadsheet.',
            hint="Make a project with --name and --save.",
        )
    if arguments.data:
        update = read_update(_with_marks(project, arguments), arguments.data, options, progress)
        notes += [effect.text for effect in update.effects] + [change.text for change in update.changes]
        return update.project, True
    if saved and options != ReadOptions():
        hint = "Leave out --sheet, --header-row and --encoding."
        raise InputError("A project or example holds its data already read.", hint=hint)
    return project, saved


def _in_report_unit(project: Project, analysis: Analysis, given: Given) -> Analysis:
    """Saved times are in the saved unit, and must go on meaning the same."""
    unit = given.last("report_unit") or ""
    if not (unit or "report_unit" in given.cleared) or analysis == Analysis():
        return analysis
    data_unit = analysis.roles.unit
    if not data_unit and not (unit and analysis.scope.report_unit):
        with suppress(InputError):  # the run itself will say what is wrong
            data_unit = cohort_for(project, analysis).data_unit
    return with_report_unit(analysis, unit, data_unit)


def _chosen(project: Project, arguments: Namespace, was_project: bool, notes: list[str]) -> tuple[Analysis, ...]:
    indices = list(dict.fromkeys(find_analysis(project, name) for name in arguments.analysis))
    if arguments.name is None:
        return tuple(project.analyses[index] for index in indices) or project.analyses
    if not arguments.name.strip():
        raise InputError("--name is empty. Give the analysis a name, or leave the option out.")
    if len(indices) > 1:
        raise InputError("--name names one analysis, and several are chosen.", hint="Give --analysis once.")
    named = [index for index, own in enumerate(project.analyses) if fold(own.title) == fold(arguments.name)]
    origin = project.analyses[(*indices, *named, 0)[0]]
    if was_project and not indices and not named:
        notes.append(f"{quoted(arguments.name)} starts from the settings of {quoted(origin.title)}.")
    return (origin,)


def report_settings(saved: ReportSettings, arguments: Namespace) -> ReportSettings:
    settings = replace(saved, identifiers=saved.identifiers or arguments.identifiers)
    if arguments.sections is None:
        return settings
    known = tuple(PARTS)
    wanted = tuple(fold(arguments.sections).replace(",", " ").split())
    if wanted in (("all",), ("default",)):
        return replace(settings, sections=known if wanted == ("all",) else None)
    if unknown := [name for name in wanted or ("",) if name not in known]:
        raise InputError(f"There is no section {quoted(unknown[0])}. Choose all, default, or from {listed(known, 40)}.")
    return replace(settings, sections=wanted)


def _notes_on_overriding(
    origins: tuple[Analysis, ...], analyses: tuple[Analysis, ...], project: Project, given: Given
) -> list[str]:
    notes = []
    if len(analyses) > 1 and analyses != origins:
        titles = listed(quoted(analysis.title) for analysis in analyses)
        notes.append(f"The options apply to each of {titles}. Use --analysis to run one alone.")
    for origin, analysis in zip(origins, analyses, strict=True):
        if "conditions" in given.uses and origin.scope.conditions:
            texts = [condition_text(condition, project.labels) for condition in analysis.scope.conditions]
            covered = f"the rows where {listed(texts)}" if texts else "every row"
            notes.append(f"{quoted(origin.title)} has conditions of its own. With --where it covers {covered}.")
        if origin.name and not analysis.name:
            notes.append(
                f"The event is no longer that of {quoted(origin.name)}, so that name is not used. Give --name."
            )
    return notes


def requested(arguments: Namespace, progress: Progress) -> Request:
    notes: list[str] = []
    opened, was_project = _open(arguments, progress, notes)
    origins = _chosen(opened, arguments, was_project, notes)
    given = Given.of(arguments)
    outcome = [option.flag for name, option in OPTIONS.items() if option.setting.of_outcome and given.last(name)]
    if outcome and len(origins) > 1:
        raise InputError(
            f"{listed(outcome)} would give the same outcome to {listed(quoted(own.title) for own in origins)}.",
            hint="Choose one with --analysis, or start another with --name.",
        )
    project = with_labels(with_new_columns(_with_marks(opened, arguments), arguments, notes), arguments)
    converted = (_in_report_unit(opened, origin, given) for origin in origins)
    analyses = tuple(overridden(origin, given, arguments.name, full_table(project)) for origin in converted)
    notes += _notes_on_overriding(origins, analyses, project, given)
    marks = marks_of(project)  # the analysis that gave them may not be among those run
    if project.columns and marks != marks_of(replace(project, analyses=analyses)):
        analyses = tuple(own.changed(**vars(marks)) for own in analyses)
    project = replace(project, analyses=analyses, report=report_settings(project.report, arguments))
    return Request(opened, was_project, project, tuple(notes))
