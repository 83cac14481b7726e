"""Results as JSON. Scripts depend on these names: add to them, and rename none."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

import numpy as np

from engine.comparison.cox import CoxFit
from engine.comparison.rank_tests import ChiSquare
from engine.estimate import Array, Estimate
from engine.methods.method import Method
from engine.methods.registry import find_method
from engine.report import summary
from engine.report.content import ArrayRows
from engine.report.readings import readings
from engine.results import Fit, GroupResults, Results
from engine.simulation import like_mine
from engine.simulation.design import Cell
from engine.simulation.measures import Mean, Sums
from engine.simulation.run import StudyResults

FORMAT = 1
Json = dict[str, Any]


def _plain(value: Any) -> Any:
    """Ordinary Python values, with None for what cannot be estimated."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _limits(estimate: Estimate) -> Json:
    return {"estimate": estimate.value, "lower": estimate.lower, "upper": estimate.upper}


def _with_se(estimate: Estimate) -> Json:
    return {**_limits(estimate), "se": estimate.se}


def _test(test: ChiSquare) -> Json:
    return {"statistic": test.statistic, "df": test.df, "p": test.p}


def _fit(fit: Fit, group: GroupResults, times: Array) -> Json:
    model, goodness = fit.model, fit.goodness
    return {
        "method": fit.method.id,
        "options": dict(fit.options),
        "status": "ok" if model else "failed",
        "message": fit.message or None,
        "warnings": fit.warnings,
        "interval": model.interval if model else None,
        "parameters": {name: _with_se(estimate) for name, estimate in model.parameters.items()} if model else {},
        "statistics": fit.statistics,
        "statistics_left_out": dict(goodness.left_out) if goodness else {},
        "chi2_bins": [
            {"from": low, "to": high, "observed": seen, "expected": bins.expected}
            for bins in ([goodness.bins] if goodness and goodness.bins else [])
            for low, high, seen in zip(bins.edges[:-1], bins.edges[1:], bins.observed, strict=True)
        ],
        "median": _limits(model.median if model else Estimate()),
        "outlier_rows": model.outlier_rows if model else [],
        "survival": [
            {
                "time": reading.time,
                **_limits(reading.survival),
                "at_risk": reading.at_risk,
                "extrapolated": reading.extrapolated,
            }
            | dict(zip(("envelope_low", "envelope_high"), reading.envelope or (), strict=False))
            for reading in (readings(model, group.sample, times) if model else ())
        ],
    }


def _group(group: GroupResults, results: Results) -> Json:
    life_table = asdict(group.life_table) if group.life_table else {}
    return {
        "name": group.name,
        "n": group.sample.n,
        "events": group.sample.events,
        "median_follow_up": _limits(group.median_follow_up),
        "rmst": {"tau": results.tau, **_with_se(group.restricted_mean)},
        "fits": [_fit(fit, group, results.times) for fit in group.fits],
        "suspect_rows": group.suspects.rows if group.suspects else [],
        "life_table": [dict(zip(life_table, row, strict=True)) for row in ArrayRows(*life_table.values())]
        if life_table
        else [],
        "wavelet_comparison": [_fit(fit, group, results.times) for fit in group.wavelet_comparison],
    }


def _comparison(results: Results) -> Json | None:
    comparison, names = results.comparison, results.cohort.group_names
    if comparison is None:
        return None
    return {
        **{name: _test(test) for name, test in comparison.tests.items()},
        "pairwise": [
            {"groups": [names[pair.first], names[pair.second]], **_test(pair.test), "p_holm": pair.holm_p}
            for pair in comparison.pairwise
        ],
        "rmst_differences": [{"group": name, **_with_se(gap), "p": p} for name, gap, p in comparison.mean_differences],
    }


def _cox(cox: CoxFit) -> Json:
    return {
        "status": "failed" if cox.message else "ok",
        "message": cox.message or None,
        "warnings": cox.warnings,
        "n": cox.n,
        "events": cox.events,
        "dropped_rows": cox.dropped_rows,
        "loglik": cox.loglik,
        "concordance": cox.concordance,
        "ph_p": cox.proportional.p,
        "ph_tests": [{"name": name, **_test(test)} for name, test in cox.proportional_by_covariate],
        "terms": [
            {
                "name": term.name,
                "reference": term.reference or None,
                "coef": term.coefficient.value,
                "se": term.coefficient.se,
                "p": term.p,
                "hazard_ratio": _limits(term.hazard_ratio),
            }
            for term in cox.terms
        ],
    }


def analysis_json(results: Results) -> Json:
    cohort = results.cohort
    data = {
        "n": cohort.sample.n,
        "events": cohort.sample.events,
        "unit": cohort.unit or None,
        "excluded": [{"row": problem.row, "reason": problem.reason} for problem in cohort.excluded],
        "notes": [*cohort.notes, *results.notes, *summary.suspect_warnings(results)],
    }
    groups = [_group(group, results) for group in results.groups]
    cox = _cox(results.cox) if results.cox else None
    return _plain(
        {
            "format": FORMAT,
            "data": data,
            "summary": summary.paragraphs(results),
            "groups": groups,
            "comparison": _comparison(results),
            "cox": cox,
        }
    )


def _simulated_method(cell: Cell, sums: Sums, at: int) -> Json:
    choice, means = cell.choices[at], {"coverage": Mean(), **sums.methods[at]}
    entry: Json = {
        "method": choice.method,
        "options": find_method(choice.method).resolve(choice.options),
        "failures": sums.failures(at),
        "parameters": {},
    }
    for key, mean in means.items():
        measure = {"estimate": mean.estimate, "mc_se": mean.mc_se} | (
            {"printed": cell.printed[at, key]} if (at, key) in cell.printed else {}
        )
        parameter, _, kind = key.rpartition(".")
        if kind in ("bias", "mse"):
            entry["parameters"].setdefault(parameter, {})[kind] = measure
        else:
            entry[key] = measure
    return entry


def study_json(results: StudyResults) -> Json:
    study = results.study
    cells = [
        {
            "n": cell.n,
            "design": {
                "case": cell.case or None,
                **{
                    name: part.label if (part := getattr(cell, name)) else None
                    for name in ("truth", "censoring", "contamination")
                },
                "follow_up": cell.end,
            },
            "methods": [_simulated_method(cell, sums, at) for at in range(len(cell.choices))],
        }
        for cell, sums in results.cells
    ]
    advice = (
        {"recommendation": like_mine.recommendation(results)}
        if study.title == like_mine.TITLE and results.complete
        else {}
    )
    return _plain(
        {
            "format": FORMAT,
            "replicates": study.replicates,
            "seed": study.seed,
            "complete": results.complete,
            "cells": cells,
            **advice,
        }
    )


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
    return _plain({"format": FORMAT, "methods": listing})
