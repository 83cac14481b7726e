"""An analysis as JSON."""

from dataclasses import asdict

from engine.report.content import ArrayRows
from engine.report.json.fits import fit_json
from engine.report.json.regression import cox_json
from engine.report.json.values import FORMAT, Json, chi_square, limits, plain, with_se
from engine.report.sections import summary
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
        "rmst_differences": [{"group": name, **with_se(gap), "p": p} for name, gap, p in comparison.mean_differences],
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
    cox = cox_json(results.cox) if results.cox else None
    return plain(
        {
            "format": FORMAT,
            "data": data,
            "summary": summary.paragraphs(results),
            "groups": groups,
            "comparison": _comparison(results),
            "cox": cox,
        }
    )
