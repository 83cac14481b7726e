"""Brings the settings of an older project file up to the current format, one format at a time."""

from collections.abc import Callable
from typing import Any

from engine.core.errors import InputError
from engine.project.settings_json import refuse_unknown_keys, typed

FORMAT = 2

Index = dict[str, Any]


def _from_1(index: Index) -> Index:
    """Its one set of settings becomes one analysis.

    The groups' names, order and colours stay with the figure. As the project's labels they would also reorder the
    tables and the JSON, and make another group the control.
    """
    own = ("roles", "plan", "figure")
    refuse_unknown_keys(index, ("format", "written_by", "source", "columns", "off", *own))
    rest = {key: value for key, value in index.items() if key not in own}
    analysis = {key: index[key] for key in own if key in index}
    if "figure" in analysis:  # a time axis from 0 was the automatic one
        analysis["figure"] = {**analysis["figure"], "x_min": dict(analysis["figure"]).get("x_min") or None}
    return {**rest, "analyses": [analysis]}


_STEPS: dict[int, Callable[[Index], Index]] = {1: _from_1}


def migrated(index: Index) -> Index:
    version = typed(int, index["format"])
    if version > FORMAT:
        raise InputError(
            f"it was saved by a newer version of Survival Workbench (format {version}; this one reads up to "
            f"{FORMAT}). Open it with that version or a later one."
        )
    for older in range(version, FORMAT):
        index = _STEPS[older](index)
    return {**index, "format": FORMAT}
