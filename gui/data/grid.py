"""The editable grid, and the commands that act on its selection."""

import csv
import io
from collections.abc import Callable

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QHeaderView, QTableView, QWidget

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.reader import pasted_sheet
from engine.table.column import cell_text
from engine.table.table import Table
from gui import dialogs
from gui.data.grid_model import GridModel
from gui.document import Document

Key = QKeySequence.StandardKey


def quick_headers(view: QTableView) -> None:
    """Headers would otherwise ask every cell of a selected column whether it is selected, on each repaint."""
    for header in (view.horizontalHeader(), view.verticalHeader()):
        header.setSelectionModel(QItemSelectionModel(view.model(), view))
        header.setResizeContentsPrecision(60)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 9)


class DataGrid(QTableView):
    def __init__(self, document: Document, paste_as_new: Callable[[], None]) -> None:
        super().__init__()
        self._document, self._paste_as_new = document, paste_as_new
        self._tabbed_from = -1, -1
        self.setModel(GridModel(document))
        # Repainted directly: the model's dataChanged would wipe what is being typed in an open cell.
        for signal in (document.data_changed, document.inspected):
            signal.connect(self.viewport().update)
        quick_headers(self)
        self.setWordWrap(False)
        self.setAccessibleName("Data")
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        self.horizontalHeader().sectionDoubleClicked.connect(lambda section: self.rename_column(section - 1))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._command("Cu&t", self.cut, Key.Cut)
        self._command("&Copy", self.copy, Key.Copy)
        self.paste_action = self._command("&Paste", self.paste, Key.Paste)
        self._command("C&lear cells", self.clear_cells, Key.Delete)
        self._command("&Switch rows off or on", self.switch_rows, "Ctrl+D")
        self._command("&Delete rows", self.delete_rows, "Ctrl+-")
        self._command("&Add a column", lambda: document.edit("adding a column", self._table.with_new_column()))
        self._command("Rena&me this column…", lambda: self.rename_column(self.currentIndex().column() - 1))

    def _command(self, text: str, action: Callable[[], object], keys: Key | str = "") -> QAction:
        item = QAction(text, self)
        item.setShortcut(QKeySequence(keys))
        item.triggered.connect(lambda: action())
        self.addAction(item)
        return item

    @property
    def _table(self) -> Table:
        return self._document.project.table

    def fit_columns(self) -> None:
        self.setColumnWidth(0, self.fontMetrics().horizontalAdvance("Use") + 18)
        for index, (name, column) in enumerate(zip(self._table.names, self._table.columns, strict=True), 1):
            texts = [name, "[start date]", *(cell_text(column[row]) for row in range(min(len(column), 30)))]
            self.setColumnWidth(index, min(260, self.fontMetrics().horizontalAdvance(max(texts, key=len)) + 30))

    def _selection(self) -> tuple[range, range]:
        """The selected rows and columns of the table, without the spare rows and the switch column."""
        parts = list(self.selectionModel().selection())  # type: ignore[call-overload]
        if not parts:
            return range(0), range(0)
        rows = range(min(part.top() for part in parts), min(max(part.bottom() for part in parts) + 1, len(self._table)))
        return rows, range(max(min(part.left() for part in parts) - 1, 0), max(part.right() for part in parts))

    def copy(self) -> None:
        (rows, columns), table = self._selection(), self._table

        def work(progress: Progress) -> str:
            text = io.StringIO()
            cells = (table.columns[index].take(slice(rows.start, rows.stop)).map(cell_text) for index in columns)
            writer = csv.writer(text, "excel-tab", lineterminator="\n")
            for line in zip(*cells, strict=True):  # writerows would keep the window waiting until it is done
                writer.writerow(line)
            return text.getvalue()

        if rows and columns:
            self._document.jobs.start("copy", "Copying", work, QApplication.clipboard().setText)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        rows, columns = self._selection()
        if rows and columns:
            self._document.edit("clearing cells", self._table.cleared(rows, columns))

    def paste(self) -> None:
        text, table, (rows, columns) = QApplication.clipboard().text(), self._table, self._selection()
        if not self._document.loaded or (
            not len(table) and text.lstrip()[:1].isalpha() and "\n" in text.strip() and not columns.start
        ):
            self._paste_as_new()
            return

        def work(progress: Progress) -> Table | None:
            block = [column.map(cell_text).tolist() for column in pasted_sheet(text, "", progress).columns]
            if len(block) == 1 == len(block[0]) and rows and columns:  # one value fills the selection
                block = [block[0] * len(rows)] * len(columns)
            return table.with_block(rows.start, columns.start, block) if block else None

        def done(pasted: Table | None) -> None:
            if pasted is not None and self._table is table:
                self._document.edit("pasting", pasted)

        self._document.jobs.start("paste", "Pasting", work, done)

    def switch_rows(self) -> None:
        if rows := self._selection()[0]:
            self._document.edit(
                "switching rows", self._table.switched(rows, on=int(self._table.rows[rows[0]]) in self._table.off)
            )

    def delete_rows(self) -> None:
        if rows := self._selection()[0]:
            self._document.edit("deleting rows", self._table.without_rows(rows))

    def rename_column(self, index: int) -> None:
        old = self._table.names[index] if index >= 0 else None
        if old is None or (name := dialogs.ask_text(self, "Name of the column:", old)) in (None, old):
            return
        try:
            table = self._table.renamed(index, name or "")
        except InputError as error:
            dialogs.show_error(self, error)
        else:
            self._document.edit(
                "renaming a column", table, self._document.analysis.roles.renamed({old: table.names[index]})
            )

    def show_cell(self, row: int, column: int) -> None:
        index = self.model().index(row, column + 1)
        self.setCurrentIndex(index)
        self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)
        self.setFocus()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """As in a spreadsheet, Enter moves down, and back to the column where tabbing began."""
        row, column = self.currentIndex().row(), self.currentIndex().column()
        if self._tabbed_from[0] != row:
            self._tabbed_from = row, column
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.setCurrentIndex(self.model().index(row + 1, self._tabbed_from[1]))
        if hint != QAbstractItemDelegate.EndEditHint.EditNextItem:
            self._tabbed_from = -1, -1

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Tab wraps to the next row's first cell, not to its switch."""
        index = super().moveCursor(action, modifiers)
        return index.siblingAtColumn(1) if action == QTableView.CursorAction.MoveNext and index.column() == 0 else index
