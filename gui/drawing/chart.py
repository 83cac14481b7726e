"""Paints a chart for publication, on white."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from engine.core.chart import Chart, Series
from engine.core.estimate import Array
from gui.drawing.frame import ChartFrame
from gui.drawing.layout import Layout
from gui.drawing.pen import draw_marks, line_pen, shade

POINTS_AT_ONCE = 250
LINE_WIDTHS = {"guide": 0.07, "area": 0.09, "segments": 0.11}  # in text sizes
CURVE_WIDTH = 0.16


class ChartPainter:
    def __init__(self, chart: Chart, box: QRectF) -> None:
        self.chart, self.layout = chart, Layout(chart, box)

    def _points(self, x: Array, y: Array) -> list[QPointF]:
        return [QPointF(*point) for point in zip(self.layout.x(x).tolist(), self.layout.y(y).tolist(), strict=True)]

    def _inside(self, x: Array, y: Array) -> tuple[Array, Array]:
        """A line held within the axes. SVG ignores clipping, so the points themselves must stay inside."""
        for axis, limits in enumerate((self.layout.x_limits, self.layout.y_limits)):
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
        plot = self.layout.plot
        across, down = np.abs(self.layout.x(x) - plot.center().x()), np.abs(self.layout.y(y) - plot.center().y())
        return (across <= plot.width() / 2 + 1e-6) & (down <= plot.height() / 2 + 1e-6)

    def _band(self, painter: QPainter, series: Series) -> None:
        x, y = self._inside(*series.band_outline())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(shade(series, series.colour, self.chart.band_count))
        points = self._points(np.clip(x, *self.layout.x_limits), np.clip(y, *self.layout.y_limits))
        painter.drawPolygon(QPolygonF(points))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _line(self, painter: QPainter, x: Array, y: Array) -> None:
        """In pieces, with the dashes carried on: Qt holds up every Python thread while it draws one."""
        pen, points = painter.pen(), self._points(x, y)
        travelled = np.append(0, np.cumsum(np.hypot(np.diff(self.layout.x(x)), np.diff(self.layout.y(y)))))
        for start in range(0, len(points) - 1, POINTS_AT_ONCE):
            if pen.style() != Qt.PenStyle.SolidLine:
                pen.setDashOffset(travelled[start] / pen.widthF())
                painter.setPen(pen)
            painter.drawPolyline(QPolygonF(points[start : start + POINTS_AT_ONCE + 1]))

    def _series(self, painter: QPainter, series: Series) -> None:
        x, y = series.path(series.y)
        size = self.layout.size
        painter.setPen(line_pen(series.colour, size * LINE_WIDTHS.get(series.style, CURVE_WIDTH), series.dash))
        if series.style == "segments":
            x = np.clip(x, *self.layout.x_limits)
            points, shown = self._points(x, y), self._visible(x, y)
            painter.drawLines([QLineF(points[at], points[at + 1]) for at in range(0, x.size - 1, 2) if shown[at]])
        elif series.is_line:
            x, y = self._inside(x, y)
            shown = np.flatnonzero(self._visible(x, y))
            for run in np.split(shown, np.flatnonzero(np.diff(shown) > 1) + 1):
                self._line(painter, x[run], y[run])
        else:
            shown = self._visible(x, y)
            draw_marks(painter, series.style, self._points(x[shown], y[shown]), series.colour, size * 0.3)

    def paint(self, painter: QPainter) -> None:
        ChartFrame(self.layout, painter).paint()
        for series in self.chart.series:
            if series.band:
                self._band(painter, series)
        for series in self.chart.series:
            self._series(painter, series)
