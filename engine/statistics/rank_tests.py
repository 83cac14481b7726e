"""The log-rank test, its weighted relatives and its test for trend, summed over any strata."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import Tally, tie_starts
from engine.numerics.chi_square import NO_TEST, ChiSquare

WEIGHT_POWERS = {"logrank": 0.0, "gehan": 1.0, "tarone_ware": 0.5}  # of the number at risk


@dataclass(frozen=True)
class PairTest:
    first: int
    second: int
    test: ChiSquare
    holm_p: float


@dataclass(frozen=True, eq=False)
class Scores:
    """Each group's observed minus expected events, and their covariance."""

    excess: Array
    covariance: Array

    @classmethod
    def summed(cls, strata: Iterable["Scores"]) -> "Scores":
        each = list(strata)
        return cls(np.sum([one.excess for one in each], axis=0), np.sum([one.covariance for one in each], axis=0))

    def test(self) -> ChiSquare:
        """A group that never shares a risk set with another tells nothing, and costs no degree of freedom."""
        informative = np.flatnonzero(self.covariance.diagonal() > 1e-12)
        if not informative.size or not np.isfinite(self.covariance).all():
            return NO_TEST
        spread = np.sqrt(self.covariance.diagonal()[informative])
        values, vectors = np.linalg.eigh(self.covariance[np.ix_(informative, informative)] / np.outer(spread, spread))
        kept = values > 1e-9
        along = (self.excess[informative] / spread) @ vectors[:, kept]
        return ChiSquare(float(along**2 @ (1 / values[kept])), int(kept.sum()))

    def trend(self) -> ChiSquare:
        order = np.arange(1, self.excess.size + 1)
        variance = float(order @ self.covariance @ order)
        return ChiSquare(float(order @ self.excess) ** 2 / variance, 1) if variance > 1e-12 else NO_TEST


def pooled_times(times: Iterable[Array]) -> Array:
    """The distinct ones of several sorted arrays, which a stable sort merges quickly."""
    merged = np.sort(np.concatenate(list(times)), kind="stable")
    return merged[tie_starts(merged)]


def events_at(times: Array, tally: Tally) -> Array:
    """`times` are pooled, and include all of this tally's event times."""
    had = tally.events > 0
    return np.bincount(np.searchsorted(times, tally.time[had], side="right") - 1, tally.events[had], times.size)


class GroupRisks:
    """Each group's events and number at risk, at every time when any group has an event."""

    def __init__(self, tallies: Sequence[Tally]) -> None:
        self.times = pooled_times(tally.event_times for tally in tallies)
        self.at_risk = np.array([tally.at_risk_at(self.times) for tally in tallies], float)
        self.events = np.array([events_at(self.times, tally) for tally in tallies], float)

    @property
    def expected(self) -> Array:
        return self.at_risk @ (self.events.sum(axis=0) / self.at_risk.sum(axis=0))

    def scores(self, power: float = 0.0, groups: Sequence[int] | None = None) -> Scores:
        at_risk, events = (
            (self.at_risk, self.events) if groups is None else (self.at_risk[list(groups)], self.events[list(groups)])
        )
        total, deaths = np.maximum(at_risk.sum(axis=0), 1), events.sum(axis=0)
        weight, share = total**power, at_risk / total
        spread = weight**2 * deaths * (total - deaths) / np.maximum(total - 1, 1)
        covariance = -(share * spread) @ share.T
        np.fill_diagonal(covariance, (share * (1 - share)) @ spread)
        return Scores(events @ weight - share @ (weight * deaths), covariance)

    def test(self, power: float = 0.0) -> ChiSquare:
        return self.scores(power).test()


def stratified(strata: Sequence[GroupRisks], power: float = 0.0, groups: Sequence[int] | None = None) -> Scores:
    return Scores.summed(sets.scores(power, groups) for sets in strata)


def pairwise(strata: Sequence[GroupRisks]) -> tuple[PairTest, ...]:
    pairs = list(combinations(range(len(strata[0].at_risk)), 2))
    tests = [stratified(strata, groups=pair).test() for pair in pairs]
    adjusted = holm(np.array([test.p for test in tests]))
    return tuple(PairTest(*pair, test, float(p)) for pair, test, p in zip(pairs, tests, adjusted, strict=True))


def holm(p: Array) -> Array:
    order = np.argsort(p)[: np.isfinite(p).sum()]
    adjusted = np.full(p.size, np.nan)
    adjusted[order] = np.minimum(1, np.maximum.accumulate(p[order] * np.arange(order.size, 0, -1)))
    return adjusted
