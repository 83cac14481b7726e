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


class PreviewDialog(ProjectDialog):
    """Shows what the form would do while it is filled in."""

    def __init__(self, parent: QWidget, document: Document, title: str, action: str, look: str = "") -> None:
        super().__init__(parent, document, title, action)
        self.remarks = label(look=look)

    def work_out(self, read_form: Callable[[], Any], work: Callable[[Any], Any], show: Callable[[Any], object]) -> None:
        """`work` takes what the form says, on the worker thread. A newer preview replaces it."""
        jobs = self.document.jobs

        def failed(error: Exception) -> None:
            if isinstance(error, InputError):
                self.show_obstacle(error)
            else:
                jobs.failed.emit(error)

        try:
            said = read_form()
        except InputError as error:
            jobs.drop(_PREVIEW)
            self.show_obstacle(error)
        else:
            jobs.start(_PREVIEW, "", lambda progress: work(said), show, failed)

    def show_remarks(self, text: str, fault: InputError | None = None) -> None:
        self.remarks.setText(text)
        self.show_fault(fault)

    def show_obstacle(self, error: InputError) -> None:
        if isinstance(error, Unfinished):
            self.show_remarks(str(error))
        else:
            self.show_remarks("", error)

    def done(self, result: int) -> None:
        self.document.jobs.drop(_PREVIEW)
        super().done(result)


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
