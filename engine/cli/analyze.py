"""The analyze command."""

from argparse import Namespace
from pathlib import Path

from engine.analysis.report import build_report
from engine.cli.console import ConsoleProgress, print_json
from engine.cli.overrides import Given
from engine.cli.remarks import say_remarks
from engine.cli.running import Run, analysed, run_json
from engine.cli.saving import project_to_save
from engine.core.progress import portion
from engine.core.words import listed, quoted
from engine.project.examples import example_path
from engine.project.storage import save_project
from engine.report.export import FIGURE_FORMATS, GetDrawing, check_target, export_report
from engine.report.formats.as_text import report_text
from engine.results.results import Results
from engine.steps.curves.figure import report_figure


def _ticked(run: Run, arguments: Namespace, notes: list[str]) -> list[Results]:
    """The analyses that go into a report or a script."""
    unticked = run.request.project.report.left_out
    ticked = [results for results in run.results if results.analysis.title not in unticked]
    if arguments.analysis or not ticked:
        return list(run.results)
    if left_out := [quoted(results.analysis.title) for results in run.results if results not in ticked]:
        notes.append(f"The project leaves {listed(left_out)} out of its exports. Use --analysis to choose.")
    return ticked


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
        "--figure-set": "figure" in Given.of(arguments).uses and not (kept or arguments.figure),
        "--sections": arguments.sections and arguments.json and not kept,
        "--identifiers": arguments.identifiers and not kept,
    }
    return [f"{option} has no effect here, since no file is written." for option, applies in idle.items() if applies]


def _write_script(analyses: list[Results], path: Path, inputs: list[Path | None]) -> str:
    from engine.analysis.script import export_r_script

    names = [quoted(written.name) for written in export_r_script(analyses, path, inputs)]
    return f"The script's data are beside it, in {listed(names)}."


def analyze(arguments: Namespace, drawing: GetDrawing) -> int:
    inputs = [example_path(arguments.example) if arguments.example else arguments.file, arguments.data]
    for path in arguments.out:
        check_target(path, inputs)
    for path in arguments.figure:
        check_target(path, inputs, FIGURE_FORMATS)
    progress = ConsoleProgress()
    run = analysed(arguments, progress)
    project, notes, warnings = run.request.project, [*run.notes, *_idle_options(arguments)], []
    inputs.append(project.spreadsheet_beside(arguments.file))

    # Before anything is written, since it may be refused.
    to_save = project_to_save(arguments, run.request, run.results, notes) if arguments.save else None
    reported = arguments.out or not arguments.json
    ticked = _ticked(run, arguments, notes) if reported or arguments.r_script else []
    report = build_report(ticked, project.report) if reported else None
    if arguments.r_script:
        notes.append(_write_script(ticked, arguments.r_script, inputs))
    for path in arguments.out:
        assert report is not None
        warnings += export_report(report, path, drawing, inputs, portion(progress, 0, 1, f"Writing {path.name}"))
    warnings += _save_figures(run, arguments.figure, drawing, notes)
    if to_save:
        save_project(to_save, arguments.save)

    progress.clear()
    say_remarks(run.results, notes, warnings)
    if report is None or arguments.json:
        print_json(run_json(run))
    else:
        print(report_text(report))
    return 0
