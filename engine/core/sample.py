"""Survival times as clean arrays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.core.clusters import Influence
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.features import Feature, features_among
from engine.core.tally import TIE_TOLERANCE, Entries, Tally, tie_starts

MAX_EXPANDED_PATIENTS = 5_000_000


def _in_time_order(time: Array, event: Array) -> tuple[Array, Array]:
    """Several times faster than an argsort. Times are never negative, so their bits sort as they do, and the sign's
    bit makes room for the status.
    """
    packed = time.astype(float, copy=False).view(np.uint64) << 1
    packed |= event
    packed.sort()
    return (packed >> 1).view(float), (packed & 1).view(np.int64)


@dataclass(frozen=True, eq=False)
class Sample:
    """One entry per stretch of follow-up, which is usually a spreadsheet row, in the order entered."""

    time: Array  # when it ends
    event: Array  # it ends in the event of interest
    count: Array
    rows: Array
    entry: Array | None = None  # when it begins; None where all begin at 0
    competing: Array | None = None  # the competing event that ends it, numbered from 1, or 0
    patient: Array | None = None  # equal for the entries of one patient; None where each has one
    clustered: bool = False  # a patient's entries are separate outcomes, such as two eyes, not one follow-up in pieces
    recurrent: bool = False  # clustered, and follow-up goes on after an event, so there is no share free of it

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        event: ArrayLike | None = None,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> "Sample":
        times = np.asarray(time, dtype=float)
        return cls(
            times,
            np.ones(times.size, bool) if event is None else np.asarray(event, dtype=bool),
            np.ones(times.size, np.int64) if count is None else np.asarray(count),
            np.arange(1, times.size + 1),
            None if entry is None else np.asarray(entry, dtype=float),
        )

    def __post_init__(self) -> None:
        if self.count.dtype.kind not in "iu":
            raise TypeError("Counts are whole numbers of patients. A weight is not a count.")

    @cached_property
    def one_each(self) -> bool:
        """No entry stands for several patients."""
        return bool((self.count == 1).all())

    @cached_property
    def n(self) -> int:
        """Entries, each as often as its count says. `patient_count` is fewer where a patient has several."""
        return int(self.count.sum())

    @cached_property
    def patient_count(self) -> int:
        return self.n if self.patient is None else int(self.count[np.unique(self.patient, return_index=True)[1]].sum())

    @cached_property
    def events(self) -> int:
        return int(self.count @ self.event)

    @cached_property
    def competing_events(self) -> int:
        return 0 if self.competing is None else int(self.count.sum(where=self.competing > 0))

    @property
    def censored(self) -> Array:
        """Ends in no event of any cause."""
        return ~self.event if self.competing is None else ~self.event & (self.competing == 0)

    @cached_property
    def features(self) -> Feature:
        return features_among(
            {
                Feature.LATE_ENTRY: self.entry is not None and self.entry.any(),
                Feature.COMPETING: self.competing is not None,
                Feature.CLUSTERS: self.clustered,
                Feature.RECURRENT: self.recurrent,
            }
        )

    @property
    def first_entry(self) -> float:
        return 0.0 if self.entry is None else float(self.entry.min())

    @property
    def last_time(self) -> float:
        return float(self.tally.time[-1])

    @property
    def has_event_at_zero(self) -> bool:
        return bool(self.tally.time[0] == 0 and self.tally.events[0])

    def subset(self, keep: Array) -> "Sample":
        keep = np.flatnonzero(keep) if keep.dtype == bool else keep  # found once, and not again for each array
        arrays = {
            name: getattr(self, name) for name in ("time", "event", "count", "rows", "entry", "competing", "patient")
        }
        return replace(self, **{name: values[keep] for name, values in arrays.items() if values is not None})

    def joined(self) -> "Sample":
        """With each unbroken run of one patient's stretches as one, so that a seam is not taken for a censoring."""
        if self.patient is None or self.entry is None or not self.time.size:
            return self
        order = np.lexsort((self.entry, self.patient))
        patient, entry, time = self.patient[order], self.entry[order], self.time[order]
        ended = ~self.censored[order]
        seam = (
            (patient[:-1] == patient[1:]) & ~ended[:-1] & (np.abs(entry[1:] - time[:-1]) <= TIE_TOLERANCE * entry[1:])
        )
        first, last = order[np.append(True, ~seam)], order[np.append(~seam, True)]
        as_entered = np.argsort(last)
        entry = self.entry[first[as_entered]]
        return replace(self.subset(last[as_entered]), entry=entry if entry.any() else None)

    @cached_property
    def influence(self) -> Influence | None:
        """Only where entries are not independent."""
        if not self.clustered or self.patient is None or not self.time.size:
            return None
        return Influence(self._counted(), self.entry, self.time, self.event, self.count, self.patient)

    @cached_property
    def tally(self) -> Tally:
        if self.influence:
            return replace(self.influence.tally, clustered_variance=self.influence.variance())
        return self._counted()

    def _counted(self) -> Tally:
        if self.one_each:
            time, events = _in_time_order(self.time, self.event)
            starts = tie_starts(time)
            leaving = np.diff(starts, append=time.size)
        else:
            order = np.argsort(self.time)
            time, events = self.time[order], (self.count * self.event)[order]
            starts = tie_starts(time)
            leaving = np.add.reduceat(self.count[order], starts)
        events = np.add.reduceat(events, starts)
        return Tally(time[starts], events, leaving - events, self._entries())

    def _entries(self) -> Entries | None:
        if self.entry is None or not self.entry.any():
            return None
        late = np.flatnonzero(self.entry)
        if self.one_each:
            return Entries(np.sort(self.entry[late]), self.count[late])
        late = late[np.argsort(self.entry[late])]
        return Entries(self.entry[late], self.count[late])

    def check_expandable(self) -> None:
        if self.n > MAX_EXPANDED_PATIENTS:
            raise FitFailure(f"This method handles at most {MAX_EXPANDED_PATIENTS:,} patients.")

    def patients(self, *, as_entered: bool = False) -> "Sample":
        """With every count 1: in time order with events first at a tie, or as entered."""
        self.check_expandable()
        if as_entered:
            return self._repeat(np.arange(self.time.size), self.time)
        tied = self.tally.time[self.tally.count_through(self.time) - 1]
        return self._repeat(np.lexsort((~self.event, tied)), tied)

    def _repeat(self, order: Array, time: Array) -> "Sample":
        index = np.repeat(order, self.count[order])
        return replace(self.subset(index), time=time[index], count=np.ones(index.size, np.int64))

    def without_zeros(self) -> "Sample":
        """Events at time 0 moved to half the smallest positive time."""
        return self._with_zeros_moved if self.has_event_at_zero else self

    @cached_property
    def _with_zeros_moved(self) -> "Sample":
        if self.last_time == 0:
            raise FitFailure("Every time is 0, and this model needs positive times.")
        return replace(self, time=np.where(self.event & (self.time == 0), self.tally.time[1] / 2, self.time))
