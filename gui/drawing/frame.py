"""Paints all of a chart but its data: the axes, legend, notes and tables. The window and the exports share it."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from engine.core.chart import RiskRows
from gui.drawing.layout import AXIS_HEIGHT, KEY, LINE, NOTE_MARGIN, RISK_KEY, RISK_TITLE, Layout
from gui.drawing.pen import CENTRE, LEFT, RIGHT, Align, draw_key, elided, line_pen, text_width, write
from gui.drawing.side_table import GAP, SideColumns


class ChartFrame:
    def __init__(self, layout: Layout, painter: QPainter) -> None:
        self.layout, self.painter = layout, painter
        self.chart, self.look, self.box, self.plot = layout.chart, layout.look, layout.box, layout.plot
        self.size, self.line = layout.size, layout.line

    def _write(self, box: QRectF, text: str, align: Align = LEFT, bold: bool = False, wrap: bool = False) -> None:
        write(self.painter, box, text, self.size, align, self.look.ink, bold, wrap)

    def _write_fitted(self, left: float, top: float, text: str, size: float, bold: bool = False) -> None:
        """On one line. It starts further left, and then shrinks, sooner than run off the edge."""
        room = self.box.width() - self.size
        size = round(max(0.6 * size, min(size, 0.98 * room / max(text_width(text, 1, bold), 1))), 1)
        text = elided(text, room, size, bold)
        left = max(self.box.left(), min(left, self.box.right() - self.size / 2 - text_width(text, size, bold)))
        write(self.painter, QRectF(left, top, room, self.line), text, size, LEFT, self.look.ink, bold)

    def _rule(self, line: QLineF, colour: str, weight: float = 0.065) -> None:
        self.painter.setPen(line_pen(colour, weight * self.size))
        self.painter.drawLine(line)

    def _under_ticks(self, top: float, texts: list[str], colour: str) -> None:
        for (position, _), text in zip(self.layout.x_ticks, texts, strict=True):
            box = QRectF(float(self.layout.x(position)) - 50, top, 100, self.line)
            write(self.painter, box, text, self.size, CENTRE, colour)

    def _x_axis(self) -> None:
        plot, ink = self.plot, self.look.ink
        self._rule(QLineF(plot.bottomLeft(), plot.bottomRight()), ink)
        for position, _ in self.layout.x_ticks:
            x = float(self.layout.x(position))
            self._rule(QLineF(x, plot.bottom(), x, plot.bottom() + self.size / 3), ink)
        self._under_ticks(plot.bottom() + 0.45 * self.size, [text for _, text in self.layout.x_ticks], ink)
        left = plot.center().x() - text_width(self.chart.x.label, self.size) / 2
        if self.chart.risk_table:
            left = max(left, self.box.left() + text_width(RISK_TITLE, self.size, True) + 2 * self.size)
        self._write_fitted(left, plot.bottom() + 1.9 * self.size, self.chart.x.label, self.size)

    def _y_axis(self) -> None:
        plot, size, layout = self.plot, self.size, self.layout
        every = 1 if self.chart.y.ticks else max(1, math.ceil(len(layout.y_ticks) * 0.95 * size / plot.height()))
        for position, text in layout.y_ticks[::every]:
            y = float(layout.y(position))
            self._rule(QLineF(plot.left(), y, plot.right(), y), self.look.grid)
            self._rule(QLineF(plot.left() - size / 3, y, plot.left(), y), self.look.ink)
            box = QRectF(self.box.left(), y - size, plot.left() - self.box.left() - 0.6 * size, 2 * size)
            self._write(box, elided(text, layout.tick_room, size), RIGHT)
        self._rule(QLineF(plot.topLeft(), plot.bottomLeft()), self.look.ink)
        room, depth = layout.y_label_room, 1.2 * size * layout.y_label_lines
        self.painter.save()
        self.painter.translate(plot.left() - layout.tick_room - 1.1 * size - depth, plot.center().y() + room / 2)
        self.painter.rotate(-90)
        self._write(QRectF(0, 0, room, depth), self.chart.y.label, CENTRE, wrap=True)
        self.painter.restore()

    def _legend(self) -> None:
        size = self.size
        if self.layout.legend and self.chart.legend_title:
            self._write_fitted(self.plot.left(), self.layout.under_title, self.chart.legend_title, size, bold=True)
        for entry in self.layout.legend:
            left, top = self.plot.left() + entry.offset, self.layout.under_title + 1.1 * self.line * entry.row
            colour = self.look.tint(entry.series.colour)
            draw_key(self.painter, entry.series, QPointF(left, top + self.line / 2), KEY * size, colour, 0.16 * size)
            left += (KEY + 0.5) * size
            room = self.box.right() - left
            self._write(QRectF(left, top, room, self.line), elided(entry.series.label, room, size))

    def _risk_name(self, rows: RiskRows, left: float, top: float) -> None:
        middle, room = top + self.line / 2, self.box.width() - 3 * self.size
        self.painter.setPen(line_pen(self.look.tint(rows.colour), 0.16 * self.size, rows.dash))
        self.painter.drawLine(QLineF(left, middle, left + (RISK_KEY - 0.4) * self.size, middle))
        self._write(QRectF(left + RISK_KEY * self.size, top, room, self.line), elided(rows.name, room, self.size))

    def _risk_table(self) -> None:
        layout, left = self.layout, self.box.left() + 0.3 * self.size
        top = self.plot.bottom() + AXIS_HEIGHT * self.size
        if not layout.risk_detailed:
            self._write(QRectF(left, top - 1.1 * self.line, self.box.width(), self.line), RISK_TITLE, bold=True)
        for rows in self.chart.risk_table:
            if rows.name:
                self._risk_name(rows, left, top)
                top += self.line * layout.names_above
            for at, (name, counts) in enumerate(rows.lines):
                colour = self.look.muted if at else self.look.ink
                if layout.risk_detailed:
                    box = QRectF(left + 0.6 * self.size, top, 99, self.line)
                    write(self.painter, box, name, self.size, LEFT, colour)
                self._under_ticks(top, [f"{count:,}" for count in counts], colour)
                top += self.line

    def _notes(self) -> None:
        box, size = self.layout.notes, self.layout.note_size
        margin = NOTE_MARGIN * size
        self.painter.fillRect(box.adjusted(margin / 2, margin, -margin / 2, -margin), QColor(self.look.paper))
        for at, row in enumerate(self.layout.note_rows):
            for column, cell in enumerate(row):
                left = box.left() + margin + sum(self.layout.note_columns[:column])
                place = QRectF(left, box.top() + margin + LINE * size * at, box.width(), LINE * size)
                write(self.painter, place, cell, size, LEFT, self.look.ink)

    def _cells(self, side: SideColumns, texts: Sequence[str], top: float, height: float, header: bool) -> None:
        left, gap = self.box.left() + side.label_width, GAP * self.size
        for text, width in zip(texts, side.widths, strict=False):
            self._write(QRectF(left + gap, top, width - gap, height), text, RIGHT, bold=header, wrap=header)
            left += width

    def _side_table(self, side: SideColumns) -> None:
        plot, left, rows = self.plot, self.box.left(), self.chart.shown_rows
        self._cells(side, side.headers, plot.top() - side.header_height, side.header_height, header=True)
        self._rule(QLineF(left, plot.top(), plot.right(), plot.top()), self.look.ink)
        height = plot.height() / max(1, len(rows))
        for at, (_, row) in enumerate(rows):
            top, indent = plot.top() + at * height, side.indent(row)
            if at and not row.indented:
                self._rule(QLineF(left, top, plot.right(), top), self.look.grid)
            box = QRectF(left + indent, top, side.label_width - indent, height)
            self._write(box, row.label, bold=row.heading, wrap=True)
            self._cells(side, row.texts, top, height, header=False)

    def paint(self) -> None:
        self.painter.fillRect(self.box, QColor(self.look.paper))
        if self.chart.title:
            left = self.box.left() + 0.3 * self.size if self.layout.side else self.plot.left()
            self._write_fitted(left, self.box.top() + 0.5 * self.size, self.chart.title, 1.2 * self.size, bold=True)
        if self.layout.side:
            self._side_table(self.layout.side)
        else:
            self._y_axis()
        self._x_axis()
        self._legend()
        if self.chart.risk_table:
            self._risk_table()
        if self.chart.notes:
            self._notes()
