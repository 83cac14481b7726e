"""What is the outcome: the time, the status and the unit."""

from enum import Enum
from functools import partial
from typing import Any

from PySide6.QtCore import Signal

from engine.cohort.endpoints import partner_status, partner_time
from engine.project.options import OPTIONS
from engine.project.roles import Roles
from gui.roles.controls import ColumnBoxes, offer
from gui.roles.moving import moved
from gui.roles.section import Rare, RolesSection
from gui.roles.settings import Settings
from gui.roles.status import StatusMeanings
from gui.roles.units import UnitRows
from gui.widgets.basic import combo, line_edit, select

CHOOSE = "Choose…"
DATE_ORDERS = ("Automatic", ""), ("Day first", "dmy"), ("Month first", "mdy")
DECIMAL_MARKS = ("Automatic", ""), ("Point: 1.5", "point"), ("Comma: 1,5", "comma")
NOBODY_CENSORED = "\0all"
NO_STATUS = {name: OPTIONS[name].default for name in OPTIONS["event"].setting.replaces}
NO_EVENT_DATES: dict[str, Any] = {"event_dates": (), "competing_dates": ()}
NO_DATES: dict[str, Any] = {"start": "", "ends": (), **NO_EVENT_DATES}


class Kind(Enum):
    TIME = "A column of times"
    TWO_TIMES = "Times in two columns"
    DATES = "Start and end dates"
    EVENT_DATES = "A date for each event"

    @property
    def uses_dates(self) -> bool:
        return self in (Kind.DATES, Kind.EVENT_DATES)


CLEARED_BY = {
    Kind.TIME: {"or_time": "", **NO_DATES},
    Kind.TWO_TIMES: NO_DATES,
    Kind.DATES: {"time": "", "or_time": "", "competing_time": "", "wide": False, **NO_EVENT_DATES},
    Kind.EVENT_DATES: {"time": "", "or_time": "", "wide": False, **NO_STATUS},
}


