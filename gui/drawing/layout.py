"""Where each part of a chart goes, on paper and on screen alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF

from engine.core.chart import Chart, Series
from engine.core.estimate import Array
from gui.drawing.free_space import free_box
from gui.drawing.pen import ChartStyle, text_height, text_width
from gui.drawing.side_table import SideColumns

RISK_TITLE = "Number at risk"
# In text sizes.
LINE, TITLE_HEIGHT, AXIS_HEIGHT = 1.3, 2.2, 3.5
KEY, RISK_KEY, NOTE_GAP, NOTE_MARGIN = 2.4, 1.8, 1.2, 0.6
SMALLEST_TEXT = 3.5
TEXT_SCALES = (1, 0.92, 0.85, 0.78)  # tried in turn, until the curves have their share of the height
LEAST_PLOT = 0.48


@dataclass(frozen=True)
class LegendEntry:
    series: Series
    row: int
    offset: float


def natural_height(chart: Chart, width: float, look: ChartStyle = ChartStyle()) -> float:
    """A forest plot is as high as its rows need."""
    if not chart.side_table:
        return width * chart.aspect
    columns = SideColumns(chart, width, look.text_size)
    around = columns.size * (0.8 + TITLE_HEIGHT * bool(chart.title) + AXIS_HEIGHT) + columns.header_height
    return around + columns.row_height * len(chart.shown_rows)


class Layout:
    def __init__(self, chart: Chart, box: QRectF, look: ChartStyle = ChartStyle()) -> None:
        self.chart, self.box, self.look = chart, box, look
        self.x_limits, self.y_limits = chart.limits("x"), chart.limits("y")
        self.x_ticks, self.y_ticks = chart.ticks("x"), () if chart.side_table else chart.ticks("y")
        counts = [f"{count:,}" for rows in chart.risk_table for _, line in rows.lines for count in line]
        self._widest = max((text_width(text, 1) for text in (*counts, *(text for _, text in self.x_ticks))), default=1)
        self.legend: list[LegendEntry] = []
        self.notes = QRectF()
        self.side: SideColumns | None = None
        if chart.side_table:
            self._place_beside_table()
        else:
            for scale in TEXT_SCALES:
                self._choose_size(scale)
                self._place_with_notes()
                if self.plot.height() >= LEAST_PLOT * box.height():
                    break

    def x(self, values: Array | float) -> Array:
        shares = np.clip((np.asarray(values) - self.x_limits[0]) / np.ptp(self.x_limits), -50, 50)
        return self.plot.left() + shares * self.plot.width()

    def y(self, values: Array | float) -> Array:
        shares = np.clip((np.asarray(values) - self.y_limits[0]) / np.ptp(self.y_limits), -50, 50)
        return self.plot.bottom() - shares * self.plot.height()

    @property
    def line(self) -> float:
        return LINE * self.size

    @property
    def _tick_steps(self) -> float:
        """How many times the usual gap between ticks goes into the axis."""
        gaps = np.diff([position for position, _ in self.x_ticks])
        return float(np.ptp(self.x_limits) / np.abs(gaps).mean()) if gaps.size else 1

    @property
    def under_title(self) -> float:
        return self.box.top() + self.size * (0.3 + TITLE_HEIGHT * bool(self.chart.title))

    def _place_beside_table(self) -> None:
        box, largest = self.box, self.look.text_size
        while (
            largest > SMALLEST_TEXT and natural_height(self.chart, box.width(), ChartStyle(largest)) > box.height() + 1
        ):
            largest *= 0.96
        self.side = SideColumns(self.chart, box.width(), largest)
        self.size = self.side.size
        top = self.under_title + 0.5 * self.size + self.side.header_height
        width = box.width() - self.side.width - self.size * (0.6 + self._widest / 2)
        height = box.bottom() - AXIS_HEIGHT * self.size - top
        self.plot = QRectF(box.left() + self.side.width, top, max(width, 10), max(height, 10))

    def _choose_size(self, scale: float) -> None:
        """Small enough that the table takes under half of the height, and that its numbers do not touch."""
        box, table = self.box, self.chart.risk_table
        largest = scale * min(self.look.text_size, box.width() / 32)
        self._names_width = max((text_width(rows.name, 1) for rows in table), default=0)
        self.risk_detailed = any(len(rows.lines) > 1 for rows in table)
        # A long name takes a line of its own, rather than the curves' width.
        self.names_above = self.risk_detailed or self._names_width * largest > 0.24 * box.width()
        self._risk_lines = sum(len(rows.lines) + (self.names_above and bool(rows.name)) for rows in table)
        margin = 6 if self.names_above else max(6, self._names_width + RISK_KEY + 3)
        crowding = box.width() / (margin + (self._widest + 0.6) * max(1, self._tick_steps))
        fitting = 0.5 * box.height() / (LINE * self._risk_lines + 4)
        self.size = round(max(SMALLEST_TEXT, min(largest, fitting, crowding)), 1)

    def _left_margin(self, label_lines: int) -> float:
        size = self.size
        ticks = max((text_width(text, size) for _, text in self.y_ticks), default=0)
        self.tick_room, self.y_label_lines = min(0.42 * self.box.width(), ticks), label_lines
        left = self.tick_room + size * (1.4 + 1.2 * label_lines if self.chart.y.label else 1)
        if not self.chart.risk_table:
            return left
        if self.risk_detailed:
            names = text_width("Competing", 1) + 0.6
        else:
            names = 0 if self.names_above else self._names_width + RISK_KEY
        return max(left, size * (names + 1.3 + self._widest / 2))

    def _place_legend(self, width: float, crowded: bool) -> float:
        """Returns its height. In a crowded chart the keys in the table of those at risk stand in for it."""
        named = [series for series in self.chart.series if series.label]
        in_table = [series.label for series in named] == [rows.name for rows in self.chart.risk_table]
        self.legend, row, used = [], -1, math.inf
        if in_table and crowded:
            return 0
        if self.chart.legend_title:
            row, used = 0, text_width(self.chart.legend_title, self.size, True) + self.size
        for series in named:
            length = text_width(series.label, self.size) + (KEY + 0.5) * self.size
            if used + length > width:
                row, used = row + 1, 0
            self.legend.append(LegendEntry(series, row, used))
            used += length + 1.6 * self.size
        return 1.1 * self.line * (row + 1)

    def _place_plot(self, above: float = 0) -> None:
        """`above` is kept free for the notes."""
        box, size = self.box, self.size
        bottom = box.bottom() - size * AXIS_HEIGHT - self.line * self._risk_lines - 0.3 * size * bool(self._risk_lines)
        crowded = bool(above) or box.height() < 26 * size
        for label_lines in (1, 2, 3):
            left = self._left_margin(label_lines)
            top = self.under_title + self._place_legend(box.width() - left, crowded) + 0.5 * size + above
            width = box.width() - left - size * (0.6 + self._widest / 2)
            self.plot = QRectF(box.left() + left, top, max(width, 10), max(bottom - top, 10))
            if text_height(self.chart.y.label, self.y_label_room, size) < (label_lines + 0.5) * 1.15 * size:
                break

    @property
    def y_label_room(self) -> float:
        return self.plot.height() + 1.5 * self.size

    def _measure_notes(self, rows: Sequence[tuple[str, ...]], size: float) -> QSizeF:
        self.note_rows, self.note_size = rows, (size := round(size, 1))
        columns = zip(*(row for row in rows if len(row) > 1), strict=True)
        self.note_columns = [max(text_width(cell, size) for cell in column) + NOTE_GAP * size for column in columns]
        spanning = [text_width(row[0], size) for row in rows if len(row) == 1]
        width = max([sum(self.note_columns) - NOTE_GAP * size, *spanning])
        return QSizeF(width + 2 * NOTE_MARGIN * size, size * (LINE * len(rows) + 2 * NOTE_MARGIN))

    def _notes_run_on(self, size: float) -> list[tuple[str, ...]]:
        """Row after row, on as few lines as will hold them."""
        lines: list[str] = []
        for first, *others in self.chart.notes:
            text = ": ".join(filter(None, (first, ", ".join(others))))
            if lines and text_width(joined := f"{lines[-1]};  {text}", size) < self.box.width() - 2 * size:
                lines[-1] = joined
            else:
                lines.append(text)
        return [(line,) for line in lines]

    def _place_notes_above(self, rows: Sequence[tuple[str, ...]], size: float) -> None:
        shrink = min(1, 0.98 * self.box.width() / self._measure_notes(rows, size).width())
        needed = self._measure_notes(rows, size * shrink)
        self._place_plot(above=needed.height() - 0.4 * size)
        left = min(self.plot.left() - NOTE_MARGIN * self.note_size, self.box.right() - needed.width())
        self.notes = QRectF(QPointF(left, self.plot.top() - needed.height()), needed)

    def _place_with_notes(self) -> None:
        """The notes go where the plot is empty. Failing that, the plot makes room for them."""
        self._place_plot()
        if not self.chart.notes:
            return
        obstacles = [
            [(self.x(x), self.y(y)) for x, y in map(series.path, (series.y, *(series.band or ())))]
            for series in self.chart.series
            if series.is_line
        ]
        for scale in (1, 0.9, 0.8):
            if found := free_box(self.plot, self._measure_notes(self.chart.notes, scale * self.size), obstacles):
                self.notes = found
                return
        self._place_notes_above(self.chart.notes, 0.9 * self.size)
        if self.plot.height() < 0.8 * LEAST_PLOT * self.box.height():
            self._place_notes_above(self._notes_run_on(0.9 * self.size), 0.9 * self.size)
