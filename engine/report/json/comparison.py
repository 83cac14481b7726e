"""The comparison of groups, and the baseline table, as JSON."""

from dataclasses import asdict

from engine.cohort.cohort import EVERYONE
from engine.core.estimate import Array
from engine.report.json.regression import hazard_ratios_json
from engine.report.json.values import Json, chi_square, with_se
from engine.results.results import Results
from engine.statistics.baseline import Baseline, BaselineColumn, summarise
from engine.statistics.contrasts import Difference


def _difference(each: Difference) -> Json:
    return {"group": each.group, **with_se(each.gap), "p": each.p}


def comparison_json(results: Results) -> Json | None:
    comparison, names = results.comparison, results.cohort.group_names
    if comparison is None:
        return None
    differences, competing = (
        [{**_difference(each), "time": each.time} for each in comparison.differences],
        bool(results.cohort.competing_names),
    )
    return {
        "control": results.control.name,
        "main": {"name": comparison.main.name, **chi_square(comparison.main.test)},
        **{name: chi_square(test) for name, test in comparison.tests.items()},
        "trend": comparison.trend and chi_square(comparison.trend),
        "gray": comparison.gray and chi_square(comparison.gray),
        "pairwise": [
            {"groups": [names[pair.first], names[pair.second]], **chi_square(pair.test), "p_holm": pair.holm_p}
            for pair in comparison.pairwise
        ],
        "hazard_ratios": hazard_ratios_json(results),
        "rmst_differences": list(map(_difference, comparison.mean_differences)),
        "survival_differences": [] if competing else differences,
        "incidence_differences": differences if competing else [],
    }


def _described(column: BaselineColumn, name: str, counts: Array, missing: int) -> Json:
    if not column.levels:
        return {"name": name, "missing": missing, **asdict(summarise(column.values, counts))}
    levels = [{"level": level, "n": n} for level, n in zip(column.levels, counts, strict=True)]
    return {"name": name, "missing": missing, "levels": levels}


def baseline_json(baseline: Baseline | None) -> list[Json]:
    if baseline is None:
        return []
    return [
        {
            "column": column.name,
            "p": column.test.p,
            "test": column.test.name or None,
            "groups": [
                _described(column, name, counts, missing)
                for name, counts, missing in zip(
                    baseline.groups or [EVERYONE], column.counts.T, column.missing, strict=True
                )
            ],
            "overall": _described(column, EVERYONE, column.counts.sum(axis=1), column.missing.sum()),
        }
        for column in baseline.columns
    ]
