"""Events per person-time."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy

from engine.core.estimate import Estimate, critical_z, tails
from engine.core.sample import Sample

MANY_EVENTS = 10_000


@dataclass(frozen=True)
class Rate:
    person_time: float
    rate: Estimate


def _gamma_quantile(shape: int, share: float) -> float:
    """For many events, Cornish and Fisher's series is as exact as SciPy, which takes a while to load."""
    if shape < MANY_EVENTS:
        return float(scipy.special.gammaincinv(shape, share)) if shape else 0.0
    z, root = NormalDist().inv_cdf(share), math.sqrt(shape)
    return shape + z * root + (z**2 - 1) / 3 + (z**3 - 7 * z) / (36 * root) - (3 * z**4 + 7 * z**2 - 16) / (810 * shape)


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
    return Rate(total, Estimate(rate, _gamma_quantile(events, low) / total, _gamma_quantile(events + 1, high) / total))
