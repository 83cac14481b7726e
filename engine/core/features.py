"""What data can have beyond one time and one status for each patient, and the one rule by which they are declined."""

from collections.abc import Mapping
from enum import Flag, auto


class Feature(Flag):
    """The weightiest first. Each method and step lists those that it handles, so a new one is declined until then."""

    NONE = 0
    RECURRENT = auto()
    COMPETING = auto()
    LATE_ENTRY = auto()
    CLUSTERS = auto()
    CHANGING_GROUPS = auto()
    PIECES = auto()


FEATURE_NAMES = {
    Feature.RECURRENT: "recurrent events",
    Feature.COMPETING: "competing events",
    Feature.LATE_ENTRY: "late entry",
    Feature.CLUSTERS: "several rows per patient",
    Feature.CHANGING_GROUPS: "patients who change group",
    Feature.PIECES: "a follow-up in several pieces",
}
# Every way to lay out follow-up. A feature of another sort does not belong here.
ANY_FOLLOW_UP = (
    Feature.RECURRENT
    | Feature.COMPETING
    | Feature.LATE_ENTRY
    | Feature.CLUSTERS
    | Feature.CHANGING_GROUPS
    | Feature.PIECES
)


def features_among(found: Mapping[Feature, object]) -> Feature:
    return Feature(sum(feature.value for feature, present in found.items() if present))


def unhandled(present: Feature, handles: Feature) -> Feature:
    return next(iter(present & ~handles), Feature.NONE)


def refusal(name: str, present: Feature, handles: Feature, reasons: Mapping[Feature, str]) -> str:
    """Why there is no `name` for these data; empty if there can be. One of `reasons` may serve several features."""
    if not (feature := unhandled(present, handles)):
        return ""
    plain = f"There is no {name}: it cannot allow for {FEATURE_NAMES[feature]}."
    return next((reason for among, reason in reasons.items() if feature in among), plain)
