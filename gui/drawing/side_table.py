"""Measures the labels and numbers beside a forest plot, so that none is cut."""

from engine.core.chart import Chart, TextRow
from engine.report.formats.print_tables import brackets_whole
from gui.drawing.pen import text_height, text_width

LEAST_PLOT, LEAST_LABELS = 0.3, 0.22  # shares of the width
GAP, MARGIN, INDENT, ROW_PADDING = 1.3, 0.3, 1.0, 0.45  # in text sizes


def _header_width(header: str, size: float) -> float:
    """On two lines, if that is narrower."""
    words = header.split(" ")
    halves = ((" ".join(words[:cut]), " ".join(words[cut:])) for cut in range(len(words)))
    return min(max(text_width(half, size, True) for half in pair) for pair in halves)


class SideColumns:
    """Text shrinks a little to keep each label on one line. After that the labels wrap."""

    def __init__(self, chart: Chart, width: float, largest: float) -> None:
        assert chart.side_table is not None
        self.headers, self.rows = list(map(brackets_whole, chart.side_table.headers)), chart.side_table.rows
        for percent in range(100, 35, -4):
            self.size = size = round(largest * percent / 100, 1)
            self.widths = [self._column_width(at) + GAP * size for at in range(len(self.headers))]
            room = (1 - LEAST_PLOT) * width - sum(self.widths)
            wanted = max((self.indent(row) + text_width(row.label, size, row.heading) for row in self.rows), default=0)
            if wanted < room or (percent <= 84 and room >= LEAST_LABELS * width):
                break
        self.label_width = max(min(wanted + 1, room), 4 * size)
        heights = (text_height(row.label, self.label_width - self.indent(row), size, row.heading) for row in self.rows)
        self.row_height = max(heights, default=size) + ROW_PADDING * size
        headers = zip(self.headers, self.widths, strict=True)
        heights = (text_height(header, column - GAP * size, size, True) for header, column in headers)
        self.header_height = 0.5 * size + max(heights, default=0)

    def _column_width(self, at: int) -> float:
        cells = (text_width(row.texts[at], self.size) for row in self.rows if at < len(row.texts))
        return max(_header_width(self.headers[at], self.size), max(cells, default=0)) + 1

    def indent(self, row: TextRow) -> float:
        return self.size * (MARGIN + INDENT * row.indented)

    @property
    def width(self) -> float:
        return self.label_width + sum(self.widths) + GAP * self.size
