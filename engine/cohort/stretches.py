"""Stretches of follow-up, and what an end of follow-up, a landmark and an exposure do to them."""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import TIE_TOLERANCE


def beyond(times: Array, limit: Array | float) -> Array:
    """Later than the limit by more than rounding, which a change of unit brings."""
    return times > limit * (1 + TIE_TOLERANCE)


@dataclass(frozen=True, eq=False, kw_only=True)
class Stretches:
    source: Array  # the row of the table that each comes from; never falls
    time: Array
    event: Array
    competing: Array | None = None
    entry: Array | None = None
    patient: Array | None = None
    exposed_from: Array | None = None  # infinite if never
    exposed: Array | None = None
    group: Array | None = None  # where each group has a column of its own

    @property
    def start(self) -> Array:
        return np.zeros(self.time.size) if self.entry is None else self.entry

    @property
    def ended(self) -> Array:
        """In the event or a competing one."""
        return self.event if self.competing is None else self.event | (self.competing > 0)

    def take(self, keep: Array) -> "Stretches":
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: values[keep] for name, values in arrays.items() if values is not None})

    def divided(self, divisor: float) -> "Stretches":
        times = {name: getattr(self, name) for name in ("time", "entry", "exposed_from")}
        return replace(self, **{name: values / divisor for name, values in times.items() if values is not None})

    def with_shared_exposure(self) -> "Stretches":
        """Start-stop rows may give the time of a patient's exposure on only one of them."""
        if self.exposed_from is None or self.patient is None:
            return self
        earliest = np.full(self.patient.max() + 1, np.inf)
        np.minimum.at(earliest, self.patient, self.exposed_from)
        return replace(self, exposed_from=earliest[self.patient])

    def _cut(self, cut: Array, at: Array | float) -> "Stretches":
        return replace(
            self,
            time=np.where(cut, at, self.time),
            event=self.event & ~cut,
            competing=None if self.competing is None else np.where(cut, 0, self.competing),
        )

    def censored_at(self, end: float) -> "Stretches":
        """An event at the end stays an event. Stretches that begin no sooner are dropped."""
        kept = self if self.entry is None else self.take(self.entry < end * (1 - TIE_TOLERANCE))
        return kept._cut(beyond(kept.time, end), end)

    def from_landmark(self, landmark: float) -> "Stretches":
        """Those followed beyond it, with the clock started again and exposure fixed as it was then."""
        kept = self.take(beyond(self.time, landmark))
        return replace(
            kept,
            time=kept.time - landmark,
            entry=None if kept.entry is None else np.where(beyond(kept.entry, landmark), kept.entry - landmark, 0),
            exposed_from=None,
            exposed=None if kept.exposed_from is None else ~beyond(kept.exposed_from, landmark),
        )

    def in_sequence(self, patient: Array) -> tuple[Array, Array, Array]:
        """Their order, by patient and then time; whether each in that order has the same patient as the next; and
        for each stretch as it stands, whether any of its patient's overlap.
        """
        order = np.lexsort((self.time, self.start, patient))
        before, after = order[:-1], order[1:]
        same = patient[before] == patient[after]
        clash = same & beyond(self.time[before], self.start[after])
        return order, same, np.isin(patient, patient[after[clash]])

    def first_sources(self) -> Array:
        """For each stretch, the row of its patient's earliest. Where a patient's overlap, as two eyes do, its own."""
        if self.patient is None:
            return self.source
        order, same, overlapping = self.in_sequence(self.patient)
        earliest = np.zeros(self.patient.max() + 1, int)
        firsts = order[np.append(True, ~same)]
        earliest[self.patient[firsts]] = self.source[firsts]
        return np.where(overlapping, self.source, earliest[self.patient])

    def split_at_exposure(self) -> "Stretches":
        """Unexposed up to and including its time, and exposed after it."""
        if self.exposed_from is None:
            return self
        throughout = ~beyond(self.exposed_from, self.start)
        split = ~throughout & beyond(self.time, self.exposed_from)
        patient = np.arange(self.time.size) if self.patient is None else self.patient
        if not split.any():
            return replace(self, exposed=throughout, exposed_from=None)
        index = np.repeat(np.arange(self.time.size), 1 + split)
        after = np.append(False, index[1:] == index[:-1])
        began = self.exposed_from[index]
        halves = replace(self, patient=patient).take(index)._cut(split[index] & ~after, began)
        return replace(
            halves, entry=np.where(after, began, halves.start), exposed=after | throughout[index], exposed_from=None
        )
