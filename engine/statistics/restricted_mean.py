"""Restricted mean survival: the area under Kaplan-Meier up to a horizon."""

import math

import numpy as np

from engine.core.estimate import Estimate
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.methods.nonparametric import StepCurve
from engine.statistics.contrasts import Measured


def restricted_mean(sample: Sample, curve: StepCurve, tau: float) -> Measured:
    """Not estimable where the curve is unknown before `tau`."""
    tally = sample.tally
    if tau > curve.horizon * (1 + TIE_TOLERANCE):
        return Measured(Estimate())
    passed = int(tally.count_through(tau))
    areas = np.diff(np.minimum(tally.time[:passed], tau), prepend=0, append=tau)
    areas[1:] *= curve.survival[:passed]
    after = np.cumsum(areas[:0:-1])[::-1]
    if sample.influence:
        influence = sample.influence.by_patient(np.pad(after, (0, tally.time.size - passed)))
        variance = influence @ influence
    else:
        # Where everybody left has the event, the area after it is 0, and so is the term.
        influence, at_risk, events = None, tally.at_risk[:passed].astype(float), tally.events[:passed]
        variance = after**2 @ (events / (at_risk * np.maximum(at_risk - events, 1)))
    mean = Estimate.normal(float(areas.sum()), math.sqrt(variance), curve.level)
    return Measured(mean, influence)
