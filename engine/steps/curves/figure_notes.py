"""The numbers that are printed on the survival figure: medians, hazard ratios and the p-value."""

import math
from dataclasses import dataclass, field

from engine.core.journal import decimals_for, interval_text, ratio_text
from engine.core.words import NOT_REACHED, capitalised
from engine.project.figure import FigureSettings
from engine.results.drawing import DrawnGroup
from engine.results.phrases import ci
from engine.results.regression.words import within
from engine.results.results import Results
from engine.steps.comparison.result import TOO_FEW, Comparison
from engine.steps.curves.result import Curves

MOST_GROUPS = 8  # for the table of those at risk, and for a line each on the plot


@dataclass
class Notes:
    rows: list[tuple[str, ...]] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    with_medians: bool = False


def _median_column(results: Results, groups: list[DrawnGroup]) -> list[str]:
    medians = [results[Curves].of[drawn.group].kaplan_meier.median for drawn in groups]
    decimals = decimals_for(number for each in medians for number in (each.value, each.lower, each.upper))
    title = ", ".join(filter(None, ("Median", results.cohort.unit)))
    texts = (
        interval_text(each, decimals, NOT_REACHED) if math.isfinite(each.value) else NOT_REACHED for each in medians
    )
    return [f"{title} ({ci(results)})", *texts]


def why_no_medians(results: Results) -> str:
    if results[Curves].are_counts:
        return "No median is drawn: a patient can have the event more than once."
    if results[Curves].are_incidence:
        return "No median is drawn: with competing events, many patients never have the event."
    if results[Curves].groups_change:
        return "No median is drawn: patients change group during follow-up, so a group has none."
    return ""


def _ratio_cell(results: Results, drawn: DrawnGroup) -> str:
    if drawn.group is results.control:
        return "reference"
    return TOO_FEW if drawn.group.small else ratio_text(results[Comparison].ratio(drawn.group, results.control)[0])


def _add_ratios(results: Results, groups: list[DrawnGroup], notes: Notes, columns: list[list[str]]) -> None:
    """The first page's own: beside the medians if there are any, and otherwise on lines of their own."""
    found = results[Comparison]
    if not any(math.isfinite(found.ratio(drawn.group, results.control)[0].value) for drawn in groups):
        notes.notices.append("No hazard ratio is drawn, because these groups give no sound estimate of it.")
        return
    others = [drawn for drawn in groups if drawn.group is not results.control]
    control = next(drawn for drawn in groups if drawn.group is results.control).in_a_sentence(results)
    name = capitalised(found.ratio_heading)
    if columns:
        columns.append([f"{name} ({ci(results)})", *(_ratio_cell(results, drawn) for drawn in groups)])
    else:
        notes.rows.append((f"{name} ({ci(results)}) against {control}",))
        notes.rows += [(drawn.label, _ratio_cell(results, drawn)) for drawn in others]
    compared = others[0].in_a_sentence(results) if len(others) == 1 else "each group"
    model = "Fine and Gray's model" if found.headline.conventions.subdistribution else "a Cox model"
    notes.captions.append(
        f"The ratio is for {compared} against {control}, from {model}{within(results, found.headline, ' ')}."
    )


def figure_notes(results: Results, groups: list[DrawnGroup], settings: FigureSettings) -> Notes:
    notes, comparison = Notes(), results.get(Comparison)
    columns: list[list[str]] = []
    few = len(groups) <= MOST_GROUPS
    if not few and (settings.medians or settings.hazard_ratio):
        notes.notices.append(
            f"Medians and hazard ratios are drawn for up to {MOST_GROUPS} groups; the tables have them."
        )
    if settings.medians and few:
        if reason := why_no_medians(results):
            notes.notices.append(reason)
        else:
            notes.with_medians = True
            columns.append(_median_column(results, groups))
    if settings.hazard_ratio and few and comparison:
        _add_ratios(results, groups, notes, columns)
    if columns and len(groups) == 1:
        notes.rows.append((": ".join(columns[0]),))
    elif columns:
        notes.rows += zip(["", *(drawn.label for drawn in groups)], *columns, strict=True)
    if settings.p_value and comparison:
        notes.rows.append((capitalised(comparison.main_text),))
    return notes
