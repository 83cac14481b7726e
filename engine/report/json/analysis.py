"""An analysis as JSON."""

from dataclasses import asdict

from engine.report.content import ArrayRows
from engine.report.json.data import data_json
from engine.report.json.fits import fit_json
from engine.report.json.regression import hazard_ratios_json, regression_json
from engine.report.json.values import FORMAT, Json, chi_square, limits, plain, with_se
from engine.report.sections import summary
from engine.report.sections.model_text import suspect_warnings
from engine.results.results import GroupResults, Results


def _group(group: GroupResults, results: Results) -> Json:
    life_table = asdict(group.life_table) if group.life_table else {}
    return {
        "name": group.name,
        "n": group.sample.n,
        "events": group.sample.events,
        "median_follow_up": limits(group.median_follow_up),
        "rmst": {"tau": results.tau, **with_se(group.restricted_mean)},
        "fits": [fit_json(fit, group, results.times) for fit in group.fits],
        "suspect_rows": group.suspects.rows if group.suspects else [],
        "life_table": [dict(zip(life_table, row, strict=True)) for row in ArrayRows(*life_table.values())]
        if life_table
        else [],
        "wavelet_comparison": [fit_json(fit, group, results.times) for fit in group.wavelet_comparison],
    }


def _comparison(results: Results) -> Json | None:
    comparison, names = results.comparison, results.cohort.group_names
    if comparison is None:
        return None
    return {
        **{name: chi_square(test) for name, test in comparison.tests.items()},
        "pairwise": [
            {"groups": [names[pair.first], names[pair.second]], **chi_square(pair.test), "p_holm": pair.holm_p}
            for pair in comparison.pairwise
        ],
        "rmst_differences": [
            {"group": each.group, **with_se(each.gap), "p": each.p} for each in comparison.mean_differences
        ],
    }


def analysis_json(results: Results) -> Json:
    cohort, regression = results.cohort, regression_json(results)
    comparison = _comparison(results)
    return plain(
        {
            "format": FORMAT,
            "name": results.analysis.title,
            "data": {**data_json(cohort), "notes": [*cohort.notes, *results.notes, *suspect_warnings(results)]},
            "summary": summary.paragraphs(results),
            "cautions": [
                {"code": caution.code, "text": caution.text, "rows": caution.rows}
                for caution in results.review.cautions
            ],
            "groups": [_group(group, results) for group in results.groups],
            "comparison": comparison and {**comparison, "hazard_ratios": hazard_ratios_json(results)},
            **regression,
        }
    )
