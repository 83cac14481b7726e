"""Checks on the regression models."""

from engine.review.check import Check
from engine.review.regression import (
    constant_term,
    few_events,
    group_not_in_model,
    missing_values,
    non_proportional,
    own_source,
    separation,
)

CHECKS: tuple[Check, ...] = (
    group_not_in_model.CHECK,
    own_source.CHECK,
    constant_term.CHECK,
    separation.CHECK,
    non_proportional.CHECK,
    few_events.CHECK,
    missing_values.CHECK,
)
