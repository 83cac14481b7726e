"""What each value of the status column means."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from engine.cohort.status import Meaning, StatusValue
from engine.core.words import counted, inline, quoted
from gui.roles.controls import offer
from gui.widgets.basic import combo, empty, label, shortened, tooltip

MEANINGS = (("The event", Meaning.EVENT), ("Censored", Meaning.CENSORED), ("Competing event", Meaning.COMPETING))
ADVICE = (
    "Censored: the patient had not had the event when last seen. A competing event rules the event out, as death "
    "without relapse rules out relapse."
)
INDENT = 12
LONGEST_VALUE = 40  # in characters


class StatusMeanings(QWidget):
    def __init__(self, change: Callable[..., object]) -> None:
        super().__init__()
        self._change = change
        self._caption_width = 100
        self._meanings: dict[str, Meaning | None] = {}
        self._captions: dict[str, QLabel] = {}
        self.boxes: dict[str, QComboBox] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(INDENT, 0, 0, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)

    def align(self, caption_width: int) -> None:
        self._caption_width = caption_width - INDENT

    def _choose(self, text: str, meaning: Meaning | None) -> None:
        meanings = self._meanings | {text: meaning}
        if Meaning.EVENT not in meanings.values() and meaning is not Meaning.COMPETING:
            if meaning is Meaning.CENSORED and len(meanings) == 2:
                # Only one value is left to be the event.
                meanings = {value: meaning if value == text else Meaning.EVENT for value in meanings}
            elif self._meanings[text] is None:
                return  # all but the event are censored anyway, so the question stays open
        self._change(
            event_values=tuple(value for value, each in meanings.items() if each is Meaning.EVENT),
            competing_values=tuple(value for value, each in meanings.items() if each is Meaning.COMPETING),
        )

    def make_the_event(self, text: str) -> None:
        competing = (value for value, each in self._meanings.items() if each is Meaning.COMPETING and value != text)
        self._change(event_values=(text,), competing_values=tuple(competing))

    def _make_rows(self, texts: Sequence[str]) -> None:
        empty(self._grid)
        self._captions = {text: label() for text in texts}
        self.boxes = {text: combo((), partial(self._choose, text)) for text in texts}
        for at, text in enumerate(texts):
            box, caption = self.boxes[text], self._captions[text]
            box.setAccessibleName(f"What the status {quoted(text)} means")
            box.setToolTip(tooltip(ADVICE))
            caption.setFixedWidth(self._caption_width)
            caption.setToolTip(tooltip(text))
            self._grid.addWidget(caption, at, 0)
            self._grid.addWidget(box, at, 1)

    def _fitted(self, text: str) -> str:
        """It wraps between words, so only a word that is too long by itself is cut."""
        words = (text if len(text) <= LONGEST_VALUE else text[:LONGEST_VALUE] + "…").split()
        return " ".join(shortened(self, word, self._caption_width) for word in words)

    def show_values(self, values: Sequence[StatusValue]) -> None:
        self._meanings = {value.text: value.meaning for value in values}
        if list(self._meanings) != list(self.boxes):  # otherwise the boxes stay, and keep the focus
            self._make_rows(list(self._meanings))
        for value in values:
            rows = counted(value.rows, "row").replace(" ", "\N{NO-BREAK SPACE}")
            self._captions[value.text].setText(f"{inline(self._fitted(value.text))}  ({rows})")
            offer(self.boxes[value.text], MEANINGS if value.meaning else (("Choose…", None), *MEANINGS), value.meaning)
