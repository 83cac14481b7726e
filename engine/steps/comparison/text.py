"""The comparison on the first page, and in the methods paragraph."""

import math
from collections.abc import Iterator

from engine.core.journal import ratio_text
from engine.core.words import capitalised, listed, p_value
from engine.report.content import Compound, Field, Value
from engine.results.fields import P_OR_BLANK
from engine.results.phrases import first_ci, named, stratified, with_group
from engine.results.regression.words import fitting_sentences, ratio_noun
from engine.results.results import Group, Results
from engine.results.step import FirstPage, Sentence, Topic, about
from engine.steps.comparison.result import TOO_FEW, Comparison, GroupTest
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean.result import means_lead

REFERENCE = Compound("1", (("", "ratio", 1.0),))


def _sentence(results: Results, first: bool) -> str:
    found, control = results[Comparison], results.control
    ratios = [(group, found.ratio(group, control)[0]) for group in results.quoted_groups if group is not control]
    parts = [
        ratio_text(ratio, first_ci(results, first and not at)) + with_group(results, group)
        for at, (group, ratio) in enumerate(pair for pair in ratios if math.isfinite(pair[1].value))
    ]
    across = f" across the {len(results.groups)} groups" if len(results.groups) > 2 else ""
    test = found.main_text + across if found.main.df else ""
    if not parts:
        return test and f"{capitalised(test)}."
    kind = "stratified " if found.strata else "unadjusted " if results.adjusts else ""
    event = f" for {results.wording.event}" if results.wording.event_name else ""
    average = ", averaged over follow-up," if found.changing else ""
    return (
        f"Compared with {named(results, control)}, the {kind}{ratio_noun(found.headline)}{event}{average} was "
        f"{listed(parts)}{test and f'; {test}'}."
    )


def first_page(results: Results, page: FirstPage) -> None:
    found, control = results[Comparison], results.control

    def ratio(group: Group) -> Value:
        if group is control:
            return REFERENCE
        return TOO_FEW if group.small or control.small else found.ratio(group, control)[0]

    if means_lead(results):
        page.opening.append("The hazards were not proportional, so no single hazard ratio is given.")
        page.table_notes.append(f"Differences are against {named(results, control)}, and unadjusted.")
    else:
        trend = f"The test for trend gave {p_value(found.trend.p)}." if found.trend and found.trend.df else ""
        page.opening += filter(None, (_sentence(results, first=not page.level_stated), trend))
        page.columns.append((Field(capitalised(found.ratio_heading), "ratio"), ratio))
        page.columns.append((P_OR_BLANK, lambda group: found.ratio(group, control)[1]))
        basis = stratified(results, found.strata) or "unadjusted"
        page.table_notes.append(f"Ratios are against {named(results, control)}, and {basis}.")
    if found.main.df:
        page.table_notes.append(f"{capitalised(found.main_text)}.")


def _tests(results: Results) -> Iterator[str]:
    found = results[Comparison]
    if found.main.df:
        test = found.main_kind if found.main_kind is GroupTest.GRAY else f"the {found.of_hazards(found.main_kind)}"
        yield f"Groups were compared by {test} test{stratified(results, found.strata, ', ')}."
    if found.pairwise:
        yield f"Pairwise {found.of_hazards('log-rank')} tests had Holm's correction."
    if found.trend and found.trend.df:
        yield "The log-rank test for trend gave the groups equally spaced scores in their order."
    if results[Curves].are_lived:
        yield "Intervals for differences at fixed times used the normal approximation."


def methods(results: Results) -> list[Sentence]:
    return [
        *about(Topic.COMPARISON, _tests(results)),
        *fitting_sentences(results, results[Comparison].ratios),
        *fitting_sentences(results, results[Comparison].subdistribution),
    ]
