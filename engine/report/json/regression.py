"""Regression models as JSON."""

from collections.abc import Sequence

from engine.core.estimate import Estimate, normal_p
from engine.report.json.values import Json, chi_square, limits, with_se
from engine.report.sections.regression_warnings import fit_warnings
from engine.results.results import Results
from engine.statistics.regression.adjusted import AdjustedCurve
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm
from engine.statistics.regression.subgroups import Subgroup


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


def _model(fit: CoxFit, univariable: Sequence[CoxFit], results: Results) -> Json:
    estimated = fit.columns if fit.terms else ()
    return {
        "status": "failed" if fit.message else "ok",
        "message": fit.message or None,
        "warnings": fit_warnings(fit, results),
        "n": fit.n,
        "rows": fit.rows,
        "events": fit.events,
        "dropped_rows": fit.dropped_rows,
        "ties": fit.conventions.ties,
        "firth": fit.conventions.penalised,
        "robust": fit.conventions.robust,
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
            {"column": column.name, "knots": column.curve.shape.knots.tolist(), "nonlinear_p": column.nonlinear.p}
            for column in estimated
            if column.curve
        ],
    }


def _difference(gap: Estimate) -> Json:
    return {**with_se(gap), "p": normal_p(gap.value / gap.se) if gap.se > 0 else None}


def _adjusted(curve: AdjustedCurve, results: Results) -> Json:
    times = results.times.tolist()
    return {
        "group": curve.group,
        "survival": [{"time": time, **with_se(each)} for time, each in zip(times, curve.at_times, strict=True)],
        "rmst": {"tau": results.tau, **with_se(curve.mean)},
        "survival_differences": [
            {"time": time, **_difference(gap)} for time, gap in zip(times, curve.differences, strict=False)
        ],
        "rmst_difference": _difference(curve.mean_difference) if curve.differences else None,
    }


def _ratio(term: CoxTerm) -> Json:
    return {"group": term.level, **limits(term.hazard_ratio), "p": term.p}


def _subgroup(subgroup: Subgroup, results: Results) -> Json:
    others = [group.name for group in results.groups if group is not results.control]
    return {
        "column": subgroup.column,
        "interaction_p": subgroup.interaction.p,
        "interaction": chi_square(subgroup.interaction),
        "interactions": [{"group": group, **chi_square(test)} for group, test in subgroup.interaction_of.items()],
        "missing": subgroup.missing,
        "levels": [
            {
                "level": level.level,
                "n": level.fit.n,
                "events": level.fit.events,
                "hazard_ratio": limits(level.term(others[0]).hazard_ratio) if len(others) == 1 else None,
                "hazard_ratios": [_ratio(level.term(group)) for group in others],
            }
            for level in subgroup.levels
        ],
    }


def hazard_ratios_json(results: Results) -> list[Json]:
    fit = results.regressions.group_ratios
    return [_ratio(term) for term in (fit.terms if fit else ())]


def regression_json(results: Results) -> Json:
    """The keys that go at the top level of an analysis."""
    found = results.regressions
    return {
        "cox": found.cox
        and {
            **_model(found.cox, found.univariable, results),
            "by_period": [_term(term) for departure in found.departures for term in departure.by_period],
            "adjusted": [_adjusted(curve, results) for curve in found.adjusted],
            "adjusted_message": found.why_not_adjusted or None,
        },
        "fine_gray": found.fine_gray and _model(found.fine_gray, found.fine_gray_univariable, results),
        "subgroups": [_subgroup(subgroup, results) for subgroup in found.subgroups],
    }
