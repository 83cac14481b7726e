"""With late entry, an early event among a handful of patients drags the whole curve down."""

import math

import numpy as np

from engine.core.round_times import time_step
from engine.core.words import counted
from engine.results.caution import Caution, Remedy
from engine.results.phrases import in_group, moment
from engine.results.results import GroupResults, Results
from engine.results.support import LEAST_PATIENTS
from engine.review.check import Check


def _thin_events(group: GroupResults) -> list[int]:
    """Indices into the tally, up to the time when the most are at risk."""
    tally = group.sample.tally
    events = group.incidence[0].any_events if group.incidence else tally.events
    early = np.arange(tally.time.size) < tally.at_risk.argmax()
    return np.flatnonzero(early & (events > 0) & (tally.at_risk < LEAST_PATIENTS)).tolist()


def _find(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    late = [group for group in results.groups if group.sample.tally.entries and not group.small]
    if not late:
        return None
    thin = {group: found for group in late if (found := _thin_events(group))}
    if not thin:
        return []
    group, found = min(thin.items(), key=lambda pair: pair[0].sample.tally.at_risk[pair[1]].min())
    tally = group.sample.tally
    worst = found[int(tally.at_risk[found].argmin())]
    effect = (
        "which takes the curve to its end for good, whatever happens to those who enter later"
        if tally.events[worst] == tally.at_risk[worst]
        else "so it shifts every later point of the curve"
    )
    last = max(float(each.sample.tally.time[indices[-1]]) for each, indices in thin.items())
    step = time_step(cohort.everyone.last_time - last, cohort.unit, 40)
    landmark = math.ceil((last + (cohort.scope.landmark or 0)) / step) * step
    text = (
        f"An event at {moment(results, float(tally.time[worst]))}{in_group(results, group)} has only "
        f"{counted(int(tally.at_risk[worst]), 'patient')} at risk, {effect}. "
        "Start the clock at a landmark by which more patients have entered."
    )
    remedy = Remedy(f"Landmark at {moment(results, landmark)}", {"landmark": landmark})
    return [Caution("thin-start", text, (remedy,))]


CHECK = Check("thin-start", f"Despite late entry, every early event has at least {LEAST_PATIENTS} at risk.", _find)
