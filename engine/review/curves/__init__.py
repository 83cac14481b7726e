"""Checks on the curves and their comparison."""

from engine.review.check import Check

CHECKS: tuple[Check, ...] = ()
