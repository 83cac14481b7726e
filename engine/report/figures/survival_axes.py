"""The axes of the survival figure."""

import math
from collections.abc import Sequence

import numpy as np

from engine.core.chart import Axis, Series, multiples, round_step
from engine.core.errors import InputError
from engine.core.round_times import time_step
from engine.core.words import number
from engine.project.figure import FigureSettings
from engine.report.figures.survival_curves import first_entry
from engine.results.results import Results

MOST_TICKS = 25
USUAL_TICKS = 10


def time_axis(results: Results, settings: FigureSettings) -> Axis:
    cohort = results.cohort
    start = first_entry(cohort.sample) if settings.x_min is None else settings.x_min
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