class OutcomeSection(RolesSection):
    kind_changed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "What is the outcome?")
        self._wanted: Kind | None = None  # until the columns that would show it are chosen
        self.kind = self.add("kind", "Follow-up", combo(((kind.value, kind) for kind in Kind), self.set_kind))
        self._add_follow_up()
        self.status = self.add(
            "event", "Status", combo((), self.set_status), "The column that says whether the event happened."
        )
        self.meanings = StatusMeanings(self.change)
        self.controls |= {"event_values": self.meanings, "competing_values": self.meanings}
        self.form.addRow(self.meanings)
        self.event_name = self.add(
            "event_name",
            "Event's name",
            line_edit("", self._name_event),
            "What the report calls the event, such as death, relapse, or relapse or death.",
        )
        self.units = UnitRows(self)
        self._add_rare()
        settings.on_other_analysis(self._forget_kind)
        settings.document.restored.connect(self._forget_kind)

    def _add_follow_up(self) -> None:
        self.time = self.add_column("time", "Time", CHOOSE, "How long each patient was followed.", self.set_time)
        self.or_time = self.add_column(
            "or_time",
            "If empty, use",
            CHOOSE,
            "Such as days to last follow-up, where the time is days to death.",
            lambda name: self._move(self._times | {"or_time": name}),
        )
        self.start = self.add_column(
            "start", "Start date", CHOOSE, "When the clock starts, such as diagnosis or randomisation."
        )
        self.event_dates = self._add_dates(
            "event_dates", "Event date", CHOOSE, "Add another…", "The earliest date that is filled in is the event."
        )
        self.competing_dates = self._add_dates(
            "competing_dates",
            "Competing",
            "No competing event",
            "Add another…",
            "The date of something that rules the event out, such as death without relapse.",
        )
        self.ends = self._add_dates(
            "ends",
            "End date",
            CHOOSE,
            "If empty, use…",
            "The first of these that is filled in is used: such as the date of death, then the date last seen.",
        )

    def _add_dates(self, role: str, caption: str, nothing: str, another: str, advice: str) -> ColumnBoxes:
        return self.add(role, caption, ColumnBoxes(nothing, another, partial(self._set, role)), advice)

    def _add_rare(self) -> None:
        self.censor_at = self.add_time(
            "censor_at",
            "End follow-up at",
            "No limit",
            "changing the end of follow-up",
            "Everyone still followed then is censored there, as for five-year survival.",
        )
        self.entry = self.add_column(
            "entry",
            "Late entry",
            "All from the start",
            "When each patient came under observation, if that was after the clock started: such as age at joining, "
            "where the time is age at death. Also the start of a start-stop row.",
        )
        self.competing_event = self.add_column(
            "competing_event",
            "Competing",
            "No second status",
            "A second status column whose event rules the first out, such as death beside a column of relapses.",
            self.set_competing_event,
        )
        self.competing_time = self.add_column(
            "competing_time",
            "Its time",
            "The same time",
            "When the competing event came, if another column holds that.",
        )
        self.order = self.add_choice("date_order", "Date order", DATE_ORDERS)
        self.decimal = self.add_choice("decimal", "Decimal mark", DECIMAL_MARKS)

    # Changes

    def _forget_kind(self) -> None:
        self._wanted = None

    @property
    def _times(self) -> dict[str, Any]:
        """Two time columns are evident only together, so changing one must hold the other."""
        return {"time": self.settings.used.time, "or_time": self.settings.used.or_time}

    def set_kind(self, kind: Kind) -> None:
        self._wanted = kind
        self._move(self._times | CLEARED_BY[kind])
        self.kind_changed.emit()

    def set_time(self, name: str) -> None:
        used, changes = self.settings.used, self._times | {"time": name}
        status = partner_status(self.settings.table, name) if name and not used.wide else ""
        if status and status != used.event:
            changes |= {**NO_STATUS, "event": status}
        self._move(changes)

    def set_status(self, name: str) -> None:
        used = self.settings.used
        if name == NOBODY_CENSORED:
            self._move({**NO_STATUS, "all_events": True})
        elif name != used.event or used.all_events:
            changes = {**NO_STATUS, "event": name}
            time = partner_time(self.settings.table, name) if name and not self.shown_kind.uses_dates else ""
            if time and time not in (used.time, used.or_time):
                changes |= {"time": time, "or_time": ""}
            self._move(changes)

    def set_competing_event(self, name: str) -> None:
        used = self.settings.used
        time = partner_time(self.settings.table, name) if name and used.time else ""
        self.change(competing_event=name, competing_time="" if time == used.time else time)

    def _move(self, changes: dict[str, Any]) -> None:
        self.settings.document.change("changing the outcome", moved(self.settings, changes))
        self.refresh_if_settled()

    def _name_event(self) -> None:
        self.settings.document.change_analysis("naming the event", event_name=self.event_name.text().strip())

    # Showing

    @property
    def shown_kind(self) -> Kind:
        used = self.settings.used
        if used.event_dates or used.competing_dates:
            return Kind.EVENT_DATES
        if self._wanted and not (self.settings.roles.time if self._wanted.uses_dates else used.uses_dates):
            return Kind.TWO_TIMES if self._wanted is Kind.TIME and used.or_time else self._wanted
        if used.uses_dates or (self.settings.inspection.suggest_dates and not used.time):
            return Kind.DATES
        return Kind.TWO_TIMES if used.or_time else Kind.TIME

    def show_typed(self) -> None:
        analysis, cohort = self.settings.analysis, self.settings.cohort
        if self.event_name.text().strip() != analysis.event_name:
            self.event_name.setText(analysis.event_name)
        self.event_name.setPlaceholderText((cohort and cohort.event_name) or "Such as death or relapse")
        self.censor_at.refresh()

    def refresh(self) -> None:
        used, kind = self.settings.used, self.shown_kind
        dates = kind.uses_dates
        self._show_follow_up(used, kind, dates)
        self.units.refresh(dates)
        select(self.decimal, used.decimal)
        select(self.order, used.date_order)
        self.show_rare(
            Rare(self.censor_at, "end follow-up", self.settings.scope.censor_at or self.censor_at.error),
            Rare(self.entry, "late entry", used.entry),
            Rare(self.competing_event, "competing status", used.competing_event),
            Rare(self.order, "date order", used.date_order),
            Rare(self.decimal, "decimal mark", used.decimal),
        )
        self.show_rows({self.competing_time: used.competing_time or (used.competing_event and not dates)})

    def _show_follow_up(self, used: Roles, kind: Kind, dates: bool) -> None:
        settings = self.settings
        columns, meanings = settings.columns, settings.inspection.meanings
        select(self.kind, kind)
        self.show_columns()
        self.event_dates.show_columns(columns, used.event_dates)
        self.competing_dates.show_columns(columns, used.competing_dates)
        self.rename(self.ends, "Last seen" if kind is Kind.EVENT_DATES else "End date")
        self.ends.show_columns(columns, used.ends)
        statuses = [("None" if settings.cohort else CHOOSE, ""), *columns, ("Nobody is censored", NOBODY_CENSORED)]
        offer(self.status, statuses, NOBODY_CENSORED if used.all_events else used.event)
        has_status = bool(used.event or used.all_events) or not (used.wide or kind is Kind.EVENT_DATES)
        self.meanings.show_values(meanings)
        self.show_rows(
            {
                self.time: not dates or settings.roles.time,
                self.or_time: kind is Kind.TWO_TIMES,
                self.start: dates or used.start,
                self.event_dates: kind is Kind.EVENT_DATES,
                self.competing_dates: kind is Kind.EVENT_DATES,
                self.ends: dates or used.ends,
                self.status: has_status,
                self.meanings: meanings and kind is not Kind.EVENT_DATES,
            }
        )
