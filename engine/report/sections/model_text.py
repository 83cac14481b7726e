"""Fitted models in sentences."""

from collections import defaultdict
from collections.abc import Iterable

from engine.core.journal import interval_text, share_text
from engine.core.sample import Feature
from engine.core.words import NOT_REACHED, counted, inline, level_percent, listed, row_list
from engine.methods.method import CONFIDENCE, Model, Purpose
from engine.report.sections.model_methods import method_facts, methods_sentences
from engine.report.sections.model_scope import by_method, on_first_page
from engine.report.sections.phrases import in_group, with_group
from engine.results.fits import EVENTS_TO_RANK, Fit
from engine.results.results import GroupResults, Results

__all__ = ["method_facts", "methods_sentences"]

MOST_SPELLED_OUT = 6
DECLINED = {
    Feature.COMPETING: "cannot allow for competing events, and would overstate the risk",
    Feature.LATE_ENTRY: "cannot allow for late entry",
    Feature.CLUSTERS: "cannot allow for several rows per patient",
}


def _family(fit: Fit) -> str:
    return fit.model.distribution.family.name if fit.model and fit.model.distribution else fit.label


def _verdict(group: GroupResults) -> str:
    """What a ranking of two or more allows one to say."""
    ranking, contenders = group.ranking, group.contenders
    count = f"{len(ranking)} distributions"
    if all(entry.fit.misses for entry in ranking):
        return f"{'neither' if len(ranking) == 2 else 'not one'} of the {count} follows the data"
    if group.sample.events < EVENTS_TO_RANK:
        return f"with {counted(group.sample.events, 'event')}, the data cannot choose among the {count}"
    if group.best:
        return f"of {count}, the {_family(group.best)} fitted best by AIC"
    if len(contenders) > 1:
        return f"of {count}, the {listed(map(_family, contenders))} fitted about equally well by AIC"
    return f"none of the {count} stood out, since one with about the lowest AIC misses the data"


def ranking_sentences(results: Results) -> list[str]:
    verdicts = [(group, _verdict(group)) for group in results.groups if len(group.ranking) > 1]
    if len(results.groups) == 1:
        return [f"{text[0].upper()}{text[1:]}." for _, text in verdicts]
    return [f"{inline(results.cohort.group_label(group.name))}: {text}." for group, text in verdicts]


def _lead(results: Results, model: Model) -> str:
    return f"{level_percent(results.plan.level)} {'CI' if model.interval == CONFIDENCE else model.interval} "


def _headline(results: Results, fitted: list[tuple[GroupResults, Fit]]) -> str:
    """A fit that misses the data gives no number."""
    sound = [(group, fit.model) for group, fit in fitted if fit.model and not fit.misses]
    if not sound:
        return ""
    label, lead = fitted[0][1].label, _lead(results, sound[0][1])
    if shares := [(group, model.long_term) for group, model in sound if model.long_term]:
        parts = (
            share_text(share, lead * (not at)) + with_group(results, group) for at, (group, share) in enumerate(shares)
        )
        return f"{label}: long-term {results.wording.curve} was {listed(parts, MOST_SPELLED_OUT)}."
    parts = (
        interval_text(model.median, None, NOT_REACHED, lead * (not at), results.cohort.unit)
        + with_group(results, group)
        for at, (group, model) in enumerate(sound)
    )
    return f"{label}: median {results.wording.duration} was {listed(parts, MOST_SPELLED_OUT)}."


def summary_sentences(results: Results) -> list[str]:
    """For the first page: the ranking where there is one group, and each method that a ranking does not speak for."""
    alone = len(results.groups) == 1
    ranked = alone and len(results.groups[0].ranking) > 1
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
    return [*(ranking_sentences(results) if alone else ()), *headlines]


def _shared_lines(results: Results, said: Iterable[tuple[GroupResults, Fit, str]]) -> list[str]:
    """Fits with the same thing to say share a line, and a line that holds in every group names none."""
    labels: dict[tuple[str, GroupResults], list[str]] = defaultdict(list)
    for group, fit, message in said:
        labels[message, group].append(fit.label)
    groups: dict[tuple[str, str], list[GroupResults]] = defaultdict(list)
    for (message, group), names in labels.items():
        groups[listed(names), message].append(group)
    return [
        f"{names}{where}: {message}"
        for (names, message), among in groups.items()
        for where in ([""] if len(among) == len(results.groups) else [in_group(results, group) for group in among])
    ]


def _first_page_messages(group: GroupResults, fit: Fit) -> tuple[str, ...]:
    if fit.method.is_default and (fit.declined or (len(group.ranking) > 1 and fit is not group.best)):
        return ()  # the ranking speaks for it, or the line on the Models page
    return fit.warnings if fit.model else (f"Not fitted. {fit.message}",)


def first_page_warnings(results: Results) -> list[str]:
    return _shared_lines(
        results,
        (
            (group, fit, message)
            for group in results.groups
            for fit in group.fits
            if on_first_page(results, fit) and not (fit.method.is_default and not group.sample.events)
            for message in _first_page_messages(group, fit)
        ),
    )


def declined_sentences(results: Results) -> list[str]:
    """One line for the default methods that cannot allow for something in these data."""
    declined = [fit for group in results.groups for fit in group.fits if fit.declined and fit.method.is_default]
    sentences = []
    for feature in dict.fromkeys(fit.declined for fit in declined):
        names = dict.fromkeys(fit.method.name for fit in declined if fit.declined is feature)
        sentences.append(f"Not fitted: {listed(names)}. {'It' if len(names) == 1 else 'They'} {DECLINED[feature]}.")
    return sentences


def suspect_warnings(results: Results, *, with_remedy: bool = True) -> list[str]:
    return [
        f"{'The time' if len(found.rows) == 1 else 'The times'} in {row_list(found.rows)}{in_group(results, group)} "
        "may not belong with the rest: an outlier can be a typing error, or a truly unusual patient. "
        f"Check the records, or use the method {found.method}."
        for group in results.groups
        if (found := group.suspects)
    ]


best_models = summary_sentences


def other_fits(results: Results) -> list[str]:
    return []


def fit_warnings(results: Results, group: GroupResults) -> list[str]:
    return first_page_warnings(results) if group is results.groups[0] else []
