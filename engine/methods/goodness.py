"""Goodness of fit, with p-values from a parametric bootstrap that imitates the data's censoring and rounding."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.core.chart import thinned
from engine.core.draws import Draws
from engine.core.estimate import Array
from engine.core.sample import MAX_EXPANDED_PATIENTS, Sample
from engine.core.tally import TIE_TOLERANCE, Tally
from engine.distributions.family import Distribution
from engine.methods.method import Context, Method, Model
from engine.methods.nonparametric import kaplan_meier
from engine.methods.options import Options
from engine.methods.resampling import chunk_sizes
from engine.methods.runner import fit_many

LEAST_FOR_CHI2 = 20
MISS_SHARE = 0.3
VISIBLE_GAP = 0.01
MOST_STEPS_COMPARED = 4000  # for curves that are costly to evaluate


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


def distance(model: Model, sample: Sample) -> float:
    """The largest gap from Kaplan-Meier within follow-up, on either side of each step."""
    steps = kaplan_meier(sample.tally).survival
    before, time = np.append(1, steps[:-1]), sample.tally.time
    if model.jumps is None:
        after_step = before_step = model.curve(time)
    else:
        shown = thinned(time.size, MOST_STEPS_COMPARED)
        steps, before, time = steps[shown], before[shown], time[shown]
        after_step, before_step = model.curve(time), np.where(time > 0, model.curve(time * (1 - 3 * TIE_TOLERANCE)), 1)
    return float(max(np.abs(after_step - steps).max(), np.abs(before_step - before).max()))


def missed_share(model: Model, sample: Sample) -> float:
    """How much of the follow-up the curve spends visibly outside Kaplan-Meier's 95% band.

    It is the larger of two shares, of the events and of the time, so that a long empty
    tail cannot hide a miss in a short busy start, nor the reverse.
    """
    tally, curve = sample.tally, kaplan_meier(sample.tally)
    open_band = (curve.survival > 0) & (curve.survival < 1)
    if open_band.sum() < 2:
        return 0.0
    first, last = np.flatnonzero(open_band)[[0, -1]]
    grid = (np.arange(50) + 0.5) / 50
    by_events = tally.time[np.searchsorted(np.cumsum(tally.events), grid * sample.events)]
    times = np.clip(
        np.append(by_events, tally.time[first] + grid * (tally.time[last] - tally.time[first])), None, tally.time[last]
    )
    # A smooth curve through rounded times runs between the steps on either side.
    index = tally.count_through(times) - 1
    on_step = tally.count_before(times) == index
    lower = curve.limits[0][np.where(on_step, index, np.minimum(index + 1, last))]
    upper = np.append(1, curve.limits[1])[np.where(on_step, index, index + 1)]
    fitted = model.curve(times)
    outside = (fitted < lower - VISIBLE_GAP) | (fitted > upper + VISIBLE_GAP)
    return float(outside.reshape(2, -1).mean(axis=1).max())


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


def assess(model: Model, sample: Sample) -> Goodness:
    statistics = {"ks": distance(model, sample)}
    if model.distribution is None:
        return Goodness(statistics, {})
    if sample.events < sample.n:
        return Goodness(statistics, dict.fromkeys(("ad", "chi2"), "it has no valid form for censored data"))
    if sample.n > MAX_EXPANDED_PATIENTS:
        return Goodness(
            statistics, dict.fromkeys(("ad", "chi2"), f"it is limited to {MAX_EXPANDED_PATIENTS:,} patients")
        )
    tally = sample.tally
    log_survival = np.repeat(model.distribution.log_survival(tally.time), tally.events)[None]
    with np.errstate(all="ignore"):
        statistics |= {
            name: float(value[0])
            for name, value in _complete_statistics(log_survival, np.repeat(tally.time, tally.events)[None]).items()
        }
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


def with_p_values(
    goodness: Goodness,
    model: Model,
    method: Method,
    sample: Sample,
    options: Options,
    context: Context,
    replicates: int = 0,
) -> Goodness:
    """`sample` is the data as given; the method moves events at time 0 in each imitation as it did there."""
    assert model.distribution is not None
    replicates = replicates or (method.resamples or 1000) - 1
    patients, rng, step = sample.patients(), context.rng("goodness"), rounding_step(sample.tally)
    as_poor, usable = dict.fromkeys(goodness.statistics, 0), 0
    for size in chunk_sizes(replicates, sample.n, context.progress, "goodness of fit"):
        with np.errstate(all="ignore"):
            draws = _imitations(model.distribution, patients, step, rng, size)
            values = fit_many(method, draws, options, context).values
            fitted = np.isfinite(values).all(axis=1)
            draws = Draws(draws.time[fitted], draws.event[fitted])
            draws = draws.without_zeros() if method.zero_moved else draws
            statistics = _statistics_of(
                draws, Distribution(model.distribution.family, values[fitted]), sample.events == sample.n
            )
        usable += len(draws)
        for name, seen in goodness.statistics.items():
            as_poor[name] += int((statistics[name] >= seen * (1 - 1e-9)).sum())
    if usable < replicates / 2:
        return replace(goodness, left_out={**goodness.left_out, "p": "the fit failed on most bootstrap samples"})
    return replace(
        goodness,
        statistics={
            **goodness.statistics,
            **{f"{name}_p": (1 + count) / (1 + usable) for name, count in as_poor.items()},
        },
    )
