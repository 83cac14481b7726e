"""The list of a report's pages, which may stand under headings."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from gui.data.grid_model import Index
from gui.widgets.theme import colours

HEADING = Qt.ItemDataRole.UserRole
INSET = 4


class _Headed(QStyledItemDelegate):
    """A heading is drawn above its first page and is no row of its own, so the keyboard never stops on it."""

    def _room(self, option: QStyleOptionViewItem, index: Index) -> int:
        return 2 * option.fontMetrics.height() if index.data(HEADING) else 0

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, self._room(option, index))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        entry, whole = QStyleOptionViewItem(option), option.rect
        if room := self._room(option, index):
            font = QFont(option.font)
            font.setBold(True)
            font.setPointSizeF(0.85 * font.pointSizeF())
            painter.save()
            painter.setFont(font)
            painter.setPen(QColor(colours().muted))
            above = QRect(whole.left() + INSET, whole.top(), whole.width() - 2 * INSET, room - INSET)
            painter.drawText(above, Qt.AlignmentFlag.AlignBottom, index.data(HEADING))
            painter.restore()
            entry.rect = whole.adjusted(0, room, 0, 0)
        super().paint(painter, entry, index)


class PageList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "navigation")
        # Without a background its scroll bar is black.
        self.setStyleSheet("QListView { background: palette(window); } QListView::item { padding: 4px 8px; }")
        self.setAccessibleName("Pages")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setItemDelegate(_Headed(self))

    def list_pages(self, titles: Sequence[str], headings: Mapping[str, str]) -> None:
        """`headings` has the heading of each title that has one. Titles under the same heading are neighbours."""
        self.clear()
        above = ""
        for title in titles:
            heading = headings.get(title, "")
            QListWidgetItem(title, self).setData(HEADING, heading if heading != above else "")
            above = heading
