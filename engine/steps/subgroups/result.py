"""The groups' hazard ratios within subgroups."""

from dataclasses import dataclass

from engine.cohort.cohort import Cohort
from engine.core.features import ANY_FOLLOW_UP
from engine.results.results import Finding
from engine.results.step import Offer
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.subgroups import Subgroup


def _lacks_groups(cohort: Cohort) -> str:
    return "" if len(cohort.group_names) > 1 else "Subgroups need groups to compare within them. Choose a group."


WITHIN_SUBGROUPS = Offer(
    "analysis by subgroup", ANY_FOLLOW_UP, lacks=_lacks_groups, asked=lambda cohort, plan: cohort.subgroups
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Subgroups(Finding):
    overall: CoxFit  # of all the patients; every subgroup's model has its conventions
    columns: tuple[Subgroup, ...]
