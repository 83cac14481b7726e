"""The models as JSON."""

from engine.core.words import counted, inline, listed, number, p_value, row_list, was_or_were
from engine.report.json_values import Json, chi_square, limits, with_p, with_se
from engine.results.regression.words import conventions_json
from engine.results.results import Results
from engine.statistics.regression.adjusted import AdjustedCurve
from engine.statistics.regression.fit import EVENTS_PER_TERM, CoxFit
from engine.statistics.regression.model import CoxTerm
from engine.statistics.regression.proportional import not_proportional
from engine.steps.cox.result import Cox, Regression


def _dropped(fit: CoxFit) -> str:
    lacking = listed((inline(name) for name, _ in fit.missing), last="or")
    count, noun = (fit.dropped, "patient") if fit.dropped else (len(fit.dropped_rows), "row")
    return (
        f"{counted(count, noun)} with {lacking} missing {was_or_were(count)} dropped from the model: "
        f"{row_list(fit.dropped_rows)}."
    )


def _warnings(fit: CoxFit, results: Results) -> list[str]:
    """The window and the reports show the cautions instead."""
    warnings = [_dropped(fit)] if fit.dropped_rows else []
    if fit.has_few_events:
        warnings.append(
            f"There are few events per term ({number(fit.events / len(fit.terms), 2)}; at least {EVENTS_PER_TERM} is "
            "usual), so the hazard ratios are unstable."
        )
    warnings += [
        f"One unit of {inline(term.name)} is too large a step for a meaningful hazard ratio. "
        "Give its ratio per a smaller unit."
        for term in fit.terms
        if term.step_too_large
    ]
    warnings += [
        f"The effect of {inline(column.name)} changes over time (test of proportional hazards, "
        f"{p_value(column.proportional.p)}), so its hazard ratio is only an average over follow-up."
        for column in not_proportional(fit, results.cohort.group_column)
    ]
    return [*warnings, *fit.notes, *results[Cox].notes]


def _term(term: CoxTerm) -> Json:
    return {
        "name": term.name,
        "column": term.covariate,
        "reference": term.reference or None,
        "per": None if term.level or term.bend is not None else term.per,
        "period": {"start": term.period.start, "end": term.period.end} if term.period else None,
        "coef": term.coefficient.value,
        "se": term.coefficient.se,
        "p": term.p,
        "hazard_ratio": limits(term.hazard_ratio),
    }


def _model(model: Regression, results: Results) -> Json:
    fit, univariable = model.fit, model.univariable
    estimated = fit.columns if fit.terms else ()
    return {
        "status": "failed" if fit.message else "ok",
        "message": fit.message or None,
        "warnings": _warnings(fit, results),
        "n": fit.n,
        "rows": fit.rows,
        "events": fit.events,
        "dropped_rows": fit.dropped_rows,
        **conventions_json(fit),
        "loglik": fit.loglik,
        "overall": chi_square(fit.overall),
        "concordance": fit.concordance,
        "ph_p": fit.proportional.p,
        "ph_tests": [
            {"name": each.name, **chi_square(each.proportional)} for each in estimated if each.proportional.df
        ],
        "terms": [_term(term) for term in fit.terms],
        "univariable": [
            {**_term(term), "n": each.n, "events": each.events} for each in univariable for term in each.terms
        ],
        "tests": [{"column": column.name, **chi_square(column.test)} for column in estimated],
        "levels": [
            {"column": column.name, "level": count.level, "n": count.n, "events": count.events}
            for column in fit.columns
            for count in column.levels
        ],
        "splines": [
            {"column": column.name, "knots": column.curve.knots.tolist(), "nonlinear_p": column.nonlinear.p}
            for column in estimated
            if column.curve
        ],
    }


def _adjusted(curve: AdjustedCurve, results: Results) -> Json:
    times = results.times.tolist()
    return {
        "group": curve.group,
        "survival": [{"time": time, **with_se(each)} for time, each in zip(times, curve.at_times, strict=True)],
        "rmst": {"tau": results.tau, **with_se(curve.mean)},
        "survival_differences": [
            {"time": time, **with_p(gap)} for time, gap in zip(times, curve.differences, strict=False)
        ],
        "rmst_difference": with_p(curve.mean_difference) if curve.differences else None,
    }


def as_json(results: Results) -> Json:
    if (found := results.get(Cox)) is None:
        return {"cox": None, "fine_gray": None}
    return {
        "cox": {
            **_model(found.main, results),
            "by_period": [_term(term) for departure in found.departures for term in departure.by_period],
            "adjusted": [_adjusted(curve, results) for curve in found.adjusted],
            "adjusted_message": found.why_not_adjusted or None,
        },
        "fine_gray": found.fine_gray and _model(found.fine_gray, results),
    }
