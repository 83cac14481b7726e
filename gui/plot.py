"""A chart on screen, with a read-out under the pointer."""

import html
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QGraphicsPathItem, QSizePolicy, QWidget

from engine.core.chart import Chart, Series
from gui.drawing.pen import draw_key, line_pen
from gui.theme import colours, on_screen
from gui.widgets import column, label, stretching

KEY_LENGTH, PICK_RADIUS = 28, 12
_TICK = QPainterPath()
_TICK.addRect(-0.07, -0.5, 0.14, 1)
SYMBOLS: dict[str, tuple[Any, int]] = {
    "points": ("o", 6),
    "squares": ("s", 9),
    "crosses": ("x", 12),
    "censor": (_TICK, 12),
}


class Legend(QWidget):
    """Above the plot, where it can hide nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.series: list[Series] = []
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def _places(self, width: int) -> Iterator[tuple[Series, QRectF]]:
        left, top, height = 0, 0, self.fontMetrics().height() + 3
        for series in self.series:
            length = KEY_LENGTH + 24 + self.fontMetrics().horizontalAdvance(series.label)
            if left and left + length > width:
                left, top = 0, top + height
            yield series, QRectF(left, top, length, height)
            left += length

    def heightForWidth(self, width: int) -> int:
        return int(max((box.bottom() for _, box in self._places(width)), default=0))

    def sizeHint(self) -> QSize:
        return QSize(200, self.heightForWidth(self.width()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            for series, box in self._places(self.width()):
                draw_key(
                    painter, series, QPointF(box.left(), box.center().y()), KEY_LENGTH, on_screen(series.colour), 2
                )
                painter.setPen(QColor(colours().text))
                painter.drawText(box.adjusted(KEY_LENGTH + 6, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, series.label)


def _items(series: Series) -> Iterator[Any]:
    colour = on_screen(series.colour)
    if series.band:
        band, shade = QGraphicsPathItem(pg.arrayToQPath(*series.band_outline())), QColor(colour)
        shade.setAlphaF(0.15)
        band.setBrush(shade)
        band.setPen(Qt.PenStyle.NoPen)
        band.setZValue(-1)
        yield band
    x, y = series.path(series.y)
    if series.style in SYMBOLS:
        symbol, size = SYMBOLS[series.style]
        yield pg.ScatterPlotItem(
            x,
            y,
            symbol=symbol,
            size=size,
            brush=colour,
            pen=None,
        )
    else:
        pen = line_pen(colour, 1 if series.style == "guide" else 2, series.dash)
        pen.setCosmetic(True)
        yield pg.PlotCurveItem(x, y, pen=pen, antialias=True, connect="pairs" if series.style == "segments" else "all")


class ChartView(QWidget):
    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.legend, self.read_out = Legend(), label(look="muted")
        self.read_out.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.read_out.setAlignment(
            Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute
        )
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.setMinimumHeight(170)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.getPlotItem().layout.setContentsMargins(2, 8, 18, 2)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen("#8A94A1", style=Qt.PenStyle.DotLine))
        self.plot.scene().sigMouseMoved.connect(self.point_at)
        self.plot.scene().sigMouseClicked.connect(self._on_click)
        self.setLayout(stretching(column(self.legend, self.plot, self.read_out, spacing=2), 1))

    def show_chart(self, chart: Chart) -> None:
        self.chart, theme = chart, colours()
        self.plot.clear()
        self.plot.setBackground(theme.surface)
        for side, name in (("bottom", "x"), ("left", "y")):
            axis, ticks = self.plot.getAxis(side), chart.ticks(name)  # type: ignore[arg-type]
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.muted)
            axis.setTextPen(theme.text)
            axis.setTickPen(theme.muted)
            axis.setLabel(html.escape(getattr(chart, name).label), color=theme.text)
            axis.setTicks([list(ticks)])
            axis.setStyle(hideOverlappingLabels=False, tickLength=4, tickAlpha=255)
        widest = max((self.fontMetrics().horizontalAdvance(text) for _, text in chart.ticks("y")), default=0)
        self.plot.getAxis("left").setWidth(widest + (34 if chart.y.label else 14))
        for position, _ in chart.ticks("y"):  # pyqtgraph's own grid drops the labels at the ends of an axis
            line = pg.InfiniteLine(position, 0, pg.mkPen(theme.window, width=1))
            line.setZValue(-2)
            self.plot.addItem(line, ignoreBounds=True)
        self.plot.setRange(xRange=chart.limits("x"), yRange=chart.limits("y"), padding=0)
        for item in (*(item for series in chart.series for item in _items(series)), self._cursor):
            self.plot.addItem(item, ignoreBounds=True)
        self._cursor.hide()
        self.legend.series = [series for series in chart.series if series.label]
        self.legend.updateGeometry()
        self.legend.update()
        self.read_out.setText(chart.caption)
        self.setAccessibleName(chart.title)

    def _nearest(self, at: QPointF) -> tuple[Series, int] | None:
        assert self.chart is not None
        width, height = self.plot.getViewBox().viewPixelSize()
        nearest, least = None, PICK_RADIUS
        for series in self.chart.series:
            if series.style in ("points", "squares", "crosses") and series.x.size:
                distances = np.nan_to_num(
                    np.hypot((series.x - at.x()) / width, (series.y - at.y()) / height), nan=np.inf
                )
                if distances.min() < least:
                    nearest, least = (series, int(distances.argmin())), distances.min()
        return nearest

    def point_at(self, position: QPointF) -> None:
        box, chart = self.plot.getViewBox(), self.chart
        if chart is None:
            return
        inside, at = box.sceneBoundingRect().contains(position), box.mapSceneToView(position)
        self._cursor.setVisible(inside)
        self._cursor.setPos(at.x())
        near = self._nearest(at) if inside else None
        self.read_out.setText(chart.point_text(*near) if near else chart.text_at(at.x()) if inside else chart.caption)

    def _on_click(self, event: Any) -> None:
        near = self._nearest(self.plot.getViewBox().mapSceneToView(event.scenePos())) if self.chart else None
        if near and near[0].rows is not None:
            self.row_chosen.emit(int(near[0].rows[near[1]]))

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(QPointF(-1, -1))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.show_chart(self.chart)
