"""What Fine and Gray (1999) add to Cox's risk sets."""

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.statistics.regression.spans import Spans

SMALLEST_STRATA = 20  # rows on average, for a stratum to have a baseline or a censoring curve worth drawing on


def has_small_strata(strata: Array | None) -> bool:
    return strata is not None and strata.size < SMALLEST_STRATA * int(np.count_nonzero(np.bincount(strata)))


class Lingering:
    """A patient stays in the risk sets after a competing event at T, with the weight G(t-) / G(T-).

    G is the Kaplan-Meier curve of censoring, within each stratum unless they are small. The weight is a factor for
    the turn times a factor for the row, so one more sweep gives its sums (Kawaguchi et al. 2021).
    """

    def __init__(self, sample: Sample, strata: Array | None, order: Array, spans: Spans, stratum_end: Array) -> None:
        assert sample.competing is not None
        competing, event, count = sample.competing[order] > 0, sample.event[order], sample.count[order]
        self.rows = np.flatnonzero(competing)
        self._spans = Spans(spans.stop[self.rows], stratum_end[self.rows], spans.size)
        self._censored = ~(event | competing)

        # A point is a distinct time on one censoring curve.
        times = sample.tally.time
        keys, self._point = np.arange(times.size), sample.tally.count_through(sample.time[order]) - 1
        if strata is not None and not has_small_strata(strata):
            keys, self._point = np.unique(strata[order] * times.size + self._point, return_inverse=True)
        curve = keys // times.size
        self._curve_start = np.searchsorted(curve, curve)
        self._turn_point = np.zeros(spans.size, np.int64)
        self._turn_point[spans.stop[event] - 1] = self._point[event]

        leaving = np.bincount(self._point, count)
        self._at_risk = np.bincount(curve, leaving)[curve] - self._before(leaving)
        self._censoring = np.bincount(self._point, count * self._censored) / self._at_risk
        log_steps = np.log1p(-self._censoring, where=self._censoring < 1, out=np.zeros(keys.size))
        # As in cmprsk, those censored at time 0 were never followed, so they leave before any event.
        uncensored = np.exp(self._before(log_steps) + log_steps * (times[keys % times.size] == 0))
        self._turn_weight, self._row_weight = uncensored[self._turn_point], 1 / uncensored[self._point[self.rows]]

    def _before(self, values: Array) -> Array:
        """For each point, the sum over the earlier points of its curve."""
        running = values.cumsum() - values
        return running - running[self._curve_start]

    def sums(self, risk: Array, factors: Array | None = None) -> Array:
        own_factors = None if factors is None else factors.take(self.rows, axis=1)
        return self._spans.sums(risk[self.rows] * self._row_weight, own_factors) * self._turn_weight

    def totals(self, hazard: Array, factors: Array | None = None) -> Array:
        """For `rows` alone."""
        return self._spans.totals(hazard * self._turn_weight, factors) * self._row_weight

    def censoring_residuals(self, x: Array, risk: Array, hazard: Array, means: Array) -> Array:
        """Each row's effect on the score by way of G: the psi of Fine and Gray's variance.

        Their q(u) sums the score that is expected of those lingering since before u, over the turns from u on. So
        it rises by all that is expected of a row as u passes its competing event, and falls as u passes each turn.
        """
        rises = risk[self.rows] * (x.take(self.rows, axis=1) * self.totals(hazard) - self.totals(hazard, means))
        falls = hazard * (self.sums(risk, x) - means * self.sums(risk))
        points, residuals = self._at_risk.size, np.empty_like(x)
        for term, (rise, fall) in enumerate(zip(rises, falls, strict=True)):
            change = np.bincount(self._point[self.rows], rise, points) - np.bincount(self._turn_point, fall, points)
            effect = self._before(change) / self._at_risk
            expected = effect * self._censoring
            residuals[term] = self._censored * effect[self._point] - (self._before(expected) + expected)[self._point]
        return residuals
