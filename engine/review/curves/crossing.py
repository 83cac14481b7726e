"""One hazard ratio does not describe the groups."""

import math

from engine.core.journal import fixed
from engine.core.words import p_value
from engine.results.caution import Caution, Remedy
from engine.results.phrases import label_of, moment, named
from engine.results.results import Results
from engine.results.support import supported_horizon
from engine.review.check import Check


def _ratio(value: float) -> str:
    return (
        f"about {fixed(value, 2 if value < 1 else 1)}" if 0 < value < math.inf else "far above 1" if value else "near 0"
    )


def _advice(results: Results) -> tuple[str, tuple[Remedy, ...]]:
    cohort, horizon = results.cohort, supported_horizon(results.cohort)
    if cohort.competing_names:
        return "Quote the cumulative incidence at times that matter clinically, rather than one ratio.", ()
    if cohort.sample.recurrent:
        return "Give the ratio for each period.", ()
    if cohort.groups_change:
        return "Give the ratio for each period, or compare the groups at a landmark.", ()
    if results.adjusts:
        return "Rely on the adjusted curves, since an unadjusted comparison of any kind may be confounded.", ()
    remedies = (Remedy(f"Compare means up to {moment(results, horizon)}", {"tau": horizon}),) if horizon else ()
    return "Show the curves, and compare the groups by their restricted means up to a time that matters.", remedies


def _find(results: Results) -> list[Caution] | None:
    comparison, model = results.comparison, results.regressions.group_ratios
    if comparison is None or model is None or math.isnan(model.proportional.p):
        return None
    if (change := comparison.changing) is None:
        return []
    departures = (each.column.name for each in results.regressions.departures)
    if results.compares_means or (results.adjusts and results.cohort.group_column in departures):  # that check speaks
        return None
    (advice, remedies), split = _advice(results), float(f"{change.split:.3g}")
    text = (
        f"The unadjusted hazard ratio of {label_of(results, results.groups[change.group].name)} against "
        f"{named(results, results.control)} is {_ratio(change.early)} up to {moment(results, split)} and "
        f"{_ratio(change.late)} after it ({p_value(change.p)} for a change), so one ratio misleads"
        f"{' and the overall test can miss a real difference' * change.reverses}. {advice}"
    )
    return [Caution("curves-cross", text, remedies)]


CHECK = Check("curves-cross", "There is no clear sign that the groups' hazards cross or drift far apart.", _find)
