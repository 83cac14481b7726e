"""The times that a clinician would choose: whole years, 12 months, 24 hours."""

import math

from engine.core.chart import multiples, round_step

YEAR = {"years": 1, "months": 12, "weeks": 52, "days": 365}  # as people round it
_WITHIN_A_YEAR = {
    "years": (0.25, 0.5),
    "months": (1, 2, 3, 6),
    "weeks": (1, 2, 4, 8, 12, 26),
    "days": (1, 2, 5, 10, 30, 90, 180),
    "hours": (1, 2, 4, 6, 12, 24, 48),
}
_YEARS = (1, 2, 5, 10, 20)


def time_step(span: float, unit: str, most: int = 10) -> float:
    """The smallest round step in this unit that cuts `span` into at most `most` parts."""
    steps = [*_WITHIN_A_YEAR.get(unit, ()), *(years * YEAR[unit] for years in _YEARS if unit in YEAR)]
    if steps and steps[0] / 2 < span / most <= steps[-1]:
        return float(next(step for step in steps if span / step <= most))
    return round_step(span, most)


def round_times(first: float, last: float, unit: str) -> list[float]:
    """A few times for a table, after `first` and up to `last`."""
    if first == 0 and unit in YEAR and unit != "months" and 5 <= (years := last / YEAR[unit]) < 30:
        return [float(YEAR[unit] * year) for year in (1, 3, *range(5, math.floor(years) + 1, 5))]
    step = time_step(last - first, unit, 6)
    if unit == "months" and step == 24:
        step = 12
    return [time for time in multiples(first, last, step) if time > first]
