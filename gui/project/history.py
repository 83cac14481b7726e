"""The steps that Undo takes back."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QUndoCommand
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QWidget

from engine.project.analysis import Analysis
from engine.project.project import Project


@dataclass(frozen=True)
class State:
    project: Project
    keys: tuple[int, ...]  # one for each analysis, which it keeps while others come and go
    index: int = 0  # of the analysis on view

    @property
    def key(self) -> int:
        return self.keys[self.index]

    @property
    def analysis(self) -> Analysis:
        return self.project.analyses[self.index]


Restore = Callable[[State, object, str], object]  # takes the state, the place, and what to tell the user


def same(one: Project, other: Project) -> bool:
    return vars(one) == vars(other)


class UndoStep(QUndoCommand):
    """`place` is where in the window the change was made."""

    def __init__(self, name: str, before: State, after: State, place: object, restore: Restore) -> None:
        super().__init__(name)
        self._before, self._after, self._place, self._restore = before, after, place, restore
        self._pushed = False
        focused = QApplication.focusWidget()
        self.field: QWidget | None = focused if isinstance(focused, QLineEdit | QAbstractSpinBox) else None
        self._typed = focused.text() if isinstance(focused, QLineEdit | QAbstractSpinBox) else ""

    def id(self) -> int:
        return 1

    def mergeWith(self, later: QUndoCommand) -> bool:
        """A run of typing in one field is one step."""
        assert isinstance(later, UndoStep)
        if self.field is None or later.field is not self.field or later._typed == self._typed:
            return False
        if later.text() != self.text() or later._after.key != self._after.key:
            return False
        self._after, self._typed = later._after, later._typed
        self.setObsolete(same(self._before.project, self._after.project))
        return True

    def redo(self) -> None:
        if self._pushed:  # Qt also calls this on a new step, whose change the document makes itself
            self._restore(self._after, self._place, f"Redid {self.text()}.")
        self._pushed = True

    def undo(self) -> None:
        self._restore(self._before, self._place, f"Undid {self.text()}.")
