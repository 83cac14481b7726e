"""An analysis as JSON."""

from dataclasses import asdict

from engine.core.estimate import Array
from engine.project.options import arguments_for, as_typed
from engine.report.content import ArrayRows
from engine.report.json.comparison import baseline_json, comparison_json
from engine.report.json.data import data_json
from engine.report.json.fits import fit_json
from engine.report.json.regression import regression_json
from engine.report.json.values import FORMAT, Json, limits, plain, with_se
from engine.report.sections import summary
from engine.results.caution import Caution, Remedy
from engine.results.results import GroupResults, Results
from engine.results.support import evenly_spaced_times


def _incidence(group: GroupResults, results: Results) -> list[Json]:
    causes = (results.wording.event_name or "event", *results.cohort.competing_names)
    return [
        {
            "cause": cause,
            "events": curve.events,
            "points": [{"time": time, **with_se(curve.at(time))} for time in results.times.tolist()],
        }
        for cause, curve in zip(causes, group.incidence, strict=False)
    ]


def _group(group: GroupResults, results: Results, times: Array) -> Json:
    life_table = asdict(group.life_table) if group.life_table else {}
    return {
        "name": group.name,
        "n": group.sample.patient_count,
        "events": group.sample.events,
        "median_follow_up": limits(group.median_follow_up),
        "rmst": {"tau": results.tau, **with_se(group.restricted_mean)},
        "rate": {"person_time": group.rate.person_time, **limits(group.rate.rate)},
        "incidence": _incidence(group, results),
        "mean_count": [{"time": time, **with_se(group.mean_count.at(time))} for time in results.times.tolist()]
        if group.mean_count
        else [],
        "fits": [fit_json(fit, group, times) for fit in group.fits],
        "suspect_rows": group.suspects.rows if group.suspects else [],
        "life_table": [dict(zip(life_table, row, strict=True)) for row in ArrayRows(*life_table.values())]
        if life_table
        else [],
        "wavelet_comparison": [fit_json(fit, group, times) for fit in group.wavelet_comparison],
    }


def _remedy(remedy: Remedy, results: Results) -> Json:
    arguments = arguments_for(results.analysis, remedy.changes)
    return {"label": remedy.label, "option": as_typed(arguments), "arguments": arguments}


def _caution(caution: Caution, results: Results) -> Json:
    return {
        "code": caution.code,
        "text": caution.text,
        "subject": caution.subject or None,
        "rows": caution.rows,
        "remedies": [_remedy(remedy, results) for remedy in caution.remedies],
    }


def analysis_json(results: Results) -> Json:
    cohort, review = results.cohort, results.review
    times = results.times if results.plan.times or cohort.scope.report_unit else evenly_spaced_times(cohort)
    suspects = [caution.text for caution in review.cautions if caution.code == "suspect-times"]
    return plain(
        {
            "format": FORMAT,
            "name": results.analysis.title,
            "data": {
                **data_json(cohort),
                "median_follow_up": limits(results.median_follow_up),
                "notes": [*cohort.notes, *results.notes, *suspects],
            },
            "summary": summary.paragraphs(results),
            "cautions": [_caution(caution, results) for caution in review.cautions],
            "dismissed": [{**_caution(caution, results), "reason": reason} for caution, reason in review.dismissed],
            "baseline": baseline_json(results.baseline),
            "groups": [_group(group, results, times) for group in results.groups],
            "comparison": comparison_json(results),
            **regression_json(results),
        }
    )
