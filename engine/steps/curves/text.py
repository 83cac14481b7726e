"""The curves on the first page, and in the methods paragraph."""

import math
from collections.abc import Iterator

from engine.core.estimate import Estimate
from engine.core.journal import decimals_for, interval_text, points_text, share_decimals, share_text
from engine.core.words import NOT_REACHED, capitalised, listed, number
from engine.methods.method import Purpose
from engine.report.content import Field
from engine.results.fields import in_unit
from engine.results.phrases import column_noun, first_ci, moment, with_group
from engine.results.results import Group, Results
from engine.results.step import FirstPage, Sentence, Topic
from engine.steps.comparison.result import Comparison
from engine.steps.curves.cautions import thin_start
from engine.steps.curves.figure import report_figure
from engine.steps.curves.result import Curves, curve_name
from engine.steps.curves.tables import rate_column
from engine.steps.fits.result import each_fit


def _medians(results: Results, groups: list[Group]) -> str:
    medians = [results[Curves].of[group].kaplan_meier.median for group in groups]
    decimals = decimals_for(number for each in medians for number in (each.value, each.lower, each.upper))
    parts = (
        interval_text(median, decimals, NOT_REACHED, first_ci(results, not at), results.cohort.unit)
        + with_group(results, group)
        for at, (group, median) in enumerate(zip(groups, medians, strict=True))
    )
    return f"Median {results.wording.duration} was {listed(parts)}"


def _difference(results: Results, time: float) -> str:
    """Of two groups only; the comparison's table has those of more."""
    if (comparison := results.get(Comparison)) is None or len(results.groups) > 2:
        return ""
    gap = next(gap for _, at, gap in comparison.differences if at == time)
    return points_text(gap, unit="percentage points") if math.isfinite(gap.se) else ""


def _at_a_time(results: Results, groups: list[Group], time: float, first: bool) -> str:
    shares, gap = [results[Curves].of[group].at(time).estimate for group in groups], _difference(results, time)
    parts = (
        share_text(share, first_ci(results, first and not at), decimals=share_decimals(shares))
        + with_group(results, group)
        for at, (group, share) in enumerate(zip(groups, shares, strict=True))
    )
    return f"{curve_name(results)} at {moment(results, time)} was {listed(parts)}{gap and f', a difference of {gap}'}"


def _sentence(results: Results) -> str:
    """Medians where every group reaches one, and otherwise the curves at a round time."""
    curves, groups, time = results[Curves], results.quoted_groups, results.headline_time
    if not (curves.are_lived and groups and results.cohort.everyone.events) or results.review.raises(thin_start.code):
        return ""
    if time is None:
        return f"{_medians(results, groups)}." if curves.have_medians else ""
    if not (curves.have_medians and all(math.isfinite(curves.of[each].kaplan_meier.median.value) for each in groups)):
        return f"{capitalised(_at_a_time(results, groups, time, first=True))}."
    if not results.others:
        return f"{_medians(results, groups)}, and {_at_a_time(results, groups, time, first=False)}."
    gap, kind = _difference(results, time), "unadjusted difference" if results.adjusts else "difference"
    at_the_time = f"; the {kind} in {curve_name(results)} at {moment(results, time)} was {gap}"
    return f"{_medians(results, groups)}{gap and at_the_time}."


def _add_columns(results: Results, page: FirstPage) -> None:
    curves, time = results[Curves], results.headline_time

    def median(group: Group) -> Estimate:
        found = curves.of[group].kaplan_meier.median
        return found if math.isfinite(found.value) else Estimate()

    # Changing groups get no crude rates, which would favour the later group wherever the risk falls with time.
    if curves.are_counts:
        page.columns.append(rate_column(results))
    if curves.have_medians:
        page.columns.append((Field(in_unit(results, "Median"), "time", NOT_REACHED), median))
    if curves.are_lived and time is not None:
        title = f"{'Incidence at' if curves.are_incidence else 'At'} {moment(results, time)}"
        page.columns.append((Field(title, "share"), lambda group: curves.of[group].at(time).estimate))


def _beyond_follow_up(results: Results) -> Iterator[str]:
    shortest = min(group.sample.last_time for group in results.groups)
    if results.plan.times and (late := results.times[results.times > shortest]).size:
        where = " in at least one group" if results.others else ""
        fitted = any(fit.model and fit.model.distribution for _, fit in each_fit(results))
        yield (
            f"{capitalised(curve_name(results))} at {listed(number(time, 6) for time in late)} lies beyond "
            f"follow-up{where}.{' Model estimates there are extrapolations.' if fitted else ''}"
        )


def first_page(results: Results, page: FirstPage) -> None:
    cohort = results.cohort
    page.title = f"rate of {results.wording.event}" if results[Curves].are_counts else curve_name(results)
    if results.others:
        page.title += f" by {column_noun(cohort.labels, cohort.group_column)}"
    _add_columns(results, page)
    if sentence := _sentence(results):
        page.opening.append(sentence)
        page.level_stated = True
    page.warnings += _beyond_follow_up(results)
    page.figure = report_figure


def methods(results: Results) -> Iterator[Sentence]:
    curves, name = results[Curves], capitalised(curve_name(results))
    if curves.are_counts:
        text = "The mean number of events per patient was estimated by the Nelson-Aalen method, with robust intervals."
        yield Sentence(Topic.CURVES, text)
    elif curves.are_incidence:
        limits = "" if curves.clustered else ", with Aalen's variance and log-log confidence intervals"
        yield Sentence(Topic.CURVES, f"{name} was estimated by the Aalen-Johansen method{limits}.")
    elif not any(fit.model and fit.method.purpose is Purpose.DESCRIBE for _, fit in each_fit(results)):
        yield Sentence(Topic.CURVES, f"{name} was described by the Kaplan-Meier method, with log-log intervals.")
    rates = f"Event rates per person-time have {'cluster-robust' if curves.clustered else 'exact Poisson'} intervals."
    used = {
        "Each patient counted in a group only for the time spent in it (Simon-Makuch curves).": curves.groups_change,
        "Median follow-up was estimated by the reverse Kaplan-Meier method.": True,
        rates: curves.with_rates or curves.are_counts,
        "The life table used the actuarial method.": any(curve.life_table for curve in curves.of.values()),
    }
    yield from (Sentence(Topic.FOLLOW_UP, text) for text, applies in used.items() if applies)
