"""Kaplan-Meier as the measure of a fitted curve."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from engine.core.chart import thinned
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.methods.method import Model
from engine.methods.nonparametric import StepCurve, curve_of

MISS_SHARE = 0.3
VISIBLE_GAP = 0.01
MOST_STEPS_COMPARED = 4000  # for curves that are costly to evaluate
STEADY_RISK_SET = 10


def steady_start(sample: Sample) -> float:
    """With late entry, the time from which enough are at risk for Kaplan-Meier to be a fair measure."""
    tally = sample.tally
    if tally.entries is None:
        return 0.0
    times = np.append(sample.first_entry, tally.entries.time)
    just_after = tally.at_risk_at(times * (1 + 3 * TIE_TOLERANCE))
    most = just_after.max()
    return float(times[(just_after >= min(max(STEADY_RISK_SET, most / 4), most / 2)).argmax()])


def person_time(sample: Sample, times: Array) -> Array:
    """The time spent at risk up to each of `times`."""

    def capped_sum(ordered: Array, count: Array) -> Array:
        passed = np.searchsorted(ordered, times)
        later = count.sum() - np.append(0, np.cumsum(count))[passed]
        return np.append(0, np.cumsum(ordered * count))[passed] + later * times

    tally = sample.tally
    lived = capped_sum(tally.time, tally.events + tally.censored)
    return lived - capped_sum(tally.entries.time, tally.entries.count) if tally.entries else lived


@dataclass(frozen=True, eq=False)
class Yardstick:
    """Both curves are taken among those who reach `start`, which is 0 unless patients enter late."""

    start: float
    steps: StepCurve

    @classmethod
    def of(cls, sample: Sample) -> "Yardstick":
        if sample not in _YARDSTICKS:
            start = steady_start(sample)
            judged = sample.subset(sample.time > start) if start else sample
            _YARDSTICKS[sample] = cls(start, curve_of(judged))
        return _YARDSTICKS[sample]

    def _fitted(self, model: Model, times: Array) -> Array:
        return model.curve(times) / (model.curve(np.array([self.start]))[0] or 1) if self.start else model.curve(times)

    def distance(self, model: Model) -> float:
        """The largest gap within follow-up, on either side of each step."""
        time, steps = self.steps.tally.time, self.steps.survival

        def before(index: Array) -> Array:
            return np.where(index > 0, steps[index - 1], 1)

        def largest(index: Array, at_step: Array, before_step: Array) -> float:
            return float(np.maximum(np.abs(at_step - steps[index]), np.abs(before_step - before(index))).max(initial=0))

        probed = np.union1d(thinned(time.size, MOST_STEPS_COMPARED), [0, time.size - 1])
        fitted = self._fitted(model, time[probed])
        if model.jumps is not None:
            just_before = self._fitted(model, time[probed] * (1 - 3 * TIE_TOLERANCE))
            return largest(probed, fitted, np.where(time[probed] > 0, just_before, 1))
        gap = largest(probed, fitted, fitted)
        # Both curves fall, so a stretch's corners bound its gaps, and few stretches need a closer look.
        bound = np.maximum(fitted[:-1] - steps[probed[1:]], steps[probed[:-1]] - fitted[1:])
        doubtful = np.flatnonzero(np.repeat((bound > gap) & (np.diff(probed) > 1), np.diff(probed)))
        fitted = self._fitted(model, time[doubtful])
        return max(gap, largest(doubtful, fitted, fitted))

    def missed_share(self, model: Model) -> float:
        """How much of the follow-up the curve spends visibly outside the 95% band.

        It is the larger of two shares, of the events and of the time, so that a long empty
        tail cannot hide a miss in a short busy start, nor the reverse.
        """
        curve, tally = self.steps, self.steps.tally
        open_band = np.flatnonzero((curve.survival > 0) & (curve.survival < 1))
        if open_band.size < 2:
            return 0.0
        first, last = open_band[[0, -1]]
        grid, passed = (np.arange(50) + 0.5) / 50, np.cumsum(tally.events)
        by_events = tally.time[np.searchsorted(passed, grid * passed[-1])]
        by_time = tally.time[first] + grid * (tally.time[last] - tally.time[first])
        times = np.minimum(np.append(by_events, by_time), tally.time[last])
        # A smooth curve through rounded times runs between the steps on either side.
        index = tally.count_through(times) - 1
        on_step = tally.count_before(times) == index
        lower, _ = curve.limits_at(np.where(on_step, index, np.minimum(index + 1, last)))
        earlier = np.where(on_step, index - 1, index)
        upper = np.where(earlier < 0, 1, curve.limits_at(earlier)[1])
        fitted, slack = self._fitted(model, times), VISIBLE_GAP + model.leeway
        outside = (fitted < lower - slack) | (fitted > upper + slack)
        return float(outside.reshape(2, -1).mean(axis=1).max())


_YARDSTICKS: WeakKeyDictionary[Sample, Yardstick] = WeakKeyDictionary()
