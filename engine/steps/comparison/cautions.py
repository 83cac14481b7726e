"""One hazard ratio does not describe the groups, or a group is too small to compare."""

import math
from typing import Any

from engine.core.journal import fixed
from engine.core.words import counted, listed, p_value
from engine.project.scope import Condition
from engine.results.caution import Caution, Remedy
from engine.results.phrases import label_of, moment, named
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.results.support import LEAST_PATIENTS, supported_horizon
from engine.steps.comparison.result import Comparison
from engine.steps.cox.result import Cox
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean.result import means_lead


def _ratio(value: float) -> str:
    if 0 < value < math.inf:
        return f"about {fixed(value, 2 if value < 1 else 1)}"
    return "far above 1" if value else "near 0"


def _advice(results: Results) -> tuple[str, tuple[Remedy, ...]]:
    curves, horizon = results[Curves], supported_horizon(results.cohort)
    if results[Comparison].cause_specific:
        return "Quote the cumulative incidence at times that matter clinically, rather than one ratio.", ()
    if curves.are_counts:
        return "Give the ratio for each period.", ()
    if curves.groups_change:
        return "Give the ratio for each period, or compare the groups at a landmark.", ()
    if results.adjusts:
        cox = results.get(Cox)
        way = "Rely on the adjusted curves" if cox and cox.adjusted else "Compare the groups in the model, by period"
        return f"{way}, since an unadjusted comparison of any kind may be confounded.", ()
    remedies = (Remedy(f"Compare means up to {moment(results, horizon)}", {"tau": horizon}),) if horizon else ()
    return "Show the curves, and compare the groups by their restricted means up to a time that matters.", remedies


@check("curves-cross", Harm.MISLEADING, "There is no clear sign that the groups' hazards cross or drift far apart.")
def crossing(results: Results) -> list[Caution] | None:
    comparison, cox = results[Comparison], results.get(Cox)
    if math.isnan(comparison.ratios.proportional.p):
        return None
    if (change := comparison.changing) is None:
        return []
    departures = (each.column.name for each in (cox.departures if cox else ()))
    if means_lead(results) or (results.adjusts and results.cohort.group_column in departures):  # that check speaks
        return None
    (advice, remedies), split = _advice(results), float(f"{change.split:.3g}")
    text = (
        f"The unadjusted hazard ratio of {label_of(results, results.groups[change.group].name)} against "
        f"{named(results, results.control)} is {_ratio(change.early)} up to {moment(results, split)} and "
        f"{_ratio(change.late)} after it ({p_value(change.p)} for a change), so one ratio misleads"
        f"{' and the overall test can miss a real difference' if change.reverses else ''}. {advice}"
    )
    return [Caution(text, remedies)]


@check("small-group", Harm.FRAGILE, f"Every group has at least {LEAST_PATIENTS} patients.")
def small_group(results: Results) -> list[Caution] | None:
    cohort, small = results.cohort, [group for group in results.groups if group.small]
    if not small:
        return []
    names, column, one = tuple(group.name for group in small), cohort.roles.group, len(small) == 1
    sizes = [f"{named(results, group)} has {counted(group.sample.patient_count, 'patient')}" for group in small]
    remedies, advice = [], "Describe these patients, and do not compare them."
    if column and len(small) < len(results.groups):
        advice = (
            "Merge it with a similar group, or leave it out." if one else "Merge them with others, or leave them out."
        )
        changes: dict[str, Any] = {"conditions": (*cohort.scope.conditions, Condition(column, "!=", names))}
        if results.control.small:
            changes["control"] = ""
        remedies.append(Remedy(f"Leave out {listed((named(results, group) for group in small), 2)}", changes))
    seen = f"The group {listed(sizes, 4)}"
    text = f"{seen}: too few for a curve or a ratio to mean much, and enough to sway the overall test. {advice}"
    rows = tuple(row for group in small for row in group.sample.rows.tolist())
    return [Caution(text, tuple(remedies), rows)]
