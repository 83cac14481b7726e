"""Checks on the regression models."""

from engine.review.check import Check

CHECKS: tuple[Check, ...] = ()
