"""The actuarial life table."""

from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.tally import TIE_TOLERANCE, Tally
from engine.core.words import number

MOST_INTERVALS = 1000


@dataclass(frozen=True, eq=False)
class LifeTable:
    """Intervals include their start and not their end. Survival is at the end of each."""

    start: Array
    end: Array
    entering: Array
    censored: Array
    events: Array
    effective: Array
    risk: Array
    survival: Array
    se: Array


def interval_edges(intervals: tuple[float, ...], last_time: float) -> Array:
    """One number is a width; several are the cut points."""
    if len(intervals) > 1:
        cuts = np.unique([0, *intervals])
        return cuts if cuts[-1] > last_time * (1 + TIE_TOLERANCE) else np.append(cuts, np.inf)
    count = last_time / intervals[0] * (1 + TIE_TOLERANCE)
    if count >= MOST_INTERVALS:
        raise InputError(
            f"Life-table intervals of {number(intervals[0])} give over {MOST_INTERVALS:,} rows. Choose wider ones."
        )
    return np.arange(int(count) + 2) * intervals[0]


def life_table(tally: Tally, edges: Array) -> LifeTable:
    edges = edges[: int((tally.at_risk_at(edges) > 0).sum()) + 1]
    events, censored = np.diff(tally.leavers_before(edges))
    entering = tally.at_risk_at(edges[:-1])
    effective = entering - censored / 2  # the censored count as at risk for half of the interval
    risk = np.where(np.isinf(edges[1:]), np.nan, events / effective)
    survival = np.cumprod(1 - risk)
    with np.errstate(all="ignore"):
        se = survival * np.sqrt(np.cumsum(risk / (effective - events)))
    return LifeTable(edges[:-1], edges[1:], entering, censored, events, effective, risk, survival, se)
