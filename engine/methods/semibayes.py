"""The posterior mean of the lognormal and Kaplan-Meier blend (Al-Doori and Al-Rubaie 2019)."""

from dataclasses import replace

import numpy as np
import scipy

from engine.core.chart import Axis, Chart, Series, colour, thinned
from engine.core.estimate import Array, Estimate, tails
from engine.core.sample import Sample
from engine.core.words import number
from engine.fitting.gibbs import Chains, sample_posterior
from engine.methods.blend import Blend, lognormal_weight
from engine.methods.dirichlet import Posterior
from engine.methods.method import CREDIBLE, Context, Method, Model, Purpose
from engine.methods.nonparametric import kaplan_meier
from engine.methods.options import Options
from engine.methods.resampling import percentile_limits

KEPT_DRAWS = 4800
POOR_RHAT, POOR_SIZE = 1.01, 400


class PosteriorCurves:
    """The lognormal curves of the posterior draws."""

    def __init__(self, chains: Chains) -> None:
        every = max(1, chains.mu.size // KEPT_DRAWS)
        self.mu, self.sigma = chains.mu[::every].reshape(-1, 1), chains.sigma[::every].reshape(-1, 1)

    def _scores(self, times: Array) -> Array:
        with np.errstate(divide="ignore"):
            return (self.mu - np.log(times)) / self.sigma

    def mean(self, times: Array) -> Array:
        return scipy.special.ndtr(self._scores(times)).mean(axis=0)

    def band(self, times: Array, level: float) -> Array:
        scores = self._scores(times)
        return scipy.special.ndtr(percentile_limits(scores, scores.mean(axis=0), level))


def _summary(draws: Array, level: float) -> Estimate:
    lower, upper = np.quantile(draws, tails(level))
    return Estimate(float(draws.mean()), float(lower), float(upper), float(draws.std()))


def _estimate(sample: Sample, options: Options, context: Context) -> Model:
    weight, optimum = lognormal_weight(sample, context)
    chains = sample_posterior(sample, optimum, context.rng("gibbs"), context.progress)
    smooth = PosteriorCurves(chains)
    blend = Blend(weight, smooth.mean, kaplan_meier(sample.tally))
    # Kaplan-Meier is the posterior mean under a Dirichlet process of vanishing weight.
    step_posterior = Posterior(sample.tally, 1e-9, np.ones_like)

    def band(times: Array) -> tuple[Array, Array]:
        # Both parts come from the same patients. Averaging their limits takes them as fully dependent.
        step_band = np.array(step_posterior.band(times, context.level))
        lower, upper = weight * smooth.band(times, context.level) + (1 - weight) * step_band
        return lower, upper

    parameters = {"mu": _summary(chains.mu, context.level), "sigma": _summary(chains.sigma, context.level)}
    model = blend.model(band, CREDIBLE, parameters, sample, context)
    rhat, ess = chains.rhat, chains.ess
    if rhat > POOR_RHAT or ess < POOR_SIZE:
        model = model.with_warning(
            f"The sampler mixed poorly (R-hat {number(rhat, 4)}, effective sample size {ess:.0f}), usually from heavy "
            "censoring. Treat this fit as rough."
        )
    return replace(
        model,
        statistics={**model.statistics, "rhat": rhat, "ess": ess},
        charts=lambda label: (blend.chart(model, sample, context.level, label), *_traces(chains)),
    )


def _traces(chains: Chains) -> list[Chart]:
    shown = thinned(len(chains.mu), 400)
    caption = "The first four chains. They should overlap, with no drift."
    charts = []
    for name, draws in (("mu", chains.mu), ("sigma", chains.sigma)):
        series = tuple(Series(f"Chain {at + 1}", shown + 1.0, draws[shown, at], "guide", colour(at)) for at in range(4))
        charts.append(Chart(f"Trace of {name}", Axis("Step after warm-up"), Axis(name), series, caption, aspect=0.36))
    return charts


METHODS = (
    Method(
        "lognormal-semibayes",
        "Semiparametric Bayes",
        Purpose.PRIOR,
        "The lognormal and Kaplan-Meier blend, averaged over the uncertainty in the lognormal. "
        "Its prior is non-informative.",
        "{curve} was estimated as the posterior mean of a blend of the lognormal model and Kaplan-Meier (Al-Doori "
        "and Al-Rubaie 2019), "
        "by Gibbs sampling in eight chains under the prior 1/sigma^2, with pointwise credible intervals.",
        _estimate,
        min_events=3,
        slow=True,
        zero_moved=True,
    ),
)
