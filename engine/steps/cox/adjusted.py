"""Adjusted curves, with their values at chosen times and their restricted means."""

from engine.core.estimate import Estimate
from engine.core.words import capitalised, listed
from engine.report.content import Block, Field, Figure, Grid, Text, Value, grid
from engine.results.fields import P, in_unit
from engine.results.phrases import label_of, moment
from engine.results.regression.words import column_name, prediction_caveat, with_interval
from engine.results.results import Results
from engine.steps.cox.charts import adjusted_chart
from engine.steps.cox.result import Cox

SHEET = "Adjusted curves"


def group_has_periods(results: Results) -> bool:
    return any(term.period for term in results[Cox].fit.terms_of(results.cohort.group_column))


def are_wanted(results: Results) -> bool:
    """They are printed where the user chose a horizon, or where one ratio would not describe the groups."""
    return bool(results.plan.tau) or group_has_periods(results)


def _adjusted_for(results: Results) -> str:
    fit = results[Cox].fit
    names = (*(column.name for column in fit.columns), *fit.conventions.strata)
    return listed((column_name(results, name) for name in names if name != results.cohort.group_column), 30)


def _p(gap: Estimate) -> Value:
    return gap.p if gap.se > 0 else ""


def _against(results: Results) -> str:
    return f"Difference from {label_of(results, results.control.name)}"


def _at_times(results: Results) -> list[Grid]:
    fields = (
        Field("Time and group"),
        Field(with_interval(results, f"Adjusted {results.wording.curve}"), "share"),
        Field(with_interval(results, f"{_against(results)}, points"), "points"),
        P,
    )
    rows: list[tuple[Value, ...]] = []
    indented = []
    for at, time in enumerate(results.times.tolist()):
        rows.append((f"At {moment(results, time)}", "", "", ""))
        for curve in results[Cox].adjusted:
            gap = (curve.differences[at], _p(curve.differences[at])) if curve.differences else ("", "")
            indented.append(len(rows))
            rows.append((label_of(results, curve.group), curve.at_times[at], *gap))
    title = results.wording.titled(f"adjusted {results.wording.curve} at chosen times")
    return grid(title, SHEET, fields, rows, indented=indented)


def _means(results: Results) -> list[Grid]:
    fields = (
        Field("Group"),
        Field(with_interval(results, in_unit(results, "Adjusted restricted mean")), "time"),
        Field(with_interval(results, _against(results)), "time"),
        P,
    )
    rows: list[tuple[Value, ...]] = [
        (label_of(results, curve.group), curve.mean, *((gap, _p(gap)) if curve.differences else ("", "")))
        for curve in results[Cox].adjusted
        for gap in [curve.mean_difference]
    ]
    horizon = moment(results, results.tau)
    note = f"The area under each adjusted curve up to {horizon}."
    if not results.plan.tau:
        note += " Few patients may be followed that long: choose a horizon that suits the question."
    return grid(results.wording.titled(f"adjusted restricted mean to {horizon}"), SHEET, fields, rows, note)


def blocks(results: Results) -> list[Block]:
    found = results[Cox]
    if not found.adjusted:
        return [Text(found.why_not_adjusted)] if found.why_not_adjusted else []
    caption = (
        f"{capitalised(results.wording.curve)} that the Cox model predicts if all its {found.fit.n:,} patients had "
        f"been in one group, each keeping their own {_adjusted_for(results)}. Limits are by the delta method."
    )
    caption += prediction_caveat(found.fit)
    if any(departure.column.name == results.cohort.group_column for departure in found.departures):
        caption += (
            " These curves assume one ratio for the groups throughout, which the data contradict: give the group a "
            "ratio for each period before quoting them."
        )
    return [Figure(adjusted_chart(results, caption)), *_at_times(results), *_means(results)]
