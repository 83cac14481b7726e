"""Checks on how the file was read."""

from engine.results.step import Check
from engine.steps.patients.cautions import (
    competing_events,
    endpoint_mismatch,
    exclusions,
    immortal_time,
    late_entry,
    repeated_patients,
    unit,
)

CHECKS: tuple[Check, ...] = (
    endpoint_mismatch.CHECK,
    immortal_time.CHECK,
    exclusions.CHECK,
    repeated_patients.CHECK,
    late_entry.CHECK,
    competing_events.CHECK,
    unit.CHECK,
)
