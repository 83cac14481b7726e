"""Regression models as JSON."""

from engine.regression.cox import CoxFit
from engine.report.json.values import Json, chi_square, limits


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
