"""The numbers that are printed on the survival figure: medians, hazard ratios and the p-value."""

import math
from dataclasses import dataclass, field

from engine.core.estimate import Estimate
from engine.core.journal import decimals_for, interval_text, ratio_text
from engine.core.words import NOT_REACHED, capitalised, p_value
from engine.project.figure import FigureSettings
from engine.report.figures.survival_curves import DrawnGroup
from engine.results.phrases import ci, strata_text
from engine.results.results import Comparison, Results

MOST_GROUPS = 8  # for the table of those at risk, and for a line each on the plot


@dataclass
class Notes:
    rows: list[tuple[str, ...]] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    with_medians: bool = False


def main_test_text(comparison: Comparison) -> str:
    return f"{comparison.main.name} {p_value(comparison.main.test.p)}"


def _median_column(results: Results, groups: list[DrawnGroup], interval: str) -> list[str]:
    medians = [drawn.group.kaplan_meier.median for drawn in groups]
    decimals = decimals_for(number for each in medians for number in (each.value, each.lower, each.upper))
    title = ", ".join(filter(None, ("Median", results.cohort.unit)))
    texts = (
        interval_text(each, decimals, NOT_REACHED) if math.isfinite(each.value) else NOT_REACHED for each in medians
    )
    return [f"{title} ({interval})", *texts]


def why_no_medians(results: Results) -> str:
    if results.cohort.competing_names:
        return "No median is drawn: with competing events, many patients never have the event."
    if results.cohort.groups_change:
        return "No median is drawn: patients change group during follow-up, so a group has none."
    return ""


def _ratio_name(results: Results) -> str:
    assert results.comparison is not None
    name = "subdistribution hazard ratio" if results.cohort.competing_names else "hazard ratio"
    return capitalised(f"average {name}" if results.comparison.changing else name)


def _ratios(results: Results, groups: list[DrawnGroup], notes: Notes) -> dict[str, Estimate]:
    """Of each group against the control, from the model that answers the same question as the curves."""
    competing, regressions = bool(results.cohort.competing_names), results.regressions
    fit = regressions.group_subdistribution if competing else regressions.group_ratios
    small = {drawn.group.name for drawn in groups if drawn.group.small}
    ratios = {
        term.level: term.hazard_ratio
        for term in (fit.terms if fit and not results.control.small else ())
        if term.level not in small and math.isfinite(term.hazard_ratio.value)
    }
    if not ratios:
        notes.notices.append("No hazard ratio is drawn, because these groups give no sound estimate of it.")
        return {}
    labels = {drawn.group.name: drawn.in_a_sentence(results) for drawn in groups}
    compared = labels[next(iter(ratios))] if len(groups) == 2 else "each group"
    strata = strata_text(results)
    model = ("Fine and Gray's model" if competing else "a Cox model") + (f" stratified by {strata}" if strata else "")
    notes.captions.append(f"The ratio is for {compared} against {labels[results.control.name]}, from {model}.")
    return ratios


def _ratio_cell(results: Results, drawn: DrawnGroup, ratios: dict[str, Estimate]) -> str:
    if drawn.group is results.control:
        return "reference"
    return "too few patients" if drawn.group.small else ratio_text(ratios.get(drawn.group.name, Estimate()))


def figure_notes(results: Results, groups: list[DrawnGroup], settings: FigureSettings) -> Notes:
    notes, columns = Notes(), []
    interval, few = ci(results), len(groups) <= MOST_GROUPS
    if not few and (settings.medians or settings.hazard_ratio):
        notes.notices.append(
            f"Medians and hazard ratios are drawn for up to {MOST_GROUPS} groups; the tables have them."
        )
    if settings.medians and few:
        if reason := why_no_medians(results):
            notes.notices.append(reason)
        else:
            notes.with_medians = True
            columns.append(_median_column(results, groups, interval))
    if settings.hazard_ratio and few and results.comparison and (ratios := _ratios(results, groups, notes)):
        if len(groups) == 2 and not columns:
            (ratio,) = ratios.values()
            notes.rows.append((f"{_ratio_name(results)} {ratio_text(ratio, f'{interval} ')}",))
        elif not columns:
            control = next(drawn for drawn in groups if drawn.group is results.control)
            notes.rows.append((f"{_ratio_name(results)} ({interval}) against {control.in_a_sentence(results)}",))
            notes.rows += [
                (drawn.label, _ratio_cell(results, drawn, ratios)) for drawn in groups if drawn is not control
            ]
        else:
            texts = (_ratio_cell(results, drawn, ratios) for drawn in groups)
            columns.append([f"{_ratio_name(results)} ({interval})", *texts])
    if columns and len(groups) == 1:
        notes.rows.append((": ".join(columns[0]),))
    elif columns:
        notes.rows += zip(["", *(drawn.label for drawn in groups)], *columns, strict=True)
    if settings.p_value and results.comparison:
        notes.rows.append((capitalised(main_test_text(results.comparison)),))
    return notes
