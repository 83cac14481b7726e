"""Everything that an analysis found."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.cohort.cohort import Cohort
from engine.comparison.life_table import LifeTable
from engine.comparison.rank_tests import PairTest
from engine.core.estimate import Array, Estimate
from engine.numerics.chi_square import ChiSquare
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.results.caution import Review
from engine.results.fits import GroupFits
from engine.results.regressions import Regressions
from engine.results.wording import Wording


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupResults(GroupFits):
    median_follow_up: Estimate
    restricted_mean: Estimate
    life_table: LifeTable | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    tests: Mapping[str, ChiSquare]
    expected: Array  # each group's events if survival were the same
    pairwise: tuple[PairTest, ...]
    mean_differences: tuple[tuple[str, Estimate, float], ...]  # group, difference from the first group, p


@dataclass(frozen=True, eq=False)
class Results:
    cohort: Cohort
    analysis: Analysis
    times: Array
    tau: float
    groups: tuple[GroupResults, ...]
    comparison: Comparison | None
    regressions: Regressions
    notes: tuple[str, ...]
    pending: bool  # bootstraps have yet to run
    review: Review = Review()

    @property
    def plan(self) -> Plan:
        return self.analysis.plan

    @property
    def wording(self) -> Wording:
        return Wording(self.analysis.name, self.analysis.event_name or self.cohort.event_name)
