"""Events per person-time."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from engine.core.estimate import Estimate, critical_z, tails
from engine.core.sample import Sample


@dataclass(frozen=True)
class Rate:
    person_time: float
    rate: Estimate


def event_rate(sample: Sample, level: float) -> Rate:
    """With Garwood's exact Poisson limits; or, for several outcomes in a patient, a sandwich on the log scale."""
    lived = sample.count * (sample.time if sample.entry is None else sample.time - sample.entry)
    total, events = float(lived.sum()), sample.events
    if not total > 0:
        return Rate(total, Estimate())
    rate = events / total
    if sample.clustered and sample.patient is not None and events:
        residuals = np.bincount(sample.patient, sample.count * sample.event - rate * lived)
        stretch = math.exp(critical_z(level) * math.sqrt(residuals @ residuals) / events)
        return Rate(total, Estimate(rate, rate / stretch, rate * stretch))
    low, high = tails(level)
    lower = float(scipy.special.gammaincinv(events, low)) if events else 0.0
    return Rate(total, Estimate(rate, lower / total, float(scipy.special.gammaincinv(events + 1, high)) / total))
