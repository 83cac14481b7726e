"""Kaplan-Meier and Nelson-Aalen."""

import math
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from engine.core.estimate import Array, Estimate, critical_z
from engine.core.features import Feature
from engine.core.sample import Sample
from engine.core.tally import Tally
from engine.methods.method import Context, Method, Model, Purpose
from engine.methods.options import Option, Options

HALF_TOLERANCE = 1e-9


def _half_way(time: Array, values: Array) -> float:
    """The first time at or under one half, or the middle of a stretch at exactly one half."""
    reached, under = values <= 0.5 + HALF_TOLERANCE, values < 0.5 - HALF_TOLERANCE
    if not reached.any():
        return math.nan
    first = time[reached.argmax()]
    return float((first + time[under.argmax()]) / 2 if under.any() else first)


@dataclass(frozen=True, eq=False)
class StepCurve:
    """An estimate at each distinct time."""

    tally: Tally
    survival: Array
    log_variance: Array  # of ln S
    level: float
    interval: str

    @cached_property
    def limits(self) -> tuple[Array, Array]:
        return self.limits_at(slice(None))

    def limits_at(self, points: Array | slice | int) -> tuple[Array, Array]:
        """For a few points of a long curve, this costs far less than `limits`."""
        survival, margin = self.survival[points], critical_z(self.level) * np.sqrt(self.log_variance[points])
        with np.errstate(all="ignore"):
            if self.interval == "plain":
                lower, upper = survival * (1 - margin), survival * (1 + margin)
            elif self.interval == "log":
                lower, upper = survival * np.exp(-margin), survival * np.exp(margin)
            else:
                log_survival = np.log(survival)
                stretch = np.exp(np.where(survival < 1, -margin / log_survival, 0))
                lower, upper = np.exp(log_survival * stretch), np.exp(log_survival / stretch)
        defined = survival > 0
        return np.where(defined, np.maximum(lower, 0), np.nan), np.where(defined, np.minimum(upper, 1), np.nan)

    @property
    def horizon(self) -> float:
        return float(self.tally.time[-1]) if self.tally.censored[-1] else math.inf

    def at(self, times: Array) -> Array:
        passed = self.tally.count_through(times)
        return np.where(passed > 0, self.survival[passed - 1], 1.0)

    def band(self, times: Array) -> tuple[Array, Array]:
        passed = self.tally.count_through(times)
        lower, upper = self.limits_at(passed - 1)
        return np.where(passed > 0, lower, 1.0), np.where(passed > 0, upper, 1.0)

    @cached_property
    def median(self) -> Estimate:
        steps = np.flatnonzero(self.tally.events > 0)  # nothing moves between them
        time = self.tally.time[steps]
        return Estimate(*(_half_way(time, values) for values in (self.survival[steps], *self.limits_at(steps))))

    def model(self) -> Model:
        return Model(self.at, self.median, self.band, jumps=self.tally.event_times, horizon=self.horizon)


def kaplan_meier(tally: Tally, level: float = 0.95, interval: str = "log-log") -> StepCurve:
    at_risk = tally.at_risk.astype(float)
    left = at_risk - tally.events
    with np.errstate(divide="ignore"):
        greenwood = np.cumsum(tally.events / (at_risk * left))
    variance = greenwood if tally.clustered_variance is None else tally.clustered_variance
    return StepCurve(tally, np.cumprod(left / at_risk), variance, level, interval)


def curve_of(sample: Sample, level: float = 0.95, interval: str = "log-log") -> StepCurve:
    """Kaplan-Meier, kept with its limits for as long as the sample is."""
    curves = _CURVES.setdefault(sample, {})
    if (level, interval) not in curves:
        curves[level, interval] = kaplan_meier(sample.tally, level, interval)
    return curves[level, interval]


_CURVES: WeakKeyDictionary[Sample, dict[tuple[float, str], StepCurve]] = WeakKeyDictionary()


def median_follow_up(tally: Tally, level: float) -> Estimate:
    """The reverse Kaplan-Meier median: censoring is the event."""
    return kaplan_meier(tally.with_censoring_as_event().at_events(), level).median


def _kaplan_meier(sample: Sample, options: Options, context: Context) -> Model:
    return curve_of(sample, context.level, options["interval"]).model()


def _nelson_aalen(sample: Sample, options: Options, context: Context) -> Model:
    tally = sample.tally
    hazard = tally.events / tally.at_risk
    variance = np.cumsum(hazard / tally.at_risk)
    return StepCurve(tally, np.exp(-np.cumsum(hazard)), variance, context.level, options["interval"]).model()


INTERVAL = Option(
    "interval",
    "Interval type",
    "log-log behaves best in small samples; R's survfit defaults to log.",
    "log-log",
    ("log-log", "log", "plain"),
)

KAPLAN_MEIER = Method(
    "km",
    "Kaplan-Meier",
    Purpose.DESCRIBE,
    "The standard survival curve: it assumes nothing about the shape, and belongs in every report.",
    "{curve} was estimated by the Kaplan-Meier method, with {variance} and {interval} confidence intervals.",
    _kaplan_meier,
    (INTERVAL,),
    handles=Feature.LATE_ENTRY | Feature.CLUSTERS,
)
NELSON_AALEN = Method(
    "nelson-aalen",
    "Nelson-Aalen",
    Purpose.DESCRIBE,
    "A close relative of Kaplan-Meier, built from the cumulative hazard, that never quite falls to zero.",
    "{curve} was estimated from the Nelson-Aalen cumulative hazard, with {interval} confidence intervals.",
    _nelson_aalen,
    (INTERVAL,),
    handles=Feature.LATE_ENTRY,
)
METHODS = (KAPLAN_MEIER, NELSON_AALEN)
