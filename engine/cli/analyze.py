"""The analyze command."""

from argparse import Namespace
from dataclasses import dataclass, replace
from pathlib import Path

from engine.analysis import runner
from engine.cli.console import ConsoleProgress, print_json, say
from engine.cli.option_text import given, malformed, parse_choice  # noqa: F401
from engine.cli.request import Request, requested
from engine.cli.saving import check_save_target, project_to_save
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.core.progress import Progress, portion
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis, Dismissal
from engine.project.examples import example_path
from engine.project.project import Project
from engine.project.storage import save_project
from engine.report.analysis_report import build_report
from engine.report.content import Report
from engine.report.export import FIGURE_FORMATS, GetDrawing, check_target, export_report
from engine.report.figures.survival_figure import report_figure
from engine.report.formats.as_text import report_text
from engine.report.json.analysis import analysis_json
from engine.report.json.values import Json
from engine.report.sections import summary
from engine.results.results import Results
from engine.review.registry import BY_HARM, review
from engine.table.cells import fold

MOST_ROWS_SAID = 50


@dataclass(frozen=True, eq=False)
class Run:
    request: Request
    results: tuple[Results, ...]
    notes: tuple[str, ...]  # about the command as a whole


def _dismissing(results: Results, texts: list[str], notes: list[str]) -> Results:
    raised = (*results.review.cautions, *(caution for caution, _ in results.review.dismissed))
    answers = {(own.code, own.subject): own.reason for own in results.analysis.dismissed}
    for text in texts:
        which, _, reason = text.partition("=")
        code, _, subject = which.partition(":")
        if not reason.strip():
            raise malformed("--dismiss", text, "CODE=REASON; the report prints the reason")
        if fold(code) not in BY_HARM:
            raise InputError(f"There is no caution {quoted(code)}. The codes are {listed(sorted(BY_HARM), 40)}.")
        meant = [own for own in raised if own.code == fold(code) and fold(subject) in ("", fold(own.subject))]
        answers |= {(caution.code, caution.subject): reason.strip() for caution in meant}
        if not meant:
            notes.append(f"{quoted(results.analysis.title)} has no caution {quoted(which)} to dismiss.")
    dismissed = tuple(Dismissal(code, subject, reason) for (code, subject), reason in answers.items())
    results = replace(results, analysis=replace(results.analysis, dismissed=dismissed))
    return replace(results, review=review(results))


def _results(project: Project, analysis: Analysis, progress: Progress) -> Results:
    try:
        return runner.run(cohort_for(project, analysis), analysis, progress)
    except InputError as error:
        if len(project.analyses) == 1:
            raise
        raise InputError(f"In {quoted(analysis.title)}: {error}", hint=error.hint) from None


def analysed(arguments: Namespace, progress: Progress) -> Run:
    request = requested(arguments, progress)
    if arguments.save:
        check_save_target(arguments, request)
    project, notes = request.project, [*request.notes, *_idle_options(arguments)]
    results = [
        _results(project, analysis, portion(progress, step, len(project.analyses)))
        for step, analysis in enumerate(project.analyses)
    ]
    if arguments.dismiss:
        results = [_dismissing(own, arguments.dismiss, notes) for own in results]
    return Run(request, tuple(results), tuple(notes))


def run_json(run: Run) -> Json:
    each = [analysis_json(results) for results in run.results]
    return {**each[0], "notes": list(run.notes), "analyses": each}


def _report(run: Run, arguments: Namespace, notes: list[str]) -> Report:
    settings = run.request.project.report
    ticked = [results for results in run.results if results.analysis.title not in settings.left_out]
    if arguments.analysis or not ticked:
        ticked = list(run.results)
    if left_out := [quoted(results.analysis.title) for results in run.results if results not in ticked]:
        notes.append(f"The project leaves {listed(left_out)} out of its report. Use --analysis to choose.")
    return build_report(ticked, settings)


def _save_figures(run: Run, paths: list[Path], drawing: GetDrawing, notes: list[str]) -> list[str]:
    """Returns the warnings."""
    results, warnings = run.results[0], []
    figure = results.analysis.figure
    for path in paths:
        warnings += drawing().save_figure(report_figure(results), path, figure.width_mm, figure.height_mm, 300)
    if paths and len(run.results) > 1:
        notes.append(f"The figure is that of {quoted(results.analysis.title)}. Use --analysis for another's.")
    return warnings


def _idle_options(arguments: Namespace) -> list[str]:
    """Those that shape an output which this command does not make."""
    kept = arguments.out or arguments.save
    idle = {
        "--figure-set": arguments.figure_set and not (kept or arguments.figure),
        "--sections": arguments.sections and arguments.json and not kept,
        "--identifiers": arguments.identifiers and not kept,
    }
    return [f"{option} has no effect here, since no file is written." for option, applies in idle.items() if applies]


def _remarks(results: Results) -> list[str]:
    cohort = results.cohort
    remarks = [f"Note: {note}" for note in cohort.notes]
    remarks += (f"Row {problem.row} left out. {problem.reason}" for problem in cohort.excluded[:MOST_ROWS_SAID])
    if len(cohort.excluded) > MOST_ROWS_SAID:
        remarks.append(f"In all, {len(cohort.excluded):,} rows were left out. --json lists them.")
    remarks += (f"Warning: {warning}" for warning in summary.warnings(results))
    for caution in results.review.cautions:
        remarks.append(f"Caution ({caution.code}): {caution.text}")
        remarks += (f"  {remedy.label}: {remedy.option}" for remedy in caution.remedies if remedy.option)
    return remarks


def _tell(run: Run, notes: list[str]) -> None:
    for note in notes:
        say(f"Note: {note}")
    for results in run.results:
        if (remarks := _remarks(results)) and len(run.results) > 1:
            say(f"\n{results.analysis.title}")
        for remark in remarks:
            say(remark)


def analyze(arguments: Namespace, drawing: GetDrawing) -> int:
    inputs = [example_path(arguments.example) if arguments.example else arguments.file, arguments.data]
    for path in arguments.out:
        check_target(path, inputs)
    for path in arguments.figure:
        check_target(path, inputs, FIGURE_FORMATS)
    progress = ConsoleProgress()
    run = analysed(arguments, progress)
    notes = list(run.notes)
    to_save = project_to_save(arguments, run.request, run.results, notes) if arguments.save else None
    inputs.append(run.request.project.spreadsheet_beside(arguments.file))
    report = _report(run, arguments, notes) if arguments.out or not arguments.json else None
    warnings = []
    for path in arguments.out:
        assert report is not None
        warnings += export_report(report, path, drawing, inputs, portion(progress, 0, 1, f"Writing {path.name}"))
    warnings += _save_figures(run, arguments.figure, drawing, notes)
    if to_save:
        save_project(to_save, arguments.save)
    progress.clear()
    _tell(run, notes)
    for warning in dict.fromkeys(warnings):
        say(f"Warning: {warning}")
    if report is None or arguments.json:
        print_json(run_json(run))
    else:
        print(report_text(report))
    return 0
