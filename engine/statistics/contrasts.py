"""A group's value minus the control's."""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.methods.nonparametric import StepCurve


@dataclass(frozen=True, eq=False)
class Measured:
    estimate: Estimate
    influence: Array | None = None  # of each patient, where one may be in several groups at once, as with two eyes


def survival_at(sample: Sample, curve: StepCurve, time: float) -> Measured:
    if time > curve.horizon * (1 + TIE_TOLERANCE):
        return Measured(Estimate())
    passed = int(curve.tally.count_through(time))
    if not passed:
        return Measured(Estimate(1.0, 1.0, 1.0, 0.0), np.zeros(0) if sample.influence else None)
    survival, log_variance = float(curve.survival[passed - 1]), float(curve.log_variance[passed - 1])
    lower, upper = map(float, curve.limits_at(passed - 1))
    estimate = Estimate(survival, lower, upper, survival * math.sqrt(log_variance) if survival > 0 else math.nan)
    if not sample.influence:
        return Measured(estimate)
    return Measured(estimate, sample.influence.by_patient(survival * (np.arange(curve.survival.size) < passed)))


def difference(other: Measured, control: Measured, level: float) -> Estimate:
    se = math.hypot(other.estimate.se, control.estimate.se)
    if other.influence is not None and control.influence is not None:
        shared = min(other.influence.size, control.influence.size)
        covariance = float(other.influence[:shared] @ control.influence[:shared])
        se = float(np.sqrt(np.maximum(se**2 - 2 * covariance, 0)))
    # With no variance at all, as before the first event, a normal interval would claim certainty.
    return Estimate.normal(other.estimate.value - control.estimate.value, se or math.nan, level)
