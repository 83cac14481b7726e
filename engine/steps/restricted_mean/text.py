"""The restricted means in tables and sentences."""

import math

from engine.core.journal import interval_text
from engine.core.words import inline, listed, p_value
from engine.report.content import Field, Grid, Value, grid
from engine.results.fields import P_OR_BLANK, brackets_note, group_field, group_name, in_unit
from engine.results.phrases import moment, named
from engine.results.results import Group, Results
from engine.results.step import FirstPage, Sentence, Topic
from engine.results.support import LEAST_PATIENTS
from engine.steps.restricted_mean.result import Means


def _at_risk(results: Results, group: Group) -> int:
    return int(group.sample.tally.at_risk_at(results.tau))


def _gap_and_p(means: Means, group: Group) -> tuple[Value, Value]:
    gap = means.differences.get(group)
    return (gap, gap.p) if gap else ("", "")


def table(results: Results) -> list[Grid]:
    means, wording = results[Means], results.wording
    rows = [
        (group_name(results, group), _at_risk(results, group), means.of[group], *_gap_and_p(means, group))
        for group in results.shown_groups
    ]
    fields = (
        group_field(results),
        Field("At risk at the horizon", "count"),
        Field(in_unit(results, "Mean"), "time"),
        Field(f"Difference from {inline(results.cohort.group_label(results.control.name))}", "time"),
        P_OR_BLANK,
    )
    state = "alive" if wording.is_death else f"without {wording.event}"
    note = f"{brackets_note(results)} It is the unadjusted mean time {state}."
    if any(group.small for group in results.groups):
        note += f" A group of under {LEAST_PATIENTS} patients has no interval or p."
    if not means.chosen and any(_at_risk(results, group) < LEAST_PATIENTS for group in results.groups):
        note += " This automatic horizon has few patients at risk: choose an earlier one before you quote the means."
    title = wording.titled(f"restricted mean {wording.duration} up to {moment(results, results.tau)}")
    return grid(title, "Comparison" if means.differences else "Restricted mean", fields, rows, note)


def first_page(results: Results, page: FirstPage) -> None:
    """Only at a horizon that the user chose and that the data bear, and only where no ratio tells the story."""
    means, groups, unit = results[Means], results.quoted_groups, results.cohort.unit
    horizon, name = moment(results, results.tau), f"restricted mean {results.wording.duration}"
    if means.lead:
        page.columns += [
            (Field(f"Mean up to {horizon}", "time"), lambda group: means.of[group]),
            (Field("Difference", "time"), lambda group: _gap_and_p(means, group)[0]),
            (P_OR_BLANK, lambda group: _gap_and_p(means, group)[1]),
        ]
    if not (means.chosen and groups) or any(_at_risk(results, group) < LEAST_PATIENTS for group in groups):
        return
    if not means.differences:
        page.opening.append(f"Up to {horizon}, {name} was {interval_text(means.of[groups[0]], unit=unit)}.")
    elif means.lead:
        gaps = listed(
            f"{interval_text(gap, unit=unit)} for {named(results, group)} ({p_value(gap.p)})"
            for group, gap in means.differences.items()
            if math.isfinite(gap.p)
        )
        control = named(results, results.control)
        page.opening.append(f"Up to {horizon}, the unadjusted difference from {control} in {name} was {gaps}.")


def methods(results: Results) -> list[Sentence]:
    horizon = moment(results, results.tau)
    text = f"Restricted mean {results.wording.duration} was the area under the curve up to {horizon}."
    return [Sentence(Topic.COMPARISON, text)] if results[Means].chosen else []
