"""Who is at risk, and who leaves, at each time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.core.estimate import Array

TIE_TOLERANCE = 1e-8


def tie_starts(ordered: Array) -> Array:
    """Where each run of tied times begins in a sorted array."""
    fresh = np.ones(ordered.size, bool)
    np.less(ordered[:-1], ordered[1:] * (1 - TIE_TOLERANCE), out=fresh[1:])
    return np.flatnonzero(fresh)


def count_through(ordered: Array, times: ArrayLike) -> Array:
    """How many of the sorted times lie at or before each of `times`."""
    return np.searchsorted(ordered, np.multiply(times, 1 + TIE_TOLERANCE), side="right")


def count_before(ordered: Array, times: ArrayLike) -> Array:
    return np.searchsorted(ordered, np.multiply(times, 1 - TIE_TOLERANCE), side="left")


def risk_span(times: Array, entry: Array | None, exit: Array) -> tuple[Array, Array]:
    """Each row is at risk at `times[first:stop]`, of these sorted times.

    That is while entry < t <= exit. An entry of 0 is no entry, so it includes time 0.
    """
    stop = count_through(times, exit)
    first = np.zeros_like(stop)
    if entry is not None:
        late = np.flatnonzero(entry > 0)
        late = late[np.argsort(entry[late])]  # a long search is several times quicker in rising order
        first[late] = count_through(times, entry[late])
    return first, stop


@dataclass(frozen=True, eq=False)
class Entries:
    """The patients who come under observation after time 0, in rising order of that time."""

    time: Array
    count: Array

    def still_to_come(self, times: ArrayLike) -> Array:
        """The same rule as `risk_span`: one who enters at t is not yet at risk at t."""
        return np.append(np.cumsum(self.count[::-1])[::-1], 0)[count_before(self.time, times)]


@dataclass(frozen=True, eq=False)
class Tally:
    """Events and censorings at each distinct time, in rising order. A competing event counts as censored."""

    time: Array
    events: Array
    censored: Array
    entries: Entries | None = None
    clustered_variance: Array | None = None  # of Kaplan-Meier's ln S, in place of Greenwood's

    @cached_property
    def _not_yet_left(self) -> Array:
        """At each time, and after the last."""
        remaining = np.zeros(self.time.size + 1, self.events.dtype)
        np.cumsum((self.events + self.censored)[::-1], out=remaining[::-1][1:])
        return remaining

    @cached_property
    def at_risk(self) -> Array:
        remaining = self._not_yet_left[:-1]
        return remaining - self.entries.still_to_come(self.time) if self.entries else remaining

    @property
    def event_times(self) -> Array:
        return self.time.compress(self.events > 0)

    def with_censoring_as_event(self) -> "Tally":
        return replace(self, events=self.censored, censored=self.events, clustered_variance=None)

    def at_events(self) -> "Tally":
        """Without the times that have no event. Those censored at them count as censored at the event before."""
        steps = np.flatnonzero(self.events > 0)
        events, leaving = self.events[steps], -np.diff(self._not_yet_left[steps], append=0)
        return Tally(self.time[steps], events, leaving - events, self.entries)

    def count_through(self, times: ArrayLike) -> Array:
        """How many distinct times lie at or before each of `times`."""
        return count_through(self.time, times)

    def count_before(self, times: ArrayLike) -> Array:
        return count_before(self.time, times)

    def at_risk_at(self, times: ArrayLike) -> Array:
        remaining = self._not_yet_left[self.count_before(times)]
        return remaining - self.entries.still_to_come(times) if self.entries else remaining

    def leavers_before(self, times: ArrayLike) -> tuple[Array, Array]:
        """Events and censorings before each time. With those at risk they add up to all who have entered."""
        index = self.count_before(times)
        return np.append(0, np.cumsum(self.events))[index], np.append(0, np.cumsum(self.censored))[index]
