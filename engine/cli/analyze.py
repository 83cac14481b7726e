"""The analyze command."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from engine.analysis import runner
from engine.cli.console import ConsoleProgress, print_json, say
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.core.progress import Progress, portion
from engine.core.words import quoted
from engine.methods.options import parse_specification
from engine.project.examples import example_path, open_example
from engine.project.plan import Choice, Plan, parse_times
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.project.storage import open_file
from engine.reading.reader import ReadOptions
from engine.report.analysis_report import build_report
from engine.report.export import FIGURE_FORMATS, GetDrawing, check_target, export_report
from engine.report.figures.survival_figure import survival_figure
from engine.report.formats.as_text import report_text
from engine.report.json.analysis import analysis_json
from engine.report.sections import summary
from engine.results.results import Results
from engine.table.table import Table

MOST_ROWS_SAID = 50


def parse_choice(text: str) -> Choice:
    """A key written key@GROUP holds for that group alone."""
    method, settings = parse_specification(text)
    by_group: dict[str, dict[str, str]] = {}
    for key, value in settings.items():
        name, _, group = key.partition("@")
        by_group.setdefault(group.strip(), {})[name.strip().lower()] = value
    return Choice(method, by_group.pop("", {}), by_group)


def given(**settings: Any) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


def _terms(arguments: Namespace, table: Table, saved: tuple[Term, ...]) -> tuple[Term, ...]:
    terms = [Term(*term) for term in arguments.terms] if arguments.terms else list(saved)
    for text in arguments.reference:
        column, equals, level = text.partition("=")
        matching = [at for at, term in enumerate(terms) if equals and table.find(term.column) == table.find(column)]
        if not matching:
            raise InputError(
                f"--reference {quoted(text)} names no Cox term. Write it as COL=LEVEL, for a column given with "
                "--factor or --covariate."
            )
        terms[matching[0]] = replace(terms[matching[0]], reference=level)
    return tuple(terms)


def _roles(arguments: Namespace, project: Project) -> Roles:
    """Options override what a project or example has saved."""
    roles = project.analyses[0].roles
    if arguments.time or arguments.start or arguments.end:
        roles = replace(roles, time=arguments.time or "", start=arguments.start or "", ends=tuple(arguments.end or ()))
    if arguments.event or arguments.all_events:
        roles = replace(roles, event=arguments.event or "", all_events=arguments.all_events, event_values=())
    names = {name: getattr(arguments, name) for name in ("group", "count", "unit", "date_order", "decimal")}
    return replace(
        roles,
        terms=_terms(arguments, project.table, roles.terms),
        **given(**names, event_values=arguments.event_value and tuple(arguments.event_value)),
    )


def _plan(arguments: Namespace, saved: Plan) -> Plan:
    lists = {
        name: parse_times(text) for name, text in given(times=arguments.at, life_table=arguments.life_table).items()
    }
    flags = given(goodness_p=arguments.gof or None, compare_wavelets=arguments.compare_wavelets or None)
    choices = arguments.method and tuple(map(parse_choice, arguments.method))
    return replace(
        saved, **given(choices=choices, tau=arguments.tau, level=arguments.level, seed=arguments.seed, **lists, **flags)
    )


def analysed(arguments: Namespace, progress: Progress) -> tuple[Project, Results]:
    options = ReadOptions(arguments.sheet or "", arguments.header_row, arguments.encoding or "")
    if not (arguments.example or arguments.file):
        raise InputError("There is nothing to analyse.", hint="Name a FILE, or use --example NAME.")
    project, saved = (
        (open_example(arguments.example), True) if arguments.example else open_file(arguments.file, options, progress)
    )
    if saved and options != ReadOptions():
        raise InputError(
            "A project or example holds its data already read.", hint="Leave out --sheet, --header-row and --encoding."
        )
    first = project.analyses[0]
    analysis = replace(first, roles=_roles(arguments, project), plan=_plan(arguments, first.plan))
    return project, runner.run(cohort_for(project, analysis), analysis, progress)


def analyze(arguments: Namespace, drawing: GetDrawing) -> int:
    inputs = [example_path(arguments.example) if arguments.example else arguments.file]
    for path in arguments.out:
        check_target(path, inputs)
    for path in arguments.figure:
        check_target(path, inputs, FIGURE_FORMATS)
    progress = ConsoleProgress()
    project, results = analysed(arguments, progress)
    inputs.append(project.spreadsheet_beside(arguments.file))
    report = build_report([results], project.report) if arguments.out or not arguments.json else None
    for path in arguments.out:
        assert report is not None
        export_report(report, path, drawing, inputs, portion(progress, 0, 1, f"Writing {path.name}"))
    figure = results.analysis.figure
    for path in arguments.figure:
        drawing().save_figure(survival_figure(results, figure), path, figure.width_mm, figure.height_mm, 300)
    progress.clear()

    for note in results.cohort.notes:
        say(f"Note: {note}")
    for problem in results.cohort.excluded[:MOST_ROWS_SAID]:
        say(f"Row {problem.row} left out. {problem.reason}")
    for warning in summary.warnings(results):
        say(f"Warning: {warning}")
    if report is None or arguments.json:
        print_json(analysis_json(results))
    else:
        print(report_text(report))
    return 0
