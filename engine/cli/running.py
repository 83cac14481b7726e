"""Runs the analyses that a command asks for."""

from argparse import Namespace
from dataclasses import dataclass, replace

from engine.analysis import runner
from engine.analysis.json_output import analysis_json
from engine.analysis.review import CHECKS, review
from engine.cli.option_text import malformed
from engine.cli.request import Request, requested
from engine.cli.saving import check_save_target
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.core.progress import Progress, portion
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis, Dismissal
from engine.project.project import Project
from engine.report.json_values import Json
from engine.results.results import Results
from engine.table.cells import fold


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
        if fold(code) not in (codes := sorted(check.code for check in CHECKS)):
            raise InputError(f"There is no caution {quoted(code)}. The codes are {listed(codes, 40)}.")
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
        hint = f"{error.hint} Use --analysis to run another.".strip()
        raise InputError(f"In {quoted(analysis.title)}: {error}", hint=hint) from None


def analysed(arguments: Namespace, progress: Progress) -> Run:
    request = requested(arguments, progress)
    if arguments.save:
        check_save_target(arguments, request)
    project, notes = request.project, list(request.notes)
    results = [
        _results(project, analysis, portion(progress, step, len(project.analyses)))
        for step, analysis in enumerate(project.analyses)
    ]
    if arguments.dismiss:
        results = [_dismissing(own, arguments.dismiss, notes) for own in results]
    return Run(request, tuple(results), tuple(notes))


def run_json(run: Run) -> Json:
    each = [analysis_json(results, among_others=len(run.results) > 1) for results in run.results]
    return {**each[0], "notes": list(run.notes), "analyses": each}
