"""A report's table on screen. It copies into Excel and Word."""

import html
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QMimeData, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView

from engine.report.content import Grid
from gui.data.grid import quick_headers
from gui.data.grid_model import ALIGN, DISPLAY, FOREGROUND, LEFT, RIGHT, ROOT, TIP, Index
from gui.theme import colours
from gui.widgets import tooltip

ROWS_SHOWN_WHOLE = 60  # a longer table scrolls by itself
SCROLLING_ROWS = 16
MOST_ROWS_COPIED = 20_000


class _Model(QAbstractTableModel):
    def __init__(self, grid: Grid, parent: QTableView) -> None:
        super().__init__(parent)
        self.grid = grid

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.grid.fields)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical or role not in (DISPLAY, ALIGN):
            return None
        field = self.grid.fields[section]
        return field.title if role == DISPLAY else LEFT if field.kind == "text" else RIGHT

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        field = self.grid.fields[index.column()]
        if role == DISPLAY or (role == TIP and field.kind == "text"):
            text = field.text(self.grid.rows[index.row()][index.column()])
            return text if role == DISPLAY else tooltip(text)
        if role == ALIGN:
            return LEFT if field.kind == "text" else RIGHT
        return QColor(colours().accent) if role == FOREGROUND and field.kind == "row" else None


def _inert(text: str) -> str:
    """Excel would run pasted text that starts like a formula."""
    text = " ".join(text.split())
    return f" {text}" if text[:1] in ("=", "+", "@") or (text[:1] == "-" and not text[1:2].isdigit()) else text


def clipboard_data(header: Sequence[str], rows: Sequence[Sequence[str]]) -> QMimeData:
    lines = [[_inert(text) for text in line] for line in (header, *rows)]
    cells = (
        "".join(f"<{tag}>{html.escape(text).replace(' ', '&nbsp;', text.startswith(' '))}</{tag}>" for text in line)
        for at, line in enumerate(lines)
        for tag in ["td" if at else "th"]
    )
    data = QMimeData()
    data.setText("".join("\t".join(line) + "\n" for line in lines))
    data.setHtml(
        '<meta charset="utf-8"><table border="1" cellspacing="0" '
        f'cellpadding="4">{"".join(f"<tr>{line}</tr>" for line in cells)}</table>'
    )
    return data


class TableView(QTableView):
    row_chosen = Signal(int)

    def __init__(self, grid: Grid) -> None:
        super().__init__()
        self.grid = grid
        self.setModel(_Model(grid, self))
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
        self._wanted = [
            max(map(advance, sorted(set(texts), key=len)[-4:])) + 22
            for texts in zip(grid.header, *self._texts, strict=True)
        ]
        for signal in (self.clicked, self.activated):
            signal.connect(self._on_click)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit(event.size().width())

    def _fit(self, room: int) -> None:
        """Spare room is shared out. When it is short, the widest text wraps."""
        widths, text_columns = (
            list(self._wanted),
            [at for at, field in enumerate(self.grid.fields) if field.kind == "text"],
        )
        while sum(widths) > room and text_columns and widths[widest := max(text_columns, key=widths.__getitem__)] > 130:
            widths[widest] -= 4
        spare = max(0, room - sum(widths))
        for at, width in enumerate(widths):
            share = min(spare // len(widths), 60) if len(widths) - 1 in text_columns else spare // len(widths)
            last_text = at == len(widths) - 1 and at in text_columns
            self.setColumnWidth(at, width + (spare - share * at if last_text else share))
        single, metrics = self.verticalHeader().defaultSectionSize(), self.fontMetrics()
        squeezed = [at for at in text_columns if widths[at] < self._wanted[at]]
        for row in range(len(self.grid.rows) if len(self.grid.rows) < 400 else 0):
            heights = (
                metrics.boundingRect(
                    0, 0, self.columnWidth(at) - 16, 0, Qt.TextFlag.TextWordWrap, self._texts[row][at]
                ).height()
                + 9
                for at in squeezed
            )
            self.setRowHeight(row, max(single, *heights, 0))
        body = self.verticalHeader().length() if self._whole else SCROLLING_ROWS * single
        bar = self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        self.setFixedHeight(body + self.horizontalHeader().sizeHint().height() + bar + 2 * self.frameWidth())

    def _on_click(self, index: QModelIndex) -> None:
        if self.grid.fields[0].kind == "row":
            self.row_chosen.emit(int(self.grid.texts(self.grid.rows[index.row()])[0]))

    def copy(self, rows: slice = slice(None)) -> None:
        chosen = range(len(self.grid.rows))[rows]
        texts = [
            self.grid.texts(row)
            for row in self.grid.rows[chosen.start : min(chosen.stop, chosen.start + MOST_ROWS_COPIED)]
        ]
        cut = [[f"Only the first {MOST_ROWS_COPIED:,} rows were copied. Export to Excel for all of them."]] * (
            len(chosen) > len(texts)
        )
        QApplication.clipboard().setMimeData(clipboard_data(self.grid.header, texts + cut))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        parts = list(self.selectionModel().selection())  # type: ignore[call-overload]
        self.copy(
            slice(min(part.top() for part in parts), max(part.bottom() for part in parts) + 1) if parts else slice(None)
        )
