"""Cox's partial likelihood with Efron's ties. A count stands for that many tied patients."""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import tie_starts


@dataclass(frozen=True, eq=False)
class State:
    """The sums over risk sets at one value of the coefficients."""

    loglik: float
    risk: Array  # per row
    at_risk_sums: Array  # of risk times x, per term and event time
    dying_sums: Array  # the same over those with the event then, at tied times only
    moments: tuple[Array, ...]  # per event time, sums over its events of 1/D, f/D, 1/D^2, f/D^2 and f^2/D^2


class PartialLikelihood:
    """D is Efron's denominator for an event, and f the fraction of the tied events taken off it."""

    def __init__(self, sample: Sample, design: Array) -> None:
        """`design` has a row per term. Rows that leave before the first event take no part."""
        order = np.argsort(sample.time)
        starts = tie_starts(sample.time[order])
        deaths = np.add.reduceat((sample.count * sample.event)[order], starts)
        skipped = int(starts[deaths > 0][0])
        order, self.starts, self.deaths = order[skipped:], starts[deaths > 0] - skipped, deaths[deaths > 0]
        self.event, self.weight = sample.event[order], sample.count[order].astype(float)
        self.x = design.take(order, axis=1)
        self.step = np.repeat(
            np.arange(self.starts.size), np.diff(np.append(self.starts, order.size))
        )  # the last event time reached

        self.tied = np.flatnonzero(self.deaths > 1)
        self._tied_rows = np.flatnonzero(self.event & (self.deaths > 1)[self.step])
        self._tied_starts = np.searchsorted(self.step[self._tied_rows], self.tied)
        sizes = self.deaths[self.tied]
        self._owner, self._first = np.repeat(np.arange(sizes.size), sizes), np.cumsum(sizes) - sizes
        self._fraction = (np.arange(sizes.sum()) - self._first[self._owner]) / sizes[self._owner]

    def _at_risk(self, values: Array) -> Array:
        return np.cumsum(values[..., ::-1], axis=-1)[..., ::-1].take(self.starts, axis=-1)

    def survival_before(self) -> Array:
        """Kaplan-Meier just before each event time."""
        return np.append(1, np.cumprod(1 - self.deaths / self._at_risk(self.weight))[:-1])

    def state(self, coefficients: Array) -> State:
        score = coefficients @ self.x
        score -= score.max()
        risk = self.weight * np.exp(score)
        weighted = self.x * risk
        total = self._at_risk(risk)
        log_terms, inverse = np.log(total), 1 / total
        none = np.zeros(0)
        moments, dying_sums = [inverse, none, inverse**2, none, none], weighted[:, :0]
        if self.tied.size:
            dying_sums = np.add.reduceat(weighted[:, self._tied_rows], self._tied_starts, axis=1)
            dying, f = np.add.reduceat(risk[self._tied_rows], self._tied_starts), self._fraction
            share = 1 / (total[self.tied][self._owner] - f * dying[self._owner])
            sums = [
                np.add.reduceat(term, self._first)
                for term in (share, f * share, share**2, f * share**2, (f * share) ** 2, np.log(share))
            ]
            moments[0][self.tied], moments[1], moments[2][self.tied], moments[3], moments[4] = sums[:5]
            log_terms[self.tied] = -sums[5]
        loglik = float((self.weight * self.event) @ score - log_terms.sum())
        return State(loglik, risk, self._at_risk(weighted), dying_sums, tuple(moments))

    def derivatives(self, state: State, by_time: Array | None = None) -> tuple[Array, Array]:
        """The score and information, with each event time's share multiplied by `by_time`."""
        factor = np.ones(self.starts.size) if by_time is None else by_time
        first, first_f, second, second_f, second_ff = state.moments
        exposure = np.cumsum(factor * first)[self.step]
        relief = np.zeros(self.starts.size)
        relief[self.tied] = factor[self.tied] * first_f
        exposure[self._tied_rows] -= relief[self.step[self._tied_rows]]
        expected = state.risk * exposure
        score = self.x @ (self.weight * self.event * factor[self.step] - expected)
        sums, dying = state.at_risk_sums, state.dying_sums
        cross = (sums[:, self.tied] * (factor[self.tied] * second_f)) @ dying.T
        means = (
            (sums * (factor * second)) @ sums.T - cross - cross.T + (dying * (factor[self.tied] * second_ff)) @ dying.T
        )
        return score, (self.x * expected) @ self.x.T - means
