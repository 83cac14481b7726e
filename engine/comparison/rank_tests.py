"""The log-rank test and its weighted relatives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import Tally, tie_starts
from engine.numerics.chi_square import ChiSquare

WEIGHT_POWERS = {"logrank": 0.0, "gehan": 1.0, "tarone_ware": 0.5}  # of the number at risk


@dataclass(frozen=True)
class PairTest:
    first: int
    second: int
    test: ChiSquare
    holm_p: float


class RiskSets:
    """Each group's events and number at risk, at every time when any group has an event."""

    def __init__(self, tallies: Sequence[Tally]) -> None:
        self._tallies = tallies
        # Stable sorting merges the groups' already sorted runs.
        times = np.sort(np.concatenate([tally.event_times for tally in tallies]), kind="stable")
        self._times = times[tie_starts(times)]
        self.at_risk = np.array([tally.at_risk_at(self._times) for tally in tallies], float)
        self.events = np.array([self._events_of(tally) for tally in tallies])

    def _events_of(self, tally: Tally) -> Array:
        had = tally.events > 0
        return np.bincount(
            np.searchsorted(self._times, tally.time[had], side="right") - 1, tally.events[had], self._times.size
        )

    @property
    def expected(self) -> Array:
        return self.at_risk @ (self.events.sum(axis=0) / self.at_risk.sum(axis=0))

    def test(self, power: float = 0.0, groups: Sequence[int] | None = None) -> ChiSquare:
        at_risk, events = (
            (self.at_risk, self.events) if groups is None else (self.at_risk[list(groups)], self.events[list(groups)])
        )
        total, deaths = np.maximum(at_risk.sum(axis=0), 1), events.sum(axis=0)
        weight, share = total**power, at_risk / total
        score = events @ weight - share @ (weight * deaths)
        spread = weight**2 * deaths * (total - deaths) / np.maximum(total - 1, 1)
        covariance = -(share * spread) @ share.T
        np.fill_diagonal(covariance, (share * (1 - share)) @ spread)
        # A group with nobody at risk at any event tells nothing, and costs no degree of freedom.
        informative = np.flatnonzero(covariance.diagonal() > 0)[1:]
        if not informative.size:
            return ChiSquare(math.nan, 0)
        score = score[informative]
        return ChiSquare(
            float(score @ np.linalg.solve(covariance[np.ix_(informative, informative)], score)), informative.size
        )

    def pairwise(self) -> tuple[PairTest, ...]:
        pairs = list(combinations(range(len(self._tallies)), 2))
        tests = [self.test(groups=pair) for pair in pairs]
        return tuple(
            PairTest(*pair, test, float(p))
            for pair, test, p in zip(pairs, tests, holm(np.array([test.p for test in tests])), strict=True)
        )


def holm(p: Array) -> Array:
    order = np.argsort(p)[: np.isfinite(p).sum()]
    adjusted = np.full(p.size, np.nan)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(p[order] * np.arange(order.size, 0, -1)))
    return adjusted
