"""The results in sentences, and the warnings that go with them."""

import math
from collections import defaultdict

import numpy as np

from engine.estimate import Estimate
from engine.methods.method import CONFIDENCE, Purpose
from engine.methods.registry import find_method
from engine.results import CLOSE_AIC, Fit, GroupResults, Results
from engine.words import (
    NOT_ESTIMABLE,
    NOT_REACHED,
    counted,
    inline,
    level_percent,
    listed,
    number,
    p_value,
    percent,
    row_list,
    was_or_were,
)

MOST_SPELLED_OUT = 6


def _time(value: float, unit: str, missing: str = NOT_REACHED) -> str:
    text = number(value, missing=missing)
    return f"{text} {unit[:-1] if text == '1' else unit}" if unit and math.isfinite(value) else text


def _range(estimate: Estimate, lead: str = "", missing: str = NOT_REACHED) -> str:
    if not (math.isfinite(estimate.lower) or math.isfinite(estimate.upper)):
        return ""
    return f" ({lead}{number(estimate.lower, missing=missing)} to {number(estimate.upper, missing=missing)})"


def _named(results: Results, group: GroupResults) -> str:
    """A bare code such as 1 needs its column's name."""
    coded = len(group.name) <= 2 or group.name.casefold() in ("yes", "true", "false")
    return inline(f"{results.cohort.roles.group} {group.name}" if coded else group.name)


def _with(results: Results, group: GroupResults) -> str:
    return f" with {_named(results, group)}" if len(results.groups) > 1 else ""


def _patients(results: Results) -> str:
    sample, unit = results.cohort.sample, results.cohort.unit
    text = (
        f"Of {counted(sample.n, 'patient')}, {sample.events:,} had the event and {sample.n - sample.events:,} "
        f"{was_or_were(sample.n - sample.events)} censored."
    )
    if sample.events == sample.n > 1:
        return f"All {sample.n:,} patients had the event."
    if len(results.groups) == 1 and math.isfinite(follow_up := results.groups[0].median_follow_up.value):
        text += f" Median follow-up was {_time(follow_up, unit)}."
    return text


def _medians(results: Results, lead: str) -> str:
    parts = [
        _time(median.value, results.cohort.unit) + _range(median, "" if at else lead) + _with(results, group)
        for at, group in enumerate(results.groups)
        for median in [group.kaplan_meier.median]
    ]
    test = f"; log-rank {p_value(results.comparison.tests['logrank'].p)}" if results.comparison else ""
    return f"Median survival was {listed(parts)}{test}."


def _landmark(results: Results, lead: str) -> list[str]:
    curve = results.groups[0].kaplan_meier
    times = results.times[(results.times > 0) & (results.times <= results.groups[0].sample.last_time)]
    times = times[(curve.at(times) > 0) & (curve.at(times) < 1)]
    if not times.size:
        return []
    time = times[[np.abs(curve.at(times) - 0.5).argmin()]]
    lower, upper = (percent(limit[0]) for limit in curve.band(time))
    return [
        f"Survival at {_time(time[0], results.cohort.unit) if results.cohort.unit else f'time {number(time[0])}'} was "
        f"{percent(curve.at(time)[0])} ({lead}{lower} to {upper})."
    ]


def _restricted_means(results: Results, lead: str) -> list[str]:
    unit, differences = results.cohort.unit, results.comparison.mean_differences if results.comparison else ()
    if len(differences) != 1 or math.isnan((gap := differences[0][1]).value):
        return []
    first, second = results.groups
    return [
        f"Up to {_time(results.tau, unit) if unit else f'time {number(results.tau)}'}, mean survival was "
        f"{_time(first.restricted_mean.value, unit)}{_with(results, first)} and "
        f"{_time(second.restricted_mean.value, unit)}{_with(results, second)}, a difference "
        f"({_named(results, second)} minus {_named(results, first)}) of "
        f"{_time(gap.value, unit)} "
        f"({lead}{number(gap.lower)} to {number(gap.upper)}; {p_value(differences[0][2])})."
    ]


def _cox(results: Results, lead: str) -> list[str]:
    if results.cox is None or not results.cox.terms:
        return []
    parts = [
        f"{number(term.hazard_ratio.value)}{_range(term.hazard_ratio, '' if at else lead, NOT_ESTIMABLE)} "
        + (
            f"for {inline(term.covariate)} {inline(term.level)} against {inline(term.reference)}"
            if term.level
            else f"per unit of {inline(term.covariate)}"
        )
        for at, term in enumerate(results.cox.terms)
    ]
    adjusted = "adjusted " if len(results.cohort.covariates) > 1 else ""
    return [f"In Cox regression the {adjusted}hazard ratio was {listed(parts, 6)}."]


def _family(fit: Fit) -> str:
    return fit.method.family.name if fit.method.family else fit.label


