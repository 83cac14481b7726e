"""Keys that belong to the window, though a text field would take them."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence, QUndoStack
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QLineEdit, QTextEdit, QWidget

from gui.project.history import UndoStep
from gui.widgets.basic import OWN_UNDO

EXPORT = QKeySequence("Ctrl+E")  # "end of line" to a field, on Linux
Key = QKeySequence.StandardKey


class WindowKeys(QObject):
    def __init__(self, window: QWidget, history: QUndoStack) -> None:
        super().__init__(window)
        self._window, self._history = window, history
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._watch)

    def _watch(self, _: QWidget | None, focused: QWidget | None) -> None:
        """Only fields are filtered, since a filter on the whole application would slow every event."""
        if isinstance(focused, QLineEdit | QAbstractSpinBox | QTextEdit) and focused.window() is self._window:
            focused.installEventFilter(self)

    def _undoes_project(self, field: QObject) -> bool:
        """Typing that has not reached the project is the field's own to take back."""
        if field.property(OWN_UNDO):
            return False
        last = self._history.command(self._history.index() - 1) if self._history.index() else None
        return (isinstance(last, UndoStep) and last.field is field) or not (
            isinstance(field, QLineEdit) and field.isModified() and field.isUndoAvailable()
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ShortcutOverride or not isinstance(event, QKeyEvent):
            return False
        undoing = event.matches(Key.Undo) or event.matches(Key.Redo)
        return QKeySequence(event.keyCombination()) == EXPORT or (undoing and self._undoes_project(watched))
