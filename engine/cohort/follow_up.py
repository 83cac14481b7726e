"""Each row's follow-up, as the file gives it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.core.estimate import Array


@dataclass(frozen=True, eq=False)
class FollowUp:
    """A value for each row of the table. Times count from the origin, in `unit`."""

    time: Array
    unit: str
    marked_censored: Array  # written 12+
    first_end_used: Array | None = None  # the time came from the first of several columns
    ended_by: Array | None = None  # an index into the event dates and then the competing dates, or -1
    dated: Mapping[str, Array] = field(default_factory=dict)  # the times of an entry or exposure given as dates
