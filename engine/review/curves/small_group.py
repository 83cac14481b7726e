"""A group has too few patients to be compared."""

from typing import Any

from engine.core.words import counted, listed
from engine.project.scope import Condition
from engine.results.caution import Caution, Remedy
from engine.results.phrases import named
from engine.results.results import Results
from engine.results.support import LEAST_PATIENTS
from engine.review.check import Check


def _find(results: Results) -> list[Caution] | None:
    if results.comparison is None:
        return None
    cohort, small = results.cohort, [group for group in results.groups if group.small]
    if not small:
        return []
    names, column, one = tuple(group.name for group in small), cohort.roles.group, len(small) == 1
    sizes = listed(
        (f"{named(results, group)} has {counted(group.sample.patient_count, 'patient')}" for group in small), 4
    )
    remedies, advice = [], "Describe these patients, and do not compare them."
    if column and len(small) < len(results.groups):
        advice = (
            "Merge it with a similar group, or leave it out." if one else "Merge them with others, or leave them out."
        )
        changes: dict[str, Any] = {"conditions": (*cohort.scope.conditions, Condition(column, "!=", names))}
        if results.control.small:
            changes["control"] = ""
        remedies.append(Remedy(f"Leave out {listed((named(results, group) for group in small), 2)}", changes))
    text = (
        f"The group {sizes}: too few for a curve or a ratio to mean much, and enough to sway the overall test. {advice}"
    )
    rows = tuple(row for group in small for row in group.sample.rows.tolist())
    return [Caution("small-group", text, tuple(remedies), rows)]


CHECK = Check("small-group", f"Every group has at least {LEAST_PATIENTS} patients.", _find)
