"""Drawing and reading survival curves, whatever method made them."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.chart import INK, Axis, Series, thinned
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.methods.method import Band, Model
from engine.methods.nonparametric import HALF_TOLERANCE, curve_of

SURVIVAL_AXIS = Axis("Survival", (0, 1.02), percent=True)


def kaplan_meier_series(
    sample: Sample, label: str, colour: str = INK, level: float | None = None, interval: str = "log-log"
) -> Series:
    """The steps, with a band if a level is given."""
    curve, tally = curve_of(sample, level or 0.95, interval), sample.tally
    drops = np.flatnonzero(tally.events)
    shown = np.union1d(drops[thinned(drops.size)], [tally.time.size - 1])

    def from_one(values: Array) -> Array:
        return np.append(1.0, values[shown])

    band = (from_one(curve.limits[0]), from_one(curve.limits[1])) if level else None
    return Series(label, np.append(0.0, tally.time[shown]), from_one(curve.survival), "steps", colour, band=band)


def censor_marks(sample: Sample, colour: str = INK) -> Series:
    marked = np.flatnonzero(sample.tally.censored)
    marked = marked[thinned(marked.size, 400)]
    return Series("", sample.tally.time[marked], curve_of(sample).survival[marked], "censor", colour)


def plotting_times(model: Model, end: float) -> Array:
    """An even grid, denser near 0, with both sides of each step."""
    times = np.union1d(np.linspace(0, end, 160), end * np.linspace(0, 0.25, 30) ** 2)
    if model.jumps is None:
        return times
    jumps = model.jumps[thinned(model.jumps.size, 200)]
    return np.union1d(times, np.concatenate([jumps * (1 - 3 * TIE_TOLERANCE), jumps]))


def model_series(model: Model, label: str, end: float, colour: str, dash: int = 0, with_band: bool = False) -> Series:
    times = plotting_times(model, end)
    band = model.limits(times) if with_band and model.band else None
    return Series(label, times, model.survival(times), colour=colour, dash=dash, band=band)


def read_median(
    curve: Callable[[Array], Array], band: Band | None, sample: Sample, horizon: float = math.inf
) -> Estimate:
    """Where a curve with both slopes and steps, and its band, first reach one half."""
    observed = sample.tally.time
    grid = np.union1d(observed[thinned(observed.size, 24)], [0, *(sample.last_time or 1) * 8.0 ** np.arange(1, 5)])
    grid = grid[grid <= horizon]

    def crossing(function: Callable[[Array], Array]) -> float:
        times = grid
        for _ in range(7):
            reached = function(times) <= 0.5 + HALF_TOLERANCE
            if not reached.any():
                return math.nan
            first = int(reached.argmax())
            if first == 0:
                return float(times[0])
            low, high = times[first - 1], times[first]
            times = np.linspace(low, high, 10)
        step = observed[(low < observed) & (observed <= high * (1 + 2 * TIE_TOLERANCE))]
        return float(step[0] if step.size else (low + high) / 2)

    if band is None:
        return Estimate(crossing(curve))
    return Estimate(crossing(curve), crossing(lambda times: band(times)[0]), crossing(lambda times: band(times)[1]))
