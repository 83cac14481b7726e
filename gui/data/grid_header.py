"""The grid's column headings: letter, name, roles, and the direction of sorting."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QHeaderView, QWidget

from gui.data.grid_model import ColumnHeading, GridModel
from gui.widgets.theme import colours

PADDING = 6
ARROWS = {False: "▲", True: "▼"}  # by whether the order descends


def second_line(heading: ColumnHeading) -> str:
    return ", ".join(filter(None, ("new column" if heading.new else "", heading.roles)))


class GridHeader(QHeaderView):
    def __init__(self, cells: GridModel, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self._cells = cells
        self.setSectionsClickable(True)
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        if not section:
            super().paintSection(painter, rect, section)
            return
        heading, sorting, theme = self._cells.heading(section - 1), self._cells.sorting, colours()
        metrics = self.fontMetrics()

        def write(text: str, colour: str, box: QRect) -> None:
            painter.setPen(QColor(colour))
            shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute, shown)

        painter.save()
        painter.fillRect(rect, QColor(theme.computed if heading.new else theme.stripe))
        painter.setPen(QColor(theme.line))
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.drawLine(rect.topRight(), rect.bottomRight())
        line = QRect(rect.left() + PADDING, rect.center().y() - metrics.height(), rect.width() - 8, metrics.height())
        write(second_line(heading), theme.accent, line.translated(0, metrics.height()))
        write(heading.letter, theme.muted, line)
        line.setLeft(line.left() + metrics.horizontalAdvance(heading.letter) + PADDING)
        if sorting and sorting.column == heading.name:
            arrow = ARROWS[sorting.descending]
            room = metrics.horizontalAdvance(arrow) + 2
            write(arrow, theme.accent, line.adjusted(line.width() - room, 0, 0, 0))
            line.setRight(line.right() - room)
        write(heading.name, theme.text, line)
        line.setLeft(line.left() + metrics.horizontalAdvance(heading.name) + PADDING)
        if line.width() > 0:
            write(heading.alias, theme.muted, line)
        painter.restore()
