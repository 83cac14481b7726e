"""Regression models as JSON."""

from engine.regression.cox import CoxFit
from engine.report.json.values import Json, chi_square, limits
from engine.results.results import Results


def cox_json(cox: CoxFit) -> Json:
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
        "ph_tests": [{"name": name, **chi_square(test)} for name, test in cox.proportional_by_covariate],
        "terms": [
            {
                "name": term.name,
                "reference": term.reference or None,
                "coef": term.coefficient.value,
                "se": term.coefficient.se,
                "p": term.p,
                "hazard_ratio": limits(term.hazard_ratio),
            }
            for term in cox.terms
        ],
    }


def hazard_ratios_json(results: Results) -> list[Json]:
    fit = results.regressions.group_ratios
    return [{"group": term.level, **limits(term.hazard_ratio), "p": term.p} for term in (fit.terms if fit else ())]


def regression_json(results: Results) -> Json:
    """The keys that go at the top level of an analysis."""
    cox = results.regressions.cox
    return {"cox": cox_json(cox) if cox else None}
