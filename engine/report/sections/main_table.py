"""The table of the answer, as a paper prints it."""

import math

from engine.core.estimate import Estimate
from engine.core.words import NOT_ESTIMABLE, NOT_REACHED, capitalised, p_value
from engine.report.content import Compound, Field, Grid, Value, grid
from engine.report.sections.fields import brackets_note, group_field, group_name, in_unit
from engine.report.sections.rate_table import rate_column
from engine.results.phrases import column_noun, curve_name, moment, named, strata_text
from engine.results.results import GroupResults, Results
from engine.statistics.regression.fit import CoxFit

Column = tuple[Field, list[Value]]
REFERENCE = Compound("1", (("", "ratio", 1.0),))
TOO_FEW = "too few patients"


def headline_model(results: Results) -> CoxFit | None:
    """The model of the groups alone that matches the curves: with competing events, Fine and Gray's if there is one."""
    regressions = results.regressions
    subdistribution = regressions.group_subdistribution
    return subdistribution if subdistribution and subdistribution.terms else regressions.group_ratios


def ratio_name(results: Results) -> str:
    if not results.cohort.competing_names:
        return "hazard ratio"
    fine_gray = headline_model(results) is results.regressions.group_subdistribution
    return f"{'subdistribution' if fine_gray else 'cause-specific'} hazard ratio"


def group_ratio(results: Results, group: GroupResults) -> tuple[Estimate, float]:
    """Against the control, with its p. A handful of patients gives none."""
    model = headline_model(results)
    term = next((term for term in model.terms if term.level == group.name), None) if model else None
    if term is None or group.small or results.control.small:
        return Estimate(), math.nan
    return term.hazard_ratio, term.p


def _counts(results: Results) -> list[Column]:
    samples, cohort = [group.sample for group in results.groups], results.cohort
    columns: list[Column] = [(Field("Patients", "count"), [sample.patient_count for sample in samples])]
    if cohort.sample.clustered:
        columns.append((Field("Rows", "count"), [sample.n for sample in samples]))
    columns.append((Field("Events", "count"), [sample.events for sample in samples]))
    if cohort.competing_names:
        columns.append((Field("Competing events", "count"), [sample.competing_events for sample in samples]))
    return columns


def _curves(results: Results) -> list[Column]:
    if results.cohort.groups_change:  # crude rates would favour the later group wherever the risk falls with time
        return []
    if results.cohort.sample.recurrent:
        return [rate_column(results)]
    columns: list[Column] = []
    if not results.cohort.competing_names:
        medians: list[Value] = [
            median if math.isfinite((median := group.kaplan_meier.median).value) else Estimate()
            for group in results.groups
        ]
        columns.append((Field(in_unit(results, "Median"), "time", NOT_REACHED), medians))
    if (time := results.headline_time) is not None:
        title = f"{'Incidence at' if results.cohort.competing_names else 'At'} {moment(results, time)}"
        columns.append((Field(title, "share"), [group.at(time).estimate for group in results.groups]))
    return columns


def _ratios(results: Results) -> list[Column]:
    ratios: list[Value] = []
    ps: list[Value] = []
    for group in results.groups:
        ratio, p = group_ratio(results, group)
        few = group.small or results.control.small
        ratios.append(REFERENCE if group is results.control else TOO_FEW if few else ratio)
        ps.append(p)
    average = "average " if results.comparison and results.comparison.changing else ""
    title = capitalised(average + ratio_name(results))
    return [(Field(title, "ratio", NOT_ESTIMABLE), ratios), (Field("p", "p", ""), ps)]


def _means(results: Results) -> list[Column]:
    assert results.comparison is not None
    gaps = {each.group: each for each in results.comparison.mean_differences}
    each = [gaps.get(group.name) for group in results.groups]
    return [
        (
            Field(f"Mean up to {moment(results, results.tau)}", "time"),
            [group.restricted_mean for group in results.groups],
        ),
        (Field("Difference", "time"), [one.gap if one else "" for one in each]),
        (Field("p", "p", ""), [one.p if one else "" for one in each]),
    ]


def _note(results: Results) -> str:
    cohort, parts = results.cohort, [brackets_note(results)]
    if comparison := results.comparison:
        control = named(results, results.control)
        basis = f"stratified by {strata_text(results)}" if cohort.strata else "unadjusted"
        parts.append(
            f"Differences are against {control}, and unadjusted."
            if results.compares_means
            else f"Ratios are against {control}, and {basis}."
        )
        if comparison.main.test.df:
            parts.append(f"{capitalised(comparison.main.name)} {p_value(comparison.main.test.p)}.")
    if cohort.groups_change:
        parts.append("A patient counts in each group for the time that they spent in it.")
    return " ".join(parts)


def main_table(results: Results) -> list[Grid]:
    columns: list[Column] = [
        (group_field(results), [group_name(results, group) for group in results.groups]),
        *_counts(results),
        *_curves(results),
    ]
    if results.comparison:
        columns += _means(results) if results.compares_means else _ratios(results)
    by = (
        f" by {column_noun(results.cohort.labels, results.cohort.group_column)}"
        if results.comparison and results.cohort.group_column
        else ""
    )
    title = results.wording.titled(
        (f"rate of {results.wording.event}" if results.cohort.sample.recurrent else curve_name(results)) + by
    )
    rows = list(zip(*(values for _, values in columns), strict=True))
    rows = [rows[results.groups.index(group)] for group in results.shown_groups]
    return grid(title, "Summary", [field for field, _ in columns], rows, _note(results))
