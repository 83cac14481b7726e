"""Paints a chart for publication: on white, with the table of those at risk under its ticks."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from engine.core.chart import INK, Chart, Series
from engine.core.estimate import Array
from gui.drawing.pen import CENTRE, LEFT, RIGHT, draw_key, draw_marks, elided, line_pen, text_width, write

RISK_ROWS = ("At risk", "Censored", "Events")
POINTS_AT_ONCE = 250
GRID, MUTED = "#E6E6E6", "#555555"


class ChartPainter:
    def __init__(self, chart: Chart, box: QRectF, titled: bool = True) -> None:
        self.chart, self.box, self.title = chart, box, chart.title if titled else ""
        self.x_limits, self.y_limits, self.x_ticks, self.y_ticks = (
            chart.limits("x"),
            chart.limits("y"),
            chart.ticks("x"),
            chart.ticks("y"),
        )
        self.risk_lines = sum(len(RISK_ROWS) + bool(group.name) for group in chart.risk_table)
        # Text shrinks until the curves keep at least half of the height, and the numbers do not touch.
        counts = [f"{count:,}" for group in chart.risk_table for count in (*group.at_risk, *group.events)]
        widest = max((text_width(text, 1) for text in (*counts, *(text for _, text in self.x_ticks))), default=1)
        crowding = 0.72 * box.width() / max(1, len(self.x_ticks)) / (widest + 0.4)
        self.size = size = round(
            max(3.5, min(9, box.height() * 0.5 / (1.3 * self.risk_lines + 4), box.width() / 32, crowding)), 1
        )
        self.line = 1.3 * size

        self.tick_room = min(0.42 * box.width(), max((text_width(text, size) for _, text in self.y_ticks), default=0))
        left = self.tick_room + size * (2.8 if chart.y.label else 1)
        if chart.risk_table:
            left = max(left, text_width("Censored", size) + size * (1.6 + widest / 2))
        self.legend = self._legend_rows(box.width() - left)
        top = (
            box.top()
            + size * (0.8 + 2.2 * bool(self.title))
            + self.line * 1.15 * len(self.legend)
            + 0.4 * size * bool(self.legend)
        )
        bottom = box.bottom() - size * 3.7 - (self.line * self.risk_lines + 0.35 * size * len(chart.risk_table))
        self.plot = QRectF(
            box.left() + left, top, box.width() - left - size * (0.6 + widest / 2), max(bottom - top, 10)
        )

    def _legend_rows(self, width: float) -> list[list[tuple[Series, float]]]:
        rows: list[list[tuple[Series, float]]] = []
        used = width
        for series in (series for series in self.chart.series if series.label):
            length = text_width(series.label, self.size) + 4.8 * self.size
            if used + length > width:
                rows.append([])
                used = 0
            rows[-1].append((series, used))
            used += length
        return rows

    def _x(self, values: Array | float) -> Array:
        return (
            self.plot.left()
            + np.clip((np.asarray(values) - self.x_limits[0]) / np.ptp(self.x_limits), -50, 50) * self.plot.width()
        )

    def _y(self, values: Array | float) -> Array:
        return (
            self.plot.bottom()
            - np.clip((np.asarray(values) - self.y_limits[0]) / np.ptp(self.y_limits), -50, 50) * self.plot.height()
        )

    def _points(self, x: Array, y: Array) -> list[QPointF]:
        return [QPointF(*point) for point in zip(self._x(x).tolist(), self._y(y).tolist(), strict=True)]

    def _inside(self, x: Array, y: Array) -> tuple[Array, Array]:
        """A line held within the axes. SVG ignores clipping, so the points themselves must stay inside."""
        for axis, limits in enumerate((self.x_limits, self.y_limits)):
            for limit in limits:
                values = (x, y)[axis]
                crossing = np.flatnonzero((values[:-1] - limit) * (values[1:] - limit) < 0)
                share = (limit - values[crossing]) / (values[crossing + 1] - values[crossing])
                x, y = (
                    np.insert(each, crossing + 1, each[crossing] + share * (each[crossing + 1] - each[crossing]))
                    for each in (x.astype(float), y.astype(float))
                )
        return x, y

    def _visible(self, x: Array, y: Array) -> Array:
        return (np.abs(self._x(x) - self.plot.center().x()) <= self.plot.width() / 2 + 1e-6) & (
            np.abs(self._y(y) - self.plot.center().y()) <= self.plot.height() / 2 + 1e-6
        )

    def _band(self, painter: QPainter, series: Series) -> None:
        x, y = self._inside(*series.band_outline())
        shade = QColor(series.colour)
        shade.setAlphaF(0.14)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shade)
        painter.drawPolygon(QPolygonF(self._points(np.clip(x, *self.x_limits), np.clip(y, *self.y_limits))))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _line(self, painter: QPainter, x: Array, y: Array) -> None:
        """In pieces, with the dashes carried on: Qt holds up every Python thread while it draws one."""
        pen, points = painter.pen(), self._points(x, y)
        travelled = np.append(0, np.cumsum(np.hypot(np.diff(self._x(x)), np.diff(self._y(y)))))
        for start in range(0, len(points) - 1, POINTS_AT_ONCE):
            if pen.style() != Qt.PenStyle.SolidLine:
                pen.setDashOffset(travelled[start] / pen.widthF())
                painter.setPen(pen)
            painter.drawPolyline(QPolygonF(points[start : start + POINTS_AT_ONCE + 1]))

    def _series(self, painter: QPainter, series: Series) -> None:
        x, y = series.path(series.y)
        painter.setPen(line_pen(series.colour, self.size * (0.07 if series.style == "guide" else 0.14), series.dash))
        if series.style == "segments":
            points = self._points(x, y)
            painter.drawLines([QLineF(start, end) for start, end in zip(points[::2], points[1::2], strict=False)])
        elif series.style in ("line", "steps", "guide"):
            x, y = self._inside(x, y)
            shown = np.flatnonzero(self._visible(x, y))
            for run in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1):
                self._line(painter, x[run], y[run])
        else:
            shown = self._visible(x, y)
            draw_marks(painter, series, self._points(x[shown], y[shown]), series.colour, self.size * 0.3)

    def _axes(self, painter: QPainter) -> None:
        plot, size, chart = self.plot, self.size, self.chart
        for position, text in self.y_ticks:
            y = float(self._y(position))
            for colour, start, end in ((GRID, plot.left(), plot.right()), (INK, plot.left() - size / 3, plot.left())):
                painter.setPen(line_pen(colour, 0.5))
                painter.drawLine(QLineF(start, y, end, y))
            write(
                painter,
                QRectF(self.box.left(), y - size, plot.left() - self.box.left() - 0.6 * size, 2 * size),
                elided(text, self.tick_room, size),
                size,
                RIGHT,
            )
        painter.setPen(line_pen(INK, 0.6))
        painter.drawPolyline(QPolygonF([plot.topLeft(), plot.bottomLeft(), plot.bottomRight()]))
        for position, _ in self.x_ticks:
            painter.drawLine(
                QLineF(float(self._x(position)), plot.bottom(), float(self._x(position)), plot.bottom() + size / 3)
            )
        self._under_ticks(painter, plot.bottom() + 0.5 * size, [text for _, text in self.x_ticks], INK)
        write(
            painter,
            QRectF(plot.left(), plot.bottom() + 2 * size, plot.width(), self.line),
            elided(chart.x.label, plot.width(), size),
            size,
            CENTRE,
        )
        painter.save()
        painter.translate(plot.left() - self.tick_room - 2.5 * size, plot.bottom())
        painter.rotate(-90)
        write(
            painter,
            QRectF(0, 0, plot.height(), self.line),
            elided(chart.y.label, plot.height() + 2 * size, size),
            size,
            CENTRE,
        )
        painter.restore()

    def _under_ticks(self, painter: QPainter, top: float, texts: list[str], colour: str) -> None:
        for (position, _), text in zip(self.x_ticks, texts, strict=True):
            write(painter, QRectF(float(self._x(position)) - 50, top, 100, self.line), text, self.size, CENTRE, colour)

    def _risk_table(self, painter: QPainter) -> None:
        top, left, width = self.plot.bottom() + 3.4 * self.size, self.box.left() + 3, self.box.width()
        for group in self.chart.risk_table:
            if group.name:
                write(
                    painter,
                    QRectF(left, top, width, self.line),
                    elided(group.name, width, self.size, True),
                    self.size,
                    LEFT,
                    group.colour,
                    bold=True,
                )
                top += self.line
            for name, counts, colour in zip(
                RISK_ROWS, (group.at_risk, group.censored, group.events), (INK, MUTED, MUTED), strict=True
            ):
                write(painter, QRectF(left + 0.6 * self.size, top, width, self.line), name, self.size, LEFT, colour)
                self._under_ticks(painter, top, [f"{count:,}" for count in counts], colour)
                top += self.line
            top += 0.35 * self.size

    def _heading(self, painter: QPainter) -> None:
        top, left, size = self.box.top() + 0.3 * self.size, self.plot.left(), self.size
        if self.title:
            room = self.box.right() - left
            larger = round(max(0.8 * size, min(1.2 * size, 0.98 * room / text_width(self.title, 1, True))), 1)
            write(
                painter, QRectF(left, top, room, 1.8 * size), elided(self.title, room, larger, True), larger, bold=True
            )
            top += 2.2 * size
        for entries in self.legend:
            for series, offset in entries:
                draw_key(
                    painter, series, QPointF(left + offset, top + self.line / 2), 2.7 * size, series.colour, 0.14 * size
                )
                start = left + offset + 3.2 * size
                write(
                    painter,
                    QRectF(start, top, self.box.right() - start, self.line),
                    elided(series.label, self.box.right() - start, size),
                    size,
                )
            top += 1.15 * self.line

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.box, Qt.GlobalColor.white)
        self._axes(painter)
        for series in self.chart.series:
            if series.band:
                self._band(painter, series)
        for series in self.chart.series:
            self._series(painter, series)
        self._heading(painter)
        self._risk_table(painter)
