"""Which fits a page speaks of. The default distributions are fitted unasked, so they keep to the background."""

from engine.methods.method import Purpose
from engine.project.plan import DEFAULT_METHODS
from engine.results.fits import Fit
from engine.results.results import GroupResults, Results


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
    """The user has asked for models: by adding one, by picking among the defaults, or by asking for tests of fit."""
    plan = results.plan
    models = [fit.method for fit in results.groups[0].fits if fit.method.purpose is not Purpose.DESCRIBE]
    chosen = {choice.method for choice in plan.choices}
    picked = bool(models) and len(chosen.intersection(DEFAULT_METHODS)) < len(DEFAULT_METHODS) - 1
    return picked or plan.goodness_p or plan.compare_wavelets or not all(method.is_default for method in models)
