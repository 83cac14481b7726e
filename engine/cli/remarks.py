"""What the analyze command says on standard error."""

from collections.abc import Sequence

from engine.analysis.first_page import first_page
from engine.cli.console import say
from engine.project.options import arguments_for, as_typed
from engine.results.results import Results

MOST_ROWS_SAID = 50


def _remarks(results: Results, among_others: bool) -> list[str]:
    cohort = results.cohort
    remarks = [f"Note: {note}" for note in cohort.notes]
    remarks += (f"Row {problem.row} left out. {problem.reason}" for problem in cohort.excluded[:MOST_ROWS_SAID])
    if len(cohort.excluded) > MOST_ROWS_SAID:
        remarks.append(f"In all, {len(cohort.excluded):,} rows were left out. --json lists them.")
    remarks += (f"Warning: {warning}" for warning in first_page(results).warnings)
    for caution in results.review.cautions:
        remarks.append(f"Caution ({caution.code}): {caution.text}")
        for remedy in caution.remedies:
            arguments = arguments_for(results.analysis, remedy.changes, among_others)
            remarks.append(f"  {remedy.label}: {as_typed(arguments)}")
    return remarks


def say_remarks(analyses: Sequence[Results], notes: list[str], warnings: list[str]) -> None:
    """`notes` and `warnings` are about the command as a whole."""
    for line in (*(f"Note: {note}" for note in notes), *(f"Warning: {text}" for text in dict.fromkeys(warnings))):
        say(line)
    several = len(analyses) > 1
    for results in analyses:
        if (remarks := _remarks(results, several)) and several:
            say(f"\n{results.analysis.title}")
        for remark in remarks:
            say(remark)
