"""Times, intervals and groups as they appear in sentences."""

import math

from engine.core.estimate import Estimate
from engine.core.words import (
    NOT_REACHED,
    inline,
    number,
)
from engine.results.results import GroupResults, Results


def time_text(value: float, unit: str, missing: str = NOT_REACHED) -> str:
    text = number(value, missing=missing)
    return f"{text} {unit[:-1] if text == '1' else unit}" if unit and math.isfinite(value) else text


def range_text(estimate: Estimate, lead: str = "", missing: str = NOT_REACHED) -> str:
    if not (math.isfinite(estimate.lower) or math.isfinite(estimate.upper)):
        return ""
    return f" ({lead}{number(estimate.lower, missing=missing)} to {number(estimate.upper, missing=missing)})"


def named(results: Results, group: GroupResults) -> str:
    """A bare code such as 1 needs its column's name."""
    coded = len(group.name) <= 2 or group.name.casefold() in ("yes", "true", "false")
    return inline(f"{results.cohort.roles.group} {group.name}" if coded else group.name)


def with_group(results: Results, group: GroupResults) -> str:
    return f" with {named(results, group)}" if len(results.groups) > 1 else ""


def in_group(results: Results, group: GroupResults) -> str:
    return f" (group {inline(group.name)})" if len(results.groups) > 1 else ""
