"""Checks on the fitted distributions."""

from engine.review.check import Check
from engine.review.models import plateau, suspect_times

CHECKS: tuple[Check, ...] = (suspect_times.CHECK, plateau.CHECK)
