"""Runs an analysis on its cohort. The window and the command line both come through here."""

from dataclasses import replace

import numpy as np

from engine.analysis.comparing import compare
from engine.analysis.fits import fit_group, lacks_interval, resolve, wants_p_values, with_bootstraps
from engine.analysis.groups import described, follow_up
from engine.analysis.notes import notes
from engine.analysis.regressions import regress
from engine.cohort.cohort import Cohort
from engine.core.errors import InputError
from engine.core.progress import Progress, portion, silent
from engine.methods.registry import METHODS, find_method
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.results.results import Results
from engine.results.support import default_horizon, default_times
from engine.review.registry import review
from engine.statistics.baseline import baseline

QUICK_ROWS, QUICK_GROUPS = 20_000, 12


def load_libraries() -> None:
    """SciPy is otherwise loaded on first use, which would hold up a window's first run."""
    import scipy.special  # noqa: F401


def is_quick(cohort: Cohort, plan: Plan) -> bool:
    """Whether it takes so little time that the window may run it unasked."""
    slow_method = any(METHODS[choice.method].slow for choice in plan.choices if choice.method in METHODS)
    large = cohort.sample.time.size > QUICK_ROWS or len(cohort.group_names) > QUICK_GROUPS
    return not (slow_method or large or plan.goodness_p or plan.compare_wavelets or plan.firth)


def first_results(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    """Everything but the bootstraps, which `with_bootstraps` adds."""
    plan = analysis.plan
    if not plan.choices:
        raise InputError("No method is chosen. Choose at least one, such as Kaplan-Meier.")
    options = [(find_method(choice.method), resolve(choice, cohort)) for choice in plan.choices]
    times, tau = np.array(plan.times or default_times(cohort), float), plan.tau or default_horizon(cohort)
    steps, groups = len(cohort.groups) + 1, []
    for step, (name, sample) in enumerate(cohort.groups.items()):
        chosen = [(method, by_group[name]) for method, by_group in options]
        groups.append(
            described(fit_group(name, sample, chosen, plan, portion(progress, step, steps)), cohort, plan, tau)
        )
    regressions = regress(cohort, plan, times, tau, portion(progress, steps - 1, steps, "Regression"))
    comparison = compare(cohort, groups, regressions.group_ratios, plan, times, tau) if len(groups) > 1 else None
    pending = any(lacks_interval(fit) for group in groups for fit in group.fits) or any(
        wants_p_values(fit, plan) for group in groups for fit in (*group.fits, *group.wavelet_comparison)
    )
    results = Results(
        cohort=cohort,
        analysis=analysis,
        times=times,
        tau=tau,
        groups=tuple(groups),
        comparison=comparison,
        regressions=regressions,
        median_follow_up=follow_up(cohort.everyone, plan.level) if comparison else groups[0].median_follow_up,
        baseline=baseline(cohort, plan.seed),
        notes=(*notes(cohort, groups, comparison, plan, tau), *regressions.notes),
        pending=pending,
    )
    return replace(results, review=review(results))


def run(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    return with_bootstraps(first_results(cohort, analysis, portion(progress, 0, 2)), portion(progress, 1, 2))
