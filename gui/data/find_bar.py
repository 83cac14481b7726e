"""Ctrl+F: a line above the grid that finds cells."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from gui.data.grid import DataGrid
from gui.data.search import Matches, search
from gui.project.document import Document
from gui.widgets.basic import OWN_UNDO, button, label, line_edit, row


class FindBar(QWidget):
    def __init__(self, document: Document, grid: DataGrid) -> None:
        super().__init__()
        self._jobs, self._grid = document.jobs, grid
        self._matches: Matches | None = None
        self.field = line_edit("Find in the data", self._on_typing, 180)
        self.field.setAccessibleName("Find in the data")
        self.field.setProperty(OWN_UNDO, True)
        self.count = label(look="muted", wrap=False)
        moves = button("Next", lambda: self.go(1), "link"), button("Previous", lambda: self.go(-1), "link")
        self.setLayout(row(self.field, *moves, self.count, None, button("Close", self.finish, "link")))
        self.hide()
        grid.cells.rearranged.connect(self._forget)
        document.opened.connect(self.hide)

    def begin(self) -> None:
        self.show()
        self.field.setFocus()
        self.field.selectAll()

    def finish(self) -> None:
        self._forget()
        self._grid.setFocus()
        self.hide()

    def _forget(self) -> None:
        self._jobs.drop("find")
        self._matches = None
        self.count.clear()

    def _on_typing(self) -> None:
        self._forget()
        self.go(0)

    def go(self, step: int) -> None:
        text, table, order = self.field.text().strip(), self._grid.cells.shown, self._grid.cells.order

        def done(matches: Matches) -> None:
            self._matches = matches
            self._show(matches, step)

        if self._matches is not None:
            self._show(self._matches, step)
        elif text:
            self.count.setText("Looking…")
            self._jobs.start("find", "", lambda progress: search(table, order, text, progress), done)

    def _show(self, matches: Matches, step: int) -> None:
        if not matches:
            self.count.setText("Not found")
            return
        current = self._grid.currentIndex()
        match = matches.nearest(current.row(), current.column() - 1, step)
        self.count.setText(f"{match + 1:,} of {len(matches):,}")
        self._grid.show_place(*matches.cell(match))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.go(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self.finish()
        else:
            super().keyPressEvent(event)
