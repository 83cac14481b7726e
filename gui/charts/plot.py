"""A chart on screen, with a read-out under the pointer. pyqtgraph draws the data, inside the exports' own frame."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QPainter, QPainterPath, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsPathItem, QMenu, QSizePolicy, QWidget

from engine.core.chart import Chart, Series
from gui.charts.figure_actions import FigureActions
from gui.drawing.frame import ChartFrame
from gui.drawing.layout import Layout, natural_height
from gui.drawing.letters import font_warnings
from gui.drawing.pen import ChartStyle, line_pen, shade
from gui.files.exporting import Exports
from gui.widgets.basic import column, label, row, set_message, stretching, tooltip
from gui.widgets.theme import colours, on_screen

PICK_RADIUS, LEAST_HEIGHT, TABLE_LINE, TALLEST_WIDGET = 12, 170, 16, (1 << 24) - 1  # pixels
CURSOR = "#8A94A1"
_TICK = QPainterPath()
_TICK.addRect(-0.07, -0.5, 0.14, 1)
SYMBOLS: dict[str, tuple[Any, int]] = {
    "points": ("o", 6),
    "squares": ("s", 9),
    "rings": ("o", 8),
    "crosses": ("x", 12),
    "censor": (_TICK, 7),
    "left arrows": ("t3", 9),
    "right arrows": ("t2", 9),
}
LINE_WIDTHS = {"guide": 1, "area": 1, "segments": 1.5}


def _items(series: Series, bands: int) -> Iterator[Any]:
    colour = on_screen(series.colour)
    if series.band:
        band = QGraphicsPathItem(pg.arrayToQPath(*series.band_outline()))
        band.setBrush(shade(series, colour, bands))
        band.setPen(Qt.PenStyle.NoPen)
        band.setZValue(-1)
        yield band
    x, y = series.path(series.y)
    if series.style in SYMBOLS:
        symbol, size = SYMBOLS[series.style]
        brush, pen = (None, colour) if series.style == "rings" else (colour, None)
        yield pg.ScatterPlotItem(x, y, symbol=symbol, size=size, brush=brush, pen=pen, antialias=True)
    else:
        line = line_pen(colour, LINE_WIDTHS.get(series.style, 2), series.dash)
        line.setCosmetic(True)
        yield pg.PlotCurveItem(x, y, pen=line, antialias=True, connect="pairs" if series.style == "segments" else "all")


class Canvas(pg.GraphicsView):
    """The scene's units are the widget's pixels."""

    chart: Chart | None = None
    places: Layout | None = None

    def __init__(self) -> None:
        super().__init__(background=None)
        self._data = pg.ViewBox(enableMouse=False, enableMenu=False)
        self.addItem(self._data)
        self.cursor_line = pg.InfiniteLine()
        self.setMinimumHeight(LEAST_HEIGHT)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayoutDirection(Qt.LayoutDirection.LeftToRight)

    def sizeHint(self) -> QSize:
        """Beside wrapping labels, a layout goes by this and overlooks the minimum."""
        return self.minimumSize()

    def getViewBox(self) -> Any:
        return self._data

    def show_chart(self, chart: Chart, height: int | None) -> None:
        self.chart = chart
        self._data.clear()
        for item in (*(item for series in chart.series for item in _items(series, chart.band_count)), self.cursor_line):
            self._data.addItem(item, ignoreBounds=True)
        self.cursor_line.setAngle(0 if chart.side_table else 90)
        self.cursor_line.hide()
        lines = sum(len(rows.lines) for rows in chart.risk_table)
        self.setMinimumHeight(height or LEAST_HEIGHT + TABLE_LINE * max(0, lines - 3))
        self.setMaximumHeight(height or TALLEST_WIDGET)
        self._arrange()

    def _arrange(self, least_height: int = 0) -> None:
        if self.chart is None:
            return
        theme = colours()
        look = ChartStyle(self.fontInfo().pixelSize(), theme.surface, theme.window, theme.muted, on_screen)
        if self.chart.side_table:
            self.setFixedHeight(max(least_height, round(natural_height(self.chart, self.width(), look))))
            super().resizeEvent(None)  # fits the scene: Qt reports no resize that is made while first showing a widget
        self.places = Layout(self.chart, QRectF(self.rect()), look)
        side = self.places.side  # there the cursor shades the row, since a line would pass for its interval
        self.cursor_line.setPen(
            pg.mkPen(f"{CURSOR}30", width=side.row_height) if side else pg.mkPen(CURSOR, style=Qt.PenStyle.DotLine)
        )
        self._data.setGeometry(self.places.plot)
        self._data.setRange(xRange=self.places.x_limits, yRange=self.places.y_limits, padding=0)
        self.resetCachedContent()
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Were it to get lower as it narrows, the page's scroll bar would come and go until Qt's stack overflowed."""
        super().resizeEvent(event)
        self._arrange(self.height() if event and self.width() <= event.oldSize().width() else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the page."""
        event.ignore()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        if self.places:
            painter.save()
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            ChartFrame(self.places, painter).paint()
            painter.restore()


class ChartView(QWidget):
    row_chosen = Signal(int)

    def __init__(self, exports: Exports, captioned: bool = True) -> None:
        """Without `captioned`, the page prints the caption, and the read-out stays empty until it is pointed at."""
        super().__init__()
        self.chart: Chart | None = None
        self._captioned = captioned
        self.plot, self.read_out, self.notice = Canvas(), label(look="muted"), label(look="muted")
        self.figure_actions = FigureActions(exports, lambda: self.chart, "link")
        self.read_out.setStyleSheet(f"QLabel {{ font-size: {0.9 * self.font().pointSizeF():.1f}pt; }}")
        self.read_out.setFixedHeight(round(1.8 * self.fontMetrics().lineSpacing()) + 3)
        self.read_out.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.read_out.setAlignment(
            Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignAbsolute
        )
        self.plot.scene().sigMouseMoved.connect(self.point_at)
        self.plot.scene().sigMouseClicked.connect(self._on_click)
        footer = stretching(row(self.read_out, self.figure_actions), 0)
        self.setLayout(stretching(column(self.plot, self.notice, footer, spacing=2), 0))
        self.notice.hide()

    def show_chart(self, chart: Chart, height: int | None = None) -> None:
        """Without a height it fills the room that it is given. A forest plot is always as high as its rows."""
        self.chart = chart
        self.plot.show_chart(replace(chart, title=""), height)  # the page names it
        set_message(self.notice, " ".join([*chart.notices, *font_warnings(chart.texts())]))
        self._rest()
        self.read_out.setToolTip(tooltip(chart.caption if self._captioned else ""))
        self.setAccessibleName(chart.name)
        self.setAccessibleDescription(chart.caption)

    def _say(self, *texts: str) -> None:
        """The first of these that the read-out has room for, or else the last."""
        box, metrics = self.read_out.rect(), self.read_out.fontMetrics()
        fitting = (
            text for text in texts if metrics.boundingRect(box, Qt.TextFlag.TextWordWrap, text).height() <= box.height()
        )
        self.read_out.setText(next(fitting, texts[-1]))

    def _rest(self) -> None:
        """As many of the caption's sentences as fit. Its tooltip has them all."""
        sentences = re.split(r"(?<=\.) ", self.chart.caption if self.chart and self._captioned else "")
        self._say(*(" ".join(sentences[:count]) for count in range(len(sentences), 0, -1)))

    def _nearest(self, at: QPointF) -> tuple[Series, int] | None:
        assert self.chart is not None
        width, height = self.plot.getViewBox().viewPixelSize()
        nearest, least = None, PICK_RADIUS
        for series in self.chart.series:
            if series.style in ("points", "squares", "crosses") and series.x.size:
                across, down = (series.x - at.x()) / width, (series.y - at.y()) / height
                distances = np.nan_to_num(np.hypot(across, down), nan=np.inf)
                if distances.min() < least:
                    nearest, least = (series, int(distances.argmin())), distances.min()
        return nearest

    def point_at(self, position: QPointF) -> None:
        box, chart, cursor = self.plot.getViewBox(), self.chart, self.plot.cursor_line
        if chart is None:
            return
        at = box.mapSceneToView(position)
        pointed = bool(chart.row_text(at.y())) if chart.side_table else box.sceneBoundingRect().contains(position)
        cursor.setVisible(pointed)
        cursor.setPos(round(at.y()) if chart.side_table else at.x())
        if not pointed:
            self._rest()
        elif chart.side_table:
            self._say(chart.row_text(at.y()))
        elif near := self._nearest(at):
            self._say(chart.point_text(*near))
        else:
            self._say(chart.text_at(at.x()), chart.text_at(at.x(), intervals=False))

    def _on_click(self, event: Any) -> None:
        near = self._nearest(self.plot.getViewBox().mapSceneToView(event.scenePos())) if self.chart else None
        if near and near[0].rows is not None:
            self.row_chosen.emit(int(near[0].rows[near[1]]))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", self.figure_actions.copy)
        menu.addMenu(self.figure_actions.save_menu)
        menu.popup(event.globalPos())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._rest()

    def leaveEvent(self, event: QEvent) -> None:
        self.point_at(QPointF(-1, -1))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.chart:
            self.show_chart(self.chart)
