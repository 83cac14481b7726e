"""A term that does not vary, as after a condition on that very column, leaves no model."""

import numpy as np

from engine.core.words import listed
from engine.results.caution import Caution
from engine.results.regression_words import column_name
from engine.results.results import Results
from engine.review.check import Check
from engine.review.regression.remedies import removal

CODE = "constant-term"


def _find(results: Results) -> list[Caution] | None:
    cox, cohort = results.regressions.cox, results.cohort
    if cox is None or not cox.message:
        return None if cox is None else []
    complete = np.all([~np.isnan(covariate.values) for covariate in cohort.covariates], axis=0)
    terms = {term.column for term in cohort.roles.terms} - {cohort.roles.exposure}
    constant = [
        each.name
        for each in cohort.covariates
        if each.name in terms and complete.any() and not np.ptp(each.values[complete])
    ]
    if not constant:
        return None
    names, one = listed(column_name(results, name) for name in constant), len(constant) == 1
    text = (
        f"Every patient here has the same value of {names}, so the Cox model cannot be fitted. "
        f"Remove {'that term' if one else 'those terms'}, which {'has' if one else 'have'} nothing left to adjust for."
    )
    return [Caution(CODE, text, (removal(results, *constant),))]


CHECK = Check(CODE, "Every term of the Cox model varies.", _find)
