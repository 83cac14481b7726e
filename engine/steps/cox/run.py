"""Fits the user's terms, alone and together, and takes the closer looks that the fit calls for."""

from dataclasses import replace

import numpy as np

from engine.core.estimate import Estimate
from engine.core.features import Feature
from engine.core.progress import Progress, portion
from engine.results.regression.setup import fitting_notes, setup_of
from engine.results.results import Results, Subset
from engine.results.step import Offer
from engine.results.support import LEAST_PATIENTS
from engine.statistics.regression.adjusted import AdjustedCurve, adjusted_curves
from engine.statistics.regression.cox import Fitting, fit_model
from engine.statistics.regression.departures import departure
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.proportional import not_proportional
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.subdistribution import has_small_strata
from engine.steps.cox.result import Cox, Regression

MOST_ADJUSTED_STRATA = 100
_NOT_GIVEN = "Adjusted curves and restricted means are not given"
ADJUSTED = Offer(
    "adjusted curve",
    Feature.LATE_ENTRY,
    {
        Feature.COMPETING: f"{_NOT_GIVEN} with competing events, since they would show survival in a world without "
        "those events.",
        Feature.RECURRENT | Feature.CLUSTERS: f"{_NOT_GIVEN} with clustered rows, since their intervals assume that "
        "rows are independent.",
        Feature.CHANGING_GROUPS | Feature.PIECES: f"{_NOT_GIVEN} where a patient's group or terms change during "
        "follow-up.",
    },
)


def _with_each_alone(name: str, results: Results, setup: Setup, fit: CoxFit, progress: Progress) -> Regression:
    covariates = results.cohort.covariates
    if len(covariates) == 1:
        return Regression(name, fit, (fit,))
    alone = (fit_model(setup, [each], portion(progress, at, len(covariates))) for at, each in enumerate(covariates))
    return Regression(name, fit, tuple(each.with_tests().fit for each in alone))


def _without_limits(curve: AdjustedCurve) -> AdjustedCurve:
    differences = tuple(Estimate(each.value) for each in curve.differences)
    return replace(curve, differences=differences, mean_difference=Estimate(curve.mean_difference.value))


def _adjusted(results: Results, fitting: Fitting) -> tuple[tuple[AdjustedCurve, ...], str]:
    """Or why there are none. A model without the group, or with nothing to adjust it for, needs no reason."""
    cohort, fit, solved = results.cohort, fitting.fit, fitting.solved
    if not (solved and fit.model and results.others and fit.column(cohort.group_column)):
        return (), ""
    if len(fit.columns) == 1 and not fit.conventions.strata:
        return (), ""
    if reason := ADJUSTED.obstacle(cohort):
        return (), reason
    strata, group = solved.setup.strata, replace(cohort.group_covariate, values=cohort.group_codes[solved.entries])
    if strata is not None and (has_small_strata(strata) or np.unique(strata).size > MOST_ADJUSTED_STRATA):
        reason = f"{_NOT_GIVEN} with so many strata, or such small ones, since each needs a baseline curve of its own."
        return (), reason
    sizes = np.bincount(group.values, solved.setup.sample.count, len(group.levels))
    if not sizes[cohort.control]:
        return (), f"{_NOT_GIVEN} here, since no patient of the control group has complete data."
    small = {name for name, size in zip(group.levels, sizes, strict=True) if size < LEAST_PATIENTS}
    curves = adjusted_curves(fit.model, solved.setup, solved.covariates, group, results.times, results.tau)
    curves = tuple(replace(each, mean=Estimate(each.mean.value)) if each.group in small else each for each in curves)
    return tuple(_without_limits(each) if small & {each.group, results.control.name} else each for each in curves), ""


def run(results: Results, progress: Progress) -> Cox:
    cohort, setup = results.cohort, setup_of(results)
    shares = [portion(progress, at, 5, "Regression") for at in range(5)]
    fitting = fit_model(setup, cohort.covariates, shares[0]).with_tests(shares[1])
    fitting = fitting.with_proportionality().with_concordance().with_baseline()
    main, fine_gray = _with_each_alone("Cox regression", results, setup, fitting.fit, shares[2]), None
    if cohort.competing_names:
        setup = setup_of(results, subdistribution=True)
        fit = fit_model(setup, cohort.covariates, shares[3]).with_tests().fit
        fine_gray = _with_each_alone("Fine-Gray regression", results, setup, fit, shares[4])
    failing, solved = not_proportional(fitting.fit, cohort.group_column), fitting.solved
    adjusted, why_not_adjusted = _adjusted(results, fitting)
    counted = (main, fine_gray) if fine_gray and fine_gray.fit.terms else (main,)
    return Cox(
        main=main,
        fine_gray=fine_gray,
        departures=tuple(departure(solved, column, cohort.unit) for column in failing) if solved else (),
        adjusted=adjusted,
        why_not_adjusted=why_not_adjusted,
        subsets=tuple(Subset(each.name, each.fit.n, each.fit.dropped) for each in counted),
        notes=fitting_notes(results),
    )
