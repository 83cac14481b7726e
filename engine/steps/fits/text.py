"""Fitted models in sentences."""

import math
from collections import defaultdict
from collections.abc import Iterable

from engine.core.estimate import Estimate
from engine.core.features import FEATURE_NAMES
from engine.core.journal import interval_text, share_text
from engine.core.words import NOT_REACHED, capitalised, counted, level_percent, listed
from engine.methods.method import CONFIDENCE, Model, Purpose
from engine.results.phrases import in_group, named, with_group
from engine.results.results import Results
from engine.results.step import FirstPage
from engine.steps.fits.result import EVENTS_TO_RANK, Fit, Fits, GroupFits, by_method, each_fit, on_first_page

MOST_SPELLED_OUT = 6
_UNSETTLES_A_RANKING = ("plateau", "competing-events", "late-entry", "repeated-patients")


def _family(fit: Fit) -> str:
    return fit.model.distribution.family.name if fit.model and fit.model.distribution else fit.label


def _verdict(group: GroupFits) -> str:
    """What a ranking of two or more allows one to say."""
    ranking, contenders = group.ranking, group.contenders
    count = f"{len(ranking)} distributions"
    if all(entry.fit.misses for entry in ranking):
        return f"{'neither' if len(ranking) == 2 else 'not one'} of the {count} follows the data"
    if group.sample.events < EVENTS_TO_RANK:
        return f"with {counted(group.sample.events, 'event')}, the data are too few to choose among {count}"
    if group.best:
        return f"the {_family(group.best)} fitted best of {count}, by AIC"
    if len(contenders) > 1:
        return f"none of {count} stood out by AIC: the {listed(map(_family, contenders))} fitted about equally well"
    return f"none of {count} can be called best: one with about the lowest AIC misses the data"


def ranking_sentences(results: Results) -> list[str]:
    verdicts = [(group, _verdict(group)) for group in results[Fits].groups if len(group.ranking) > 1]
    if not results.others:
        return [f"{capitalised(text)}." for _, text in verdicts]
    return [f"For {named(results, group)}, {text}." for group, text in verdicts]


def _lead(results: Results, model: Model) -> str:
    return f"{level_percent(results.plan.level)} {'CI' if model.interval == CONFIDENCE else model.interval} "


def _within_follow_up(median: Estimate, group: GroupFits) -> Estimate:
    """A headline does not extrapolate, so a time past follow-up reads as not reached."""
    times = (median.value, median.lower, median.upper)
    if median.value <= group.sample.last_time:
        return median
    return Estimate(*(time if time <= group.sample.last_time else math.nan for time in times))


def _headline(results: Results, fitted: list[tuple[GroupFits, Fit]]) -> str:
    """A fit that misses the data gives no number."""
    sound = [(group, fit.model) for group, fit in fitted if fit.model and fit.model.quotable and not fit.misses]
    if not sound:
        return ""
    settled = {fit.settled_label for _, fit in fitted}
    label, lead = settled.pop() if len(settled) == 1 else fitted[0][1].label, _lead(results, sound[0][1])
    parts = []
    if shares := [(group, model.long_term) for group, model in sound if model.long_term]:
        for at, (group, share) in enumerate(shares):
            parts.append(share_text(share, "" if at else lead) + with_group(results, group))
        return f"{label}: long-term {results.wording.curve} was {listed(parts, MOST_SPELLED_OUT)}."
    for at, (group, model) in enumerate(sound):
        median = _within_follow_up(model.median, group)
        text = interval_text(median, None, NOT_REACHED, "" if at else lead, results.cohort.unit)
        parts.append(text + with_group(results, group))
    return f"{label}: median {results.wording.duration} was {listed(parts, MOST_SPELLED_OUT)}."


def _paragraphs(results: Results) -> list[str]:
    """For the first page: the ranking where there is one group, and each method that a ranking does not speak for."""
    alone = not results.others
    ranked = alone and len(results[Fits].groups[0].ranking) > 1
    headlines = [
        text
        for fitted in by_method(results)
        if (method := fitted[0][1].method).purpose is not Purpose.DESCRIBE
        and on_first_page(results, fitted[0][1])
        and not (ranked and method.is_default)
        and (text := _headline(results, fitted))
    ]
    if len(headlines) > MOST_SPELLED_OUT:
        headlines[MOST_SPELLED_OUT - 1 :] = ["The other methods are in the tables."]
    doubted = results.review.raises(*_UNSETTLES_A_RANKING)
    return [*(ranking_sentences(results) if alone and not doubted else ()), *headlines]


def _shared_lines(results: Results, said: Iterable[tuple[GroupFits, Fit, str]]) -> list[str]:
    """Fits with the same thing to say share a line, and a line that holds in every group names none."""
    labels: dict[tuple[str, GroupFits], list[str]] = defaultdict(list)
    for group, fit, message in said:
        labels[message, group].append(fit.label)
    groups: dict[tuple[str, str], list[GroupFits]] = defaultdict(list)
    for (message, group), names in labels.items():
        groups[listed(names), message].append(group)
    return [
        f"{names}{where}: {message}"
        for (names, message), among in groups.items()
        for where in ([""] if len(among) == len(results.groups) else [in_group(results, group) for group in among])
    ]


def _first_page_messages(group: GroupFits, fit: Fit) -> tuple[str, ...]:
    if fit.method.is_default and (fit.declined or (len(group.ranking) > 1 and fit is not group.best)):
        return ()  # the ranking speaks for it, or the line on the Models page
    return fit.warnings if fit.model else (f"Not fitted. {fit.message}",)


def first_page(results: Results, page: FirstPage) -> None:
    page.paragraphs += _paragraphs(results)
    if results[Fits].pending:
        page.warnings.append("The bootstrap intervals and p-values have not been calculated yet.")
    said = (
        (group, fit, message)
        for group, fit in each_fit(results)
        if on_first_page(results, fit) and not (fit.method.is_default and not group.sample.events)
        for message in _first_page_messages(group, fit)
    )
    page.warnings += _shared_lines(results, said)


def declined_sentences(results: Results) -> list[str]:
    """One line for the default methods that cannot allow for something in these data."""
    declined = [fit for _, fit in each_fit(results) if fit.declined and fit.method.is_default]
    if not declined:
        return []
    names = dict.fromkeys("the standard distributions" if fit.method.plain else fit.method.name for fit in declined)
    features = dict.fromkeys(FEATURE_NAMES[fit.declined] for fit in declined)
    return [f"{capitalised(listed(names))} cannot allow for {listed(features)}, and so took no part in this analysis."]


def unscreened_sentences(results: Results) -> list[str]:
    late = any(group.sample.tally.entries and group.ranking for group in results[Fits].groups)
    return ["With late entry, times are not screened for typing errors."] if late else []
