"""What the PDF and Word reports share: the page, the headings, and the numbering of tables and figures."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from engine.core.chart import Chart
from engine.report.content import Figure, Grid, Media, Report, Text
from engine.report.formats.print_tables import NO_BREAK, Measure, PrintedTable, printed_tables, true_minus

POINTS_PER_MM = 72 / 25.4
MARGIN_MM, TEXT_WIDTH_MM = 20, 170  # on A4
TEXT_WIDTH, PAGE_HEIGHT = TEXT_WIDTH_MM * POINTS_PER_MM, (297 - 2 * MARGIN_MM) * POINTS_PER_MM
TITLE, BODY, CAPTION, NOTE = 18, 10, 9, 8  # text sizes
HEADING_SIZES = {1: 14, 2: 11.5}
NAVY, GREY, AMBER = "#1F3A5F", "#555555", "#C9971C"
LEAST_SQUEEZE = 0.65  # a figure gives up this much of its height sooner than leave a gap
FOREST_ROWS_PER_PAGE = 44
_STAYS_WHOLE = re.compile(r"(?:\b[\d.]+% CI )?\u2212?\d[\d.,]*%? to \u2212?\d[\d.,]*%?(?=[);,])|\bp [<=] [\d.]+")


@dataclass(frozen=True)
class Heading:
    text: str
    level: int
    new_page: bool = False


@dataclass(frozen=True)
class PrintedFigure:
    number: int
    title: str  # it stands in the caption, and not on the chart
    note: str
    chart: Chart
    continued: bool = False

    @property
    def description(self) -> str:
        """For those who cannot see it."""
        chart = self.chart
        shown = [row.read_out for _, row in chart.shown_rows] or [series.label for series in chart.series]
        axes = " against ".join(label for label in (chart.y.label, chart.x.label) if label)
        notes = "; ".join(", ".join(filter(None, row)) for row in chart.notes)
        return " ".join(f"{part}." for part in (self.title, axes, "; ".join(filter(None, shown)), notes) if part)


def unbroken(text: str) -> str:
    """A sentence whose intervals and p-values stay on one line."""
    return _STAYS_WHOLE.sub(lambda found: found[0].replace(" ", NO_BREAK), true_minus(text))


def figure_height(chart: Chart, natural: float, caption: float, room: float) -> float:
    """Lower than its natural height, if that lets it and its caption into the room left on the page."""
    natural = min(natural, PAGE_HEIGHT - caption - 60)
    least = natural * (0.9 if chart.side_table else LEAST_SQUEEZE)
    return min(natural, room - caption) if room - caption >= least else natural


def _figures(chart: Chart, number: int) -> Iterator[PrintedFigure]:
    """A forest plot that is longer than a page is cut into parts on the same scale."""
    untitled, rows = replace(chart, title=""), len(chart.shown_rows)
    if rows <= FOREST_ROWS_PER_PAGE:
        yield PrintedFigure(number, chart.name, unbroken(chart.caption), untitled)
        return
    each = math.ceil(rows / math.ceil(rows / FOREST_ROWS_PER_PAGE))
    for start in range(0, rows, each):
        y = replace(chart.y, limits=(0.5 - min(start + each, rows), 0.5 - start))
        yield PrintedFigure(
            number, "Continued" if start else chart.name, chart.caption, replace(untitled, y=y), bool(start)
        )


def printed_items(report: Report, measure: Measure) -> Iterator[Heading | Text | PrintedTable | PrintedFigure]:
    """Tables and figures are numbered through all the chapters."""
    tables, figures, chapter = count(1), count(1), ""
    for section in report.sections_for(Media.PRINT):
        if section.chapter and section.chapter != chapter:
            yield Heading(section.chapter, 1, new_page=bool(chapter))
        chapter = section.chapter
        yield Heading(section.title, 2 if chapter else 1)
        for block in section.blocks:
            if isinstance(block, Grid):
                yield from printed_tables(replace(block, note=unbroken(block.note)), next(tables), measure, TEXT_WIDTH)
            elif isinstance(block, Figure):
                yield from _figures(block.chart, next(figures))
            else:
                yield block
