"""Goodness of fit, with p-values from a parametric bootstrap that imitates the data's censoring and rounding."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.core.draws import Draws
from engine.core.estimate import Array
from engine.core.sample import MAX_EXPANDED_PATIENTS, Sample
from engine.core.tally import TIE_TOLERANCE, Tally
from engine.distributions.family import Distribution
from engine.fitting import likelihood
from engine.methods.method import Context, Method, Model
from engine.methods.options import Options
from engine.methods.resampling import chunk_sizes
from engine.methods.runner import fit_many
from engine.methods.yardstick import Yardstick
from engine.numerics.batch import Batch

LEAST_FOR_CHI2 = 20


@dataclass(frozen=True, eq=False)
class Bins:
    edges: Array
    observed: Array
    expected: float


@dataclass(frozen=True, eq=False)
class Goodness:
    statistics: Mapping[str, float]
    left_out: Mapping[str, str]  # the reason for each statistic not given
    bins: Bins | None = None


def _bin_count(n: int) -> int:
    return min(math.ceil(2 * n**0.4), n // 5, 50)


def _observed(log_survival: Array) -> Array:
    """Counts in bins of equal fitted probability."""
    rows, bins = len(log_survival), _bin_count(log_survival.shape[1])
    index = np.minimum(-np.expm1(log_survival) * bins + 1e-9, bins - 1).astype(int) + bins * np.arange(rows)[:, None]
    return np.bincount(index.ravel(), minlength=rows * bins).reshape(rows, bins)


def _complete_statistics(log_survival: Array, time: Array) -> dict[str, Array]:
    """Anderson-Darling and chi-square for rows of uncensored times in rising order."""
    n = log_survival.shape[1]
    # First events placed on the very start of a fitted curve carry no information about its fit.
    skipped = (log_survival > -1e-10) & (time == time[:, :1])
    rank, size = np.cumsum(~skipped, axis=1), n - skipped.sum(axis=1, keepdims=True)
    terms = (2 * rank - 1) * np.log(-np.expm1(log_survival)) + (2 * (size - rank) + 1) * log_survival
    statistics = {"ad": -size[:, 0] - np.where(skipped, 0, terms).sum(axis=1) / size[:, 0]}
    if n >= LEAST_FOR_CHI2:
        expected = n / _bin_count(n)
        statistics["chi2"] = ((_observed(log_survival) - expected) ** 2).sum(axis=1) / expected
    return statistics


def _complete_statistics_obstacle(sample: Sample) -> str:
    if sample.tally.entries:
        return "it has no valid form with late entry"
    if sample.events < sample.n:
        return "it has no valid form for censored data"
    if sample.n > MAX_EXPANDED_PATIENTS:
        return f"it is limited to {MAX_EXPANDED_PATIENTS:,} patients"
    return ""


def assess(model: Model, sample: Sample) -> Goodness:
    statistics = {"ks": Yardstick.of(sample).distance(model)}
    if model.distribution is None:
        return Goodness(statistics, {})
    if obstacle := _complete_statistics_obstacle(sample):
        return Goodness(statistics, {"ad": obstacle, "chi2": obstacle})
    tally = sample.tally
    log_survival = np.repeat(model.distribution.log_survival(tally.time), tally.events)[None]
    with np.errstate(all="ignore"):
        complete = _complete_statistics(log_survival, np.repeat(tally.time, tally.events)[None])
    statistics |= {name: float(value[0]) for name, value in complete.items()}
    left_out, bins = {}, None
    if not math.isfinite(statistics["ad"]):
        del statistics["ad"]
        left_out["ad"] = "the model calls an observed time impossible, which makes it infinite"
    if "chi2" in statistics:
        count = _bin_count(sample.n)
        edges = np.concatenate([[0], model.distribution.quantile(np.arange(1, count) / count), [np.inf]])
        bins = Bins(edges, _observed(log_survival)[0], sample.n / count)
    else:
        left_out["chi2"] = f"it needs at least {LEAST_FOR_CHI2} patients"
    return Goodness(statistics, left_out, bins)


def rounding_step(tally: Tally) -> float:
    """The coarsest grid that holds nine in ten of the times; 0 where they look unrounded."""
    weight = (tally.events + tally.censored)[tally.time > 0]
    time = tally.time[tally.time > 0]
    if time.size < 2 or (weight == 1).all():
        return 0.0
    gaps = np.diff(time)
    candidates = (np.quantile(gaps, [0, 0.1, 0.25, 0.5], method="lower")[:, None] / [1, 2, 3, 4, 5, 10]).ravel()
    for step in np.sort(candidates)[::-1]:
        # The slack allows for days shown as months to two decimals.
        if weight @ (np.abs(time / step - np.round(time / step)) < 0.02) >= 0.9 * weight.sum():
            return float(step)
    return float(gaps.min())


def _censoring_times(patients: Sample, rng: np.random.Generator, rows: int) -> Array:
    """The censored keep their time. The others draw one, later than their event, from the reverse Kaplan-Meier
    curve.
    """
    tally = patients.tally
    followed = np.cumprod(1 - tally.censored / np.maximum(tally.at_risk - tally.events, 1))
    reached = np.append(1, followed)[tally.count_before(patients.time)]
    drawn = np.searchsorted(-followed, -reached * rng.random((rows, patients.n)))
    return np.where(patients.event, np.append(tally.time, np.inf)[drawn], patients.time)


def _imitations(
    distribution: Distribution, patients: Sample, step: float, rng: np.random.Generator, rows: int
) -> Draws:
    time = distribution.sample(rng, (rows, patients.n))
    if step:
        time = np.maximum(np.round(time / step), patients.time[0] >= step * 0.9) * step
    limit = _censoring_times(patients, rng, rows)
    limit = np.where(np.isinf(time) & np.isinf(limit), patients.last_time, limit)
    event = time <= limit * (1 + TIE_TOLERANCE)
    return Draws(np.where(event, time, limit), event)


def _statistics_of(draws: Draws, fitted: Distribution, complete: bool) -> dict[str, Array]:
    ordered = draws.in_time_order()
    time, event = ordered.time, ordered.event
    log_survival = fitted.log_survival(time)
    steps = np.cumprod(1 - event / np.arange(time.shape[1], 0, -1), axis=1)
    before, survival = np.column_stack([np.ones(len(steps)), steps[:, :-1]]), np.exp(log_survival)
    statistics = {"ks": np.maximum(np.abs(survival - steps), np.abs(survival - before)).max(axis=1)}
    return statistics | (_complete_statistics(log_survival, time) if complete else {})


def _refitted(method: Method, fitted: Distribution, draws: Draws, options: Options, context: Context) -> Array:
    if method.family:
        return fit_many(method, draws, options, context).values
    # A family built for the data, as a spline's is, keeps its knots.
    batch = Batch.of_draws(draws.without_zeros())
    return fitted.family.from_working(likelihood.fit(fitted.family, batch, context.progress).working)


def p_value_obstacle(sample: Sample) -> str:
    if sample.tally.entries:
        return "the bootstrap cannot imitate late entry"
    if sample.n > MAX_EXPANDED_PATIENTS:
        return f"there are over {MAX_EXPANDED_PATIENTS:,} patients, the bootstrap's limit"
    return ""


def with_p_values(
    goodness: Goodness, model: Model, method: Method, sample: Sample, options: Options, context: Context
) -> Goodness:
    """`sample` is the data as given; the method moves events at time 0 in each imitation as it did there."""
    assert model.distribution is not None
    if obstacle := p_value_obstacle(sample):
        return replace(goodness, left_out={**goodness.left_out, "p": obstacle})
    replicates = (method.resamples or 1000) - 1
    patients, rng, step = sample.patients(), context.rng("goodness"), rounding_step(sample.tally)
    as_poor, usable = dict.fromkeys(goodness.statistics, 0), 0
    for size in chunk_sizes(replicates, sample.n, context.progress, "goodness of fit", method.cells_at_once):
        with np.errstate(all="ignore"):
            draws = _imitations(model.distribution, patients, step, rng, size)
            values = _refitted(method, model.distribution, draws, options, context)
            fitted = np.isfinite(values).all(axis=1)
            draws = Draws(draws.time[fitted], draws.event[fitted])
            draws = draws.without_zeros() if method.zero_moved else draws
            refitted = Distribution(model.distribution.family, values[fitted])
            statistics = _statistics_of(draws, refitted, complete=sample.events == sample.n)
        usable += len(draws)
        for name, seen in goodness.statistics.items():
            as_poor[name] += int((statistics[name] >= seen * (1 - 1e-9)).sum())
    if usable < replicates / 2:
        return replace(goodness, left_out={**goodness.left_out, "p": "the fit failed on most bootstrap samples"})
    p_values = {f"{name}_p": (1 + count) / (1 + usable) for name, count in as_poor.items()}
    return replace(goodness, statistics={**goodness.statistics, **p_values})