def _best_models(results: Results) -> list[str]:
    ranked = [(group, ranking) for group in results.groups if len(ranking := group.ranking) > 1]
    if len(ranked) == 1 == len(results.groups):
        best, *rest = ranked[0][1]
        close = [_family(entry.fit) for entry in rest if entry.aic - best.aic < CLOSE_AIC]
        return [
            f"Of {len(rest) + 1} distributions, the {_family(best.fit)} fitted best by AIC"
            + (f"; the {listed(close)} fitted about as well." if close else ".")
        ]
    return (
        [
            "By AIC the best-fitting distribution was "
            f"{listed(f'the {_family(ranking[0].fit)}{_with(results, group)}' for group, ranking in ranked)}."
        ]
        if ranked
        else []
    )


def _other_fits(results: Results) -> list[str]:
    """A sentence for each method that the ranking does not speak for."""
    sentences, level = [], level_percent(results.plan.level)
    outranked = {entry.fit for group in results.groups if len(ranking := group.ranking) > 1 for entry in ranking}
    for fits in zip(*(group.fits for group in results.groups), strict=True):
        fitted = [
            (group, fit.model)
            for group, fit in zip(results.groups, fits, strict=True)
            if fit.model and fit not in outranked
        ]
        if fitted and fits[0].method.purpose is not Purpose.DESCRIBE:
            lead = f"{level} {'CI' if fitted[0][1].interval == CONFIDENCE else fitted[0][1].interval} "
            parts = (
                _time(model.median.value, results.cohort.unit)
                + _range(model.median, "" if at else lead)
                + _with(results, group)
                for at, (group, model) in enumerate(fitted)
            )
            sentences.append(f"{fits[0].label}: median survival was {listed(parts, MOST_SPELLED_OUT)}.")
    return (
        sentences
        if len(sentences) <= MOST_SPELLED_OUT
        else [*sentences[: MOST_SPELLED_OUT - 1], "The other methods are in the tables."]
    )


def paragraphs(results: Results) -> list[str]:
    lead = f"{level_percent(results.plan.level)} CI "
    detail = _restricted_means(results, lead) if results.comparison else _landmark(results, lead)
    return [
        " ".join([_patients(results), _medians(results, lead), *detail]),
        *_cox(results, lead),
        *_best_models(results),
        *_other_fits(results),
    ]


def _in_group(results: Results, group: GroupResults) -> str:
    return f" (group {inline(group.name)})" if len(results.groups) > 1 else ""


def suspect_warnings(results: Results, *, with_remedy: bool = True) -> list[str]:
    texts = []
    for group in results.groups:
        if found := group.suspects:
            finding = (
                f"{'The time' if len(found.rows) == 1 else 'The times'} in "
                f"{row_list(found.rows)}{_in_group(results, group)} may not belong with the rest: "
                "an outlier can be a typing error, or a truly unusual patient."
            )
            remedy = (
                f'Check the records, or use the method "{find_method(found.method).name}" ({found.method}), '
                "which fits without their pull."
            )
            texts.append(f"{finding} {remedy}" if with_remedy else finding)
    return texts


def _fit_warnings(results: Results, group: GroupResults) -> list[str]:
    """Fits with the same thing to say share a line."""
    said: dict[str, list[str]] = defaultdict(list)
    featured = group.featured
    for fit in group.fits:
        messages = list(fit.warnings) if fit.model else [f"Not fitted. {fit.message}"]
        if fit.model and fit not in featured:
            messages = [text for text in messages if "time 0" in text]
            messages += [
                "Misses the data: the curve leaves the Kaplan-Meier band over much of the follow-up. Do not rely on it."
            ] * fit.misses
        for message in messages:
            said[message].append(fit.label)
    return [f"{listed(labels)}{_in_group(results, group)}: {message}" for message, labels in said.items()]


def warnings(results: Results) -> list[str]:
    texts = [*results.notes, *suspect_warnings(results)]
    if excluded := results.cohort.excluded:
        texts.insert(
            0,
            f"{counted(len(excluded), 'row')} {was_or_were(len(excluded))} left out of the analysis: "
            f"{row_list(problem.row for problem in excluded)}.",
        )
    if results.cox:
        texts += [f"Cox regression was not fitted. {results.cox.message}"] if results.cox.message else []
        texts += results.cox.warnings
    if (
        results.plan.times
        and (late := results.times[results.times > min(group.sample.last_time for group in results.groups)]).size
    ):
        texts.append(
            f"Survival at {listed(number(time, 6) for time in late)} lies beyond "
            f"follow-up{' in at least one group' * (len(results.groups) > 1)}. "
            "Model estimates there are extrapolations."
        )
    if results.pending:
        texts.append("The bootstrap intervals and p-values have not been calculated yet.")
    return texts + [text for group in results.groups for text in _fit_warnings(results, group)]
