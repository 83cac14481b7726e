"""How far the data can bear a result: which groups are large enough, and which times still have patients at risk."""

import numpy as np
from numpy.typing import ArrayLike

from engine.cohort.cohort import Cohort
from engine.core.estimate import Array
from engine.core.round_times import YEAR, round_times
from engine.core.sample import Sample

LEAST_PATIENTS = 5  # in a group, or at risk at a reported time
HEADLINE_SHARE = 0.1  # of each group still at risk


def is_small(sample: Sample) -> bool:
    return sample.patient_count < LEAST_PATIENTS


def sizeable_groups(cohort: Cohort) -> list[Sample]:
    """Those that set defaults. One stray patient must not cut everybody's follow-up short."""
    samples = list(cohort.groups.values())
    return [sample for sample in samples if not is_small(sample)] or samples


def fewest_at_risk(cohort: Cohort, times: ArrayLike) -> Array:
    return np.min([sample.tally.at_risk_at(times) for sample in sizeable_groups(cohort)], axis=0)


def default_horizon(cohort: Cohort) -> float:
    return min(sample.last_time for sample in sizeable_groups(cohort))


def _last_supported(sample: Sample) -> float:
    enough = sample.tally.time[sample.tally.at_risk >= LEAST_PATIENTS]
    return float(enough[-1]) if enough.size else sample.last_time


def default_times(cohort: Cohort) -> list[float]:
    """Round times, for as long as every group has enough patients at risk."""
    first = cohort.everyone.first_entry
    last = min(map(_last_supported, sizeable_groups(cohort)))
    times = round_times(first, last, cohort.unit) if last > first else []
    supported = [time for time in times if fewest_at_risk(cohort, time) >= LEAST_PATIENTS]
    return supported or times or [last]


def supported_horizon(cohort: Cohort) -> float | None:
    """The last round time at which every group has enough patients at risk."""
    last = default_times(cohort)[-1]
    return last if last > 0 and fewest_at_risk(cohort, last) >= LEAST_PATIENTS else None


def headline_time(cohort: Cohort, times: Array) -> float | None:
    """Five years if the data bear it, or else the latest time that they bear well. The curves play no part in it."""
    times = np.sort(times[(times > 0) & (fewest_at_risk(cohort, times) >= LEAST_PATIENTS)])
    if not times.size:
        return None
    shares = [sample.tally.at_risk_at(times) / sample.tally.at_risk.max() for sample in sizeable_groups(cohort)]
    strong = times[np.min(shares, axis=0) >= HEADLINE_SHARE]
    five_years = strong[np.abs(strong / YEAR[cohort.unit] - 5) < 0.03] if cohort.unit in YEAR else strong[:0]
    return float(next(iter((*five_years, *strong[::-1], *times))))
