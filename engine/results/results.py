"""Everything that an analysis found: its patients and groups, and each step's finding."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.project.report_settings import ReportSettings
from engine.results.caution import Review
from engine.results.support import headline_time, is_small
from engine.results.wording import Wording
from engine.statistics.contrasts import Measured, difference

MOST_QUOTED_GROUPS = 4  # in a sentence; the table has the rest


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    sample: Sample

    @property
    def small(self) -> bool:
        return is_small(self.sample)


@dataclass(frozen=True)
class Subset:
    """The patients of a result that does not cover all of them."""

    name: str
    analysed: int
    dropped: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Finding:
    """What one step found, with a record of how. Sentences read the record, and not the settings."""

    notes: tuple[str, ...] = ()  # what was asked for and could not be given
    subsets: tuple[Subset, ...] = ()
    pending: bool = False  # slow work is left for the step's `finish`


Found = TypeVar("Found", bound=Finding)


@dataclass(frozen=True, eq=False)
class Results:
    cohort: Cohort
    analysis: Analysis
    groups: tuple[Group, ...]
    times: Array  # at which curves are read
    tau: float  # up to which they are added up
    found: Mapping[type[Finding], Any] = field(default_factory=dict)  # by the steps that ran, in their order
    notes: tuple[str, ...] = ()  # what was declined, and the findings' own
    review: Review = Review()
    report: ReportSettings = ReportSettings()  # what the report in the making is to hold

    def __getitem__(self, kind: type[Found]) -> Found:
        return self.found[kind]

    def get(self, kind: type[Found]) -> Found | None:
        return self.found.get(kind)

    def with_finding(self, kind: type[Found], finding: Found) -> "Results":
        return replace(self, found={**self.found, kind: finding})

    @property
    def pending(self) -> bool:
        return any(finding.pending for finding in self.found.values())

    @property
    def plan(self) -> Plan:
        return self.analysis.plan

    @property
    def wording(self) -> Wording:
        return Wording(self.analysis.name, self.analysis.event_name or self.cohort.event_name)

    @property
    def control(self) -> Group:
        return self.groups[self.cohort.control]

    @property
    def others(self) -> list[Group]:
        return [group for group in self.groups if group is not self.control]

    @property
    def shown_groups(self) -> list[Group]:
        """As a table or figure lists them: the control first, unless the levels have an order of their own."""
        column, table = self.cohort.group_column, self.cohort.table
        ordered = (
            self.plan.trend
            or self.cohort.labels.of(column).order
            or (column in table.names and table.column(column).order)
        )
        return list(self.groups) if ordered else [self.control, *self.others]

    @property
    def quoted_groups(self) -> list[Group]:
        """The control comes last, as in "63% for the drug and 53% for placebo"."""
        groups = [group for group in self.groups if not group.small] or list(self.groups)
        return sorted(groups, key=lambda group: group is self.control) if len(groups) <= MOST_QUOTED_GROUPS else []

    @property
    def adjusts(self) -> bool:
        """There is a model with terms other than the group."""
        return any(covariate.name != self.cohort.group_column for covariate in self.cohort.covariates)

    @cached_property
    def headline_time(self) -> float | None:
        """The one of `times` that the first page quotes."""
        return headline_time(self.cohort, self.times)

    def against_control(self, group: Group, own: Measured, of_control: Measured) -> Estimate:
        """A handful of patients gives no interval."""
        gap = difference(own, of_control, self.plan.level)
        return Estimate(gap.value) if group.small or self.control.small else gap
