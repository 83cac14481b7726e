"""Fits the regression models that an analysis calls for."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array, Estimate
from engine.core.progress import Progress, portion
from engine.project.plan import Plan
from engine.results.regressions import Regressions
from engine.results.support import LEAST_PATIENTS
from engine.statistics.regression.adjusted import AdjustedCurve, adjusted_curves
from engine.statistics.regression.cox import Fitting, Solved, fit_model
from engine.statistics.regression.departures import departure
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.groups import fit_groups
from engine.statistics.regression.model import CoxModel
from engine.statistics.regression.proportional import not_proportional
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.subdistribution import has_small_strata
from engine.statistics.regression.subgroups import subgroup

MOST_ADJUSTED_STRATA = 100


def _univariable(setup: Setup, cohort: Cohort, whole: CoxFit, progress: Progress) -> tuple[CoxFit, ...]:
    if len(cohort.covariates) == 1:
        return (whole,)
    return tuple(
        fit_model(setup, [covariate], portion(progress, at, len(cohort.covariates))).with_tests().fit
        for at, covariate in enumerate(cohort.covariates)
    )


def _why_not_adjusted(cohort: Cohort, solved: Solved) -> str:
    sample, strata = solved.setup.sample, solved.setup.strata
    if cohort.competing_names:
        return "with competing events, since they would show survival in a world without those events"
    if sample.clustered:
        return "with clustered rows, since their intervals assume that rows are independent"
    if sample.patient_count < sample.n:
        return "where a patient's group or terms change during follow-up"
    if has_small_strata(strata) or (strata is not None and np.unique(strata).size > MOST_ADJUSTED_STRATA):
        return "with so many strata, or such small ones, since each needs a baseline curve of its own"
    if not (cohort.group_codes[solved.entries] == cohort.control).any():
        return "here, since no patient of the control group has complete data"
    return ""


def _without_limits(curve: AdjustedCurve) -> AdjustedCurve:
    return replace(
        curve,
        differences=tuple(Estimate(each.value) for each in curve.differences),
        mean_difference=Estimate(curve.mean_difference.value),
    )


def _adjusted(
    cohort: Cohort, model: CoxModel | None, solved: Solved, times: Array, tau: float
) -> tuple[AdjustedCurve, ...]:
    codes, control = cohort.group_codes[solved.entries], cohort.group_names[cohort.control]
    groups = {name: members for code, name in enumerate(cohort.group_names) if (members := codes == code).any()}
    small = {name for name, members in groups.items() if solved.setup.sample.count @ members < LEAST_PATIENTS}
    assert model is not None
    group = replace(cohort.group_covariate, values=codes)
    curves = adjusted_curves(model, solved.setup, solved.covariates, group, times, tau)
    curves = tuple(
        replace(curve, mean=Estimate(curve.mean.value)) if curve.group in small else curve for curve in curves
    )
    return tuple(_without_limits(curve) if small & {curve.group, control} else curve for curve in curves)


def _with_closer_looks(found: Regressions, cohort: Cohort, model: Fitting, times: Array, tau: float) -> Regressions:
    if model.solved is None:
        return found
    failing = not_proportional(model.fit, cohort.group_column)
    found = replace(found, departures=tuple(departure(model.solved, column, cohort.unit) for column in failing))
    if not model.fit.column(cohort.group_column) or len(cohort.group_names) < 2:
        return found
    if len(cohort.covariates) == 1 and not cohort.strata:  # there is nothing to adjust for
        return found
    if reason := _why_not_adjusted(cohort, model.solved):
        return replace(found, why_not_adjusted=f"Adjusted curves and restricted means are not given {reason}.")
    return replace(found, adjusted=_adjusted(cohort, model.with_baseline().fit.model, model.solved, times, tau))


def _with_subgroups(found: Regressions, setup: Setup, cohort: Cohort, progress: Progress) -> Regressions:
    if len(cohort.group_names) < 2:
        return replace(found, why_no_subgroups="Subgroups need groups to compare within them. Choose a group.")
    subgroups = []
    for at, column in enumerate(cohort.subgroups):
        progress(at / len(cohort.subgroups), "")
        subgroups.append(subgroup(setup, cohort.group_covariate, column))
    return replace(found, subgroups=tuple(subgroups))


def _notes(cohort: Cohort, plan: Plan) -> list[str]:
    if not cohort.covariates and len(cohort.group_names) < 2:
        unused = plan.firth or plan.ties != "efron"
        return [
            "With neither groups nor terms there is no regression, for Firth's penalty or ties to apply to."
        ] * unused
    if plan.firth and cohort.sample.clustered:
        return ["Firth's penalty cannot be combined with clustered errors, so it was not applied."]
    if plan.firth and cohort.competing_names:
        return ["Firth's penalty was applied to the cause-specific ratios only: Fine and Gray's model has none."]
    return []


def regress(cohort: Cohort, plan: Plan, times: Array, tau: float, progress: Progress) -> Regressions:
    """`times` and `tau` are those of the survival table and the restricted mean."""
    cox = Setup(cohort.sample, cohort.stratum_codes, plan.level, plan.ties, plan.firth, labels=cohort.labels)
    fine_gray = replace(cox, subdistribution=True) if cohort.competing_names else None
    found = Regressions(notes=tuple(_notes(cohort, plan)))
    if len(cohort.group_names) > 1:
        group = cohort.group_covariate
        found = replace(
            found,
            group_ratios=fit_groups(cox, group).with_proportionality().fit,
            group_subdistribution=fit_groups(fine_gray, group).fit if fine_gray else None,
        )
    if cohort.covariates:
        model = fit_model(cox, cohort.covariates, portion(progress, 0, 6))
        model = model.with_tests(portion(progress, 1, 6)).with_proportionality().with_concordance()
        found = replace(found, cox=model.fit, univariable=_univariable(cox, cohort, model.fit, portion(progress, 2, 6)))
        found = _with_closer_looks(found, cohort, model, times, tau)
    if cohort.covariates and fine_gray:
        fit = fit_model(fine_gray, cohort.covariates, portion(progress, 3, 6)).with_tests().fit
        univariable = _univariable(fine_gray, cohort, fit, portion(progress, 4, 6))
        found = replace(found, fine_gray=fit, fine_gray_univariable=univariable)
    return _with_subgroups(found, cox, cohort, portion(progress, 5, 6)) if cohort.subgroups else found
