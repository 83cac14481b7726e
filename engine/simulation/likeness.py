"""Truths and censoring that resemble a user's own sample."""

from contextlib import suppress

import numpy as np

from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.distributions import CURE_FAMILIES, GAMMA, GOMPERTZ, LOGLOGISTIC, LOGNORMAL, WEIBULL
from engine.fitting import likelihood
from engine.methods.nonparametric import kaplan_meier
from engine.methods.spline import best_spline
from engine.numerics.batch import Batch
from engine.simulation.design import Censoring
from engine.simulation.truth import Parametric, PiecewiseHazard, Single, SplineTruth

MOST_FITTED = 3
PLAUSIBLE_AIC = 10  # a fit further than this above the best is no likely truth


def _fitted(sample: Sample) -> list[tuple[float, Parametric]]:
    """Each with its AIC."""
    fits: list[tuple[float, Parametric]] = []
    for family in (WEIBULL, LOGNORMAL, LOGLOGISTIC, GAMMA, GOMPERTZ, *CURE_FAMILIES):
        optimum = likelihood.fit(family, Batch.of(sample))
        values = tuple(family.from_working(optimum.working[0]).tolist())
        if optimum.found[0]:
            fits.append((2 * (len(values) - optimum.value[0]), Single(family.id, values)))
    with suppress(FitFailure):
        spline, optimum = best_spline(sample)
        gammas = tuple(optimum.working[0].tolist())
        fits.append((2 * (len(gammas) - optimum.value[0]), SplineTruth(spline.knots, gammas)))
    return sorted(fits, key=lambda fit: fit[0])


def _smoothed(sample: Sample) -> PiecewiseHazard:
    tally, pieces = sample.tally, int(np.clip(sample.events // 8, 2, 6))
    knots = np.unique(np.searchsorted(np.cumsum(tally.events), sample.events * np.arange(1, pieces + 1) / pieces))
    first, second = np.flatnonzero(tally.events)[:2]
    # Events begin shortly before the first one seen, which may be long after time 0.
    start, knots = max(0.0, float(2 * tally.time[first] - tally.time[second])), np.union1d(knots, [first])
    times = [start, *tally.time[knots].tolist()]
    hazards = [0.0, *np.cumsum(-np.log1p(-tally.events / (tally.at_risk + 0.5)))[knots].tolist()]
    if sample.last_time > times[-1]:  # follow-up with no events is given half of one, so that a plateau stays level
        times, hazards = [*times, sample.last_time], [*hazards, hazards[-1] + 0.5 / float(tally.at_risk[knots[-1]])]
    return PiecewiseHazard(tuple(times), tuple(hazards))


def truths_like(sample: Sample) -> list[Parametric | PiecewiseHazard]:
    """The likeliest fits, best first, and a curve that belongs to no family."""
    fits = _fitted(sample)
    if sample.events == sample.n:  # without censoring, a curve that never ends cannot be drawn from
        fits = [(aic, truth) for aic, truth in fits if np.isfinite(truth.quantile(np.array([1 - 1e-9])))]
    return [*(truth for aic, truth in fits[:MOST_FITTED] if aic < fits[0][0] + PLAUSIBLE_AIC), _smoothed(sample)]


def censoring_like(sample: Sample) -> Censoring | None:
    if sample.events == sample.n:
        return None
    tally = sample.tally
    followed = kaplan_meier(tally.with_censoring_as_event()).survival
    # Where the longest time is an event, follow-up was longer still, by an unknown amount.
    times = np.append(tally.time, 2 * sample.last_time)[np.searchsorted(-followed, -(np.arange(500) + 0.5) / 500)]
    return Censoring("observed", 1 - sample.events / sample.n, tuple(times.tolist()))
