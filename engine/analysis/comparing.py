"""Compares the groups, by the tests that their data allow."""

from collections.abc import Sequence

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array, Estimate
from engine.core.sample import Feature, Sample
from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.project.plan import Plan
from engine.results.results import Comparison, GroupResults, NamedTest
from engine.statistics.changing_effect import changing_effect
from engine.statistics.contrasts import Difference, Measured, difference
from engine.statistics.gray import gray_scores
from engine.statistics.rank_tests import WEIGHT_POWERS, GroupRisks, Scores, pairwise, stratified
from engine.statistics.regression.fit import CoxFit


def _by_stratum(cohort: Cohort) -> list[list[Sample]]:
    if cohort.stratum_codes is None:
        return [list(cohort.groups.values())]
    order = np.argsort(cohort.stratum_codes, kind="stable")
    strata = np.split(order, np.cumsum(np.bincount(cohort.stratum_codes))[:-1])
    return [
        [cohort.sample.subset(rows[cohort.group_codes[rows] == code]).joined() for code in range(len(cohort.groups))]
        for rows in strata
    ]


def _gray(cohort: Cohort, strata: list[list[Sample]]) -> ChiSquare | None:
    """It has no form for late entry or clusters."""
    if not cohort.competing_names:
        return None
    if any(sample.features != Feature.COMPETING for samples in strata for sample in samples):
        return NO_TEST
    return Scores.summed(map(gray_scores, strata)).test()


def _main(cohort: Cohort, log_rank: ChiSquare, gray: ChiSquare | None, ratios: CoxFit | None) -> NamedTest:
    if gray and gray.df:
        name, test = "Gray's test", gray
    elif cohort.sample.clustered:
        name, test = "cluster-robust test", ratios.overall if ratios else NO_TEST
    else:
        name, test = "Mantel-Byar test" if cohort.groups_change else "log-rank", log_rank
    if gray and not gray.df:
        name = f"cause-specific {name}"
    return NamedTest(f"stratified {name}" if cohort.strata else name, test)


def compare(
    cohort: Cohort, groups: Sequence[GroupResults], ratios: CoxFit | None, plan: Plan, times: Array, tau: float
) -> Comparison:
    """`ratios` is the Cox model of the group alone."""
    strata, control = _by_stratum(cohort), groups[cohort.control]
    sets = [GroupRisks([sample.tally for sample in samples]) for samples in strata]
    others, independent = [group for group in groups if group is not control], not cohort.sample.clustered

    def against_control(group: GroupResults, time: float, own: Measured, controls: Measured) -> Difference:
        gap = difference(own, controls, plan.level)
        return Difference(group.name, time, Estimate(gap.value) if group.small or control.small else gap)

    tests = {name: stratified(sets, power).test() if independent else NO_TEST for name, power in WEIGHT_POWERS.items()}
    gray = _gray(cohort, strata)
    sizeable = [at for at, group in enumerate(groups) if group in others and not group.small]
    return Comparison(
        main=_main(cohort, tests["logrank"], gray, ratios),
        tests=tests,
        expected=np.sum([each.expected for each in sets], axis=0),
        pairwise=pairwise(sets) if len(groups) > 2 and independent else (),
        mean_differences=tuple(against_control(group, tau, group.mean, control.mean) for group in others),
        differences=tuple(
            against_control(group, time, group.at(time), control.at(time))
            for group in others
            for time in times.tolist()
        ),
        trend=(stratified(sets).trend() if independent else NO_TEST) if plan.trend else None,
        gray=gray,
        changing=changing_effect(sets, sizeable, cohort.control, ratios.proportional.p) if ratios else None,
    )
