"""Which fits a page speaks of. The default distributions are fitted unasked, so they keep to the background."""

from engine.report.sections.fields import group_name
from engine.results.fits import Fit
from engine.results.results import GroupResults, Results


def each_fit(results: Results) -> list[tuple[str, GroupResults, Fit]]:
    """With its group's name for a table."""
    return [(group_name(results, group), group, fit) for group in results.groups for fit in group.fits]


def by_method(results: Results) -> list[list[tuple[GroupResults, Fit]]]:
    """For each method that succeeded anywhere, its fits with their groups."""
    each = (
        [(group, fit) for group, fit in zip(results.groups, fits, strict=True) if fit.model]
        for fits in zip(*(group.fits for group in results.groups), strict=True)
    )
    return [fitted for fitted in each if fitted]


def on_first_page(results: Results, fit: Fit) -> bool:
    return len(results.groups) == 1 or not fit.method.is_default


def in_short_report(results: Results) -> bool:
    return results.groups[0].models_asked_for or results.plan.goodness_p or results.plan.compare_wavelets
