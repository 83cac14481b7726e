"""The groups' curves, and how they were estimated."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from engine.core.estimate import Estimate
from engine.core.features import ANY_FOLLOW_UP, Feature
from engine.core.sample import Sample
from engine.methods.nonparametric import StepCurve
from engine.results.results import Finding, Group, Results
from engine.results.step import Offer
from engine.statistics.contrasts import Measured, survival_at
from engine.statistics.incidence import Incidence
from engine.statistics.life_table import LifeTable
from engine.statistics.mean_count import MeanCount
from engine.statistics.rates import Rate

RATES = Offer("rate of events", ANY_FOLLOW_UP, asked=lambda cohort, plan: plan.rates)
LIFE_TABLE = Offer(
    "life table",
    Feature.PIECES,
    {
        ANY_FOLLOW_UP: "There is no life table: it cannot allow for late entry, competing events or several rows "
        "for a patient."
    },
    asked=lambda cohort, plan: plan.life_table,
)
NEED_INDEPENDENT_ROWS = (
    "With several outcomes for a patient, cumulative incidence has no confidence intervals and no Gray's test: both "
    "assume independent rows."
)


class Estimator(StrEnum):
    KAPLAN_MEIER = "Kaplan-Meier"
    SIMON_MAKUCH = "Simon-Makuch"  # the same, where patients change group
    AALEN_JOHANSEN = "Aalen-Johansen"  # of incidence, with competing events
    NELSON_AALEN = "Nelson-Aalen"  # of the mean count, where events repeat


@dataclass(frozen=True, eq=False)
class GroupCurve:
    sample: Sample
    kaplan_meier: StepCurve
    median_follow_up: Estimate
    rate: Rate
    censorings: Sample  # those whose follow-up really ends there: no competing event, and no move to another group
    incidence: tuple[Incidence, ...] = ()  # the event first, then `cohort.competing_names`
    mean_count: MeanCount | None = None
    life_table: LifeTable | None = None

    def at(self, time: float) -> Measured:
        """Survival, or with competing events the incidence of the event."""
        if self.mean_count:
            return Measured(Estimate())
        if self.incidence:
            return Measured(self.incidence[0].at(time))
        return survival_at(self.sample, self.kaplan_meier, time)


@dataclass(frozen=True, eq=False, kw_only=True)
class Curves(Finding):
    estimator: Estimator
    groups_change: bool  # a patient counted in each group for the time spent in it
    clustered: bool  # variances allow for several rows per patient
    with_rates: bool
    median_follow_up: Estimate
    of: Mapping[Group, GroupCurve]

    @property
    def are_incidence(self) -> bool:
        return self.estimator is Estimator.AALEN_JOHANSEN

    @property
    def are_counts(self) -> bool:
        return self.estimator is Estimator.NELSON_AALEN

    @property
    def are_lived(self) -> bool:
        """Nobody lives a curve of changing groups or repeated events, so it has no median or share to quote."""
        return not (self.groups_change or self.are_counts)

    @property
    def have_medians(self) -> bool:
        return self.estimator is Estimator.KAPLAN_MEIER


def curve_name(results: Results) -> str:
    """What the groups' curves show."""
    if results[Curves].are_counts:
        return "mean number of events per patient"
    return results.wording.incidence if results[Curves].are_incidence else results.wording.curve
