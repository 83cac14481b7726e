"""Fits the regression models that an analysis calls for."""

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array
from engine.core.progress import Progress
from engine.project.plan import Plan
from engine.regression.cox import fit_cox
from engine.results.regressions import Regressions


def regress(cohort: Cohort, plan: Plan, times: Array, tau: float, progress: Progress) -> Regressions:
    """`times` and `tau` are those of the survival table and the restricted mean."""
    cox = fit_cox(cohort.sample, cohort.covariates, plan.level, progress) if cohort.covariates else None
    return Regressions(
        cox=cox,
        dropped=(("Cox regression", cohort.sample.patient_count - cox.n, cox.n),) if cox else (),
        group_ratios=fit_cox(cohort.sample, [cohort.group_covariate], plan.level) if len(cohort.groups) > 1 else None,
    )
