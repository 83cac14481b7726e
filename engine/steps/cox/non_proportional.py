"""A term whose hazard ratio changes over time. The remedy depends on what the term is in the model for."""

import math

from engine.core.estimate import Estimate
from engine.core.journal import ratio_text
from engine.core.words import capitalised, listed, p_value
from engine.results.caution import Caution, Remedy
from engine.results.phrases import moment
from engine.results.regression.words import column_name, is_chief
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.results.support import supported_horizon
from engine.statistics.regression.departures import Departure
from engine.steps.comparison.result import Comparison
from engine.steps.cox.remedies import can_spare, stratification, with_periods
from engine.steps.cox.result import Cox

MOST_REMEDIES = 3


def _periods(results: Results, departure: Departure) -> list[Remedy]:
    if not departure.cuts:
        return []
    name, (cut,) = departure.column.name, departure.cuts
    label = f"Split follow-up at {moment(results, cut)} for {column_name(results, name)}"
    return [Remedy(label, {"terms": with_periods(results, name, departure.cuts)})]


def _adjusted_mean(results: Results, departure: Departure) -> list[Remedy]:
    """With periods, since a mean from the model as it stands would assume the very ratio that fails."""
    tau = results.plan.tau or supported_horizon(results.cohort)
    if not (results[Cox].adjusted and tau and departure.column.name == results.cohort.group_column):
        return []
    return [
        Remedy(f"Give the adjusted mean to {moment(results, tau)}", {**periods.changes, "tau": tau})
        for periods in _periods(results, departure)
        if tau > departure.cuts[0]
    ]


def _of_chief(results: Results, departure: Departure) -> Caution:
    name, seen = departure.column.name, f"test of proportional hazards {p_value(departure.column.proportional.p)}"
    ratios = [term.hazard_ratio.value for term in departure.by_period]
    if len(ratios) == 2 and math.isfinite(sum(ratios)):
        early, late = (ratio_text(Estimate(ratio)) for ratio in ratios)
        seen = f"{early} up to {moment(results, departure.cuts[0])} and {late} after; {seen}"
    mean = _adjusted_mean(results, departure)
    text = (
        f"The hazard ratio for {column_name(results, name)} changes over time ({seen}), so the model's one ratio is "
        "only an average over this length of follow-up. Report its ratio for each period"
        f"{', or the adjusted restricted mean' if mean else ''}."
    )
    return Caution(text, (*_periods(results, departure), *mean), subject=name)


def _can_stratify(results: Results, departure: Departure) -> bool:
    return math.isnan(departure.median) and not departure.column.curve and can_spare(results, departure.column.name)


def _advice(results: Results, departures: list[Departure]) -> str:
    def names(chosen: list[Departure]) -> str:
        return listed(column_name(results, each.column.name) for each in chosen)

    curved = [each for each in departures if each.column.curve]
    stratified = [each for each in departures if _can_stratify(results, each)]
    split = [each for each in departures if each not in curved and each not in stratified]
    ways = (
        (split, f"give {names(split)} a ratio for each period"),
        (stratified, f"stratify by {names(stratified)} if needed only for adjustment"),
        (curved, f"band {names(curved)}, since a curve cannot change by period"),
    )
    otherwise = ", or else give a ratio for each period" if stratified and not split else ""
    return capitalised(", and ".join(way for chosen, way in ways if chosen)) + otherwise


def _of_others(results: Results, departures: list[Departure]) -> Caution:
    """Where the model has no group, any term may be the one of interest, so periods are offered too."""
    has_chief = any(is_chief(results, covariate.name) for covariate in results.cohort.covariates)
    remedies = []
    for each in departures:
        if by_strata := _can_stratify(results, each):
            remedies.append(stratification(results, each.column.name))
        if not (by_strata and has_chief):
            remedies += _periods(results, each)
    named = listed(
        f"{column_name(results, each.column.name)} ({p_value(each.column.proportional.p)})" for each in departures
    )
    if len(departures) > 1:
        seen = f"The effects of {named} change over time, so their hazard ratios are only averages"
    else:
        seen = f"The effect of {named} changes over time, so its hazard ratio is only an average"
    text = f"{seen} over follow-up. {_advice(results, departures)}."
    subject = ", ".join(sorted(each.column.name for each in departures))
    return Caution(text, tuple(remedies[:MOST_REMEDIES]), subject=subject)


@check("non-proportional", Harm.MISLEADING, "No term of the Cox model clearly departs from proportional hazards.")
def non_proportional(results: Results) -> list[Caution] | None:
    found, comparison = results[Cox], results.get(Comparison)
    if not any(column.proportional.df for column in found.fit.columns):
        return None
    group_alone = [column.name for column in found.fit.columns] == [results.cohort.group_column]
    if group_alone and comparison and comparison.changing:
        return None  # the caution about the groups' curves says it
    chief = [each for each in found.departures if is_chief(results, each.column.name)]
    others = [each for each in found.departures if each not in chief]
    return [*(_of_chief(results, each) for each in chief), *([_of_others(results, others)] if others else [])]
