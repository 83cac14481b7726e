"""Estimates with their intervals as journals print them: in one cell, with even decimals."""

import math
from collections.abc import Iterable
from dataclasses import replace

from engine.core.estimate import Estimate
from engine.core.words import NOT_ESTIMABLE

MOST_DECIMALS = 6


def decimals_for(values: Iterable[float]) -> int:
    """For times and means: 2,171 and 23, but 5.7 and 0.48. The middle value decides for all."""
    sizes = sorted(abs(value) for value in values if math.isfinite(value) and value)
    if not sizes or all(math.isclose(size, round(size), rel_tol=1e-9) for size in sizes):
        return 0
    middle = sizes[(len(sizes) - 1) // 2]
    return 0 if middle >= 100 else max(1, 1 - math.floor(math.log10(middle)))


def fixed(value: float, decimals: int, missing: str = NOT_ESTIMABLE) -> str:
    if not math.isfinite(value):
        return missing
    if abs(value) >= 1e12 or decimals > 2 * MOST_DECIMALS:
        return f"{value:.2e}"
    return f"{value:z,.{decimals}f}"


def _telling_decimals(estimate: Estimate, least: int, marks: tuple[float, ...]) -> int:
    """Enough that the limits differ, and that neither is rounded onto a value that would change the conclusion."""
    limits = [limit for limit in (estimate.lower, estimate.upper) if math.isfinite(limit)]
    for decimals in range(least, max(least, MOST_DECIMALS)):
        rounded = [round(limit, decimals) for limit in limits]
        onto_a_mark = any(shown in marks and shown != limit for shown, limit in zip(rounded, limits, strict=True))
        if not onto_a_mark and len(set(rounded)) == len(set(limits)):
            return decimals
    return max(least, MOST_DECIMALS)


def _with_limits(text: str, lower: str, upper: str, estimate: Estimate, lead: str) -> str:
    has_limits = math.isfinite(estimate.lower) or math.isfinite(estimate.upper)
    return f"{text} ({lead}{lower} to {upper})" if has_limits else text


def interval_text(
    estimate: Estimate, decimals: int | None = None, missing: str = NOT_ESTIMABLE, lead: str = "", unit: str = ""
) -> str:
    """Such as 5.7 (4.2 to 7.0). A sentence gives a `lead` such as "95% CI ", and a unit."""
    numbers = (estimate.value, estimate.lower, estimate.upper)
    decimals = _telling_decimals(estimate, decimals_for(numbers) if decimals is None else decimals, (0,))
    value, lower, upper = (fixed(number, decimals, missing) for number in numbers)
    if unit and math.isfinite(estimate.value):
        value = f"{value} {unit.removesuffix('s') if value == '1' else unit}"
    return _with_limits(value, lower, upper, estimate, lead)


def ratio_text(ratio: Estimate, lead: str = "", missing: str = NOT_ESTIMABLE) -> str:
    """Such as 0.69 (0.55 to 0.87), or 1.004 (0.996 to 1.012)."""
    if not math.isfinite(ratio.value):
        return missing
    decimals = _telling_decimals(ratio, 2, (0, 1))
    value, lower, upper = (fixed(number, decimals) for number in (ratio.value, ratio.lower, ratio.upper))
    return _with_limits(value, lower, upper, ratio, lead)


def _in_percent(share: Estimate) -> Estimate:
    return replace(share, value=100 * share.value, lower=100 * share.lower, upper=100 * share.upper)


def share_decimals(shares: Iterable[Estimate]) -> int:
    """Whole percents, unless one is under 10%, or rounding would claim nobody or everybody."""
    return int(
        any(
            0 < share.value < 0.095 or 0 < share.lower < 0.005 or 0.995 <= share.upper < 1 or 0.995 <= share.value < 1
            for share in shares
        )
    )


def share_text(share: Estimate, lead: str = "", missing: str = NOT_ESTIMABLE, decimals: int | None = None) -> str:
    """Such as 63% (58 to 69)."""
    if not math.isfinite(share.value):
        return missing
    decimals, share = share_decimals([share]) if decimals is None else decimals, _in_percent(share)
    numbers = (share.value, share.lower, share.upper)
    value, lower, upper = (
        "<0.1" if 0 < number < 0.05 else ">99.9" if 99.95 <= number < 100 else fixed(number, decimals)
        for number in numbers
    )
    certain = share.lower == share.upper  # before the first event there is no interval to speak of
    return f"{value}%" if certain else _with_limits(f"{value}%", lower, upper, share, lead)


def points_text(difference: Estimate, lead: str = "", missing: str = NOT_ESTIMABLE, unit: str = "") -> str:
    """A difference between two shares, in percentage points: 10.8 (3.1 to 18.6)."""
    return interval_text(_in_percent(difference), 1, missing, lead, unit)
