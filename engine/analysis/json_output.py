"""An analysis as JSON."""

from functools import partial, reduce

from engine.analysis.first_page import first_page
from engine.project.analysis import Analysis
from engine.project.options import arguments_for, as_typed
from engine.report.json_values import FORMAT, Json, plain
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.steps.registry import STEPS


def _remedy(remedy: Remedy, analysis: Analysis, among_others: bool) -> Json:
    return {
        "label": remedy.label,
        "option": as_typed(arguments_for(analysis, remedy.changes)),
        "arguments": arguments_for(analysis, remedy.changes, among_others),
    }


def _caution(caution: Caution, analysis: Analysis, among_others: bool) -> Json:
    return {
        "code": caution.code,
        "text": caution.text,
        "subject": caution.subject or None,
        "rows": caution.rows,
        "remedies": [_remedy(remedy, analysis, among_others) for remedy in caution.remedies],
    }


def _merged(whole: Json, more: Json) -> Json:
    """A step may add to another's object or list, and to each of `groups`."""
    for key, value in more.items():
        if key not in whole:
            whole[key] = value
        elif key == "groups":
            whole[key] = [_merged(*pair) for pair in zip(whole[key], value, strict=True)]
        else:
            whole[key] = _merged(whole[key], value) if isinstance(value, dict) else [*whole[key], *value]
    return whole


def analysis_json(results: Results, among_others: bool = False) -> Json:
    review, written = results.review, partial(_caution, analysis=results.analysis, among_others=among_others)
    common = {
        "format": FORMAT,
        "name": results.analysis.title,
        "summary": first_page(results).paragraphs,
        "cautions": [written(caution) for caution in review.cautions],
        "dismissed": [{**written(caution), "reason": reason} for caution, reason in review.dismissed],
    }
    return plain(reduce(_merged, (step.json(results) for step in STEPS), common))
