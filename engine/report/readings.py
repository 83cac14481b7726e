"""A fit read at the table's times, for the report and the JSON alike."""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.methods.method import Model


@dataclass(frozen=True)
class Reading:
    time: float
    survival: Estimate
    at_risk: int
    extrapolated: bool
    envelope: tuple[float, float] | None


def readings(model: Model, sample: Sample, times: Array) -> list[Reading]:
    estimates = np.column_stack([model.survival(times), *model.limits(times)]).tolist()
    envelopes = np.column_stack(model.envelope(times)).tolist() if model.envelope else [None] * len(times)
    return [
        Reading(
            time,
            Estimate(*estimate),
            at_risk,
            time > sample.last_time * (1 + TIE_TOLERANCE),
            envelope and tuple(envelope),
        )
        for time, estimate, at_risk, envelope in zip(
            times.tolist(), estimates, sample.tally.at_risk_at(times).tolist(), envelopes, strict=True
        )
    ]
