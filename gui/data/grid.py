"""The editable grid, and the commands that act on its selection."""

import csv
import io
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.progress import Progress
from engine.core.words import quoted
from engine.reading.reader import pasted_sheet
from engine.table.column import cell_text
from engine.table.table import Table
from gui.data.edits import cleared, edit_cells, with_cells
from gui.data.grid_header import GridHeader, second_line
from gui.data.grid_model import GridModel, Index
from gui.data.row_order import RowOrder, rows_at, sorted_by
from gui.project.document import Document
from gui.widgets.basic import CELL_OF, OWN_UNDO, command, commit_edits

Key = QKeySequence.StandardKey


def quick_headers(view: QTableView) -> None:
    """Headers would otherwise ask every cell of a selected column whether it is selected, on each repaint."""
    for header in (view.horizontalHeader(), view.verticalHeader()):
        header.setSelectionModel(QItemSelectionModel(view.model(), view))
        header.setResizeContentsPrecision(60)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 9)


class _CellDelegate(QStyledItemDelegate):
    def createEditor(self, viewport: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = super().createEditor(viewport, option, index)
        editor.setProperty(CELL_OF, self.parent())
        editor.setProperty(OWN_UNDO, True)
        return editor


class DataGrid(QTableView):
    def __init__(self, document: Document, paste_as_new: Callable[[], None]) -> None:
        super().__init__()
        self._document, self._paste_as_new = document, paste_as_new
        self._tabbed_from = -1, -1
        self._fitted: set[str] = set()  # the columns that have been given a width
        self.cells = GridModel(document)
        self.setModel(self.cells)
        self.setItemDelegate(_CellDelegate(self))
        self.setHorizontalHeader(GridHeader(self.cells, self))
        # Repainted directly: the model's dataChanged would wipe what is being typed in an open cell.
        for signal in (self.cells.rearranged, document.data_changed, document.inspected):
            signal.connect(self.viewport().update)
        document.opened.connect(self._on_opened)
        document.inspected.connect(self._fit_columns)
        self.cells.rearranged.connect(self._fit_columns)
        quick_headers(self)
        self.setTabKeyNavigation(False)  # Tab leaves the grid, except from a cell that is being typed in
        self.setWordWrap(False)
        self.setAccessibleName("Data")
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for clicked in (self.horizontalHeader().sectionClicked, self.horizontalHeader().sectionDoubleClicked):
            clicked.connect(lambda section: self._next_sorting(section - 1))
        self.horizontalHeader().setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.horizontalHeader().customContextMenuRequested.connect(self._show_header_menu)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.cell_actions = [
            command(self, "Cu&t", self.cut, Key.Cut),
            command(self, "&Copy", self.copy, Key.Copy),
            command(self, "&Paste", self.paste, Key.Paste),
            command(self, "C&lear cells", self.clear_cells, Key.Delete),
            command(self, "&Switch rows off or on", self.switch_rows, "Ctrl+D"),
            command(self, "&Delete rows", self.delete_rows, "Ctrl+-"),
        ]
        self.paste_action = self.cell_actions[2]
        for action in self.cell_actions:
            action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)  # Delete in a form spares the data
        self.separate()
        self.column_actions = [
            command(self, "Sort &ascending", lambda: self.sort_by(self.current_column, False)),
            command(self, "Sort d&escending", lambda: self.sort_by(self.current_column, True)),
            command(self, "Show in the file's &order", lambda: self.sort_by(-1, False)),
        ]

    def separate(self) -> QAction:
        line = self.addAction("")
        line.setSeparator(True)
        return line

    def _show_header_menu(self, point: QPoint) -> None:
        header = self.horizontalHeader()
        if (section := header.logicalIndexAt(point)) > 0:
            self.setCurrentIndex(self.cells.index(max(self.rowAt(0), 0), section))
            QMenu.exec(self.column_actions, header.mapToGlobal(point), None, self)

    @property
    def current_column(self) -> int:
        """-1 for the switches, or none."""
        return max(self.currentIndex().column() - 1, -1)

    @property
    def _table(self) -> Table:
        return self._document.project.table

    def _on_opened(self) -> None:
        self._document.jobs.drop("sort")
        self._fitted = set()
        self._fit_columns()
        self.show_place(0, 0)

    def _fit_columns(self) -> None:
        """Widens a column whose roles no longer fit. Otherwise each is sized once, and then left to the user."""
        width = self.fontMetrics().horizontalAdvance
        self.setColumnWidth(0, width("Use") + 18)
        for index, column in enumerate(self.cells.shown.columns):
            heading = self.cells.heading(index)
            wanted = min(width(second_line(heading)) + 14, 190)
            if heading.name not in self._fitted:
                self._fitted.add(heading.name)
                texts = (cell_text(column[row]) for row in range(min(len(column), 30)))
                of_heading = width(heading.letter + heading.name + heading.alias) + 34
                wanted = max(wanted, 64, of_heading, *(width(text) + 16 for text in texts))
            else:
                wanted = max(wanted, self.columnWidth(index + 1))
            if wanted != self.columnWidth(index + 1):
                self.setColumnWidth(index + 1, min(wanted, 260))

    def _next_sorting(self, column: int) -> None:
        """Clicks on a heading go from ascending to descending, and back to the file's order."""
        if QApplication.keyboardModifiers() & Qt.KeyboardModifier.ShiftModifier:  # which extends the selection
            return
        sorting = self.cells.sorting
        if sorting is None or sorting.column != self.cells.shown.names[column]:
            self.sort_by(column, False)
        else:
            self.sort_by(-1 if sorting.descending else column, True)

    def sort_by(self, column: int, descending: bool) -> None:
        """Column -1 stands for the file's order."""

        def show(sorting: RowOrder | None) -> None:
            if self.state() == QTableView.State.EditingState:
                commit_edits()  # while its place is still that row's
            self.cells.set_sorting(sorting)
            self.setCurrentIndex(self.cells.index(0, column + 1 if sorting else self.currentIndex().column()))

        table, date_order = self.cells.shown, self._document.analysis.roles.date_order
        if column < 0:
            self._document.jobs.drop("sort")
            show(None)
        else:
            work = partial(sorted_by, table, table.names[column], descending, date_order)
            self._document.jobs.start("sort", "Sorting", work, show)

    def _selection(self) -> tuple[range, range]:
        """The selected places and columns, without the switch column."""
        parts = list(self.selectionModel().selection())  # type: ignore[call-overload]
        if not parts:
            return range(0), range(0)
        places = range(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1)
        return places, range(max(min(part.left() for part in parts) - 1, 0), max(part.right() for part in parts))

    def _selected_rows(self) -> Array:
        places = self._selection()[0]
        return self.cells.order[places.start : places.stop]

    def _read_only(self, column: int) -> InputError:
        return InputError(
            f"{quoted(self.cells.shown.names[column])} is a new column, worked out from others, so its cells cannot "
            "be changed. Change the columns that it is made from, or double-click it to change how it is made."
        )

    def copy(self) -> None:
        rows, columns, table = self._selected_rows(), self._selection()[1], self.cells.shown

        def work(progress: Progress) -> str:
            text = io.StringIO()
            cells = (table.columns[index].take(rows).map(cell_text) for index in columns)
            writer = csv.writer(text, "excel-tab", lineterminator="\n")
            for line in zip(*cells, strict=True):  # writerows would keep the window waiting until it is done
                writer.writerow(line)
            return text.getvalue()

        if rows.size and columns:
            self._document.jobs.start("copy", "Copying", work, QApplication.clipboard().setText)

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        rows, columns = self._selected_rows(), self._selection()[1]
        if columns and self.cells.is_new(columns.start):
            self._document.jobs.failed.emit(self._read_only(columns.start))
        elif rows.size and columns:
            own = range(columns.start, min(columns.stop, len(self._table.names)))
            edit_cells(self._document, "clearing cells", cleared(self._table, rows, own))

    def paste(self) -> None:
        text, table, (places, columns) = QApplication.clipboard().text(), self._table, self._selection()
        if not self._document.loaded or (
            not len(table) and text.lstrip()[:1].isalpha() and "\n" in text.strip() and not columns.start
        ):
            self._paste_as_new()
            return
        order, selected, own = self.cells.order, self._selected_rows().size, len(table.names)
        refusal = self._read_only(max(own, columns.start)) if len(self.cells.shown.names) > own else None

        def work(progress: Progress) -> Table | None:
            block = [column.map(cell_text).tolist() for column in pasted_sheet(text, "", progress).columns]
            if len(block) == 1 == len(block[0]) and selected and columns:  # one value fills the selection
                block = [block[0] * selected] * len(columns)
            if refusal and columns.start + len(block) > own:
                raise refusal
            return (
                with_cells(table, rows_at(order, places.start, len(block[0])), columns.start, block) if block else None
            )

        def done(pasted: Table | None) -> None:
            if pasted is not None and self._table is table:
                edit_cells(self._document, "pasting", pasted)

        self._document.jobs.start("paste", "Pasting", work, done)

    def switch_rows(self) -> None:
        if rows := self._selected_rows().tolist():
            on = int(self._table.rows[rows[0]]) in self._table.off
            self._document.edit("switching rows", self._table.switched(rows, on))

    def delete_rows(self) -> None:
        if rows := self._selected_rows().tolist():
            self._document.edit("deleting rows", self._table.without_rows(rows))

    def show_place(self, place: int, column: int) -> None:
        index = self.cells.index(place, column + 1)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def show_cell(self, row: int, column: int) -> None:
        self.show_place(self.cells.place_of(row), column)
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
