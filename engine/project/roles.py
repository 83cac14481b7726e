"""Which column plays which part."""

from dataclasses import MISSING, dataclass
from functools import partial

from engine.project.declaration import COLUMN, TIME, Declared, above_zero, held_in, not_negative, setting, with_each
from engine.table.numbers import MARKS, UNITS

REPEATS = ("first", "merge", "cluster", "separate")
SUMMARIES = ("median", "mean", "categories")


@dataclass(frozen=True)
class Term(Declared):
    """A column in a regression model."""

    column: str = setting(MISSING, holds=COLUMN)
    categorical: bool = setting(False, "--factor", "a categorical term")  # a column of text is one anyway
    reference: str = setting("", "--reference", "a term's reference level; default: its control", form="COL=LEVEL")
    per: float = setting(1.0, "--per", "a term's ratio for N units", form="COL=N", rule=above_zero("A term's step"))
    spline: bool = setting(False, "--spline", "a curved term")
    periods: tuple[float, ...] = setting(
        (), "--periods", "a ratio in each period, cut at these times", TIME, form="COL=T,T", rule=not_negative("A cut")
    )


@dataclass(frozen=True)
class Described(Declared):
    """A column in the baseline table."""

    column: str = setting(MISSING, holds=COLUMN)
    summary: str = setting("", choices=SUMMARIES)  # default: by what the column holds


_FOLLOW_UP = ("time", "or_time", "start", "ends", "event_dates", "competing_dates")
_STATUS = ("event", "all_events", "event_values", "competing_values", "competing_event", "competing_time")
_outcome = partial(setting, of_outcome=True)
_follow_up = partial(_outcome, holds=COLUMN, replaces=_FOLLOW_UP)
_status = partial(_outcome, replaces=_STATUS)


@dataclass(frozen=True)
class Roles(Declared):
    time: str = _follow_up("", "--time", "follow-up time")
    or_time: str = _outcome("", "--or-time", "used where --time is empty", COLUMN)
    start: str = _follow_up("", "--start", "the date on which follow-up starts")
    ends: tuple[str, ...] = _follow_up((), "--end", "the date on which it ends; the first one filled counts")
    event: str = _status("", "--event", "status", COLUMN)
    event_values: tuple[str, ...] = _outcome((), "--event-value", "a status value that means the event")
    competing_values: tuple[str, ...] = _outcome((), "--competing-value", "a status value that rules the event out")
    competing_event: str = _outcome(
        "",
        "--competing-event",
        "a second status column, whose event rules the first out",
        COLUMN,
        replaces=("competing_time",),
        takes_along=("competing_time",),
    )
    competing_time: str = _outcome("", "--competing-time", "its time, if that is another column", COLUMN)
    event_dates: tuple[str, ...] = _status((), "--event-date", "a date of the event; the earliest counts", COLUMN)
    competing_dates: tuple[str, ...] = _status((), "--competing-date", "a date of a competing event", COLUMN)
    all_events: bool = _status(False, "--all-events", "nobody is censored")
    unit: str = setting("", "--unit", "of the times, or of the follow-up worked out from dates", choices=UNITS)
    date_order: str = setting("", "--date-order", "where the dates leave it open", choices=("dmy", "mdy"))
    decimal: str = setting("", "--decimal", "where the numbers leave it open", choices=tuple(MARKS))
    entry: str = setting("", "--entry", "when a patient came under observation", COLUMN)

    id: str = setting("", "--id", "the patient's identifier", COLUMN)
    repeats: str = setting("", "--repeats", "what it means when a patient has several rows", choices=REPEATS)
    count: str = setting("", "--count", "how many patients each row stands for", COLUMN)

    group: str = setting(
        "", "--group", "groups to compare", COLUMN, replaces=("control", "wide"), takes_along=("control", "subgroups")
    )
    wide: bool = setting(False, "--wide", "one time, and a 0/1 column for each group", replaces=("group", "control"))
    exposure: str = setting("", "--exposure", "when an exposure began; empty if never", COLUMN)
    control: str = setting("", "--control", "the group that the others are compared with", form="LEVEL")
    strata: tuple[str, ...] = setting((), "--strata", "stratify the tests and models", COLUMN)
    subgroups: tuple[str, ...] = setting((), "--subgroup", "the groups' hazard ratios within each level", COLUMN)
    described: tuple[Described, ...] = setting(
        (), "--describe", "a row of the baseline table", form="COL[=median|mean|categories]"
    )
    terms: tuple[Term, ...] = setting((), "--covariate", "a term of the model", form="COL")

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
        return tuple(dict.fromkeys(held_in(self, COLUMN)))

    def renamed(self, names: dict[str, str]) -> "Roles":
        """A column renamed to "" loses its roles."""
        return with_each(self, COLUMN, lambda name: names.get(name, name))
