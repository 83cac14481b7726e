"""What stands in the way of the analysis, with the buttons that settle it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QMenu, QPushButton, QSizePolicy, QWidget

from engine.cohort.inspection import answered
from engine.core.errors import Question
from engine.core.words import quoted
from engine.table.headers import holds_dates
from gui.document import Document
from gui.roles.bands import put_in_bands, wants_bands
from gui.roles.outcome import NOBODY_CENSORED, Kind
from gui.roles.panel import RolesPanel
from gui.widgets import button, column, empty, label, literal, panel

Action = tuple[str, Callable[[], object]]

MOST_ANSWERS = 6  # more are chosen from the list beside the grid
MOST_VALUES_AS_BUTTONS = 4


class QuestionBanner(QFrame):
    def __init__(self, document: Document, roles: RolesPanel) -> None:
        super().__init__()
        self._roles, self._settings = roles, roles.settings
        self._buttons: list[QPushButton] = []
        self._grid = QGridLayout()
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        self.message, self._answers = label(), panel(self._grid)
        self._answers.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)  # they wrap instead
        self.setProperty("look", "warning")
        self.setLayout(column(self.message, self._answers, margin=8, spacing=6))
        self.hide()
        self._settings.on_other_analysis(self.hide)
        document.inspected.connect(self._refresh)
        roles.outcome.kind_changed.connect(self._refresh)

    def _refresh(self) -> None:
        text, actions = self._wording()
        answering, first_control = any(each.hasFocus() for each in self._buttons), self._roles.outcome.kind
        if answering:  # the button is about to go
            first_control.setFocus()
        self.message.setText(text)
        empty(self._grid)
        self._buttons = [button(literal(name), action) for name, action in actions]
        self._arrange()
        self._answers.setVisible(bool(actions))
        self.setVisible(bool(text))
        for each in self._buttons:  # just before the panel, and not last in the window
            QWidget.setTabOrder(first_control, each)
            QWidget.setTabOrder(each, first_control)
        if answering and self._buttons:
            self._buttons[0].show()
            self._buttons[0].setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        widths, room = [each.sizeHint().width() + self._grid.spacing() for each in self._buttons], self.width() - 16
        across = next(
            (
                count
                for count in range(len(widths), 1, -1)
                if sum(max(widths[at::count]) for at in range(count)) <= room
            ),
            1,
        )
        for at in range(self._grid.columnCount()):
            self._grid.setColumnStretch(at, 0)
        for at, each in enumerate(self._buttons):
            self._grid.removeWidget(each)
            self._grid.addWidget(each, at // across, at % across)
        self._grid.setColumnStretch(across, 1)

    def _wording(self) -> tuple[str, list[Action]]:
        settings = self._settings
        roles, error, repeats = settings.used, settings.inspection.error, settings.inspection.repeats
        if name := wants_bands(settings, (roles.group, *roles.strata, *roles.subgroups) if error else (roles.group,)):
            return (
                f"{quoted(name)} is a number with many values, each of which would be a group of its own. Put it in "
                "bands, such as under and over 65.",
                [("Put it in bands…", partial(put_in_bands, self, settings, name))],
            )
        if isinstance(error, Question):
            return self._asking(error)
        if repeats is not None and not roles.repeats:  # a row for each visit is often why no row can be used
            text, actions = self._asking(repeats)
            return f"{error}\n{text}" if error else text, actions
        if settings.cohort and settings.cohort.excluded and roles.event_dates and not roles.ends:
            return self._asking_for_dates()  # or only those with the event would be analysed
        return str(error or ""), []

    def _asking(self, question: Question) -> tuple[str, list[Action]]:
        outcome, topic = self._roles.outcome, question.topic
        if topic == "competing_values":
            return str(question), [("Say what each value means…", partial(self._roles.go_to, topic))]
        if topic == "event_values":
            return str(question), self._event_buttons()
        if topic in ("time", "ends") and outcome.shown_kind.uses_dates and not self._settings.roles.time:
            return self._asking_for_dates()
        actions: list[Action] = []
        if len(question.answers) <= MOST_ANSWERS:
            actions = [(text, partial(self._answer, topic, key)) for key, text in question.answers.items()]
        if self._roles.has_control(topic) and (not actions or topic in ("time", "event")):
            actions.append(("Another column…" if actions else "Choose…", partial(self._roles.go_to, topic)))
        elif not actions:
            actions = [("Choose…", partial(self._choose_among, question))] * bool(question.answers)
        if topic == "repeats" and not self._settings.used.entry and not outcome.shown_kind.uses_dates:
            actions.append(("They are start-stop rows: choose the start…", partial(self._roles.go_to, "entry")))
        elif topic == "wide":
            actions.append(("No, choose the status…", partial(self._roles.go_to, "event")))
        elif topic == "time":
            actions.append(("Use dates instead", partial(outcome.set_kind, Kind.DATES)))
        elif topic == "event":
            actions.append(("Nobody is censored", partial(outcome.set_status, NOBODY_CENSORED)))
        return str(question), actions

    def _answer(self, topic: str, key: str) -> None:
        settings = self._settings
        settings.adopt("answering a question", answered(settings.inspection, settings.analysis, topic, key))

    def _choose_among(self, question: Question) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for key, text in question.answers.items():
            menu.addAction(literal(text), partial(self._answer, question.topic, key))
        menu.popup(self._answers.mapToGlobal(self._answers.rect().bottomLeft()))

    def _event_buttons(self) -> list[Action]:
        values = self._settings.inspection.meanings
        several: Action = ("Say what each value means…", partial(self._roles.go_to, "event_values"))
        if len(values) > MOST_VALUES_AS_BUTTONS:
            return [several]
        choose = self._roles.outcome.meanings.make_the_event
        actions: list[Action] = [
            (f"{quoted(value.text)} is the event", partial(choose, value.text)) for value in values
        ]
        return [*actions, several] if len(values) > 2 else actions

    def _asking_for_dates(self) -> tuple[str, list[Action]]:
        outcome, used = self._roles.outcome, self._settings.used
        if not used.start:
            return "Follow-up is given as dates. Which date starts the clock?", self._date_buttons("start")
        if outcome.shown_kind is Kind.DATES:
            several = partial(outcome.set_kind, Kind.EVENT_DATES)
            return (
                "Which date ends follow-up? If it is spread over two columns, choose the date of the event here, and "
                'the date last seen under "If empty, use".',
                [*self._date_buttons("ends"), ("Several events count, such as progression or death", several)],
            )
        if not used.event_dates:
            return "Which date is the event's? You can add others afterwards.", self._date_buttons("event_dates")
        unused = self._unused_dates()
        return (
            "Which column has the date last seen? If another kind of event counts too, add it first.",
            [
                *((f"Last seen: {name}", partial(self._add_date, "ends", name)) for name in unused),
                *((f"Also an event: {name}", partial(self._add_date, "event_dates", name)) for name in unused),
            ]
            if 1 < len(unused) <= MOST_ANSWERS // 2
            else self._date_buttons("ends"),
        )

    def _unused_dates(self) -> list[str]:
        table, taken = self._settings.table, self._settings.used.columns
        return [name for name in table.names if name not in taken and holds_dates(table.column(name))]

    def _date_buttons(self, role: str) -> list[Action]:
        if 0 < len(names := self._unused_dates()) <= MOST_ANSWERS:
            return [(name, partial(self._add_date, role, name)) for name in names]
        return [("Choose…", partial(self._roles.go_to, role))]

    def _add_date(self, role: str, name: str) -> None:
        self._roles.change(**{role: name if role == "start" else (*getattr(self._settings.roles, role), name)})
