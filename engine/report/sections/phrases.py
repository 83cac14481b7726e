"""Moved."""

from engine.results.phrases import in_group, named, range_text, time_text, with_group

__all__ = ["in_group", "named", "range_text", "time_text", "with_group"]
