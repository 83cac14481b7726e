"""Compares the groups, by the tests that their data allow."""

from functools import reduce
from operator import or_

import numpy as np

from engine.cohort.cohort import Cohort
from engine.core.features import Feature, refusal
from engine.core.progress import Progress
from engine.core.sample import Sample
from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.results.regression.setup import fitting_notes, setup_of
from engine.results.results import Results
from engine.statistics.changing_effect import changing_effect
from engine.statistics.gray import gray_scores
from engine.statistics.rank_tests import WEIGHT_POWERS, GroupRisks, Scores, pairwise, stratified
from engine.statistics.regression.groups import fit_groups
from engine.steps.comparison.result import RANK_TESTS, TREND, Comparison, GroupTest
from engine.steps.curves.result import NEED_INDEPENDENT_ROWS, Curves

_WITHOUT_GRAY = {
    Feature.LATE_ENTRY: "Gray's test has no form for late entry or a changing group, so the groups are compared by "
    "their cause-specific hazards.",
    Feature.RECURRENT | Feature.CLUSTERS: NEED_INDEPENDENT_ROWS,
}


def _by_stratum(cohort: Cohort) -> list[list[Sample]]:
    if cohort.stratum_codes is None:
        return [list(cohort.groups.values())]
    order = np.argsort(cohort.stratum_codes, kind="stable")
    strata = np.split(order, np.cumsum(np.bincount(cohort.stratum_codes))[:-1])
    return [
        [cohort.sample.subset(rows[cohort.group_codes[rows] == code]).joined() for code in range(len(cohort.groups))]
        for rows in strata
    ]


def _gray(strata: list[list[Sample]]) -> tuple[ChiSquare, str]:
    """Or why there is none. It goes by the strata's own samples: a patient who changes stratum enters one late."""
    features = reduce(or_, (sample.features for samples in strata for sample in samples))
    reason = refusal("Gray's test", features, Feature.COMPETING, _WITHOUT_GRAY)
    return NO_TEST if reason else Scores.summed(map(gray_scores, strata)).test(), reason


def run(results: Results, progress: Progress) -> Comparison:
    cohort, curves, control = results.cohort, results[Curves], results.control
    competing, independent = bool(cohort.competing_names), not RANK_TESTS.obstacle(cohort)
    ratios = fit_groups(setup_of(results), cohort.group_covariate).with_proportionality().fit
    progress(0.5, "")
    strata = _by_stratum(cohort)
    sets = [GroupRisks([sample.tally for sample in samples]) for samples in strata]
    tests = {name: stratified(sets, power).test() if independent else NO_TEST for name, power in WEIGHT_POWERS.items()}
    gray, why_no_gray = _gray(strata) if competing else (None, "")
    if gray and gray.df:
        kind, main = GroupTest.GRAY, gray
    elif independent:
        kind, main = GroupTest.MANTEL_BYAR if curves.groups_change else GroupTest.LOG_RANK, tests["logrank"]
    else:
        kind, main = GroupTest.CLUSTER_ROBUST, ratios.overall
    sizeable = [results.groups.index(group) for group in results.others if not group.small]
    return Comparison(
        main_kind=kind,
        main=main,
        strata=ratios.conventions.strata,
        cause_specific=competing,
        tests=tests,
        expected=np.sum([each.expected for each in sets], axis=0),
        pairwise=pairwise(sets) if len(results.groups) > 2 and independent else (),
        trend=stratified(sets).trend() if TREND.granted(results) else None,
        gray=gray,
        differences=tuple(
            (group, time, results.against_control(group, curves.of[group].at(time), curves.of[control].at(time)))
            for group in results.others
            for time in results.times.tolist()
        ),
        ratios=ratios,
        subdistribution=fit_groups(setup_of(results, True), cohort.group_covariate).fit if competing else None,
        changing=changing_effect(sets, sizeable, cohort.control, ratios.proportional.p),
        notes=(why_no_gray, *fitting_notes(results)),
    )
