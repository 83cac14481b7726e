"""Fits drawn over the data: survival, its complement, density, hazard and the probability plot."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from engine.core.chart import DASHES, INK, Axis, Chart, Series, colour
from engine.core.words import capitalised, inline, level_percent
from engine.distributions import WEIBULL
from engine.methods.curves import SURVIVAL_AXIS, censor_marks, kaplan_meier_series, model_series
from engine.methods.nonparametric import KAPLAN_MEIER
from engine.methods.probability_plot import probability_plot
from engine.methods.yardstick import person_time
from engine.results.phrases import named
from engine.results.results import Results
from engine.steps.fits.result import Fit, Fits, GroupFits, each_fit


class Plot(StrEnum):
    SURVIVAL = "Survival"
    FAILED = "Share with the event"
    DENSITY = "Density"
    HAZARD = "Hazard"
    PROBABILITY = "Probability plot"


KINDS = tuple(plot.value for plot in Plot)
Shown = Sequence[tuple[GroupFits, Sequence[Fit]]]
LATE_ENTRY = " With late entry, every curve describes those who reach the first entry."


@dataclass(frozen=True)
class Drawn:
    fit: Fit
    label: str
    colour: str
    dash: int


def drawable(group: GroupFits) -> list[Fit]:
    """Kaplan-Meier is always drawn, so it is not among the choices."""
    return [fit for fit in group.fits if fit.model and fit.method is not KAPLAN_MEIER]


def has_curves(results: Results) -> bool:
    """Never with competing events, where no single curve is a risk."""
    return any(drawable(group) for group, _ in each_fit(results))


def _survival(results: Results, group: GroupFits, drawn: list[Drawn], label: str, ink: str, end: float) -> list[Series]:
    steps = kaplan_meier_series(group.sample, label, ink, results.plan.level, group.kaplan_meier.interval)
    alone = len(drawn) == 1 and ink == INK
    fits = [
        model_series(each.fit.model, each.label, end, each.colour, each.dash, with_band=alone)
        for each in drawn
        if each.fit.model
    ]
    return [steps, censor_marks(group.sample, ink), *fits]


def _flipped(series: Series) -> Series:
    return replace(series, y=1 - series.y, band=series.band and (1 - series.band[1], 1 - series.band[0]))


def _rates(group: GroupFits, drawn: list[Drawn], label: str, ink: str, end: float, hazard: bool) -> list[Series]:
    """The fits, over the data's own rate in a few intervals of about equal events."""
    sample, tally = group.sample, group.sample.tally
    pieces = int(np.clip(np.sqrt(sample.events), 1, 14))
    events_by_end = sample.events * np.arange(1, pieces + 1) / pieces
    index = np.unique(np.searchsorted(np.cumsum(tally.events), events_by_end - 1e-9))
    cuts = (tally.time[index] + tally.time[np.minimum(index + 1, tally.time.size - 1)]) / 2
    start = sample.first_entry
    edges = np.unique([start, *cuts])
    if hazard:
        events = np.diff(np.append(0, np.cumsum(tally.events)[tally.count_through(edges[1:]) - 1]))
        observed = events / np.diff(person_time(sample, edges))
    else:
        observed = -np.diff(np.append(1, group.kaplan_meier.at(edges[1:]))) / np.diff(edges)
    series = [Series(label, edges, np.append(observed, observed[-1:]), "steps", ink)] if observed.size else []
    times = np.linspace(start, end, 301)[1:]
    for each in drawn:
        if each.fit.model and (distribution := each.fit.model.distribution):
            rate = distribution.hazard(times) if hazard else distribution.density(times)
            series.append(Series(each.label, times, rate, colour=each.colour, dash=each.dash))
    return series


def _own_colours(fits: Sequence[Fit]) -> list[Drawn]:
    return [Drawn(fit, fit.label, colour(at), 1 + at % (len(DASHES) - 1)) for at, fit in enumerate(fits)]


