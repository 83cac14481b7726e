"""The fitted curves, as a step, with their JSON and lines of R."""

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.chart import multiples, round_step
from engine.core.estimate import Array, Estimate
from engine.core.features import ANY_FOLLOW_UP
from engine.core.words import listed
from engine.methods.method import Purpose
from engine.report.json_values import Json, limits, with_se
from engine.report.r_script import Script
from engine.results.results import Results
from engine.results.step import Offer, Step
from engine.steps.curves.result import Curves
from engine.steps.fits import cautions, methods, pages, run, text
from engine.steps.fits.at_times import Reading, readings
from engine.steps.fits.result import Fit, Fits, GroupFits, each_fit


def _reading(reading: Reading) -> Json:
    survival = {"time": reading.time, **limits(reading.survival)}
    envelope = dict(zip(("envelope_low", "envelope_high"), reading.envelope or (), strict=False))
    return {**survival, "at_risk": reading.at_risk, "extrapolated": reading.extrapolated, **envelope}


def _fit(fit: Fit, group: GroupFits, times: Array) -> Json:
    model, goodness = fit.model, fit.goodness
    return {
        "method": fit.method.id,
        "options": dict(fit.options),
        "status": "ok" if model else "failed",
        "message": fit.message or None,
        "warnings": fit.warnings,
        "interval": model.interval if model else None,
        "parameters": {name: with_se(estimate) for name, estimate in model.parameters.items()} if model else {},
        "statistics": fit.statistics,
        "statistics_left_out": dict(goodness.left_out) if goodness else {},
        "chi2_bins": [
            {"from": low, "to": high, "observed": seen, "expected": bins.expected}
            for bins in ([goodness.bins] if goodness and goodness.bins else [])
            for low, high, seen in zip(bins.edges[:-1], bins.edges[1:], bins.observed, strict=True)
        ],
        "median": limits(model.median if model else Estimate()),
        "outlier_rows": model.outlier_rows if model else [],
        "survival": list(map(_reading, readings(model, group.sample, times))) if model else [],
    }


def _evenly_spaced_times(cohort: Cohort) -> Array:
    """The default of the JSON's survival tables, which scripts rely on."""
    last = max(min(sample.last_time for sample in cohort.groups.values()), cohort.sample.last_time / 2)
    return np.array(multiples(0, last, round_step(last, 10))[1:] or [0.0])


def _json(results: Results) -> Json:
    if (found := results.get(Fits)) is None:
        return {}
    cohort = results.cohort
    times = results.times if results.plan.times or cohort.scope.report_unit else _evenly_spaced_times(cohort)
    return {
        "data": {"notes": [each.text for each in results.review.cautions if each.code == cautions.suspect_times.code]},
        "groups": [
            {
                "fits": [_fit(fit, group, times) for fit in group.fits],
                "suspect_rows": group.suspects.rows if group.suspects else [],
                "wavelet_comparison": [_fit(fit, group, times) for fit in group.wavelet_comparison],
            }
            for group in found.groups
        ],
    }


def _script(results: Results, script: Script) -> None:
    fitted = (fit.method for _, fit in each_fit(results) if fit.model)
    if names := dict.fromkeys(method.name for method in fitted if method.purpose is not Purpose.DESCRIBE):
        script.omit(
            f"the fitted curves ({listed(names, 50)}); of these, survreg has only the exponential, Weibull, "
            "lognormal and log-logistic by maximum likelihood"
        )


FITS = Step(
    finding=Fits,
    offer=Offer("fitted curve", ANY_FOLLOW_UP, asked=lambda cohort, plan: True),  # each method declines for itself
    needs=(Curves,),
    slow=run.is_slow,
    run=run.run,
    finish=run.with_bootstraps,
    json=_json,
    first_page=text.first_page,
    parts=pages.PARTS,
    methods=methods.sentences,
    facts=methods.facts,
    script=_script,
    checks=(cautions.suspect_times, cautions.plateau),
)
