"""Samples laid out for a likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from engine.core.draws import Draws
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import Tally
from engine.numerics.condense import condensed

CELLS = 500  # a sample condensed to these has the same fits to nine digits


@dataclass(frozen=True, eq=False)
class Batch:
    """One row per sample. Rows are padded to one width with harmless times of weight 0."""

    event_time: Array
    event_weight: Array
    censored_time: Array
    censored_weight: Array
    entry_time: Array  # of those who entered late
    entry_weight: Array

    @classmethod
    def of(cls, sample: Sample) -> "Batch":
        """Kept for as long as the sample is, since every family asks for it."""
        tally = sample.tally
        if tally not in _BATCHES:
            batch = cls.weighted(tally.time, tally.events[None], tally.censored[None])
            if late := tally.entries:
                batch = replace(batch, entry_time=late.time[None], entry_weight=late.count[None].astype(float))
            _BATCHES[tally] = batch
        return _BATCHES[tally]

    @classmethod
    def from_the_start(cls, *parts: Array) -> "Batch":
        """From the times and weights of the events and of the censored, where nobody enters late."""
        event_time, event_weight, censored_time, censored_weight = parts
        nobody = event_time[:, :0]
        return cls(event_time, event_weight, censored_time, censored_weight, nobody, nobody)

    @classmethod
    def weighted(cls, time: Array, events: Array, censored: Array) -> "Batch":
        """Rows that share their times and differ in the counts at each."""
        parts = []
        # A patient censored at time 0 adds nothing to any likelihood.
        for counts, used in ((events, events.any(axis=0)), (censored, censored.any(axis=0) & (time > 0))):
            index = np.flatnonzero(used)
            parts += [np.tile(time[index], (len(counts), 1)), counts.take(index, axis=1).astype(float)]
        return cls.from_the_start(*parts)

    @classmethod
    def of_draws(cls, draws: Draws) -> "Batch":
        """Each row's events keep their order."""
        if draws.event.all():
            empty = draws.time[:, :0]
            return cls.from_the_start(draws.time, np.ones_like(draws.time), empty, empty)
        filler = draws.time.max(axis=1, keepdims=True)
        parts = []
        for chosen, least in ((draws.event, 1), (~draws.event & (draws.time > 0), 0)):
            order = np.argsort(~chosen, axis=1, kind="stable")[:, : max(least, chosen.sum(axis=1).max())]
            weight = np.take_along_axis(chosen, order, axis=1)
            parts += [np.where(weight, np.take_along_axis(draws.time, order, axis=1), filler), weight.astype(float)]
        return cls.from_the_start(*parts)

    def __len__(self) -> int:
        return len(self.event_time)

    @property
    def width(self) -> int:
        return self.event_time.shape[1] + self.censored_time.shape[1] + self.entry_time.shape[1]

    @property
    def _parts(self) -> tuple[tuple[Array, Array], ...]:
        return (
            (self.event_time, self.event_weight),
            (self.censored_time, self.censored_weight),
            (self.entry_time, self.entry_weight),
        )

    @cached_property
    def events(self) -> Array:
        return self.event_weight.sum(axis=1)

    @cached_property
    def first_event(self) -> Array:
        return self.event_time.min(axis=1, where=self.event_weight > 0, initial=np.inf)

    @property
    def last_event(self) -> Array:
        return self.event_time.max(axis=1, where=self.event_weight > 0, initial=0)

    @cached_property
    def last_time(self) -> Array:
        return np.maximum(self.last_event, self.censored_time.max(axis=1, where=self.censored_weight > 0, initial=0))

    def total(self, of_event: Callable[[Array], Array], of_censored: Callable[[Array], Array] | None = None) -> Array:
        """The weighted sum of a function of time over each row's patients, less its value at each late entry.

        That divides a likelihood by S(entry), and makes a sum of times the time at risk.
        """
        total = _weighted_sum(of_event(self.event_time), self.event_weight)
        if self.censored_time.size:
            total = total + _weighted_sum((of_censored or of_event)(self.censored_time), self.censored_weight)
        if self.entry_time.size:
            total = total - _weighted_sum((of_censored or of_event)(self.entry_time), self.entry_weight)
        return total

    @property
    def time_at_risk(self) -> Array:
        return self.total(lambda time: time)

    def mean_over_events(self, values: Array) -> Array:
        """Of a value for each event time."""
        return np.vecdot(values, self.event_weight) / self.events

    def exits_less_entries(self) -> tuple[Array, Array]:
        """Every time, the events first, with its weight; an entry's is negative."""
        return (
            np.hstack([self.event_time, self.censored_time, self.entry_time]),
            np.hstack([self.event_weight, self.censored_weight, -self.entry_weight]),
        )

    def take(self, rows: Array) -> "Batch":
        """The given rows, which must be in rising order."""
        if len(rows) == len(self):
            return self
        return Batch(*(array[rows] for part in self._parts for array in part))

    def events_only(self) -> "Batch":
        nobody = self.event_time[:, :0]
        return Batch.from_the_start(self.event_time, self.event_weight, nobody, nobody)

    def censored_at(self, end: float) -> "Batch":
        """As if follow-up had stopped then."""
        later = self.event_time > end
        return replace(
            self,
            event_time=np.minimum(self.event_time, end),
            event_weight=self.event_weight * ~later,
            censored_time=np.column_stack([np.minimum(self.censored_time, end), np.full(len(self), end)]),
            censored_weight=np.column_stack([self.censored_weight, np.vecdot(later, self.event_weight)]),
        )

    def condensed(self, cells: int) -> "Batch":
        """With few enough points to be quick, and the same sums of smooth functions."""
        return Batch(*(array for time, weight in self._parts for array in condensed(time, weight, cells)))

    @cached_property
    def compact(self) -> "Batch":
        return self.condensed(CELLS)


_BATCHES: WeakKeyDictionary[Tally, Batch] = WeakKeyDictionary()


def _weighted_sum(values: Array, weight: Array) -> Array:
    total = np.vecdot(values, weight)
    # Padding may be impossible under the model, and 0 times infinity is NaN.
    return np.vecdot(np.where(weight > 0, values, 0), weight) if np.isnan(total).any() else total
