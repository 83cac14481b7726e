"""Everything that an analysis found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.numerics.chi_square import ChiSquare
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.results.caution import Review
from engine.results.fits import GroupFits
from engine.results.regressions import Regressions
from engine.results.support import headline_time, is_small
from engine.results.wording import Wording
from engine.statistics.baseline import Baseline
from engine.statistics.changing_effect import ChangingEffect
from engine.statistics.contrasts import Difference, Measured, survival_at
from engine.statistics.incidence import Incidence
from engine.statistics.life_table import LifeTable
from engine.statistics.mean_count import MeanCount
from engine.statistics.rank_tests import PairTest
from engine.statistics.rates import Rate


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupResults(GroupFits):
    median_follow_up: Estimate
    mean: Measured  # restricted to the horizon; not estimable with competing events
    rate: Rate
    censorings: Sample  # those whose follow-up really ends there: no competing event, and no move to another group
    incidence: tuple[Incidence, ...] = ()  # with competing events: the event first, then `cohort.competing_names`
    mean_count: MeanCount | None = None  # with recurrent events, in place of survival
    life_table: LifeTable | None = None

    @property
    def restricted_mean(self) -> Estimate:
        return self.mean.estimate

    @property
    def small(self) -> bool:
        return is_small(self.sample)

    def at(self, time: float) -> Measured:
        """The group's curve: survival, or with competing events the incidence of the event."""
        if self.mean_count:
            return Measured(Estimate())
        if self.incidence:
            return Measured(self.incidence[0].at(time))
        return survival_at(self.sample, self.kaplan_meier, time)


@dataclass(frozen=True)
class NamedTest:
    name: str  # as before a p-value, such as "stratified log-rank"
    test: ChiSquare


@dataclass(frozen=True, eq=False)
class Comparison:
    main: NamedTest  # the one to print: log-rank, Gray's, or one that allows for clusters
    tests: Mapping[str, ChiSquare]  # the rank tests; withheld where rows are not independent
    expected: Array  # each group's events if the hazards were the same
    pairwise: tuple[PairTest, ...]
    mean_differences: tuple[Difference, ...]
    differences: tuple[Difference, ...]  # of the curves at each of the table's times
    trend: ChiSquare | None = None
    gray: ChiSquare | None = None
    changing: ChangingEffect | None = None


@dataclass(frozen=True, eq=False)
class Results:
    cohort: Cohort
    analysis: Analysis
    times: Array
    tau: float
    groups: tuple[GroupResults, ...]
    comparison: Comparison | None
    regressions: Regressions
    median_follow_up: Estimate
    baseline: Baseline | None
    notes: tuple[str, ...]  # what was asked for and could not be given
    pending: bool  # bootstraps have yet to run
    review: Review = Review()

    @property
    def plan(self) -> Plan:
        return self.analysis.plan

    @property
    def wording(self) -> Wording:
        return Wording(self.analysis.name, self.analysis.event_name or self.cohort.event_name)

    @property
    def control(self) -> GroupResults:
        return self.groups[self.cohort.control]

    @property
    def shown_groups(self) -> list[GroupResults]:
        """As a table or figure lists them: the control first, unless the levels have an order of their own."""
        column, table = self.cohort.group_column, self.cohort.table
        ordered = (
            self.plan.trend
            or self.cohort.labels.of(column).order
            or (column in table.names and table.column(column).order)
        )
        return sorted(self.groups, key=lambda group: not ordered and group is not self.control)

    @property
    def has_no_survival(self) -> bool:
        """Nobody lives a curve of changing groups or repeated events, so it has no median, share or mean to quote."""
        return self.cohort.groups_change or self.cohort.sample.recurrent

    @property
    def adjusts(self) -> bool:
        """There is a model with terms other than the group."""
        return any(covariate.name != self.cohort.group_column for covariate in self.cohort.covariates)

    @property
    def compares_means(self) -> bool:
        """Where one ratio does not describe the groups, a horizon of the user's choice puts the means in its place.

        Not where the analysis adjusts for other terms: these means are unadjusted, and may point the other way.
        """
        comparison = self.comparison
        if (
            comparison is None
            or comparison.changing is None
            or self.plan.tau is None
            or self.has_no_survival
            or self.adjusts
        ):
            return False
        return any(math.isfinite(each.p) for each in comparison.mean_differences)

    @cached_property
    def headline_time(self) -> float | None:
        """The one of `times` that the first page quotes."""
        return headline_time(self.cohort, self.times)
