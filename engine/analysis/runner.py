"""Runs an analysis on its cohort. The window and the command line both come through here."""

from dataclasses import replace

import numpy as np

from engine.analysis.review import review
from engine.cohort.cohort import Cohort
from engine.core.progress import Progress, portion, silent
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.results.results import Group, Results
from engine.results.support import default_horizon, default_times
from engine.steps.registry import STEPS

QUICK_ROWS, QUICK_GROUPS = 20_000, 12


def load_libraries() -> None:
    """SciPy is otherwise loaded on first use, which would hold up a window's first run."""
    import scipy.special  # noqa: F401


def is_quick(cohort: Cohort, plan: Plan) -> bool:
    """Whether it takes so little time that the window may run it unasked."""
    large = cohort.sample.time.size > QUICK_ROWS or len(cohort.group_names) > QUICK_GROUPS
    return not (large or any(step.slow(plan) for step in STEPS))


def first_results(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    """Everything but the slow work, such as bootstraps, which `finished` adds."""
    plan, groups = analysis.plan, tuple(Group(name, sample) for name, sample in cohort.groups.items())
    times, tau = np.array(plan.times or default_times(cohort), float), plan.tau or default_horizon(cohort)
    results, notes = Results(cohort, analysis, groups, times, tau), []
    for at, step in enumerate(STEPS):
        notes += [offer.obstacle(cohort) for offer in (step.offer, *step.options) if offer.asked(cohort, plan)]
        wanted = step.unasked or step.offer.asked(cohort, plan)
        if wanted and not step.offer.obstacle(cohort) and all(needed in results.found for needed in step.needs):
            finding = step.run(results, portion(progress, at, len(STEPS)))
            results = results.with_finding(step.finding, finding)
            notes += finding.notes
    results = replace(results, notes=tuple(dict.fromkeys(filter(None, notes))))
    return replace(results, review=review(results))


def finished(results: Results, progress: Progress = silent) -> Results:
    waiting = [step for step in STEPS if (finding := results.get(step.finding)) and finding.pending]
    for at, step in enumerate(waiting):
        assert step.finish is not None
        finding = step.finish(results, portion(progress, at, len(waiting)))
        results = results.with_finding(step.finding, finding)
    return results


def run(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    return finished(first_results(cohort, analysis, portion(progress, 0, 2)), portion(progress, 1, 2))
