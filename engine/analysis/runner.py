"""Runs a plan on a cohort. The window and the command line both come through here."""

import math

import numpy as np

from engine.analysis.fits import (
    group_results,
    lacks_interval,
    resolve,
    wants_p_values,
    with_bootstraps,
)
from engine.cohort.cohort import Cohort
from engine.comparison.rank_tests import WEIGHT_POWERS, RiskSets
from engine.comparison.restricted_mean import difference
from engine.core.chart import multiples, round_step
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.progress import Progress, portion, silent
from engine.core.words import inline, listed, number, quoted
from engine.methods.registry import find_method
from engine.project.plan import Plan
from engine.regression.cox import fit_cox
from engine.results.results import Comparison, GroupResults, Results


def _compare(groups: tuple[GroupResults, ...], level: float) -> Comparison:
    sets = RiskSets([group.sample.tally for group in groups])
    return Comparison(
        {name: sets.test(power) for name, power in WEIGHT_POWERS.items()},
        sets.expected,
        sets.pairwise() if len(groups) > 2 else (),
        tuple(
            (group.name, *difference(group.restricted_mean, groups[0].restricted_mean, level)) for group in groups[1:]
        ),
    )


def table_times(plan: Plan, cohort: Cohort) -> Array:
    # Over the follow-up that all groups share, unless one group's is very short.
    last = max(min(sample.last_time for sample in cohort.groups.values()), cohort.sample.last_time / 2)
    return np.array(plan.times or multiples(0, last, round_step(last, 10))[1:] or [0.0])


def first_results(cohort: Cohort, plan: Plan, progress: Progress = silent) -> Results:
    """Everything but the bootstraps, which `with_bootstraps` adds."""
    if not plan.choices:
        raise InputError("No method is chosen. Choose at least one, such as Kaplan-Meier.")
    options = [(find_method(choice.method), resolve(choice, cohort)) for choice in plan.choices]
    tau = plan.tau or min(sample.last_time for sample in cohort.groups.values())
    steps = len(cohort.groups) + bool(cohort.covariates)
    groups = tuple(
        group_results(
            name,
            sample,
            [(method, by_group[name]) for method, by_group in options],
            plan,
            tau,
            portion(progress, step, steps),
        )
        for step, (name, sample) in enumerate(cohort.groups.items())
    )
    cox = (
        fit_cox(cohort.sample, cohort.covariates, plan.level, portion(progress, steps - 1, steps, "Cox regression"))
        if cohort.covariates
        else None
    )
    notes = []
    if short := [inline(group.name) for group in groups if math.isnan(group.restricted_mean.value)]:
        notes.append(
            f"The restricted mean to {number(tau)} is not "
            f"estimable{f' for {listed(short)}' if len(groups) > 1 else ''}: follow-up ends sooner. "
            "Choose an earlier horizon."
        )
    if cohort.roles.group and len(groups) == 1:
        notes.append(f"{quoted(cohort.roles.group)} holds only one group, so there is nothing to compare.")
    pending = any(lacks_interval(fit) for group in groups for fit in group.fits) or any(
        wants_p_values(fit, plan) for group in groups for fit in (*group.fits, *group.wavelet_comparison)
    )
    return Results(
        cohort,
        plan,
        table_times(plan, cohort),
        tau,
        groups,
        _compare(groups, plan.level) if len(groups) > 1 else None,
        cox,
        tuple(notes),
        pending,
    )


def run(cohort: Cohort, plan: Plan, progress: Progress = silent) -> Results:
    return with_bootstraps(first_results(cohort, plan, portion(progress, 0, 2)), portion(progress, 1, 2))
