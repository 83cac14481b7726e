"""Runs a plan on a cohort. The window and the command line both come through here."""

import math
from dataclasses import fields, replace

import numpy as np

from engine.analysis.fits import (
    fit_group,
    lacks_interval,
    resolve,
    wants_p_values,
    with_bootstraps,
)
from engine.analysis.regressions import regress
from engine.cohort.cohort import Cohort
from engine.comparison.life_table import interval_edges, life_table
from engine.comparison.rank_tests import WEIGHT_POWERS, RiskSets
from engine.comparison.restricted_mean import difference, restricted_mean
from engine.core.chart import multiples, round_step
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.progress import Progress, portion, silent
from engine.core.words import inline, listed, number, quoted
from engine.methods.nonparametric import median_follow_up
from engine.methods.registry import find_method
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.results.fits import GroupFits
from engine.results.results import Comparison, GroupResults, Results
from engine.review.registry import review


def _described(fitted: GroupFits, plan: Plan, tau: float) -> GroupResults:
    tally = fitted.sample.tally
    return GroupResults(
        **{field.name: getattr(fitted, field.name) for field in fields(GroupFits)},
        median_follow_up=median_follow_up(tally, plan.level),
        restricted_mean=restricted_mean(tally, tau, plan.level),
        life_table=life_table(tally, interval_edges(plan.life_table, fitted.sample.last_time))
        if plan.life_table
        else None,
    )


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


def first_results(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    """Everything but the bootstraps, which `with_bootstraps` adds."""
    plan = analysis.plan
    if not plan.choices:
        raise InputError("No method is chosen. Choose at least one, such as Kaplan-Meier.")
    options = [(find_method(choice.method), resolve(choice, cohort)) for choice in plan.choices]
    tau = plan.tau or min(sample.last_time for sample in cohort.groups.values())
    steps = len(cohort.groups) + 1
    groups = tuple(
        _described(
            fit_group(
                name,
                sample,
                [(method, by_group[name]) for method, by_group in options],
                plan,
                portion(progress, step, steps),
            ),
            plan,
            tau,
        )
        for step, (name, sample) in enumerate(cohort.groups.items())
    )
    times = table_times(plan, cohort)
    regressions = regress(cohort, plan, times, tau, portion(progress, steps - 1, steps, "Regression"))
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
    results = Results(
        cohort,
        analysis,
        times,
        tau,
        groups,
        _compare(groups, plan.level) if len(groups) > 1 else None,
        regressions,
        tuple(notes),
        pending,
    )
    return replace(results, review=review(results))


def run(cohort: Cohort, analysis: Analysis, progress: Progress = silent) -> Results:
    return with_bootstraps(first_results(cohort, analysis, portion(progress, 0, 2)), portion(progress, 1, 2))
