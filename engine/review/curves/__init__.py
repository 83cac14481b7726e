"""Checks on the curves and their comparison."""

from engine.review.curves import crossing, small_group, thin_start, thin_tail

CHECKS = (thin_start.CHECK, crossing.CHECK, small_group.CHECK, thin_tail.CHECK)
