"""What stands in the way of the analysis, with the buttons that settle it."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMenu

from engine.cohort.from_dates import has_entry
from engine.cohort.inspection import answered
from engine.core.errors import Question
from engine.core.words import quoted
from engine.table.headers import holds_dates, names_the_event
from gui.roles.answers import Answer, AnswerButtons
from gui.roles.bands import put_in_bands, wants_bands, why_bands
from gui.roles.controls import narrow_label
from gui.roles.outcome import NOBODY_CENSORED, Kind
from gui.roles.panel import RolesPanel
from gui.roles.patients import REPEAT_WORDS
from gui.widgets.basic import column, literal

Asking = tuple[str, list[Answer]]

MOST_ANSWERS = 6  # more are chosen from a list
MOST_VALUES_AS_BUTTONS = 4
MOST_OTHER_EVENTS = 2


class QuestionBanner(QFrame):
    def __init__(self, roles: RolesPanel) -> None:
        super().__init__()
        self._roles, self._settings = roles, roles.settings
        self.message, self.answers = narrow_label(), AnswerButtons()
        self.setProperty("look", "warning")
        self.setLayout(column(self.message, self.answers, margin=8, spacing=6))
        self.hide()
        self._settings.on_other_analysis(self.hide)
        self._settings.document.inspected.connect(self._refresh)
        roles.outcome.kind_changed.connect(self._refresh)

    def _refresh(self) -> None:
        text, answers = self._asking()
        self.message.setText(text)
        self.answers.offer(answers, self._roles.outcome.kind)
        self.setVisible(bool(text))

    def _asking(self) -> Asking:
        settings = self._settings
        roles, error, repeats = settings.used, settings.inspection.error, settings.inspection.repeats
        if name := wants_bands(settings, (roles.group, *roles.strata, *roles.subgroups) if error else (roles.group,)):
            return (
                f"{why_bands(roles, name)} Put it in bands, such as under and over a cut-off.",
                [Answer("Put it in bands…", partial(put_in_bands, self, settings, name))],
            )
        if isinstance(error, Question):
            lacks_dates = self._roles.outcome.shown_kind.uses_dates and not settings.roles.time
            if error.topic in ("time", "ends") and lacks_dates:
                return self._asking_for_dates()
            if error.topic == "event" and not roles.event and self._ends_at_an_event():
                return self._asking_about_the_end(error)
            return str(error), self._answers_to(error)
        if error:
            return str(error), []
        if settings.cohort and settings.cohort.excluded and roles.event_dates and not roles.ends:
            return self._asking_for_dates()  # or only those with the event would be analysed
        if settings.cohort and settings.cohort.excluded and roles.event and self._ends_at_an_event():
            return f"When did follow-up end for those with no {quoted(roles.ends[0])}?", self._date_answers("ends")
        if repeats and not roles.repeats:
            return str(repeats), self._answers_to(repeats)
        return "", []

    def _going_to(self, setting: str, text: str = "Choose…", advice: str = "") -> Answer:
        return Answer(text, partial(self._roles.go_to, setting), advice)

    def _take(self, topic: str, key: str) -> None:
        settings = self._settings
        settings.change("answering a question", **vars(answered(settings.inspection, settings.analysis, topic, key)))

    def _answers_to(self, question: Question) -> list[Answer]:
        topic = question.topic
        if topic in ("event_values", "competing_values"):
            return self._status_answers(question)
        short = REPEAT_WORDS if topic == "repeats" else {}
        given = [
            Answer(short.get(key, text), partial(self._take, topic, key), text)
            for key, text in question.answers.items()
        ]
        if len(given) > MOST_ANSWERS:
            given = [Answer("Choose…", partial(self._show_menu, given))]
        elif not given and self._roles.has_control(topic):
            given = [self._going_to(topic)]
        elif topic in ("time", "event"):
            given.append(self._going_to(topic, "Another column…"))
        return [*given, *self._other_ways(topic)]

    def _other_ways(self, topic: str) -> list[Answer]:
        """For when the question itself is beside the point."""
        outcome = self._roles.outcome
        if topic == "time":
            return [Answer("Use dates instead", partial(outcome.set_kind, Kind.DATES))]
        if topic == "event":
            return [Answer("Nobody is censored", partial(outcome.set_status, NOBODY_CENSORED))]
        if topic == "wide":
            return [self._going_to("event", "No, choose the status…")]
        if topic == "repeats" and not self._settings.used.entry and not outcome.shown_kind.uses_dates:
            advice = "Each row is a stretch of one follow-up. Choose the column that says when it starts."
            return [self._going_to("entry", "Start-stop rows…", advice)]
        return []

    def _show_menu(self, answers: list[Answer]) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for answer in answers:
            menu.addAction(literal(answer.text), answer.take)
        menu.popup(self.answers.mapToGlobal(self.answers.rect().bottomLeft()))

    def _status_answers(self, question: Question) -> list[Answer]:
        topic = question.topic
        values, each = self._settings.inspection.meanings, self._going_to(topic, "Say what each value means…")
        if topic != "event_values" or len(values) > MOST_VALUES_AS_BUTTONS:
            return [each]
        choose = self._roles.outcome.meanings.make_the_event
        likely = question.answers or [value.text for value in values]
        answers = [Answer(f"{quoted(text)} is the event", partial(choose, text)) for text in likely]
        return answers if len(values) == 2 else [*answers, each]

    def _ends_at_an_event(self) -> bool:
        """The only end date is one that some patients lack, and the file has other dates."""
        used, table = self._settings.used, self._settings.table
        if len(used.ends) != 1 or not names_the_event(used.ends[0]) or not self._unused_dates():
            return False
        return not table.column(used.ends[0]).take(table.active).map(has_entry, bool).all()

    def _asking_about_the_end(self, status: Question) -> Asking:
        (end,) = self._settings.used.ends
        return (
            f"Some patients have no date in {quoted(end)}. Does a date there mean that the event happened?",
            [
                Answer("Yes, it is the event's date", partial(self._roles.change, event_dates=(end,), ends=())),
                self._going_to(status.topic, "No, choose the status…"),
            ],
        )

    def _asking_for_dates(self) -> Asking:
        outcome, used = self._roles.outcome, self._settings.used
        if not used.start:
            return "Follow-up is given as dates. Which date starts the clock?", self._date_answers("start")
        if outcome.shown_kind is Kind.DATES:
            several = Answer(
                "Several events, such as progression or death", partial(outcome.set_kind, Kind.EVENT_DATES)
            )
            return "Which date ends follow-up?", [*self._date_answers("ends"), several]
        if not used.event_dates:
            return "Which date is the event's? You can add others next.", self._date_answers("event_dates")
        others = [name for name in self._unused_dates() if names_the_event(name)][:MOST_OTHER_EVENTS]
        answers = [
            Answer(f"{name} {meaning}", partial(self._add_date, role, name))
            for name in others
            for role, meaning in (("event_dates", "is the event too"), ("competing_dates", "is a competing event"))
        ]
        question = "Which column has the date last seen?" + (" First say if another event counts." if others else "")
        return question, answers + self._date_answers("ends", others)

    def _unused_dates(self) -> list[str]:
        table, taken = self._settings.table, self._settings.used.columns
        return [name for name in table.names if name not in taken and holds_dates(table.column(name))]

    def _date_answers(self, role: str, but: Sequence[str] = ()) -> list[Answer]:
        if 0 < len(names := [name for name in self._unused_dates() if name not in but]) <= MOST_ANSWERS:
            return [Answer(name, partial(self._add_date, role, name)) for name in names]
        return [self._going_to(role)]

    def _add_date(self, role: str, name: str) -> None:
        self._roles.change(**{role: name if role == "start" else (*getattr(self._settings.roles, role), name)})
