"""A report's table on screen. It copies into Excel and Word."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QResizeEvent
from PySide6.QtWidgets import QApplication, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from engine.report.content import Grid
from gui.data.grid import quick_headers
from gui.data.grid_model import ALIGN, DISPLAY, FOREGROUND, LEFT, RIGHT, ROOT, TIP, Index
from gui.drawing.table_clipboard import clipboard_data
from gui.theme import colours
from gui.widgets import tooltip

ROWS_SHOWN_WHOLE = 60  # a longer table scrolls by itself
SCROLLING_ROWS = 16
INDENT, CELL_PADDING, LEAST_TEXT_WIDTH = 14, 22, 130  # pixels


class _Model(QAbstractTableModel):
    def __init__(self, grid: Grid, parent: QTableView) -> None:
        super().__init__(parent)
        self.grid, self.titles = grid, grid.header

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
            return text if role == DISPLAY else tooltip(text)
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


def _on_two_lines(title: str, advance: Callable[[str], int]) -> str:
    """Broken between words, outside brackets, where that makes it narrowest."""
    cuts = [
        at for at, letter in enumerate(title) if letter == " " and title.count("(", 0, at) == title.count(")", 0, at)
    ]
    broken = (f"{title[:cut]}\n{title[cut + 1 :]}" for cut in cuts)
    return min(broken, key=lambda text: max(map(advance, text.split("\n"))), default=title)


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
        self._texts = [grid.texts(row) for row in (*grid.rows[:: max(1, len(grid.rows) // 200)], *grid.rows[-1:])]
        advance = self.fontMetrics().horizontalAdvance
        self._cell_widths = [
            max(map(advance, sorted({row[at] for row in self._texts}, key=len)[-8:]), default=0) + CELL_PADDING
            for at in range(len(grid.fields))
        ]
        self._cell_widths[0] += INDENT * bool(grid.indented)
        for signal in (self.clicked, self.activated):
            signal.connect(self._on_click)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit(event.size().width())

    def _title_widths(self, titles: list[str]) -> list[int]:
        advance = self.fontMetrics().horizontalAdvance
        return [max(map(advance, title.split("\n"))) + CELL_PADDING for title in titles]

    def _fit_titles(self, room: int) -> list[int]:
        """Returns the width of each."""
        titles, widths = self.grid.header, self._title_widths(self.grid.header)
        if sum(map(max, widths, self._cell_widths)) > room:
            titles = [
                _on_two_lines(title, self.fontMetrics().horizontalAdvance) if width > cells else title
                for title, width, cells in zip(titles, widths, self._cell_widths, strict=True)
            ]
        if titles != self._model.titles:
            self._model.titles = titles
            self._model.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(titles) - 1)
        lines = 1 + any("\n" in title for title in titles)
        self.horizontalHeader().setFixedHeight(lines * self.fontMetrics().lineSpacing() + 12)
        return self._title_widths(titles)

    def _fit(self, room: int) -> None:
        """Spare room is shared out. When it is short the headers take two lines, and then the widest text wraps."""
        titles = self._fit_titles(room)
        widths = list(map(max, titles, self._cell_widths))
        text_columns = [at for at, field in enumerate(self.grid.fields) if field.kind == "text"]
        while sum(widths) > room and (
            wide := [at for at in text_columns if widths[at] - 4 > max(LEAST_TEXT_WIDTH, titles[at])]
        ):
            widths[max(wide, key=widths.__getitem__)] -= 4
        spare = max(0, room - sum(widths))
        for at, width in enumerate(widths):
            share = min(spare // len(widths), 60) if len(widths) - 1 in text_columns else spare // len(widths)
            last_text = at == len(widths) - 1 and at in text_columns
            self.setColumnWidth(at, width + (spare - share * at if last_text else share))
        single, metrics = self.verticalHeader().defaultSectionSize(), self.fontMetrics()
        squeezed = [at for at in text_columns if widths[at] < self._cell_widths[at]]
        for row in range(len(self.grid.rows) if len(self.grid.rows) < 400 else 0):
            heights = (
                metrics.boundingRect(
                    0,
                    0,
                    self.columnWidth(at) - 16 - INDENT * (not at and row in self.grid.indented),
                    0,
                    Qt.TextFlag.TextWordWrap,
                    self._texts[row][at],
                ).height()
                + 9
                for at in squeezed
            )
            self.setRowHeight(row, max(single, *heights, 0))
        body = self.verticalHeader().length() if self._whole else SCROLLING_ROWS * single
        bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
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
