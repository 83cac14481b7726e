"""A fitted method, and the list of methods, as JSON."""

from collections.abc import Iterable

from engine.core.estimate import Array, Estimate
from engine.methods.method import Method
from engine.report.json.values import FORMAT, Json, limits, plain, with_se
from engine.report.readings import readings
from engine.results.fits import Fit
from engine.results.results import GroupResults


def fit_json(fit: Fit, group: GroupResults, times: Array) -> Json:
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
        "survival": [
            {
                "time": reading.time,
                **limits(reading.survival),
                "at_risk": reading.at_risk,
                "extrapolated": reading.extrapolated,
            }
            | dict(zip(("envelope_low", "envelope_high"), reading.envelope or (), strict=False))
            for reading in (readings(model, group.sample, times) if model else ())
        ],
    }


def methods_json(methods: Iterable[Method]) -> Json:
    listing = [
        {
            "id": method.id,
            "name": method.name,
            "help": method.help,
            "options": [
                {"key": option.key, "help": option.help, "default": option.default, "choices": option.choices}
                for option in method.options
            ],
        }
        for method in methods
    ]
    return plain({"format": FORMAT, "methods": listing})
