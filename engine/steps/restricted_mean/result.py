"""The groups' restricted means. Whether there are any is decided here, by `MEANS`."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.core.estimate import Estimate
from engine.core.features import Feature
from engine.results.results import Finding, Group, Results
from engine.results.step import Offer

MEANS = Offer(
    "restricted mean",
    Feature.LATE_ENTRY | Feature.CLUSTERS | Feature.PIECES,
    {
        Feature.COMPETING: "There is no restricted mean with competing events: it would count them as time free of "
        "the event.",
        Feature.RECURRENT | Feature.CHANGING_GROUPS: "There is no restricted mean where events repeat, or where "
        "patients change group.",
    },
    asked=lambda cohort, plan: plan.tau,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Means(Finding):
    of: Mapping[Group, Estimate]
    differences: Mapping[Group, Estimate]  # from the control
    chosen: bool  # the horizon is the user's. An automatic one is never quoted.
    lead: bool  # they take the place of the hazard ratio


def means_lead(results: Results) -> bool:
    means = results.get(Means)
    return means is not None and means.lead
