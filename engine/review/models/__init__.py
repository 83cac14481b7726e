"""Checks on the fitted distributions."""

from engine.review.check import Check

CHECKS: tuple[Check, ...] = ()
