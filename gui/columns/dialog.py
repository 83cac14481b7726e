"""What these dialogs share."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFormLayout, QHeaderView, QLayout, QTableWidget, QTableWidgetItem, QWidget

from engine.core.errors import InputError
from gui.project.document import Document
from gui.widgets.basic import Item, button, column, form, label, row, set_message, stretching

_PREVIEW = "preview"


class Unfinished(InputError):
    """Something has yet to be chosen, which is no fault while the user is still at it."""


def lined_up(*rows: tuple[str, QWidget]) -> QFormLayout:
    """A form whose fields start where those of the forms above and below it do."""
    layout = form(*rows)
    for _, field in rows:
        if name := layout.labelForField(field):
            name.setMinimumWidth(name.fontMetrics().horizontalAdvance("Formula") + 4)
    return layout


class ProjectDialog(QDialog):
    """Enter accepts, Escape cancels, and a fault is shown in place, so that nothing typed is lost."""

    def __init__(self, parent: QWidget, document: Document, title: str, action: str) -> None:
        super().__init__(parent)
        self.document = document
        self.setWindowTitle(title)
        self.fault = label(look="warning")
        self.fault.hide()
        self.cancel_button = button("Cancel", self.reject)
        self.accept_button = button(action, self._try_to_apply, "primary")
        self.accept_button.setDefault(True)

    def lay_out(self, body: QLayout, *extra_buttons: Item) -> None:
        buttons = row(*extra_buttons, None, self.cancel_button, self.accept_button)
        self.setLayout(stretching(column(body, self.fault, buttons, margin=14, spacing=10), 0))

    def apply(self) -> None:
        """Changes the project, or raises InputError."""
        raise NotImplementedError

    def _try_to_apply(self) -> None:
        try:
            self.apply()
        except InputError as error:
            self.show_fault(error)
        else:
            self.accept()

    def show_fault(self, error: InputError | None) -> None:
        set_message(self.fault, str(error or ""))

    def work_out(
        self, work: Callable[[], Any], done: Callable[[Any], object], failed: Callable[[InputError], object]
    ) -> None:
        """A preview, on the worker thread. A newer one replaces it."""
        jobs = self.document.jobs
        jobs.start(
            _PREVIEW,
            "",
            lambda progress: work(),
            done,
            lambda error: failed(error) if isinstance(error, InputError) else jobs.failed.emit(error),
        )

    def drop_preview(self) -> None:
        self.document.jobs.drop(_PREVIEW)

    def done(self, result: int) -> None:
        self.drop_preview()
        super().done(result)

    def ask(self) -> bool:
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


class Listing(QTableWidget):
    """Text to read: a name, then figures."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)

    def fill(self, headers: Sequence[str], lines: Sequence[Sequence[str]]) -> None:
        self.setColumnCount(len(headers))
        self.setRowCount(len(lines))
        for place in range(len(headers)):
            header, *cells = items = [QTableWidgetItem(line[place]) for line in (headers, *lines)]
            side = Qt.AlignmentFlag.AlignRight if place else Qt.AlignmentFlag.AlignLeft
            for item in items:
                item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            self.setHorizontalHeaderItem(place, header)
            for at, cell in enumerate(cells):
                self.setItem(at, place, cell)
            mode = QHeaderView.ResizeMode.ResizeToContents if place else QHeaderView.ResizeMode.Stretch
            self.horizontalHeader().setSectionResizeMode(place, mode)
