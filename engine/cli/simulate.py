"""The simulate command."""

from argparse import Namespace
from dataclasses import replace

from engine.analysis import runner
from engine.analysis.known_names import open_known
from engine.cli.console import ConsoleProgress, print_json, say
from engine.cli.option_text import given, parse_choice
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.core.words import duration, listed, quoted
from engine.methods.options import Option, parse_specification
from engine.project.plan import Plan
from engine.report.export import GetDrawing, check_target, export_report
from engine.report.formats.as_text import report_text
from engine.results.phrases import named
from engine.results.support import is_small
from engine.simulation.design import Censoring, Contamination, Study, own_study
from engine.simulation.json_output import study_json
from engine.simulation.like_mine import study_like
from engine.simulation.report import build_study_report
from engine.simulation.run import estimate_seconds, run_study
from engine.simulation.studies import published_study
from engine.simulation.truth import Mixture, Single, Truth
from engine.steps.fits.result import Fits


def _refuse(arguments: Namespace, owner: str, *names: str) -> None:
    if clashing := [f"--{name}" for name in names if getattr(arguments, name)]:
        raise InputError(
            f"{owner} sets its own design, so {listed(clashing)} cannot go with it. Leave that out, or use --truth."
        )


def _truth(arguments: Namespace) -> Truth:
    first = Single.parse(*parse_specification(arguments.truth))
    if not arguments.mix:
        return first
    family, settings = parse_specification(arguments.mix)
    share = Option("share", "The share", "", 0.5).parse(settings.pop("share", None), "--mix")
    return Mixture(first, Single.parse(family, settings), float(share or 0))


def _study(arguments: Namespace) -> Study:
    censoring = Censoring.parse(*parse_specification(arguments.censoring)) if arguments.censoring else None
    choices = arguments.method and tuple(map(parse_choice, arguments.method))
    if arguments.study:
        _refuse(arguments, "--study", "mix", "n", "method", "contamination")
        return published_study(arguments.study, censoring)
    if arguments.like:
        _refuse(arguments, "--like", "mix", "n", "censoring", "contamination")
        project = open_known(arguments.like)[0]
        analysis = project.analyses[0]
        if len(project.analyses) > 1:
            say(f"Note: The check imitates the project's first analysis, {quoted(analysis.title)}.")
        analysis = analysis.changed(**given(choices=choices))
        results = runner.first_results(cohort_for(project, analysis), analysis)
        group = min(results[Fits].groups, key=lambda each: (is_small(each.sample), each.sample.n))
        name = named(results, group) if results.others else ""
        return study_like(group, analysis.plan.seed, analysis.plan.level, name)
    contamination = (
        Contamination.parse(*parse_specification(arguments.contamination)) if arguments.contamination else None
    )
    return own_study(_truth(arguments), arguments.n or (), choices or Plan().choices, censoring, contamination)


def simulate(arguments: Namespace, drawing: GetDrawing) -> int:
    for path in arguments.out:
        check_target(path, [arguments.like])
    if arguments.cores is not None and arguments.cores < 1:
        raise InputError("--cores must be 1 or more.")
    settings = given(replicates=arguments.replicates, seed=arguments.seed, level=arguments.level)
    study = replace(_study(arguments), nested_bootstrap=arguments.bootstrap_coverage, **settings)
    if study.nested_bootstrap:
        say(
            f"With bootstrap coverage this takes about {duration(estimate_seconds(study))}. "
            "Ctrl+C stops it and keeps the finished cells."
        )
    progress = ConsoleProgress()
    results = run_study(study, progress, arguments.cores)
    progress.clear()
    report = build_study_report(results)
    if arguments.json:
        print_json(study_json(results))
    else:
        print(report_text(report))
    for path in arguments.out:
        for warning in export_report(report, path, drawing, [arguments.like]):
            say(f"Warning: {warning}")
    return 0 if results.complete else 130
