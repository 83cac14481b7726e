"""The curves of the survival figure, as series."""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.chart import Series, colour, thinned
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.words import inline
from engine.project.figure import FigureSettings
from engine.results.phrases import named
from engine.results.results import GroupResults, Results
from engine.statistics.incidence import Incidence

MOST_CENSOR_MARKS = 400


@dataclass(frozen=True, eq=False)
class DrawnGroup:
    group: GroupResults
    label: str
    colour: str

    def in_a_sentence(self, results: Results) -> str:
        own = self.label != results.cohort.group_label(self.group.name)
        return inline(self.label) if own else named(results, self.group)


def shows_incidence(results: Results) -> bool:
    return bool(results.control.incidence)


def first_entry(sample: Sample) -> float:
    return 0.0 if sample.entry is None else float(sample.entry.min())


def _corners(changes: Array) -> Array:
    """Which of the distinct times are drawn: those with a step, and the last."""
    steps = np.flatnonzero(changes)
    return np.union1d(steps[thinned(steps.size)], [changes.size - 1])


def group_curve(drawn: DrawnGroup, settings: FigureSettings, dash: int) -> list[Series]:
    """The mean count where events repeat, incidence where they compete, or Kaplan-Meier. Then its censor marks."""
    group = drawn.group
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
    x = np.append(first_entry(group.sample), tally.time[shown])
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
    x = np.append(first_entry(sample), causes[0].tally.time[shown])
    layers, floor = [], np.zeros(x.size)
    for at, (cause, name) in enumerate(zip(causes, names, strict=True)):
        ceiling = floor + np.append(0, cause.risk[shown])
        layers.append(Series(name, x, ceiling, "area", colour(at), band=(floor, ceiling)))
        floor = ceiling
    return layers


def median_guides(groups: list[DrawnGroup], start: float, floor: float) -> list[Series]:
    """From the vertical axis to each median that is reached, and down to the time axis."""
    medians = [drawn.group.kaplan_meier.median.value for drawn in groups]
    if not (reached := [median for median in medians if median >= start]):
        return []
    across = Series("", np.array([start, max(reached)]), np.full(2, 0.5), "guide", colour(7), dash=1)
    return [across, *(replace(across, x=np.full(2, median), y=np.array([0.5, floor])) for median in reached)]
