"""Wavelet shrinkage of the event times before maximum likelihood (Sedeeq 2023)."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pywt

from engine.core.chart import Axis, Chart, Series, colour, thinned
from engine.core.draws import Draws
from engine.core.errors import FitFailure, InputError
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.distributions import GAMMA, GOMPERTZ, LOGNORMAL, WEIBULL
from engine.distributions.family import Family
from engine.fitting import likelihood
from engine.methods.maximum_likelihood import best_distribution
from engine.methods.method import Context, ManyFits, Method, Model, Purpose
from engine.methods.options import Option, Options
from engine.numerics.batch import Batch

PAPER_WAVELETS = ("db2", "sym3", "coif4")
PAPER_THRESHOLDS = ("sure", "minimax", "universal")
PAPER_COMBINATIONS = tuple({"wavelet": name, "threshold": rule} for name in PAPER_WAVELETS for rule in PAPER_THRESHOLDS)
DEEPEST_LEVEL = 30
ENTERED_ORDER = (
    "This result depends on row order. Unsorted, the denoising blends patients who merely sit in neighbouring rows, "
    "which makes survival look far more uniform than it is. Use the sorted order for patients."
)


def _sure(details: Array, sigma: Array) -> Array:
    """The threshold, among the coefficients' own sizes, with the least Stein risk."""
    sizes = np.sort(np.abs(details), axis=1)
    squares = (sizes / np.where(sigma > 0, sigma, 1)) ** 2
    count = sizes.shape[1]
    k = np.arange(1, count + 1)
    risk = count - 2 * k + np.cumsum(squares, axis=1) + (count - k) * squares
    return np.take_along_axis(sizes, risk.argmin(axis=1)[:, None], axis=1)


def denoise(times: Array, options: Options) -> Array:
    """Shrinks each row of `times`, taken in the order given."""
    length, wavelet = times.shape[1], pywt.Wavelet(options["wavelet"])
    # Level by level, because wavedec warns at the depth that the method prescribes.
    approximation, details = times, []
    for _ in range(options["level"] or max(1, math.floor(math.log2(length / 7)))):
        approximation, detail = pywt.dwt(approximation, wavelet, "symmetric")
        details.append(detail)
    sigma = np.median(np.abs(details[0]), axis=1, keepdims=True) / 0.6745
    # On tied times the details are zero but for the rounding in the filter's coefficients.
    sigma[sigma < 1e-10 * np.median(times, axis=1, keepdims=True)] = 0
    total = approximation.shape[1] + sum(detail.shape[1] for detail in details)
    factors = {
        "universal": math.sqrt(2 * math.log(total)),
        "minimax": 0.3936 + 0.1829 * math.log2(total) if total > 32 else 0,
    }
    for detail in reversed(details):
        cut = _sure(detail, sigma) if options["threshold"] == "sure" else sigma * factors[options["threshold"]]
        size = np.abs(detail)
        if options["rule"] == "soft":
            kept = np.sign(detail) * np.maximum(size - cut, 0)
        else:
            # SURE's threshold is itself a coefficient; its equals must fall with it despite rounding.
            kept = detail * (size > cut * (1 + 1e-9))
        approximation = pywt.idwt(approximation[:, : detail.shape[1]], kept, wavelet, "symmetric")
    return np.where(sigma > 0, np.abs(approximation[:, :length]), times)


def _denoised(batch: Batch, options: Options) -> Batch:
    times = batch.event_time.copy()
    for events in np.unique(batch.events[batch.events > 1]).astype(int):
        rows = batch.events == events
        part = times[rows, :events]
        times[rows, :events] = denoise(np.sort(part, axis=1) if options["order"] == "sorted" else part, options)
    return replace(batch, event_time=times)


def _fit_many(family: Family, draws: Draws, options: Options) -> ManyFits:
    optimum = likelihood.fit(family, _denoised(Batch.of_draws(draws), options))
    return ManyFits(family.from_working(optimum.working))


def _estimate(family: Family, sample: Sample, options: Options, context: Context) -> Model:
    entered = options["order"] == "entered"
    patients = sample.patients(as_entered=entered)
    original = Batch.of_draws(Draws(patients.time[None], patients.event[None]))
    if original.first_event[0] == original.last_event[0]:
        raise FitFailure("All events are tied at one time, so there is nothing to denoise.")
    batch = _denoised(original, options)
    model = Model.parametric(best_distribution(family, batch, context.progress))
    chart = partial(_chart, original.event_time[0], batch.event_time[0], patients.rows[patients.event], entered)
    return replace(model, warnings=(ENTERED_ORDER,) if entered else (), charts=chart)


def _chart(original: Array, denoised: Array, rows: Array, entered: bool, time_label: str) -> tuple[Chart, ...]:
    shown = thinned(original.size)
    series = (
        Series("Original", shown + 1.0, original[shown], "points", rows=rows[shown]),
        Series("Denoised", shown + 1.0, denoised[shown], colour=colour(0)),
    )
    caption = "Shrinkage smooths rounding and ties. It does not remove gross outliers; the outlier-resistant fits do."
    order = Axis("Events, in the order entered" if entered else "Events, from earliest to latest")
    return (Chart("Original and denoised times", order, Axis(time_label), series, caption),)


def _check(options: Options) -> None:
    if (options["level"] or 0) > DEEPEST_LEVEL:
        raise InputError(
            f"The wavelet level cannot exceed {DEEPEST_LEVEL}. Leave it out to have it chosen from the number of "
            "events."
        )


OPTIONS = (
    Option(
        "wavelet",
        "Wavelet",
        "The paper uses coif4, db2 and sym3.",
        "coif4",
        tuple(dict.fromkeys(("coif4", *PAPER_WAVELETS, *pywt.wavelist(kind="discrete")))),
    ),
    Option(
        "threshold",
        "Threshold",
        "universal smooths the most, sure usually the least.",
        "universal",
        ("universal", "minimax", "sure"),
    ),
    Option("rule", "Rule", "soft shrinks every detail; hard keeps the large ones whole.", "soft", ("soft", "hard")),
    Option(
        "order",
        "Order of the times",
        "entered reproduces the paper, but its result depends on row order.",
        "sorted",
        ("sorted", "entered"),
    ),
    Option(
        "level",
        "Level",
        "Depth of the transform; empty chooses it from the number of events.",
        whole=True,
        advanced=True,
    ),
)

METHODS = tuple(
    Method(
        f"{family.id}-wavelet",
        f"Wavelet-denoised {family.name}",
        Purpose.FIT,
        "For times that are rounded or heavily tied: smooths them before fitting. It removes no outliers.",
        "The {families} fitted by maximum likelihood after wavelet shrinkage of the event times in {order} order "
        "({wavelet}, {threshold} threshold, {rule} rule; Sedeeq 2023), with percentile bootstrap intervals.",
        partial(_estimate, family),
        OPTIONS,
        cluster="Wavelet shrinkage",
        min_events=4,
        family=family,
        zero_moved=family.needs_positive_time,
        fit_many=partial(_fit_many, family),
        resamples=500,
        slow=True,
        check=_check,
    )
    for family in (WEIBULL, GAMMA, GOMPERTZ, LOGNORMAL)
)
