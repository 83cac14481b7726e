"""The results in a few sentences."""

import math

from engine.core.estimate import Estimate
from engine.core.journal import decimals_for, interval_text, points_text, ratio_text, share_decimals, share_text
from engine.core.words import NOT_REACHED, capitalised, counted, listed, number, p_value, row_list, was_or_were
from engine.report.sections import model_text, regression_text
from engine.report.sections.main_table import group_ratio, ratio_name
from engine.results.phrases import ci, curve_name, label_of, moment, named, with_group
from engine.results.results import GroupResults, Results
from engine.results.support import LEAST_PATIENTS

MOST_SPELLED_OUT = 4  # groups; the table has the rest


def _lead(results: Results, first: bool) -> str:
    return f"{ci(results)} " if first else ""


def _quoted_groups(results: Results) -> list[GroupResults]:
    """The control comes last, as in "63% for the drug and 53% for placebo"."""
    groups = [group for group in results.groups if not group.small] or list(results.groups)
    return sorted(groups, key=lambda group: group is results.control) if len(groups) <= MOST_SPELLED_OUT else []


def _patients(results: Results) -> str:
    cohort, wording = results.cohort, results.wording
    sample, patients = cohort.everyone, counted(cohort.everyone.patient_count, "patient")
    event = f"the event ({wording.event})" if wording.event_name else "the event"
    happened = "died" if wording.is_death else f"had {event}"
    if sample.clustered:
        kind = f" ({wording.event})" * bool(wording.event_name)
        events = f"{was_or_were(sample.events)} {counted(sample.events, 'event')}{kind}"
        text = f"in {counted(sample.n, 'row')} from {patients} there {events}"
    elif sample.events == sample.patient_count > 1:
        text = f"all {patients} {happened}"
    else:
        text = f"of {patients}, {f'{sample.events:,}' if sample.events else 'nobody'} {happened}"
    if cohort.competing_names:
        text += f" and {sample.competing_events:,} had a competing event first"
    if cohort.scope.landmark:
        text += f" after the landmark at {moment(results, cohort.scope.landmark)}"
    if math.isfinite(follow_up := results.median_follow_up.value):
        since = " from entry" * (sample.entry is not None and not sample.recurrent)
        text += f"; median follow-up{since} was {interval_text(Estimate(follow_up), unit=cohort.unit)}"
    return f"{text}."


def _medians(results: Results, groups: list[GroupResults]) -> str:
    medians = [group.kaplan_meier.median for group in groups]
    decimals = decimals_for(number for each in medians for number in (each.value, each.lower, each.upper))
    parts = (
        interval_text(median, decimals, NOT_REACHED, _lead(results, not at), results.cohort.unit)
        + with_group(results, group)
        for at, (group, median) in enumerate(zip(groups, medians, strict=True))
    )
    return f"Median {results.wording.duration} was {listed(parts)}"


def _difference(results: Results, time: float) -> str:
    """Of two groups only; the comparison's table has those of more."""
    if results.comparison is None or len(results.groups) > 2:
        return ""
    gap = next(each.gap for each in results.comparison.differences if each.time == time)
    return points_text(gap, unit="percentage points") if math.isfinite(gap.se) else ""


def _at_a_time(results: Results, groups: list[GroupResults], time: float, first: bool) -> str:
    decimals, gap = share_decimals(group.at(time).estimate for group in groups), _difference(results, time)
    parts = (
        share_text(group.at(time).estimate, _lead(results, first and not at), decimals=decimals)
        + with_group(results, group)
        for at, group in enumerate(groups)
    )
    return f"{curve_name(results)} at {moment(results, time)} was {listed(parts)}{gap and f', a difference of {gap}'}"


def _curves(results: Results) -> str:
    """Medians where every group reaches one, and otherwise the curves at a round time."""
    cohort, groups, time = results.cohort, _quoted_groups(results), results.headline_time
    cautioned = any(caution.code == "thin-start" for caution in results.review.cautions)
    if results.has_no_survival or cautioned or not groups or not cohort.everyone.events:
        return ""
    reached = all(math.isfinite(group.kaplan_meier.median.value) for group in groups)
    if time is None:
        return "" if cohort.competing_names else f"{_medians(results, groups)}."
    if cohort.competing_names or not reached:
        return f"{capitalised(_at_a_time(results, groups, time, first=True))}."
    if results.comparison is None:
        return f"{_medians(results, groups)}, and {_at_a_time(results, groups, time, first=False)}."
    gap = _difference(results, time)
    kind = "unadjusted " * results.adjusts
    at_the_time = f"; the {kind}difference in {curve_name(results)} at {moment(results, time)} was {gap}"
    return f"{_medians(results, groups)}{gap and at_the_time}."


