"""Runs any method on one sample or on many, with the steps that all of them share."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.words import number
from engine.distributions.family import Distribution
from engine.methods.method import BOOTSTRAP, Context, ManyFits, Method, Model
from engine.methods.options import Options
from engine.methods.resampling import chunk_sizes, percentile_band, percentile_limits

LEAST_USABLE_SHARE = 0.5


def fit_one(method: Method, sample: Sample, options: Options, context: Context) -> Model:
    if obstacle := method.obstacle(sample):
        raise FitFailure(obstacle)
    used = sample.without_zeros() if method.zero_moved else sample
    with np.errstate(all="ignore"):
        model = method.estimate(used, options, context)
        if method.resamples:
            model = replace(model, interval=BOOTSTRAP)  # even where the resampling is left for later
            if context.resample:
                model = _with_bootstrap(model, method, used, options, context)
    if used is not sample:
        moved = (
            f"This model needs positive times, so events at time 0 were placed at {number(sample.tally.time[1] / 2)}, "
            "half the smallest positive time."
        )
        model = replace(model, warnings=(moved, *model.warnings))
    return model


def fit_many(method: Method, draws: Draws, options: Options, context: Context) -> ManyFits:
    """Point estimates of a parametric method for every row."""
    assert method.family is not None
    if method.zero_moved:
        draws = draws.without_zeros()
    enough = draws.event.sum(axis=1) >= method.min_events
    with np.errstate(all="ignore"):
        if method.fit_many:
            fits = method.fit_many(draws, options)
            return ManyFits(np.where(enough[:, None], fits.values, np.nan), fits.root)
        values = np.full((len(draws), len(method.family.parameters)), np.nan)
        resample_context = replace(context, is_resample=True)
        for row in np.flatnonzero(enough).tolist():
            context.progress(0, "")
            with suppress(FitFailure):
                distribution = method.estimate(draws.sample(row), options, resample_context).distribution
                assert distribution is not None
                values[row] = distribution.values
    return ManyFits(values)


def _with_bootstrap(model: Model, method: Method, sample: Sample, options: Options, context: Context) -> Model:
    patients, rng = sample.patients(), context.rng("interval")
    parts: list[Array] = []
    for size in chunk_sizes(method.resamples, sample.n, context.progress, "bootstrap interval", method.cells_at_once):
        picked = rng.integers(sample.n, size=(size, sample.n))
        parts.append(fit_many(method, Draws(patients.time[picked], patients.event[picked]), options, context).values)
    values = np.concatenate(parts)
    values = values[np.isfinite(values).all(axis=1)]
    failed = method.resamples - len(values)
    if len(values) < LEAST_USABLE_SHARE * method.resamples:
        return model.with_warning(
            f"There is no interval: the fit failed on {failed} of {method.resamples} resamples. It needs more events."
        )
    if failed > 0.05 * method.resamples:
        warning = f"The fit failed on {failed} of {method.resamples} resamples, so its intervals may be too narrow."
        model = model.with_warning(warning)
    return with_parameter_draws(model, values, context.level)


def with_parameter_draws(model: Model, values: Array, level: float) -> Model:
    """Percentile intervals for everything in a parametric model, from resampled parameters."""
    assert model.distribution is not None
    resampled = Distribution(model.distribution.family, values)

    def around(estimate: Estimate, draws: Array) -> Estimate:
        lower, upper = percentile_limits(draws, np.array(estimate.value), level)
        return replace(estimate, lower=float(lower), upper=float(upper))

    parameters = dict(model.parameters)
    for name, draws in zip(model.distribution.named, values.T, strict=True):
        parameters[name] = around(parameters[name], draws)
    return replace(
        model,
        band=percentile_band(resampled.survival, model.curve, level),
        interval=BOOTSTRAP,
        parameters=parameters,
        median=around(model.median, resampled.quantile([0.5])[:, 0]),
    )
