"""A report's table on screen. It copies into Excel and Word."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from engine.report.content import Grid
from gui.data.grid import quick_headers
from gui.data.grid_model import ALIGN, DISPLAY, FOREGROUND, LEFT, RIGHT, ROOT, TIP, Index
from gui.drawing.table_clipboard import clipboard_data
from gui.drawing.table_columns import INDENT, TIGHT_PADDING, Columns, stacked
from gui.widgets.basic import tooltip
from gui.widgets.theme import colours

ROWS_SHOWN_WHOLE = 60  # a longer table scrolls by itself
SCROLLING_ROWS = 16
ROWS_MEASURED = 200


class _Model(QAbstractTableModel):
    def __init__(self, grid: Grid, parent: QTableView) -> None:
        super().__init__(parent)
        self.grid, self.titles = grid, grid.header
        self.stacked: set[int] = set()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical or role not in (DISPLAY, ALIGN):
            return None
        return self.titles[section] if role == DISPLAY else LEFT if self.grid.fields[section].kind == "text" else RIGHT

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        field = self.grid.fields[index.column()]
        if role == DISPLAY or (role == TIP and field.kind == "text"):
            text = field.text(self.grid.rows[index.row()][index.column()])
            return tooltip(text) if role == TIP else stacked(text) if index.column() in self.stacked else text
        if role == ALIGN:
            return LEFT if field.kind == "text" else RIGHT
        return QColor(colours().accent) if role == FOREGROUND and field.kind == "row" else None


class _Indenting(QStyledItemDelegate):
    def __init__(self, rows: frozenset[int], parent: QTableView) -> None:
        super().__init__(parent)
        self._rows = rows

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if index.row() in self._rows:
            whole = QStyleOptionViewItem(option)
            option.widget.style().drawPrimitive(
                QStyle.PrimitiveElement.PE_PanelItemViewItem, whole, painter, option.widget
            )
            option.rect = option.rect.adjusted(INDENT, 0, 0, 0)
        super().paint(painter, option, index)


class TableView(QTableView):
    row_chosen = Signal(int)

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self._model = _Model(grid, self)
        self.setModel(self._model)
        self.setItemDelegateForColumn(0, _Indenting(grid.indented, self))
        quick_headers(self)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setAccessibleName(grid.title)
        self.setTabKeyNavigation(False)
        self.setStyleSheet("QTableView::item { padding: 0 3px; }")
        self.setSelectionMode(QTableView.SelectionMode.ContiguousSelection)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self._whole = len(grid.rows) <= ROWS_SHOWN_WHOLE
        if self._whole:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._texts = [
            grid.texts(row) for row in (*grid.rows[:: max(1, len(grid.rows) // ROWS_MEASURED)], *grid.rows[-1:])
        ]
        for signal in (self.clicked, self.activated):
            signal.connect(self._on_click)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit(event.size().width())

    def _row_height(self, row: int, columns: Columns) -> int:
        def height(at: int) -> int:
            indent = INDENT if at == 0 and row in self.grid.indented else 0
            width = columns.widths[at] - TIGHT_PADDING - indent
            text = stacked(self._texts[row][at]) if at in columns.stacked else self._texts[row][at]
            return self.fontMetrics().boundingRect(0, 0, width + 1, 0, Qt.TextFlag.TextWordWrap, text).height() + 9

        return max([self.verticalHeader().defaultSectionSize(), *map(height, columns.wrapped | columns.stacked)])

    def _fit(self, room: int) -> None:
        measured = len(self.grid.rows) < 2 * ROWS_MEASURED  # each row, so each can have a height of its own
        columns = Columns(self.grid, self._texts, self.fontMetrics().horizontalAdvance, room, may_stack=measured)
        self._model.titles, self._model.stacked = columns.titles, columns.stacked
        self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns.titles) - 1)
        lines = 1 + max(title.count("\n") for title in columns.titles)
        self.horizontalHeader().setFixedHeight(lines * self.fontMetrics().lineSpacing() + 12)
        for at, width in enumerate(columns.widths):
            self.setColumnWidth(at, width)
        for row in range(len(self.grid.rows) if measured else 0):
            self.setRowHeight(row, self._row_height(row, columns))
        rows = self.verticalHeader()
        body = rows.length() if self._whole else SCROLLING_ROWS * rows.defaultSectionSize()
        bar = self.horizontalScrollBar().sizeHint().height() if sum(columns.widths) > room else 0
        self.setFixedHeight(body + self.horizontalHeader().height() + bar + 2 * self.frameWidth())

    def _on_click(self, index: QModelIndex) -> None:
        if self.grid.fields[0].kind == "row":
            self.row_chosen.emit(int(self.grid.texts(self.grid.rows[index.row()])[0]))

    def copy(self, rows: slice = slice(None)) -> None:
        QApplication.clipboard().setMimeData(clipboard_data(self.grid, rows))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        parts = list(self.selectionModel().selection())  # type: ignore[call-overload]
        self.copy(
            slice(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1) if parts else slice(None)
        )
