"""Gray's (1988) test of equal cumulative incidence, with rho = 0."""

from collections.abc import Sequence

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.statistics.incidence import competing_tally, ties_factor
from engine.statistics.rank_tests import Scores, events_at, pooled_times


def _before(values: Array, start: float) -> Array:
    return np.insert(values, 0, start, axis=-1)[..., :-1]


def _ratio(top: Array, bottom: Array) -> Array:
    """0 where the bottom is 0, which is where nobody is left to count."""
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom > 0)


def gray_scores(groups: Sequence[Sample]) -> Scores:
    """For one stratum. Arrays have a row per group and a column per time with an event of any cause."""
    own, rival = [sample.tally for sample in groups], [competing_tally(sample) for sample in groups]
    times = pooled_times(tally.event_times for tally in (*own, *rival))
    at_risk = np.array([tally.at_risk_at(times) for tally in own], float)
    events, competing = (np.array([events_at(times, tally) for tally in each], float) for each in (own, rival))
    event_free = np.cumprod(1 - _ratio(events + competing, at_risk), axis=1)
    free_before = _before(event_free, 1)
    # How many would still be under observation if nobody had had any event.
    observed = _ratio(at_risk, free_before)
    all_observed, all_events = observed.sum(axis=0), events.sum(axis=0)

    without_event = observed * (1 - _before(np.cumsum(_ratio(events, observed), axis=1), 0))
    excess = events.sum(axis=1) - without_event @ _ratio(all_events, without_event.sum(axis=0))

    common_step = _ratio(all_events, all_observed)
    common_left = 1 - np.cumsum(common_step)
    common_hazard = _ratio(common_step, _before(common_left, 1))
    covariance = np.zeros((len(groups), len(groups)))
    for source in range(len(groups)):
        # An event in this group moves every group's score at once, and again through the later risk sets.
        at_once = observed * -_ratio(observed[source], all_observed)
        at_once[source] += observed[source]
        so_far = np.cumsum(at_once * common_hazard, axis=1)
        later = so_far[:, -1:] - so_far
        lever = _ratio(common_left, event_free[source])
        by_event, by_competing = at_once + (1 - lever) * later, lever * later
        event_weight = ties_factor(all_events, all_observed * free_before[source]) * _ratio(
            common_step, observed[source]
        )
        competing_weight = ties_factor(competing[source], at_risk[source]) * _ratio(
            competing[source], observed[source] ** 2
        )
        covariance += (by_event * event_weight) @ by_event.T + (by_competing * competing_weight) @ by_competing.T
    return Scores(excess, covariance)
