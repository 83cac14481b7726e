"""Fitted models in sentences."""

from collections import defaultdict

from engine.core.words import (
    level_percent,
    listed,
    row_list,
)
from engine.methods.method import CONFIDENCE, Purpose
from engine.methods.registry import find_method
from engine.report.sections.phrases import in_group, range_text, time_text, with_group
from engine.results.fits import CLOSE_AIC, Fit
from engine.results.results import GroupResults, Results

MOST_SPELLED_OUT = 6


def _family(fit: Fit) -> str:
    return fit.method.family.name if fit.method.family else fit.label


def best_models(results: Results) -> list[str]:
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
            f"{listed(f'the {_family(ranking[0].fit)}{with_group(results, group)}' for group, ranking in ranked)}."
        ]
        if ranked
        else []
    )


def other_fits(results: Results) -> list[str]:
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
                time_text(model.median.value, results.cohort.unit)
                + range_text(model.median, "" if at else lead)
                + with_group(results, group)
                for at, (group, model) in enumerate(fitted)
            )
            sentences.append(f"{fits[0].label}: median survival was {listed(parts, MOST_SPELLED_OUT)}.")
    return (
        sentences
        if len(sentences) <= MOST_SPELLED_OUT
        else [*sentences[: MOST_SPELLED_OUT - 1], "The other methods are in the tables."]
    )


def suspect_warnings(results: Results, *, with_remedy: bool = True) -> list[str]:
    texts = []
    for group in results.groups:
        if found := group.suspects:
            finding = (
                f"{'The time' if len(found.rows) == 1 else 'The times'} in "
                f"{row_list(found.rows)}{in_group(results, group)} may not belong with the rest: "
                "an outlier can be a typing error, or a truly unusual patient."
            )
            remedy = (
                f'Check the records, or use the method "{find_method(found.method).name}" ({found.method}), '
                "which fits without their pull."
            )
            texts.append(f"{finding} {remedy}" if with_remedy else finding)
    return texts


def fit_warnings(results: Results, group: GroupResults) -> list[str]:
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
    return [f"{listed(labels)}{in_group(results, group)}: {message}" for message, labels in said.items()]
