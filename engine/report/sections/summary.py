"""The results in sentences, and the warnings that go with them."""

import math

import numpy as np

from engine.core.words import (
    counted,
    level_percent,
    listed,
    number,
    p_value,
    percent,
    row_list,
    was_or_were,
)
from engine.report.sections.model_text import (
    best_models,
    fit_warnings,
    other_fits,
    suspect_warnings,
)
from engine.report.sections.phrases import named, range_text, time_text, with_group
from engine.report.sections.regression_text import cox_sentences
from engine.results.results import Results


def _patients(results: Results) -> str:
    sample, unit = results.cohort.sample, results.cohort.unit
    text = (
        f"Of {counted(sample.n, 'patient')}, {sample.events:,} had the event and {sample.n - sample.events:,} "
        f"{was_or_were(sample.n - sample.events)} censored."
    )
    if sample.events == sample.n > 1:
        return f"All {sample.n:,} patients had the event."
    if len(results.groups) == 1 and math.isfinite(follow_up := results.groups[0].median_follow_up.value):
        text += f" Median follow-up was {time_text(follow_up, unit)}."
    return text


def _medians(results: Results, lead: str) -> str:
    parts = [
        time_text(median.value, results.cohort.unit)
        + range_text(median, "" if at else lead)
        + with_group(results, group)
        for at, group in enumerate(results.groups)
        for median in [group.kaplan_meier.median]
    ]
    test = f"; log-rank {p_value(results.comparison.tests['logrank'].p)}" if results.comparison else ""
    return f"Median survival was {listed(parts)}{test}."


def _landmark(results: Results, lead: str) -> list[str]:
    curve, unit = results.groups[0].kaplan_meier, results.cohort.unit
    times = results.times[(results.times > 0) & (results.times <= results.groups[0].sample.last_time)]
    times = times[(curve.at(times) > 0) & (curve.at(times) < 1)]
    if not times.size:
        return []
    time = times[[np.abs(curve.at(times) - 0.5).argmin()]]
    lower, upper = (percent(limit[0]) for limit in curve.band(time))
    return [
        f"Survival at {time_text(time[0], unit) if unit else f'time {number(time[0])}'} was "
        f"{percent(curve.at(time)[0])} ({lead}{lower} to {upper})."
    ]


def _restricted_means(results: Results, lead: str) -> list[str]:
    unit, differences = results.cohort.unit, results.comparison.mean_differences if results.comparison else ()
    if len(differences) != 1 or math.isnan((gap := differences[0].gap).value):
        return []
    first, second = results.groups
    return [
        f"Up to {time_text(results.tau, unit) if unit else f'time {number(results.tau)}'}, mean survival was "
        f"{time_text(first.restricted_mean.value, unit)}{with_group(results, first)} and "
        f"{time_text(second.restricted_mean.value, unit)}{with_group(results, second)}, a difference "
        f"({named(results, second)} minus {named(results, first)}) of "
        f"{time_text(gap.value, unit)} "
        f"({lead}{number(gap.lower)} to {number(gap.upper)}; {p_value(differences[0].p)})."
    ]


def paragraphs(results: Results) -> list[str]:
    lead = f"{level_percent(results.plan.level)} CI "
    detail = _restricted_means(results, lead) if results.comparison else _landmark(results, lead)
    return [
        " ".join([_patients(results), _medians(results, lead), *detail]),
        *cox_sentences(results, lead),
        *best_models(results),
        *other_fits(results),
    ]


def warnings(results: Results) -> list[str]:
    texts = [*results.notes, *suspect_warnings(results)]
    if excluded := results.cohort.excluded:
        texts.insert(
            0,
            f"{counted(len(excluded), 'row')} {was_or_were(len(excluded))} left out of the analysis: "
            f"{row_list(problem.row for problem in excluded)}.",
        )
    if results.regressions.cox:
        texts += (
            [f"Cox regression was not fitted. {results.regressions.cox.message}"]
            if results.regressions.cox.message
            else []
        )
        texts += results.regressions.cox.warnings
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
    return texts + [text for group in results.groups for text in fit_warnings(results, group)]
