"""What was asked for and could not be given, each with its reason."""

import math
from collections.abc import Iterator, Sequence

from engine.analysis.groups import has_life_table
from engine.cohort.cohort import Cohort
from engine.core.words import inline, listed, number, quoted
from engine.project.plan import Plan
from engine.results.results import Comparison, GroupResults


def _on_the_mean(cohort: Cohort, groups: Sequence[GroupResults], plan: Plan, tau: float) -> Iterator[str]:
    if cohort.competing_names:
        if plan.tau:
            yield "There is no restricted mean with competing events: it would count them as time free of the event."
        return
    if cohort.sample.recurrent or cohort.groups_change:
        if plan.tau:
            yield "There is no restricted mean where events repeat, or where patients change group."
        return
    short = [group for group in groups if math.isnan(group.restricted_mean.value) and (plan.tau or not group.small)]
    if short:
        names = f" for {listed(inline(cohort.group_label(group.name)) for group in short)}" * (len(groups) > 1)
        yield (
            f"The restricted mean to {number(tau)} is not estimable{names}: follow-up ends sooner. "
            "Choose an earlier horizon."
        )


def _on_the_tests(cohort: Cohort, comparison: Comparison | None, plan: Plan) -> Iterator[str]:
    if comparison is None:
        if cohort.group_column:
            name = cohort.labels.column(cohort.group_column)
            yield f"{quoted(name)} holds only one group, so there is nothing to compare."
        elif plan.trend:
            yield "There is no test for trend, because there are no groups. Choose a group column."
        if cohort.strata and not cohort.covariates:
            yield "The strata have no effect, because there are neither groups to compare nor a Cox model."
    elif cohort.sample.clustered:
        if plan.trend:
            yield "There is no test for trend: it assumes one outcome for each patient."
    elif comparison.gray and not comparison.gray.df and cohort.sample.entry is not None:
        yield (
            "Gray's test has no form for late entry or a changing group, so the groups are compared by their "
            "cause-specific hazards."
        )


def notes(
    cohort: Cohort, groups: Sequence[GroupResults], comparison: Comparison | None, plan: Plan, tau: float
) -> Iterator[str]:
    yield from _on_the_mean(cohort, groups, plan, tau)
    yield from _on_the_tests(cohort, comparison, plan)
    if plan.baseline_p and not cohort.described:
        yield "There are no baseline p-values, because no column is chosen for the baseline table."
    if plan.life_table and not has_life_table(cohort):
        yield "There is no life table: it cannot allow for late entry, competing events or several rows for a patient."
    if cohort.competing_names and cohort.sample.clustered:
        yield (
            "With several outcomes for a patient, cumulative incidence has no confidence intervals and no Gray's "
            "test: both assume independent rows."
        )
