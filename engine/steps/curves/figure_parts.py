"""The parts of the survival figure: its curves, its vertical axis and its table of those at risk."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.core.chart import Axis, RiskRows, Series, colour, round_step, thinned
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_before
from engine.project.figure import FigureSettings
from engine.results.drawing import DrawnGroup
from engine.results.results import Results
from engine.statistics.incidence import Incidence, competing_tally
from engine.steps.curves.result import GroupCurve

MOST_CENSOR_MARKS = 400


def _corners(changes: Array) -> Array:
    """Which of the distinct times are drawn: those with a step, and the last."""
    steps = np.flatnonzero(changes)
    return np.union1d(steps[thinned(steps.size)], [changes.size - 1])


def group_curve(group: GroupCurve, drawn: DrawnGroup, settings: FigureSettings, dash: int) -> list[Series]:
    """The mean count where events repeat, incidence where they compete, or Kaplan-Meier. Then its censor marks."""
    if group.mean_count:
        tally, start, values, (lower, upper) = group.sample.tally, 0.0, group.mean_count.mean, group.mean_count.limits
    elif group.incidence:
        incidence = group.incidence[0]
        tally, start, values, (lower, upper) = incidence.tally, 0.0, incidence.risk, incidence.limits
    else:
        curve = group.kaplan_meier
        tally, start, values, (lower, upper) = curve.tally, 1.0, curve.survival, curve.limits
        if settings.rising:
            start, values, lower, upper = 0.0, 1 - values, 1 - upper, 1 - lower
    shown = _corners(tally.events)
    x = np.append(group.sample.first_entry, tally.time[shown])
    y, lower, upper = (np.append(start, each[shown]) for each in (values, lower, upper))
    steps = Series(drawn.label, x, y, "steps", drawn.colour, dash, (lower, upper) if settings.bands else None)
    if not settings.censor_marks:
        return [steps]
    marks = np.unique(group.censorings.time)
    marks = marks[thinned(marks.size, MOST_CENSOR_MARKS)]
    return [steps, Series("", marks, np.append(start, values)[tally.count_through(marks)], "censor", drawn.colour)]


def stacked_causes(sample: Sample, causes: tuple[Incidence, ...], names: list[str]) -> list[Series]:
    """A layer for each cause, the event of interest at the bottom."""
    shown = _corners(causes[0].any_events)
    x = np.append(sample.first_entry, causes[0].tally.time[shown])
    layers, floor = [], np.zeros(x.size)
    for at, (cause, name) in enumerate(zip(causes, names, strict=True)):
        ceiling = floor + np.append(0, cause.risk[shown])
        layers.append(Series(name, x, ceiling, "area", colour(at), band=(floor, ceiling)))
        floor = ceiling
    return layers


def median_guides(medians: list[float], start: float, floor: float) -> list[Series]:
    """From the vertical axis to each median that is reached, and down to the time axis."""
    if not (reached := [median for median in medians if median >= start]):
        return []
    across = Series("", np.array([start, max(reached)]), np.full(2, 0.5), "guide", colour(7), dash=1)
    return [across, *(replace(across, x=np.full(2, median), y=np.array([0.5, floor])) for median in reached)]


def _round_top(series: Sequence[Series], end: float) -> float:
    """A little over rising curves. Their bands count too, unless a thin tail makes them soar."""
    lines = [each for each in series if each.is_stepped]
    curves = max(float(each.y[each.x <= end].max(initial=0)) for each in lines)
    bands = max((float(np.nanmax(each.band[1][each.x <= end], initial=0)) for each in lines if each.band), default=0)
    if not (top := max(1.05 * curves, min(bands, 2 * curves))):
        return 1.0
    step = round_step(top, 6)
    return step * math.ceil(top / step)


def share_axis(label: str, settings: FigureSettings, rising: Sequence[Series], end: float) -> Axis:
    """`rising` are the curves if they rise, and so need not reach 100%."""
    top = settings.y_max or (min(1.0, _round_top(rising, end)) if rising else 1.0)
    if not 0 <= settings.y_min < top <= 1:
        raise InputError("The figure's vertical axis must lie within 0 to 100%, and end above where it starts.")
    limits = (settings.y_min, top + 0.02 * (top - settings.y_min))
    return Axis(settings.y_label or label, limits, percent=settings.percent)


def count_axis(label: str, settings: FigureSettings, curves: Sequence[Series], end: float) -> Axis:
    top = settings.y_max or _round_top(curves, end)
    if not 0 <= settings.y_min < top:
        raise InputError("The figure's vertical axis must start at 0 or above, and end above where it starts.")
    return Axis(settings.y_label or label, (settings.y_min, top))


def _counts(values: Array) -> tuple[int, ...]:
    return tuple(map(int, values))


def counted_rows(rows: RiskRows, sample: Sample, censorings: list[Sample], x: Axis, details: bool) -> RiskRows:
    """`rows` with its counts filled in, one for each tick."""
    ticks = [position for position, _ in x.ticks]
    rows = replace(rows, at_risk=_counts(sample.tally.at_risk_at(ticks)))
    if not details:
        return rows
    time = np.concatenate([each.time for each in censorings])
    count = np.concatenate([each.count for each in censorings])
    order = np.argsort(time)
    return replace(
        rows,
        censored=_counts(np.append(0, np.cumsum(count[order]))[count_before(time[order], ticks)]),
        events=_counts(sample.tally.leavers_before(ticks)[0]),
        competing=() if sample.competing is None else _counts(competing_tally(sample).leavers_before(ticks)[0]),
    )


def risk_captions(results: Results, settings: FigureSettings) -> list[str]:
    sample, captions = results.cohort.everyone, []
    if sample.clustered and not sample.recurrent:
        captions.append("Those at risk are counted by rows, of which a patient may have several.")
    if sample.entry is not None and not sample.recurrent:
        captions.append("Patients join the risk set when they come under observation.")
    if settings.risk_table and settings.risk_details:
        captions.append("Censorings and events are counted up to just before each time.")
    return captions
