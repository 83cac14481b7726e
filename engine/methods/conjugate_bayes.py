"""Bayes for the Weibull distribution with known shape, under one prior or a set (Al-Doori and Mannaa)."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.chart import Axis, Chart, Series, colour
from engine.core.errors import FitFailure, InputError
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.words import level_percent, number, p_value
from engine.distributions import WEIBULL
from engine.distributions.burr import BURR
from engine.methods.curves import SURVIVAL_AXIS, kaplan_meier_series
from engine.methods.maximum_likelihood import best_distribution
from engine.methods.method import CREDIBLE, Context, Method, Model, Purpose
from engine.methods.options import Option, Options, Scale
from engine.methods.weibull_prior import LOG_LOG_2, NO_EVIDENCE, Evidence, PriorBox
from engine.numerics.batch import Batch

CONFLICT_LEVEL = 0.05
MEANINGS = {
    "shape": "The Weibull shape, taken as known",
    "lambda": "The posterior mean of lambda in S = exp(-t^shape / lambda)",
    "scale": "lambda^(1/shape): the time by which 63% have had the event",
    "lambda_low": "The lowest posterior mean of lambda over the set of priors",
    "lambda_high": "The highest posterior mean of lambda over the set of priors",
}


def _ends(options: Options, key: str) -> tuple[float, float] | None:
    """The range given for a key; a single value is a range of one point."""
    keys = (key, key) if key in options else (f"{key}_low", f"{key}_high")
    low, high = (options[name] for name in keys)
    if low is None and high is None:
        return None
    if low is None or high is None:
        raise InputError(f"The prior needs both ends of a range. Give {keys[0]} and {keys[1]}.")
    if low > high:
        raise InputError(
            f"The prior's range runs backwards, from {number(low)} to {number(high)} ({keys[0]}, {keys[1]}). "
            "Swap its ends."
        )
    return low, high


def _check(example: str, options: Options) -> None:
    if _ends(options, "y0") and _ends(options, "prior_median"):
        raise InputError("The prior is stated twice, as a median and as y0. Keep one of them.")
    if not (_ends(options, "n0") and (_ends(options, "y0") or _ends(options, "prior_median"))):
        raise InputError(
            "This method needs your prior: an expected median survival, and its worth in patients.",
            hint=f"For example: --method {example} (y0 may replace the median).",
        )


def _box(options: Options, shape: float) -> PriorBox:
    n0, y0, median = (_ends(options, key) for key in ("n0", "y0", "prior_median"))
    low, high = np.log(y0) if y0 else shape * np.log(median or ()) - LOG_LOG_2
    assert n0 is not None
    return PriorBox(shape, n0, (float(low), float(high)))


def _shape(sample: Sample, options: Options) -> float:
    if options["shape"] is not None:
        return float(options["shape"])
    try:
        return best_distribution(WEIBULL, Batch.of(sample)).named["shape"]
    except FitFailure as failure:
        raise FitFailure(
            f"The shape cannot be estimated from these data, so give it (1 means a constant risk). {failure}"
        ) from None


def _conflict_sentence(p: float, longer: bool) -> str:
    return (
        f"Your patients {'lived much longer than' if longer else 'had much shorter survival than'} the prior expected "
        f"(prior-data conflict, {p_value(p)}). The result is a compromise between the two: "
        "reconsider the prior, or give it less weight."
    )


def _estimate(robust: bool, sample: Sample, options: Options, context: Context) -> Model:
    shape, tally = _shape(sample, options), sample.tally
    relative = (tally.time / (sample.last_time or 1)) ** shape
    evidence = Evidence(
        sample.events, float(shape * np.log(sample.last_time) + np.log(relative @ (tally.events + tally.censored)))
    )
    box = _box(options, shape)
    posterior = box.midpoint(evidence)
    logs = np.array([posterior.log_y, *posterior.log_limits(context.level)])
    mean, lower, upper = np.exp(logs).tolist()
    parameters = {
        "shape": Estimate(shape),
        "lambda": Estimate(mean, lower, upper, mean / math.sqrt(posterior.n - 1) if posterior.n > 1 else math.nan),
        "scale": Estimate(*np.exp(logs / shape).tolist()),
    }
    if robust:
        low, high = np.exp(box.log_mean_range(evidence)).tolist()
        parameters |= {"lambda_low": Estimate(low), "lambda_high": Estimate(high)}

    p, longer = box.conflict(evidence)
    before, after = box.lowest.log_paper_spread, evidence.update(box.lowest).log_paper_spread
    warnings = [_conflict_sentence(p, longer)] if p < CONFLICT_LEVEL else []
    if options["shape"] is None:
        warnings.append(
            f"The shape ({number(shape)}) was estimated from the data and then taken as known, so the intervals leave "
            "out its uncertainty."
        )
    if not 0 < mean < math.inf:
        warnings.append(
            "lambda is too extreme a number to show in this unit of time. The scale and the curve are unaffected."
        )
        parameters = {name: Estimate() if name.startswith("lambda") else value for name, value in parameters.items()}
    model = Model.parametric(posterior.predictive)
    return replace(
        model,
        median=Estimate(model.median.value, *np.exp((logs[1:] + LOG_LOG_2) / shape).tolist()),
        band=partial(posterior.band, level=context.level),
        interval=CREDIBLE,
        parameters=parameters,
        meanings=MEANINGS,
        statistics={"conflict_p": p, "paper_conflict": math.nan if math.isnan(before) else int(after < before)},
        warnings=tuple(warnings),
        envelope=partial(box.envelope, evidence) if robust else None,
        charts=partial(_chart, box, evidence, sample, context.level, robust),
    )


def _prior_series(box: PriorBox, times: Array, robust: bool) -> Series:
    series = Series("Prior", times, box.midpoint(NO_EVIDENCE).predictive.survival(times), colour=colour(4), dash=1)
    if robust:
        return replace(series, label="Prior, with the envelope of the set", band=box.envelope(NO_EVIDENCE, times))
    return series


def _chart(
    box: PriorBox, evidence: Evidence, sample: Sample, level: float, robust: bool, time_label: str
) -> tuple[Chart, ...]:
    posterior = box.midpoint(evidence)
    times = np.linspace(0, 1.1 * (sample.last_time or 1), 200)
    series = [
        _prior_series(box, times, robust),
        kaplan_meier_series(sample, "Data (Kaplan-Meier)"),
        Series(
            f"Posterior, with {level_percent(level)} credible band",
            times,
            posterior.predictive.survival(times),
            colour=colour(0),
            band=posterior.band(times, level),
        ),
    ]
    caption = "The posterior combines the prior with the data."
    if robust:
        low, high = box.envelope(evidence, times)
        series += [
            Series("Envelope, low", times, low, colour=colour(1), dash=2),
            Series("Envelope, high", times, high, colour=colour(1), dash=2),
        ]
        caption += (
            " The envelope is the range of the estimate over your set of priors. "
            "It is not a confidence or credible interval."
        )
    return (
        Chart("Prior, data and posterior", Axis(time_label, (0, times[-1])), SURVIVAL_AXIS, tuple(series), caption),
    )


def _preview(robust: bool, options: Options, time_label: str) -> Chart:
    box = _box(options, options["shape"] or 1.0)
    times = np.linspace(
        0, np.exp(min((box.log_y0[1] + LOG_LOG_2) / box.shape, 600)) * (1 + 2.5 / max(box.shape, 0.5)), 150
    )
    with np.errstate(all="ignore"):
        series = _prior_series(box, times, robust)
    if not robust:
        series = replace(series, label="Prior, with 95% credible band", band=box.lowest.band(times, 0.95))
    caption = "" if options["shape"] else "Drawn for a constant risk; the analysis takes the shape from your data."
    return Chart("Your prior", Axis(time_label, (0, times[-1])), SURVIVAL_AXIS, (series,), caption)


PRIOR_OPTIONS = (
    Option(
        "prior_median",
        "Expected median",
        "The median survival that you expect, in the report's unit.",
        time=Scale.LINEAR,
    ),
    Option("n0", "Worth in patients", "How many patients' worth of evidence that belief is."),
    Option(
        "y0",
        "y0",
        "The prior mean of lambda, in place of the median: median^shape / ln 2.",
        advanced=True,
        time=Scale.POWER_OF_SHAPE,
    ),
)
RANGE_OPTIONS = tuple(
    replace(option, key=f"{option.key}_{end}", label=f"{option.label}, {end}")
    for option in PRIOR_OPTIONS
    for end in ("low", "high")
)
SHAPE = Option("shape", "Weibull shape", "Empty takes it from the data; 1 is a constant risk.", advanced=True)

_method = partial(Method, purpose=Purpose.PRIOR, family=BURR, zero_moved=True)
DESCRIPTION = (
    "A Weibull model with known shape was fitted under {prior} (Al-Doori and Mannaa), with equal-tailed credible "
    "intervals. Prior-data conflict was assessed by the two-sided prior-predictive tail probability."
)

METHODS = (
    _method(
        id="weibull-bayes",
        name="Weibull with your prior",
        help="Combines a small sample with what you already know, and tells you if the two disagree.",
        description=DESCRIPTION.replace("{prior}", "a conjugate inverse-gamma prior ({settings})"),
        options=(*PRIOR_OPTIONS, SHAPE),
        estimate=partial(_estimate, False),
        preview=partial(_preview, False),
        check=partial(_check, "weibull-bayes:prior_median=12,n0=5"),
        phrase="I expect a median survival of {prior_median} {unit},\nand that belief is worth {n0} patients.",
    ),
    _method(
        id="weibull-robust-bayes",
        name="Weibull with a range of priors",
        help="For prior knowledge that you can only give as a range; shows how much the choice within it matters.",
        description=DESCRIPTION.replace("{prior}", "a set of conjugate inverse-gamma priors ({settings})"),
        options=(*RANGE_OPTIONS, SHAPE),
        estimate=partial(_estimate, True),
        preview=partial(_preview, True),
        check=partial(_check, "weibull-robust-bayes:prior_median_low=12,prior_median_high=18,n0_low=5,n0_high=10"),
        phrase=(
            "I expect a median survival of {prior_median_low} to {prior_median_high} {unit},\nand that belief is "
            "worth {n0_low} to {n0_high} patients."
        ),
    ),
)
