"""Survival times as clean arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.core.errors import FitFailure
from engine.core.estimate import Array

TIE_TOLERANCE = 1e-8
MAX_EXPANDED_PATIENTS = 5_000_000


@dataclass(frozen=True, eq=False)
class Tally:
    """Events and censorings at each distinct time, in rising order."""

    time: Array
    events: Array
    censored: Array

    @cached_property
    def at_risk(self) -> Array:
        return np.cumsum((self.events + self.censored)[::-1])[::-1]

    @property
    def event_times(self) -> Array:
        return self.time[self.events > 0]

    def with_censoring_as_event(self) -> "Tally":
        return Tally(self.time, self.censored, self.events)

    def count_through(self, times: ArrayLike) -> Array:
        """How many distinct times lie at or before each of `times`."""
        return np.searchsorted(self.time, np.multiply(times, 1 + TIE_TOLERANCE), side="right")

    def count_before(self, times: ArrayLike) -> Array:
        return np.searchsorted(self.time, np.multiply(times, 1 - TIE_TOLERANCE), side="left")

    def at_risk_at(self, times: ArrayLike) -> Array:
        return np.append(self.at_risk, 0)[self.count_before(times)]

    def leavers_before(self, times: ArrayLike) -> tuple[Array, Array]:
        """Events and censorings before each time. With those at risk they add up to everybody."""
        index = self.count_before(times)
        return np.append(0, np.cumsum(self.events))[index], np.append(0, np.cumsum(self.censored))[index]


@dataclass(frozen=True, eq=False)
class Sample:
    """One entry per spreadsheet row, in the order entered."""

    time: Array
    event: Array
    count: Array
    rows: Array

    @classmethod
    def of(cls, time: ArrayLike, event: ArrayLike | None = None, count: ArrayLike | None = None) -> "Sample":
        times = np.asarray(time, dtype=float)
        return cls(
            times,
            np.ones(times.size, bool) if event is None else np.asarray(event, dtype=bool),
            np.ones(times.size, np.int64) if count is None else np.asarray(count, dtype=np.int64),
            np.arange(1, times.size + 1),
        )

    @cached_property
    def n(self) -> int:
        return int(self.count.sum())

    @cached_property
    def events(self) -> int:
        return int(self.tally.events.sum())

    @property
    def last_time(self) -> float:
        return float(self.tally.time[-1])

    @property
    def has_event_at_zero(self) -> bool:
        return bool(self.tally.time[0] == 0 and self.tally.events[0])

    def subset(self, keep: Array) -> "Sample":
        return Sample(self.time[keep], self.event[keep], self.count[keep], self.rows[keep])

    @cached_property
    def tally(self) -> Tally:
        if self.n == self.time.size:
            # Non-negative floats sort like their bits, so the status can ride in the spare
            # bit. One plain sort is several times faster than an argsort.
            keys = np.ascontiguousarray(self.time).view(np.uint64) << np.uint64(1)
            keys |= self.event
            keys.sort()
            events = (keys & np.uint64(1)).view(np.int64)
            keys >>= np.uint64(1)
            time, censored = keys.view(float), 1 - events
        else:
            order = np.argsort(self.time)
            time, events = self.time[order], (self.count * self.event)[order]
            censored = self.count[order] - events
        starts = tie_starts(time)
        if starts.size == time.size:
            return Tally(time, events, censored)
        return Tally(time[starts], np.add.reduceat(events, starts), np.add.reduceat(censored, starts))

    def check_expandable(self) -> None:
        if self.n > MAX_EXPANDED_PATIENTS:
            raise FitFailure(f"This method handles at most {MAX_EXPANDED_PATIENTS:,} patients.")

    def patients(self, *, as_entered: bool = False) -> "Sample":
        """One entry per patient: in time order with events first at a tie, or as entered."""
        self.check_expandable()
        if as_entered:
            return self._repeat(np.arange(self.time.size), self.time)
        tied = self.tally.time[self.tally.count_through(self.time) - 1]
        return self._repeat(np.lexsort((~self.event, tied)), tied)

    def _repeat(self, order: Array, time: Array) -> "Sample":
        index = np.repeat(order, self.count[order])
        return Sample(time[index], self.event[index], np.ones(index.size, np.int64), self.rows[index])

    def without_zeros(self) -> "Sample":
        """Events at time 0 moved to half the smallest positive time."""
        if not self.has_event_at_zero:
            return self
        if self.last_time == 0:
            raise FitFailure("Every time is 0, and this model needs positive times.")
        moved = np.where(self.event & (self.time == 0), self.tally.time[1] / 2, self.time)
        return Sample(moved, self.event, self.count, self.rows)


def tie_starts(ordered: Array) -> Array:
    """Where each run of tied times begins in a sorted array."""
    fresh = np.ones(ordered.size, bool)
    np.less(ordered[:-1], ordered[1:] * (1 - TIE_TOLERANCE), out=fresh[1:])
    return np.flatnonzero(fresh)


@dataclass(frozen=True, eq=False)
class Draws:
    """Many samples of one size, a row each: bootstrap resamples or simulated studies."""

    time: Array
    event: Array

    def __len__(self) -> int:
        return len(self.time)

    def sample(self, row: int) -> Sample:
        return Sample.of(self.time[row], self.event[row])

    def in_time_order(self) -> "Draws":
        """Each row sorted, with events first at a tie."""
        order = np.lexsort((~self.event, self.time), axis=1)
        return Draws(np.take_along_axis(self.time, order, axis=1), np.take_along_axis(self.event, order, axis=1))

    def without_zeros(self) -> "Draws":
        zero = self.time == 0
        if not zero.any():
            return self
        smallest = np.where(zero, np.inf, self.time).min(axis=1, keepdims=True)
        return Draws(np.where(zero & self.event & np.isfinite(smallest), smallest / 2, self.time), self.event)
