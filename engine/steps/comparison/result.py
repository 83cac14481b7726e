"""The groups against the control, and how they were compared."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array, Estimate
from engine.core.features import ANY_FOLLOW_UP, Feature
from engine.core.words import p_value, quoted
from engine.numerics.chi_square import ChiSquare
from engine.results.regression.words import ratio_noun
from engine.results.results import Finding, Group
from engine.results.step import Offer
from engine.statistics.changing_effect import ChangingEffect
from engine.statistics.rank_tests import PairTest
from engine.statistics.regression.fit import CoxFit

TOO_FEW = "too few patients"
_NO_RANK_TESTS = "Rank tests are not given, because they assume one outcome for each patient."


def _lacks_groups(cohort: Cohort) -> str:
    if len(cohort.group_names) > 1:
        return ""
    if not cohort.group_column:
        return "There are no groups to compare. Choose a group column."
    return f"{quoted(cohort.labels.column(cohort.group_column))} holds only one group, so there is nothing to compare."


def _lacks_an_order(cohort: Cohort) -> str:
    return {
        1: "There is no test for trend, because there are no groups. Choose a group column.",
        2: "A trend needs three groups or more. With two, the log-rank test is the same test.",
    }.get(len(cohort.group_names), "")


TESTS = Offer("comparison", ANY_FOLLOW_UP, lacks=_lacks_groups, asked=lambda cohort, plan: cohort.group_column)
RANK_TESTS = Offer(
    "rank test",
    Feature.COMPETING | Feature.LATE_ENTRY | Feature.CHANGING_GROUPS | Feature.PIECES,
    {Feature.RECURRENT | Feature.CLUSTERS: _NO_RANK_TESTS},
)
TREND = Offer(
    "test for trend",
    RANK_TESTS.handles,
    {Feature.RECURRENT | Feature.CLUSTERS: "There is no test for trend: it assumes one outcome for each patient."},
    lacks=_lacks_an_order,
    asked=lambda cohort, plan: plan.trend,
)


class GroupTest(StrEnum):
    LOG_RANK = "log-rank"
    MANTEL_BYAR = "Mantel-Byar"  # the same, where patients change group
    CLUSTER_ROBUST = "cluster-robust"
    GRAY = "Gray's"


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison(Finding):
    main_kind: GroupTest
    main: ChiSquare  # the test to print
    strata: tuple[str, ...]  # of every test and ratio
    cause_specific: bool  # all but Gray's test and `subdistribution` censor competing events
    tests: Mapping[str, ChiSquare]  # the rank tests; withheld where rows are not independent
    expected: Array  # each group's events if the hazards were the same
    pairwise: tuple[PairTest, ...]
    trend: ChiSquare | None
    gray: ChiSquare | None
    differences: tuple[tuple[Group, float, Estimate], ...]  # of the curves at each of the table's times
    ratios: CoxFit  # of the group alone
    subdistribution: CoxFit | None  # the same by Fine and Gray's model, with competing events
    changing: ChangingEffect | None

    def of_hazards(self, test: str) -> str:
        return f"cause-specific {test}" if self.cause_specific else test

    @property
    def main_name(self) -> str:
        """As before a p-value, such as "stratified log-rank"."""
        kind = self.main_kind
        name = kind.value if kind is GroupTest.LOG_RANK else f"{kind} test"
        name = name if kind is GroupTest.GRAY else self.of_hazards(name)
        return f"stratified {name}" if self.strata else name

    @property
    def main_text(self) -> str:
        return f"{self.main_name} {p_value(self.main.p)}"

    @property
    def headline(self) -> CoxFit:
        """The model that matches the curves: with competing events, Fine and Gray's if there is one."""
        return self.subdistribution if self.subdistribution and self.subdistribution.terms else self.ratios

    @property
    def ratio_heading(self) -> str:
        return f"average {ratio_noun(self.headline)}" if self.changing else ratio_noun(self.headline)

    def ratio(self, group: Group, control: Group) -> tuple[Estimate, float]:
        """With its p. A handful of patients gives none."""
        term = next((term for term in self.headline.terms if term.level == group.name), None)
        return (Estimate(), math.nan) if term is None or group.small or control.small else (term.hazard_ratio, term.p)
