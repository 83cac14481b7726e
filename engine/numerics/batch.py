"""Samples laid out for a likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.core.draws import Draws
from engine.core.estimate import Array
from engine.core.sample import Sample


@dataclass(frozen=True, eq=False)
class Batch:
    """One row per sample. Rows are padded to one width with harmless times of weight 0."""

    event_time: Array
    event_weight: Array
    censored_time: Array
    censored_weight: Array

    @classmethod
    def of(cls, sample: Sample) -> "Batch":
        tally = sample.tally
        return cls.weighted(tally.time, tally.events[None], tally.censored[None])

    @classmethod
    def weighted(cls, time: Array, events: Array, censored: Array) -> "Batch":
        """Rows that share their times and differ in the counts at each."""
        parts = []
        # A patient censored at time 0 adds nothing to any likelihood.
        for counts, used in ((events, events.any(axis=0)), (censored, censored.any(axis=0) & (time > 0))):
            index = np.flatnonzero(used)
            parts += [np.tile(time[index], (len(counts), 1)), counts.take(index, axis=1).astype(float)]
        return cls(*parts)

    @classmethod
    def of_draws(cls, draws: Draws) -> "Batch":
        """Each row's events keep their order."""
        if draws.event.all():
            empty = draws.time[:, :0]
            return cls(draws.time, np.ones_like(draws.time), empty, empty)
        filler = draws.time.max(axis=1, keepdims=True)
        parts = []
        for chosen, least in ((draws.event, 1), (~draws.event & (draws.time > 0), 0)):
            order = np.argsort(~chosen, axis=1, kind="stable")[:, : max(least, chosen.sum(axis=1).max())]
            weight = np.take_along_axis(chosen, order, axis=1)
            parts += [np.where(weight, np.take_along_axis(draws.time, order, axis=1), filler), weight.astype(float)]
        return cls(*parts)

    def __len__(self) -> int:
        return len(self.event_time)

    @property
    def width(self) -> int:
        return self.event_time.shape[1] + self.censored_time.shape[1]

    @cached_property
    def events(self) -> Array:
        return self.event_weight.sum(axis=1)

    @property
    def first_event(self) -> Array:
        return self.event_time.min(axis=1, where=self.event_weight > 0, initial=np.inf)

    @property
    def last_event(self) -> Array:
        return self.event_time.max(axis=1, where=self.event_weight > 0, initial=0)

    @property
    def last_time(self) -> Array:
        return np.maximum(self.last_event, self.censored_time.max(axis=1, where=self.censored_weight > 0, initial=0))

    def total(self, of_event: Callable[[Array], Array], of_censored: Callable[[Array], Array] | None = None) -> Array:
        """The weighted sum of a function of time over each row's patients."""
        total = _weighted_sum(of_event(self.event_time), self.event_weight)
        if self.censored_time.size:
            total = total + _weighted_sum((of_censored or of_event)(self.censored_time), self.censored_weight)
        return total

    def take(self, rows: Array) -> "Batch":
        """The given rows, which must be in rising order."""
        if len(rows) == len(self):
            return self
        return Batch(
            self.event_time[rows], self.event_weight[rows], self.censored_time[rows], self.censored_weight[rows]
        )

    def with_event_times(self, times: Array) -> "Batch":
        return replace(self, event_time=times)

    def coarse(self, bins: int = 1000) -> "Batch":
        """A one-row batch with near times merged: close enough to start from or to screen."""
        parts = []
        for time, weight in (
            (self.event_time[0], self.event_weight[0]),
            (self.censored_time[0], self.censored_weight[0]),
        ):
            if time.size > bins:
                log_time = np.log(np.maximum(time, 1e-9 * time.max()))
                index = ((log_time - log_time.min()) / (np.ptp(log_time) or 1) * (bins - 1)).astype(int)
                mass = np.bincount(index, weight)
                time, weight = np.bincount(index, weight * time)[mass > 0] / mass[mass > 0], mass[mass > 0]
            parts += [time[None], weight[None]]
        return Batch(*parts)


def _weighted_sum(values: Array, weight: Array) -> Array:
    total = np.vecdot(values, weight)
    # Padding may be impossible under the model, and 0 times infinity is NaN.
    return np.vecdot(np.where(weight > 0, values, 0), weight) if np.isnan(total).any() else total
