"""The form that says which column is which."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from engine.core.words import counted, inline
from engine.table.numbers import UNITS
from gui.document import Document
from gui.widgets import column, combo, empty, fill, form, literal, panel, select

NOBODY_CENSORED = "\0all"


class RolesPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._dates_wanted: bool | None = None
        self.kind = combo((("A column of times", False), ("Two dates", True)), self._set_kind)
        self.time, self.start, self.group, self.count = (
            self._column_box(role) for role in ("time", "start", "group", "count")
        )
        self.ends = [combo((), lambda _: self._set_ends()) for _ in range(2)]
        self.status = combo((), self._set_status)
        self.unit = combo(
            (("Not stated", ""), *((unit.capitalize(), unit) for unit in UNITS)), lambda unit: self.change(unit=unit)
        )
        self.decimal = combo(
            (("Automatic", ""), ("Point: 1.5", "point"), ("Comma: 1,5", "comma")),
            lambda mark: self.change(decimal=mark),
        )
        self.order = combo(
            (("Automatic", ""), ("Day first", "dmy"), ("Month first", "mdy")),
            lambda order: self.change(date_order=order),
        )
        self.event_boxes: dict[str, QCheckBox] = {}
        self._events = column(spacing=3)
        self._events_panel = panel(self._events)
        self._form = form(
            ("Follow-up", self.kind),
            ("Time", self.time),
            ("Start date", self.start),
            ("End date", self.ends[0]),
            ("If empty, use", self.ends[1]),
            ("Date order", self.order),
            ("Decimal mark", self.decimal),
            ("Unit", self.unit),
            ("Status", self.status),
            ("Event is", self._events_panel),
            ("Group", self.group),
            ("Count", self.count),
        )
        self.count.setToolTip("A column that says how many patients each row stands for")
        self.ends[1].setToolTip("Such as the date last seen, where the end date is the date of death")
        self.setLayout(self._form)
        document.opened.connect(lambda: setattr(self, "_dates_wanted", None))
        document.inspected.connect(self._refresh)

    def _column_box(self, role: str) -> QComboBox:
        return combo((), lambda name: self.change(**{role: name}))

    def change(self, **roles: Any) -> None:
        self._document.edit("changing a role", roles=replace(self._document.analysis.roles, **roles))
        if not self._document.jobs.running("inspection"):  # nothing changed, so show what is still in force
            self._refresh()

    def _set_kind(self, dates: bool) -> None:
        self._dates_wanted = dates
        self.change(**({"time": ""} if dates else {"start": "", "ends": ()}))

    def _set_ends(self) -> None:
        self.change(ends=tuple(filter(None, (box.currentData() for box in self.ends))))

    def _set_status(self, name: str) -> None:
        self.change(event="" if name == NOBODY_CENSORED else name, all_events=name == NOBODY_CENSORED, event_values=())

    def _set_events(self) -> None:
        self.change(event_values=tuple(value for value, box in self.event_boxes.items() if box.isChecked()))

    def _refresh(self) -> None:
        project, inspection = self._document.project, self._document.inspection
        roles, names = self._document.analysis.roles, [(name, name) for name in project.table.names]
        used = inspection.cohort.roles if inspection.cohort else roles
        dates = roles.uses_dates or (
            not roles.time and (inspection.suggest_dates if self._dates_wanted is None else self._dates_wanted)
        )
        ends = (*roles.ends, "", "")
        for box, nothing, current in (
            (self.time, "Choose…", used.time),
            (self.start, "Choose…", roles.start),
            (self.ends[0], "Choose…", ends[0]),
            (self.ends[1], "None", ends[1]),
            (self.group, "None", roles.group),
            (self.count, "One patient per row", roles.count),
        ):
            fill(box, [(nothing, ""), *names], current)
        fill(
            self.status,
            [("None" if inspection.cohort else "Choose…", ""), ("Nobody is censored", NOBODY_CENSORED), *names],
            NOBODY_CENSORED if roles.all_events else used.event,
        )
        unit = inspection.cohort.unit if inspection.cohort else roles.unit
        for box, value in (
            (self.kind, dates),
            (self.unit, unit),
            (self.decimal, roles.decimal),
            (self.order, roles.date_order),
        ):
            select(box, value)
        for field in (self.start, *self.ends, self.order):
            self._form.setRowVisible(field, dates)
        self._form.setRowVisible(self.time, not dates)
        self._form.setRowVisible(self.decimal, not dates or bool(roles.decimal))
        self._form.setRowVisible(self._events_panel, bool(inspection.statuses))
        self._show_statuses(inspection.statuses)

    def _show_statuses(self, statuses: tuple[tuple[str, int, bool], ...]) -> None:
        if [value for value, _, _ in statuses] != list(
            self.event_boxes
        ):  # otherwise the boxes stay, and keep the focus
            empty(self._events)
            self.event_boxes = {value: QCheckBox() for value, _, _ in statuses}
            for box in self.event_boxes.values():
                box.clicked.connect(self._set_events)
                self._events.addWidget(box)
        for value, rows, is_event in statuses:
            self.event_boxes[value].setText(literal(f"{inline(value[:18])}  ({counted(rows, 'row')})"))
            self.event_boxes[value].setChecked(is_event)
