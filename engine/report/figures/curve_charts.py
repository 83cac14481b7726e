"""Fits drawn over the data: survival, cumulative incidence, density, hazard and the probability plot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.core.chart import DASHES, INK, Axis, Chart, Series, colour
from engine.core.words import inline, level_percent
from engine.distributions import WEIBULL
from engine.methods.curves import SURVIVAL_AXIS, censor_marks, kaplan_meier_series, model_series
from engine.methods.nonparametric import KAPLAN_MEIER
from engine.methods.probability_plot import probability_plot
from engine.results.fits import Fit
from engine.results.results import GroupResults, Results

KINDS = ("Survival", "Share with the event", "Density", "Hazard", "Probability plot")
Drawn = tuple[Fit, str, str, int]  # with its label, colour and dash


def drawable(group: GroupResults) -> list[Fit]:
    """Kaplan-Meier is always drawn, so it is not among the choices."""
    return [fit for fit in group.fits if fit.model and fit.method is not KAPLAN_MEIER]


def _survival(
    results: Results, group: GroupResults, drawn: list[Drawn], label: str, ink: str, end: float
) -> list[Series]:
    steps = kaplan_meier_series(group.sample, label, ink, results.plan.level, group.kaplan_meier.interval)
    alone = len(drawn) == 1 and ink == INK
    fits = [
        model_series(fit.model, name, end, shade, dash, with_band=alone)
        for fit, name, shade, dash in drawn
        if fit.model
    ]
    return [steps, censor_marks(group.sample, ink), *fits]


def _in_group_style(series: Series, dash: int) -> Series:
    """A group's data and its fit share a colour and a dash, so the fit is drawn thinner."""
    if series.style == "line":
        return replace(series, style="guide")
    return replace(series, dash=dash)


def _flipped(series: Series) -> Series:
    return replace(series, y=1 - series.y, band=series.band and (1 - series.band[1], 1 - series.band[0]))


def _rates(group: GroupResults, drawn: list[Drawn], label: str, ink: str, end: float, hazard: bool) -> list[Series]:
    """The fits, over the data's own rate in a few intervals of about equal events."""
    sample, tally = group.sample, group.sample.tally
    pieces = int(np.clip(np.sqrt(sample.events), 1, 14))
    index = np.unique(
        np.searchsorted(np.cumsum(tally.events), sample.events * np.arange(1, pieces + 1) / pieces - 1e-9)
    )
    cuts = (tally.time[index] + tally.time[np.minimum(index + 1, tally.time.size - 1)]) / 2
    edges = np.unique([0, *cuts])
    failed = -np.diff(np.append(1, group.kaplan_meier.at(edges[1:])))
    if hazard:
        people = tally.events + tally.censored
        lived = np.array([people @ np.minimum(tally.time, edge) for edge in edges])
        observed = np.diff(np.append(0, np.cumsum(tally.events)[tally.count_through(edges[1:]) - 1])) / np.diff(lived)
    else:
        observed = failed / np.diff(edges)
    series = [Series(label, edges, np.append(observed, observed[-1:]), "steps", ink)] if observed.size else []
    times = np.linspace(0, end, 301)[1:]
    for fit, name, shade, dash in drawn:
        if fit.model and (distribution := fit.model.distribution):
            series.append(
                Series(
                    name,
                    times,
                    distribution.hazard(times) if hazard else distribution.density(times),
                    colour=shade,
                    dash=dash,
                )
            )
    return series


def _probability(results: Results, group: GroupResults, drawn: list[Drawn]) -> Chart:
    lines = [(name, fit.model.distribution) for fit, name, _, _ in drawn if fit.model and fit.model.distribution]
    family = next((distribution.family for _, distribution in lines if distribution.family.paper), WEIBULL)
    marked = {row for fit, *_ in drawn if fit.model for row in fit.model.outlier_rows} | set(
        group.suspects.rows if group.suspects else ()
    )
    sample = group.sample.without_zeros() if group.sample.last_time else group.sample
    return probability_plot(family, sample, lines, results.cohort.time_label, marked, "Suspect or rejected")


def curve_chart(results: Results, kind: str, shown: Sequence[tuple[GroupResults, Sequence[Fit]]]) -> Chart:
    """With one group each fit has a colour; with several, each group has. A probability plot shows the first group."""
    end = max(group.sample.last_time for group, _ in shown) * 1.02 or 1.0
    series: list[Series] = []
    for group, fits in shown:
        if len(shown) == 1 or kind == "Probability plot":
            ink, label = INK, "Kaplan-Meier" if kind in KINDS[:2] else "Observed"
            drawn = [(fit, fit.label, colour(at), 1 + at % (len(DASHES) - 1)) for at, fit in enumerate(fits)]
        else:
            ink, label = colour(results.groups.index(group)), group.name
            drawn = [
                (fit, f"{inline(group.name)}: {fit.label}", ink, at)
                for at, fit in enumerate(fits, results.groups.index(group))
            ]
        if kind == "Probability plot":
            chart = _probability(results, group, drawn)
            return replace(chart, title=f"{chart.title}: {inline(group.name)}") if len(results.groups) > 1 else chart
        own = (
            _survival(results, group, drawn, label, ink, end)
            if kind in KINDS[:2]
            else _rates(group, drawn, label, ink, end, kind == "Hazard")
        )
        series += [_in_group_style(each, results.groups.index(group)) for each in own] if len(shown) > 1 else own
    x = Axis(results.cohort.time_label, (0, end))
    if kind in KINDS[:2]:
        kinds = {
            fit.model.interval
            for _, fits in shown
            for fit in fits
            if len(shown) == 1 == len(fits) and fit.model and fit.model.band
        }
        also = f", and the fit's {kinds.pop()}" if kinds else ""
        caption = (
            "Steps are Kaplan-Meier, with ticks for censored patients. "
            f"Shading is its pointwise {level_percent(results.plan.level)} confidence interval{also}."
        )
        if kind == "Survival":
            return Chart(kind, x, SURVIVAL_AXIS, tuple(series), caption)
        return Chart(
            kind, x, replace(SURVIVAL_AXIS, label="Share with the event"), tuple(map(_flipped, series)), caption
        )
    # A curve that is infinite at 0 must not flatten everything else.
    tops = [
        np.quantile(y, 1 if each.style == "steps" else 0.97)
        for each in series
        if (y := each.y[np.isfinite(each.y)]).size
    ]
    per = f" per {results.cohort.unit[:-1]}" if results.cohort.unit else ""
    caption = (
        "The risk of the event among those still at risk."
        if kind == "Hazard"
        else "How event times are spread over follow-up."
    )
    return Chart(
        kind,
        x,
        Axis(kind + per, (0, 1.15 * max(tops, default=1) or 1)),
        tuple(series),
        f"{caption} Steps are the data's own rate.",
    )
