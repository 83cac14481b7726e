"""A weighted mean of the lognormal fit and Kaplan-Meier (Al-Doori and Al-Rubaie 2019)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from engine.core.chart import Axis, Chart, colour, thinned
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.tally import Tally
from engine.core.words import level_percent, percent
from engine.distributions import LOGNORMAL
from engine.distributions.family import Distribution
from engine.fitting import likelihood
from engine.methods.curves import SURVIVAL_AXIS, kaplan_meier_series, model_series, read_median
from engine.methods.maximum_likelihood import maximum
from engine.methods.method import BOOTSTRAP, Band, Context, Method, Model, Purpose
from engine.methods.nonparametric import StepCurve, kaplan_meier
from engine.methods.options import Options
from engine.methods.resampling import chunk_sizes, percentile_band
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum

RESAMPLES = 400
KEPT_STEPS = 10_000  # of each resampled curve; a longer one is stored thinned
MEANINGS = {
    "weight": "The share of the curve that comes from the lognormal model; the rest is Kaplan-Meier",
    **LOGNORMAL.meanings,
}


def weights_and_steps(time: Array, events: Array, censored: Array, optimum: Optimum) -> tuple[Array, Array]:
    """For each row of counts: the lognormal's weight from the two estimated errors, and Kaplan-Meier."""
    at_risk = np.cumsum((events + censored)[:, ::-1], axis=1)[:, ::-1].astype(float)
    left = at_risk - events
    steps = np.cumprod(np.where(at_risk > 0, left / at_risk, 1), axis=1)
    middle = (steps + np.column_stack([np.ones(len(steps)), steps[:, :-1]])) / 2
    greenwood = steps**2 * np.cumsum(np.where(left > 0, events / (at_risk * left), 0), axis=1)

    mu, sigma = optimum.working[:, :1], np.exp(optimum.working[:, 1:])
    z = (np.log(np.maximum(time, 1e-300)) - mu) / sigma
    slopes = optimum.root[:, 0, :, None] / sigma[:, None] + optimum.root[:, 1, :, None] * z[:, None]
    variance = (slopes**2).sum(axis=1) * np.exp(-(z**2)) / (2 * np.pi)

    share = (events > 0) / (events > 0).sum(axis=1, keepdims=True)
    step_error, model_variance, gap = (
        np.vecdot(part, share) for part in (greenwood, variance, (scipy.special.ndtr(-z) - middle) ** 2)
    )
    model_error = model_variance + np.maximum(0, gap - np.maximum(0, step_error - model_variance))
    return step_error / (step_error + model_error), steps


def lognormal_weight(sample: Sample, context: Context) -> tuple[float, Optimum]:
    tally = sample.tally
    optimum = maximum(LOGNORMAL, Batch.of(sample), context.progress)
    return float(weights_and_steps(tally.time, tally.events[None], tally.censored[None], optimum)[0][0]), optimum


@dataclass(frozen=True, eq=False)
class Blend:
    weight: float
    lognormal: Callable[[Array], Array]
    steps: StepCurve

    def curve(self, times: Array) -> Array:
        return self.weight * self.lognormal(times) + (1 - self.weight) * self.steps.at(times)

    def model(
        self, band: Band | None, interval: str, parameters: Mapping[str, Estimate], sample: Sample, context: Context
    ) -> Model:
        return Model(
            self.curve,
            Estimate() if context.curve_only else read_median(self.curve, band, sample, self.steps.horizon),
            band,
            interval,
            parameters={"weight": Estimate(self.weight), **parameters},
            meanings=MEANINGS,
            statistics={"weight": self.weight},
            jumps=sample.tally.event_times,
            horizon=self.steps.horizon,
        )

    def chart(self, model: Model, sample: Sample, level: float, time_label: str) -> Chart:
        end, label = 1.05 * sample.last_time, f"Blend, with {level_percent(level)} {model.interval}"
        series = (
            model_series(Model(self.lognormal, Estimate()), "Lognormal part", end, colour(4), dash=1),
            kaplan_meier_series(sample, "Data (Kaplan-Meier)"),
            model_series(model, label, end, colour(0), with_band=True),
        )
        caption = f"The blend is {percent(self.weight)} lognormal. That share falls as the lognormal fits worse."
        return Chart("The blend and its two parts", Axis(time_label, (0, end)), SURVIVAL_AXIS, series, caption)


@dataclass(frozen=True, eq=False)
class ResampledBlends:
    """One blended curve per row."""

    tally: Tally
    weight: Array
    values: Array
    kept: Array
    steps: Array

    def __call__(self, times: Array) -> Array:
        passed = np.searchsorted(self.kept, self.tally.count_through(times))
        steps = np.where(passed > 0, self.steps[:, passed - 1], 1)
        return (
            self.weight[:, None] * Distribution(LOGNORMAL, self.values).survival(times)
            + (1 - self.weight[:, None]) * steps
        )


def _resampled(sample: Sample, context: Context) -> ResampledBlends | None:
    tally, rng = sample.tally, context.rng("interval")
    kept, parts = thinned(tally.time.size, KEPT_STEPS), []
    for size in chunk_sizes(RESAMPLES, tally.time.size, context.progress, "bootstrap interval"):
        events, censored = np.split(
            rng.multinomial(sample.n, np.append(tally.events, tally.censored) / sample.n, size), 2, axis=1
        )
        if not events.any():
            continue
        optimum = likelihood.fit(LOGNORMAL, Batch.weighted(tally.time, events, censored))
        weight, steps = weights_and_steps(tally.time, events, censored, optimum)
        parts.append(
            [part[np.isfinite(weight)] for part in (weight, LOGNORMAL.from_working(optimum.working), steps[:, kept])]
        )
    weight, values, steps = (np.concatenate(part) for part in zip(*parts, strict=True))
    return ResampledBlends(tally, weight, values, kept, steps) if weight.size >= RESAMPLES / 2 else None


def _estimate(sample: Sample, options: Options, context: Context) -> Model:
    weight, optimum = lognormal_weight(sample, context)
    smooth = Distribution(LOGNORMAL, LOGNORMAL.from_working(optimum.working[0]))
    blend = Blend(weight, smooth.survival, kaplan_meier(sample.tally))
    resampled = _resampled(sample, context) if context.resample else None
    band = percentile_band(resampled, blend.curve, context.level) if resampled else None
    parameters = {name: Estimate(value) for name, value in smooth.named.items()}
    model = blend.model(band, BOOTSTRAP, parameters, sample, context)
    if context.resample and not resampled:
        model = model.with_warning("There is no interval: the fit failed on most resamples. It needs more events.")
    return replace(model, charts=lambda label: (blend.chart(model, sample, context.level, label),))


METHODS = (
    Method(
        "lognormal-blend",
        "Lognormal and Kaplan-Meier blend",
        Purpose.PRIOR,
        "Steadier than Kaplan-Meier in a small sample, and falls back on it when the lognormal does not fit. "
        "Needs no prior.",
        "{curve} was estimated as a mean of the lognormal fit and Kaplan-Meier, weighted by their estimated mean "
        "squared errors (Al-Doori and Al-Rubaie 2019), with percentile bootstrap intervals.",
        _estimate,
        min_events=3,
        slow=True,
        zero_moved=True,
    ),
)
