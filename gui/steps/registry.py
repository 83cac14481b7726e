"""Every step's entries, in the order listed."""

from gui.steps import baseline, comparison, cox, curves, fits, restricted_mean, subgroups

ENTRIES = [
    entry for step in (baseline, curves, comparison, restricted_mean, subgroups, cox, fits) for entry in step.ENTRIES
]
