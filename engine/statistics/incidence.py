"""Cumulative incidence with competing events, by Aalen and Johansen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.estimate import Array, Estimate, critical_z
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE, Tally


def cause_tally(sample: Sample, cause: int) -> Tally:
    """With this cause as the event: 0 is the event of interest. Every cause has the same times and risk sets."""
    if cause == 0:
        return sample.tally
    assert sample.competing is not None
    return replace(sample, event=sample.competing == cause, clustered=False).tally


def competing_tally(sample: Sample) -> Tally:
    assert sample.competing is not None
    return replace(sample, event=sample.competing > 0, clustered=False).tally


def ties_factor(events: Array, at_risk: Array) -> Array:
    """How much less tied events vary than separate ones, as in drawing without replacement."""
    return np.where(events > 1, 1 - (events - 1) / np.where(at_risk == 1, np.inf, at_risk - 1), 1)


@dataclass(frozen=True, eq=False)
class Incidence:
    """The share that has had one cause, at each distinct time."""

    tally: Tally  # with this cause as the event
    any_events: Array  # of every cause
    level: float
    independent: bool = True  # otherwise Aalen's variance does not hold, and there are no limits

    @cached_property
    def event_free(self) -> Array:
        return np.cumprod(1 - self.any_events / self.tally.at_risk)

    @cached_property
    def _event_free_before(self) -> Array:
        return np.append(1, self.event_free[:-1])[: self.event_free.size]

    @cached_property
    def risk(self) -> Array:
        return np.minimum(np.cumsum(self._event_free_before * self.tally.events / self.tally.at_risk), 1)

    @cached_property
    def se(self) -> Array:
        """Aalen's. An event at s moves F(t) by its own step, less the later risk (F(t) - F(s)) / S(s) it removes."""
        if not self.independent:
            return np.full(self.risk.size, np.nan)
        at_risk, risk = self.tally.at_risk.astype(float), self.risk
        own, other = (
            ties_factor(events, at_risk) * events * (self._event_free_before / at_risk) ** 2
            for events in (self.tally.events, self.any_events - self.tally.events)
        )
        slope = np.where(self.event_free > 0, 1 / np.where(self.event_free > 0, self.event_free, 1), 0)
        passed = risk * slope
        variance = (
            np.cumsum(own * (1 + passed) ** 2 + other * passed**2)
            - 2 * risk * np.cumsum(slope * (own * (1 + passed) + other * passed))
            + risk**2 * np.cumsum((own + other) * slope**2)
        )
        return np.sqrt(np.maximum(variance, 0))

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        risk = self.risk
        with np.errstate(all="ignore"):
            stretch = np.exp(np.where(risk > 0, -critical_z(self.level) * self.se / (risk * np.log(risk)), 0))
            known = (risk < 1 - 1e-12) & self.independent
            return np.where(known, risk**stretch, np.nan), np.where(known, risk ** (1 / stretch), np.nan)

    @property
    def events(self) -> int:
        return int(self.tally.events.sum())

    @property
    def horizon(self) -> float:
        return float(self.tally.time[-1]) if self.event_free[-1] > 0 else math.inf

    def at(self, time: float) -> Estimate:
        if time > self.horizon * (1 + TIE_TOLERANCE):
            return Estimate()
        last = int(self.tally.count_through(time)) - 1
        if last < 0:
            return Estimate(0.0, 0.0, 0.0, 0.0)
        return Estimate(*(float(values[last]) for values in (self.risk, *self.limits, self.se)))


def incidences(sample: Sample, competing_causes: int, level: float) -> tuple[Incidence, ...]:
    """The event of interest, then each competing cause."""
    tallies = [cause_tally(sample, cause) for cause in range(competing_causes + 1)]
    any_events = np.sum([tally.events for tally in tallies], axis=0)
    return tuple(Incidence(tally, any_events, level, not sample.clustered) for tally in tallies)
