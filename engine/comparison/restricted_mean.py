"""Restricted mean survival: the area under Kaplan-Meier up to a horizon."""

import math

import numpy as np

from engine.core.estimate import Estimate, normal_p
from engine.core.tally import TIE_TOLERANCE, Tally
from engine.methods.nonparametric import kaplan_meier


def restricted_mean(tally: Tally, tau: float, level: float) -> Estimate:
    """Not estimable where the curve is unknown before `tau`."""
    curve = kaplan_meier(tally)
    if tau > curve.horizon * (1 + TIE_TOLERANCE):
        return Estimate()
    passed = int(tally.count_through(tau))
    areas = np.diff(np.concatenate([[0], np.minimum(tally.time[:passed], tau), [tau]])) * np.append(
        1, curve.survival[:passed]
    )
    after = np.cumsum(areas[::-1])[::-1][1:]
    events, at_risk = tally.events[:passed], tally.at_risk[:passed].astype(float)
    # Where everybody left has the event, the area after it is 0, and so is the term.
    variance = after**2 @ (events / (at_risk * np.maximum(at_risk - events, 1)))
    return Estimate.normal(float(areas.sum()), math.sqrt(variance), level)


def difference(other: Estimate, reference: Estimate, level: float) -> tuple[Estimate, float]:
    """With its two-sided p-value."""
    gap = Estimate.normal(other.value - reference.value, math.hypot(other.se, reference.se), level)
    return gap, normal_p(gap.value / gap.se) if gap.se > 0 else math.nan