def _ratios(results: Results, first: bool) -> str:
    assert results.comparison is not None
    main, control = results.comparison.main, results.control
    test = f"{main.name} {p_value(main.test.p)}" if main.test.df else ""
    ratios = [(group, group_ratio(results, group)[0]) for group in _quoted_groups(results) if group is not control]
    parts = [
        ratio_text(ratio, _lead(results, first and not at)) + with_group(results, group)
        for at, (group, ratio) in enumerate(pair for pair in ratios if math.isfinite(pair[1].value))
    ]
    if len(results.groups) > 2 and test:
        test += f" across the {len(results.groups)} groups"
    if not parts:
        return test and f"{capitalised(test)}."
    kind = "stratified " if results.cohort.strata else "unadjusted " if results.adjusts else ""
    event = f" for {results.wording.event}" if results.wording.event_name else ""
    average = ", averaged over follow-up," if results.comparison.changing else ""
    return (
        f"Compared with {named(results, control)}, the {kind}{ratio_name(results)}"
        f"{event}{average} was "
        f"{listed(parts)}{test and f'; {test}'}."
    )


def _means(results: Results) -> list[str]:
    """Only at a horizon that the user chose and that the data bear, and only where no ratio tells the story."""
    cohort, comparison, unit = results.cohort, results.comparison, results.cohort.unit
    groups = _quoted_groups(results)
    thin = any(group.sample.tally.at_risk_at(results.tau) < LEAST_PATIENTS for group in groups)
    if results.plan.tau is None or not groups or thin or results.has_no_survival or cohort.competing_names:
        return []
    start = f"Up to {moment(results, results.tau)}, "
    if comparison is None:
        mean = interval_text(groups[0].restricted_mean, unit=unit)
        return [f"{start}restricted mean {results.wording.duration} was {mean}."]
    if not results.compares_means:
        return []
    parts = [
        f"{interval_text(each.gap, unit=unit)} for {label_of(results, each.group)} ({p_value(each.p)})"
        for each in comparison.mean_differences
        if math.isfinite(each.p)
    ]
    return [
        f"{start}the unadjusted difference from {named(results, results.control)} in restricted mean "
        f"{results.wording.duration} was {listed(parts)}."
    ] * bool(parts)


def _comparison(results: Results, first: bool) -> list[str]:
    comparison = results.comparison
    if comparison is None:
        return []
    if results.compares_means:
        return ["The hazards were not proportional, so no single hazard ratio is given."]
    trend = comparison.trend
    return [_ratios(results, first), f"The test for trend gave {p_value(trend.p)}." if trend and trend.df else ""]


def paragraphs(results: Results) -> list[str]:
    curves = _curves(results)
    sentences = (_patients(results), curves, *_comparison(results, first=not curves), *_means(results))
    return [
        results.wording.titled(" ".join(filter(None, sentences))),
        *regression_text.summary_sentences(results),
        *model_text.summary_sentences(results),
    ]


def warnings(results: Results) -> list[str]:
    """What was left out or could not be done. What a reviewer would object to is in `results.review`."""
    texts = []
    if excluded := results.cohort.excluded:
        texts.append(
            f"{counted(len(excluded), 'row')} {was_or_were(len(excluded))} left out of the analysis: "
            f"{row_list(problem.row for problem in excluded)}."
        )
    texts += results.notes
    shortest = min(group.sample.last_time for group in results.groups)
    if results.plan.times and (late := results.times[results.times > shortest]).size:
        fitted = any(fit.model and fit.model.distribution for group in results.groups for fit in group.fits)
        texts.append(
            f"{capitalised(curve_name(results))} at {listed(number(time, 6) for time in late)} lies beyond "
            f"follow-up{' in at least one group' * (len(results.groups) > 1)}."
            + " Model estimates there are extrapolations."
            * fitted
        )
    if results.pending:
        texts.append("The bootstrap intervals and p-values have not been calculated yet.")
    return texts + model_text.first_page_warnings(results)
