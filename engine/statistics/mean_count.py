"""The mean number of events per patient, where a patient can have the event again."""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.estimate import Array, Estimate, critical_z
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE, count_through


@dataclass(frozen=True, eq=False)
class MeanCount:
    """Nelson and Aalen's estimate at each distinct time, with Lawless and Nadeau's errors and log limits."""

    time: Array
    mean: Array
    se: Array
    limits: tuple[Array, Array]

    def at(self, time: float) -> Estimate:
        if time > self.time[-1] * (1 + TIE_TOLERANCE):
            return Estimate()
        last = int(count_through(self.time, time)) - 1
        if last < 0 or not self.mean[last]:
            return Estimate(0.0)
        return Estimate(*(float(values[last]) for values in (self.mean, *self.limits, self.se)))


def mean_count(sample: Sample, level: float) -> MeanCount:
    assert sample.influence is not None
    tally = sample.tally
    mean, se = np.cumsum(tally.events / tally.at_risk), np.sqrt(replace(sample.influence, of_hazard=True).variance())
    stretch = np.exp(critical_z(level) * se / np.where(mean > 0, mean, 1))
    return MeanCount(tally.time, mean, se, (mean / stretch, mean * stretch))