def _probability(results: Results, group: GroupFits, fits: Sequence[Fit]) -> Chart:
    if group.sample.tally.entries:
        reason = "There is no probability plot with late entry: its ranks need everyone to be followed from time 0."
        x, y = Axis(results.cohort.time_label, (0, 1)), Axis("", (0, 1))
        return Chart(Plot.PROBABILITY.value, x, y, (), reason, notes=((reason,),))
    lines = [(fit.label, fit.model.distribution) for fit in fits if fit.model and fit.model.distribution]
    family = next((distribution.family for _, distribution in lines if distribution.family.paper), WEIBULL)
    suspects, unused = (
        {row for fit in fits if fit.model and fit.method.finds_errors == errors for row in fit.model.outlier_rows}
        for errors in (True, False)
    )
    suspects.update(group.suspects.rows if group.suspects else ())
    marked = ", or ".join(name for name, rows in (("suspect", suspects), ("left off the line", unused)) if rows)
    sample = group.sample.without_zeros() if group.sample.last_time else group.sample
    chart = probability_plot(family, sample, lines, results.cohort.time_label, suspects | unused, capitalised(marked))
    return replace(chart, title=f"{chart.title}: {named(results, group)}") if results.others else chart


def _series(results: Results, plot: Plot, shown: Shown, end: float) -> list[Series]:
    """With one group each fit has a colour; with several, each group has, and its fits are dashed."""
    series, steps = [], plot in (Plot.SURVIVAL, Plot.FAILED)
    for group, fits in shown:
        if len(shown) == 1:
            ink, label, drawn = INK, "Kaplan-Meier" if steps else "Observed", _own_colours(fits)
        else:
            ink, label = colour(results[Fits].groups.index(group)), results.cohort.group_label(group.name)
            drawn = [replace(each, label=f"{inline(label)}: {each.label}", colour=ink) for each in _own_colours(fits)]
        if steps:
            series += _survival(results, group, drawn, label, ink, end)
        else:
            series += _rates(group, drawn, label, ink, end, plot is Plot.HAZARD)
    return series


def _step_chart(results: Results, plot: Plot, shown: Shown, x: Axis, series: list[Series]) -> Chart:
    shaded = [fit.model.interval for _, fits in shown for fit in fits if fit.model]
    also = f", and the fit's {shaded[0]}" if any(each.band for each in series if each.style == "line") else ""
    caption = (
        "Steps are Kaplan-Meier, with ticks for censored patients. "
        f"Shading is its pointwise {level_percent(results.plan.level)} confidence interval{also}."
    )
    if plot is Plot.SURVIVAL:
        label = capitalised(results.wording.curve)
        return Chart(label, x, replace(SURVIVAL_AXIS, label=label), tuple(series), caption)
    label = f"Share with {results.wording.event}"
    return Chart(label, x, replace(SURVIVAL_AXIS, label=label), tuple(map(_flipped, series)), caption)


def _rate_chart(results: Results, plot: Plot, x: Axis, series: list[Series]) -> Chart:
    # A curve that is infinite at 0 must not flatten everything else.
    tops = [
        np.quantile(y, 1 if each.style == "steps" else 0.97)
        for each in series
        if (y := each.y[np.isfinite(each.y)]).size
    ]
    per = f" per {results.cohort.unit[:-1]}" if results.cohort.unit else ""
    if plot is Plot.HAZARD:
        caption = f"The risk of {results.wording.event} among those still at risk."
    else:
        caption = "How event times are spread over follow-up."
    rate = Axis(plot.value + per, (0, 1.15 * max(tops, default=1) or 1))
    return Chart(plot.value, x, rate, tuple(series), f"{caption} Steps are the data's own rate.")


def curve_chart(results: Results, kind: str, shown: Shown) -> Chart:
    """A probability plot shows the first group."""
    assert not results.cohort.competing_names, "Kaplan-Meier overstates the risk with competing events"
    plot = Plot(kind)
    if plot is Plot.PROBABILITY:
        return _probability(results, *shown[0])
    starts = [group.sample.first_entry for group, _ in shown]
    end = max(group.sample.last_time for group, _ in shown) * 1.02 or 1.0
    x, series = Axis(results.cohort.time_label, (min(starts), end)), _series(results, plot, shown, end)
    if plot in (Plot.SURVIVAL, Plot.FAILED):
        chart = _step_chart(results, plot, shown, x, series)
    else:
        chart = _rate_chart(results, plot, x, series)
    return replace(chart, caption=chart.caption + LATE_ENTRY) if any(starts) and plot is not Plot.HAZARD else chart
