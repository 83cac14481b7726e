"""The posterior under a Dirichlet process prior with a lognormal base (Susarla and Van Ryzin 1976)."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import scipy

from engine.core.chart import Axis, Chart, Series, colour
from engine.core.errors import FitFailure, InputError
from engine.core.estimate import Array, Estimate, tails
from engine.core.sample import Sample
from engine.core.tally import Tally
from engine.core.words import level_percent
from engine.distributions import LOGNORMAL
from engine.distributions.family import Distribution
from engine.methods.curves import SURVIVAL_AXIS, kaplan_meier_series, model_series, read_median
from engine.methods.maximum_likelihood import best_distribution
from engine.methods.method import CREDIBLE, Context, Method, Model, Purpose
from engine.methods.options import Option, Options, Scale
from engine.numerics.batch import Batch

MEANINGS = {
    "weight": "How many patients the prior curve is worth",
    "mu": "The logarithm of the prior curve's median",
    "sigma": "The spread of log times under the prior curve",
}


class Posterior:
    """S(t) is a product of independent beta variables, one per stretch between censorings.

    That gives its mean and variance exactly. The band is the beta distribution with those
    two moments, which is itself exact up to the first censoring.
    """

    def __init__(self, tally: Tally, weight: float, base: Callable[[Array], Array]) -> None:
        self.tally, self.weight, self.base = tally, weight, base
        self.later = np.append(tally.at_risk, 0).astype(float)
        after = self._mass(tally.time, self.later[1:])
        before, total = after + tally.censored, weight + self.later[0]
        self.mean_factor = np.append(0, np.cumsum(np.log(before) - np.log(after))) - np.log(total)
        self.square_factor = np.append(0, np.cumsum(np.log1p(tally.censored / (after + 1)))) - np.log1p(total)

    def _mass(self, times: Array, later: Array) -> Array:
        return np.maximum(self.weight * self.base(times) + later, 1e-300)

    def _moments(self, times: Array) -> tuple[Array, Array]:
        """E[S], and E[S^2] / E[S]."""
        passed = self.tally.count_through(times)
        mass = self._mass(times, self.later[passed])
        mean = np.minimum(np.exp(np.log(mass) + self.mean_factor[passed]), 1)
        return mean, (mass + 1) * np.exp(self.square_factor[passed])

    def mean(self, times: Array) -> Array:
        return self._moments(times)[0]

    def band(self, times: Array, level: float) -> tuple[Array, Array]:
        mean, ratio = self._moments(times)
        with np.errstate(all="ignore"):
            size = (1 - ratio) / (ratio - mean)
            limits = scipy.special.betaincinv(mean * size, (1 - mean) * size, np.array(tails(level))[:, None])
        lower, upper = np.where((size > 0) & (mean > 1e-250) & (mean < 1 - 1e-12), limits, mean)
        return np.fmin(lower, mean), np.fmax(upper, mean)


def _stated(options: Options) -> dict[str, Any]:
    median = options["prior_median"]
    return {"mu": math.log(median) if median else options["mu"], "sigma": options["sigma"]}


def _check(options: Options) -> None:
    if options["prior_median"] and options["mu"] is not None:
        raise InputError("The prior's median is stated twice, as a median and as mu. Keep one of them.")


def _preview(options: Options, time_label: str) -> Chart | None:
    mu, sigma = _stated(options).values()
    if mu is None:
        return None
    base = Distribution(LOGNORMAL, np.array([mu, sigma or 1]))
    times = np.linspace(0, 4 * math.exp(max(-200, min(mu, 200))), 150)
    nobody = Tally(*np.zeros((3, 0)))
    series = Series(
        "Prior, with 95% credible band",
        times,
        base.survival(times),
        colour=colour(4),
        dash=1,
        band=Posterior(nobody, options["weight"], base.survival).band(times, 0.95),
    )
    caption = "" if sigma else "Drawn with sigma = 1; the analysis takes the spread from your data."
    return Chart("Your prior", Axis(time_label, (0, times[-1])), SURVIVAL_AXIS, (series,), caption)


def _estimate(sample: Sample, options: Options, context: Context) -> Model:
    values, warnings = _stated(options), []
    if None in values.values():
        try:
            fitted = best_distribution(LOGNORMAL, Batch.of(sample.without_zeros())).named
        except FitFailure as failure:
            raise FitFailure(
                f"The prior curve cannot be taken from these data, so give mu and sigma. {failure}"
            ) from None
        taken = " and ".join(key for key, value in values.items() if value is None)
        values = {key: fitted[key] if value is None else value for key, value in values.items()}
        moved = ", with events at time 0 placed at half the smallest positive time" if sample.has_event_at_zero else ""
        warnings.append(f"The prior curve takes its {taken} from a lognormal fit to these same data{moved}.")
    base = Distribution(LOGNORMAL, np.array(list(values.values())))
    posterior = Posterior(sample.tally, options["weight"], base.survival)
    band = partial(posterior.band, level=context.level)
    model = Model(
        posterior.mean,
        Estimate() if context.curve_only else read_median(posterior.mean, band, sample),
        band,
        CREDIBLE,
        parameters={name: Estimate(value) for name, value in {"weight": options["weight"], **values}.items()},
        meanings=MEANINGS,
        warnings=tuple(warnings),
        jumps=sample.tally.event_times,
    )
    return replace(model, charts=partial(_chart, model, base, sample, context.level))


def _chart(model: Model, base: Distribution, sample: Sample, level: float, time_label: str) -> tuple[Chart, ...]:
    end = 1.1 * (sample.last_time or 1)
    times = np.linspace(0, end, 200)
    series = (
        Series("Prior", times, base.survival(times), colour=colour(4), dash=1),
        kaplan_meier_series(sample, "Data (Kaplan-Meier)"),
        model_series(model, f"Posterior, with {level_percent(level)} credible band", end, colour(0), with_band=True),
    )
    caption = "The posterior follows the data, and leans on the prior where few patients remain."
    return (Chart("Prior, data and posterior", Axis(time_label, (0, end)), SURVIVAL_AXIS, series, caption),)


METHODS = (
    Method(
        "dirichlet",
        "Dirichlet process",
        Purpose.PRIOR,
        "Kaplan-Meier steadied by a smooth prior curve, without assuming that the data follow it.",
        "{curve} was estimated as the posterior mean under a Dirichlet process prior with a lognormal base "
        "({settings}; "
        "Susarla and Van Ryzin 1976), with pointwise credible intervals.",
        _estimate,
        (
            Option("weight", "Worth in patients", "How many patients the prior curve is worth.", 1.0),
            Option(
                "prior_median",
                "Expected median",
                "The median survival that you expect; empty takes it from the data.",
                time=Scale.LINEAR,
            ),
            Option(
                "mu",
                "mu",
                "The logarithm of the median, in place of the median.",
                positive=False,
                time=Scale.LOG,
                advanced=True,
            ),
            Option("sigma", "sigma", "The spread of log times; empty takes it from the data.", advanced=True),
        ),
        check=_check,
        phrase=(
            "I expect a median survival of {prior_median} {unit} (empty takes it from the data),\nand that belief is "
            "worth {weight} patients."
        ),
        preview=_preview,
    ),
)
