"""Checks on how the file was read."""

from engine.review.check import Check

CHECKS: tuple[Check, ...] = ()
