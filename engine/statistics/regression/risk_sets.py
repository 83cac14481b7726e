"""The risk sets of a regression: who takes part, and by how much, each time that an event occurs."""

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import risk_span, tie_starts
from engine.statistics.regression.efron import EfronTies
from engine.statistics.regression.spans import Spans
from engine.statistics.regression.subdistribution import Lingering


def _weighted(weights: Array, factors: Array | None, index: Array) -> Array:
    return weights[index] if factors is None else weights[index] * factors.take(index, axis=1)


class RiskSets:
    """Rows are sorted by stratum and time, and so are the turns. A count stands for that many tied patients.

    A turn is one term of the partial likelihood: with Breslow's ties all the events of one stratum and time, and with
    Efron's a part of them. Strata and late entry only narrow the span of turns at which a row is at risk.
    """

    def __init__(self, sample: Sample, strata: Array | None, *, efron: bool, subdistribution: bool = False) -> None:
        order = np.argsort(sample.time)
        if strata is not None:
            order = order[np.argsort(strata[order], kind="stable")]
        self.order, self.event, self.count = order, sample.event[order], sample.count[order].astype(float)
        self.dying_rows = np.flatnonzero(self.event)
        self._patient = sample.patient[order] if sample.clustered and sample.patient is not None else None

        # A moment is a time at which a stratum has events. Its key orders it by stratum, then by time.
        exit = sample.time[order]
        times = np.sort(exit[self.dying_rows])
        times = times[tie_starts(times)]
        first, stop = risk_span(times, None if sample.entry is None else sample.entry[order], exit)
        first = np.minimum(first, stop - self.event)  # entry and exit may differ by less than a tie
        keys, stratum_end = np.arange(times.size), np.full(order.size, times.size)
        if strata is not None:
            offset = strata[order].astype(np.int64) * times.size
            keys = np.unique((offset + stop - 1)[self.dying_rows])
            first, stop, stratum_end = (np.searchsorted(keys, offset + each) for each in (first, stop, stratum_end))
        moment_of_dying = stop[self.dying_rows] - 1
        deaths = np.bincount(moment_of_dying, self.count[self.dying_rows])

        self._ties = None
        if efron and deaths.max() > 1:
            self._ties = EfronTies(deaths, self.dying_rows, moment_of_dying)
            turns, deaths = self._ties.turns_by_moment, self._ties.deaths_by_turn
            first_turn = np.append(0, np.cumsum(turns))
            first, stop, keys = first_turn[first], first_turn[stop], keys.repeat(turns)
        self.deaths = deaths  # at each turn, like `stratum` and `time`
        self.stratum, self.time = keys // times.size, times[keys % times.size]
        self.spans = Spans(first, stop, deaths.size)
        self.idle = first == stop  # rows that are in no risk set
        self.lingering = None
        if subdistribution and sample.competing_events:
            self.lingering = Lingering(sample, strata, order, self.spans, stratum_end)
            self.idle[self.lingering.rows] = False

    def sums(self, risk: Array, factors: Array | None = None) -> Array:
        """For each turn, the sum over its risk set of `risk`, or of that times each row of `factors`."""
        sums = self.spans.sums(risk, factors)
        if self._ties:
            sums[..., self._ties.turns] -= self._ties.gone_by_turn(_weighted(risk, factors, self._ties.rows))
        if self.lingering:
            sums += self.lingering.sums(risk, factors)
        return sums

    def totals(self, hazard: Array, factors: Array | None = None) -> Array:
        """For each row, the sum of `hazard` over the turns at which it is at risk, or of that times each factor."""
        totals = self.spans.totals(hazard, factors)
        if self._ties:
            totals[..., self._ties.rows] -= self._ties.missed_by_row(_weighted(hazard, factors, self._ties.turns))
        if self.lingering:
            totals[..., self.lingering.rows] += self.lingering.totals(hazard, factors)
        return totals

    def at_own_event(self, of_turns: Array) -> Array:
        """For each row the value at its event, averaged over the turns that a tie takes; 0 without an event."""
        values = of_turns.take(self.spans.stop - 1, axis=-1) * self.event
        if self._ties:
            values[..., self._ties.rows] = self._ties.mean_by_row(of_turns.take(self._ties.turns, axis=-1))
        return values

    def spread(self, residuals: Array) -> Array:
        """The sum over patients of their residuals' outer products: the filling of a sandwich variance."""
        if self._patient is None:
            return (residuals * self.count) @ residuals.T
        _, first_row, cluster = np.unique(self._patient, return_index=True, return_inverse=True)
        by_patient = np.array([np.bincount(cluster, each * self.count) for each in residuals])
        return (by_patient / self.count[first_row]) @ by_patient.T
