"""Buttons that wrap onto further lines, and never make the window wider."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from gui.roles.controls import explained
from gui.widgets.basic import button, empty, literal, shortened

BUTTON_PADDING = 34


class Answer(NamedTuple):
    text: str
    take: Callable[[], object]
    advice: str = ""


class AnswerButtons(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.buttons: list[QPushButton] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(4)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def offer(self, answers: Sequence[Answer], following: QWidget) -> None:
        """Tab reaches them just before `following`, which takes the focus once there is nothing left to answer."""
        if answering := any(each.hasFocus() for each in self.buttons):
            following.setFocus()
        empty(self._grid)
        self.buttons = [explained(button("", answer.take), answer.advice or answer.text) for answer in answers]
        for each, answer in zip(self.buttons, answers, strict=True):
            each.setAccessibleName(answer.text)
        self._arrange()
        self.setVisible(bool(answers))
        for each in self.buttons:
            each.show()
            QWidget.setTabOrder(following, each)
            QWidget.setTabOrder(each, following)
        if answering and self.buttons:
            self.buttons[0].setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        room = max(self.width(), 300)  # it has no width before it is first shown
        for each in self.buttons:
            each.setText(literal(shortened(self, each.accessibleName(), room - BUTTON_PADDING)))
        widths = [each.sizeHint().width() + self._grid.spacing() for each in self.buttons]
        fitting = (
            count for count in range(len(widths), 1, -1) if sum(max(widths[at::count]) for at in range(count)) <= room
        )
        across = next(fitting, 1)
        for at in range(self._grid.columnCount()):
            self._grid.setColumnStretch(at, 0)
        for at, each in enumerate(self.buttons):
            self._grid.removeWidget(each)
            self._grid.addWidget(each, at // across, at % across)
        self._grid.setColumnStretch(across, 1)
