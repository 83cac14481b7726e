"""Which column plays which part."""

from dataclasses import dataclass, replace
from typing import Any

REPEATS = ("first", "merge", "cluster", "separate")


@dataclass(frozen=True)
class Term:
    """A column in a regression model."""

    column: str
    categorical: bool = False  # a column of text is categorical anyway
    reference: str = ""  # default: the column's control level, or else its first
    per: float = 1.0  # a number's ratio is for this many units
    spline: bool = False
    periods: tuple[float, ...] = ()  # a ratio for each period, cut at these times


@dataclass(frozen=True)
class Described:
    """A column in the baseline table."""

    column: str
    summary: str = ""  # median, mean or categories; default: by what the column holds


_ONE_COLUMN = (
    *("time", "or_time", "start", "event", "competing_event", "competing_time"),
    *("group", "count", "id", "entry", "exposure"),
)
_SEVERAL_COLUMNS = ("ends", "event_dates", "competing_dates", "strata", "subgroups")
_RECORDS = ("terms", "described")


@dataclass(frozen=True)
class Roles:
    time: str = ""
    start: str = ""
    ends: tuple[str, ...] = ()
    event: str = ""
    event_values: tuple[str, ...] = ()
    all_events: bool = False
    group: str = ""
    count: str = ""
    terms: tuple[Term, ...] = ()
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    or_time: str = ""  # used where `time` is empty
    event_dates: tuple[str, ...] = ()
    competing_dates: tuple[str, ...] = ()
    competing_values: tuple[str, ...] = ()
    competing_event: str = ""  # a second status column, whose event rules the first out
    competing_time: str = ""  # its time; default: the same as the event's
    entry: str = ""
    exposure: str = ""
    id: str = ""
    repeats: str = ""  # one of REPEATS: what it means when a patient has several rows
    wide: bool = False  # a 0/1 column for each group
    control: str = ""  # for this analysis alone; default: the group column's control level
    strata: tuple[str, ...] = ()
    described: tuple[Described, ...] = ()
    subgroups: tuple[str, ...] = ()

    @property
    def uses_dates(self) -> bool:
        return bool(self.start or self.ends or self.event_dates or self.competing_dates)

    @property
    def time_columns(self) -> tuple[str, ...]:
        """Those from which the length of follow-up is worked out."""
        names = (self.time, self.or_time, self.start, *self.event_dates, *self.competing_dates, *self.ends)
        return tuple(dict.fromkeys(filter(None, names)))

    @property
    def columns(self) -> tuple[str, ...]:
        names = (
            *(getattr(self, role) for role in _ONE_COLUMN),
            *(name for role in _SEVERAL_COLUMNS for name in getattr(self, role)),
            *(record.column for role in _RECORDS for record in getattr(self, role)),
        )
        return tuple(dict.fromkeys(filter(None, names)))

    def renamed(self, names: dict[str, str]) -> "Roles":
        """A column renamed to "" loses its roles."""

        def new(name: str) -> str:
            return names.get(name, name)

        changes: dict[str, Any] = {role: new(getattr(self, role)) for role in _ONE_COLUMN}
        for role in _SEVERAL_COLUMNS:
            changes[role] = tuple(filter(None, map(new, getattr(self, role))))
        for role in _RECORDS:
            changes[role] = tuple(
                replace(record, column=new(record.column)) for record in getattr(self, role) if new(record.column)
            )
        return replace(self, **changes)
