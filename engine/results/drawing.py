"""What every figure of the groups' curves shares: their order, labels and colours, and the time axis."""

import math
import re
from dataclasses import dataclass

from engine.core.chart import Axis, colour, multiples
from engine.core.errors import InputError
from engine.core.round_times import time_step
from engine.core.words import inline, number
from engine.project.figure import FigureSettings, GroupStyle
from engine.results.phrases import named
from engine.results.results import Group, Results

MOST_TICKS = 25
USUAL_TICKS = 10


@dataclass(frozen=True, eq=False)
class DrawnGroup:
    group: Group
    label: str
    colour: str

    def in_a_sentence(self, results: Results) -> str:
        own = self.label != results.cohort.group_label(self.group.name)
        return inline(self.label) if own else named(results, self.group)


def drawn_groups(results: Results, settings: FigureSettings) -> list[DrawnGroup]:
    """The groups in the order drawn, each with its label and colour."""
    given = {style.group: style for style in settings.groups}
    drawn = []
    for index, group in enumerate(results.shown_groups):
        style, label = given.get(group.name, GroupStyle(group.name)), results.cohort.group_label(group.name)
        ink = style.colour if re.fullmatch("#[0-9a-fA-F]{6}", style.colour) else colour(index)
        drawn.append(DrawnGroup(group, (style.label or label) if label == group.name else label, ink))
    places = {name: place for place, name in enumerate(given)}
    return sorted(drawn, key=lambda each: places.get(each.group.name, len(places)))


def time_axis(results: Results, settings: FigureSettings) -> Axis:
    cohort = results.cohort
    start = cohort.sample.first_entry if settings.x_min is None else settings.x_min
    end = settings.x_max or cohort.sample.last_time or 1.0
    if not 0 <= start < end < math.inf:
        raise InputError("The figure's time axis must start at 0 or later, and end after it starts.")
    step = settings.x_step or time_step(end - start, cohort.unit, USUAL_TICKS)
    if not 0 < (end - start) / step <= MOST_TICKS:
        raise InputError(f"A tick every {number(step)} gives more than {MOST_TICKS} ticks. Choose a wider spacing.")
    if settings.x_min is None:
        start = step * math.floor(start / step)
    if settings.x_max is None and (ahead := -end % step) < 0.3 * step:
        end += ahead  # finish on a tick that is nearly reached
    ticks = tuple((tick, number(tick, 8)) for tick in multiples(start, end, step))
    return Axis(settings.x_label or cohort.time_label, (start, end), ticks)
