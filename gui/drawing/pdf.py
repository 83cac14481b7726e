"""Lays a report out on A4 pages. Text is drawn as plain text, and figures as vectors."""

from bisect import bisect_right
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLineF, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from engine.core.progress import Progress
from engine.report.content import Report, Text, printable
from engine.report.formats.print_layout import (
    AMBER,
    BODY,
    CAPTION,
    GREY,
    HEADING_SIZES,
    MARGIN_MM,
    NAVY,
    NOTE,
    PAGE_HEIGHT,
    POINTS_PER_MM,
    TEXT_WIDTH,
    TITLE,
    Heading,
    PrintedFigure,
    figure_height,
    printed_items,
    unbroken,
)
from engine.report.formats.print_tables import INDENT, PADDING, PrintedTable
from engine.version import PRODUCT, VERSION
from gui.drawing.chart import ChartPainter
from gui.drawing.layout import natural_height
from gui.drawing.pen import FINE, LEFT, RIGHT, Align, line_pen, painting, text_height, text_width, write

DPI = 72 * FINE
MARGIN = MARGIN_MM * POINTS_PER_MM
BOTTOM = MARGIN + PAGE_HEIGHT
INK = "#111111"
HEADING_GAP, ROW_GAP, WARNING_INSET = 10, 4.5, 8


def pdf_writer(path: Path, title: str, width_mm: float, height_mm: float) -> QPdfWriter:
    writer = QPdfWriter(str(path))
    writer.setResolution(DPI)
    writer.setPageSize(
        QPageSize(QSizeF(width_mm, height_mm), QPageSize.Unit.Millimeter, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator(f"{PRODUCT} {VERSION}")
    return writer


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, progress: Progress) -> None:
        self.writer, self.painter, self.progress = writer, painter, progress
        self.top, self.number, self.share = MARGIN, 1, 0.0
        self._headings: list[Heading] = []  # they wait for the next block, so that none ends a page
        self._footer()

    def _footer(self) -> None:
        box = QRectF(MARGIN, BOTTOM + 18, TEXT_WIDTH, 12)
        write(self.painter, box, f"{PRODUCT} {VERSION}", NOTE, LEFT, GREY)
        write(self.painter, box, f"Page {self.number}", NOTE, RIGHT, GREY)

    def _turn(self) -> None:
        self.writer.newPage()
        self.top, self.number = MARGIN, self.number + 1
        self._footer()

    @property
    def room(self) -> float:
        """What is left of the page under the headings that wait."""
        heights = (text_height(each.text, TEXT_WIDTH, HEADING_SIZES[each.level], True) for each in self._headings)
        return BOTTOM - self.top - sum(height + HEADING_GAP + 5 for height in heights)

    def reserve(self, height: float) -> bool:
        """Starts a new page unless this much fits, and says whether it did."""
        self.progress(self.share, "")
        if turned := height > self.room and self.top > MARGIN:
            self._turn()
        headings, self._headings = self._headings, []
        for heading in headings:
            self.top += HEADING_GAP * (self.top > MARGIN)
            self.paragraph(heading.text, HEADING_SIZES[heading.level], NAVY, bold=True, after=5)
        return turned

    def heading(self, heading: Heading) -> None:
        if heading.new_page:
            self._turn()
        self._headings.append(heading)

    def paragraph(
        self, text: str, size: float, colour: str = INK, bold: bool = False, after: float = 6, marked: bool = False
    ) -> None:
        """A long one runs on to the next page."""
        words, inset = printable(text).split(" "), WARNING_INSET * marked

        def height(count: int) -> float:
            return text_height(" ".join(words[:count]), TEXT_WIDTH - inset, size, bold)

        while words:
            count = len(words)
            self.reserve(whole if (whole := height(count)) < 8 * size else 4 * size)
            if whole > self.room + 0.01:
                count = max(1, bisect_right(range(1, count), min(self.room, whole - 2 * size), key=height))
            box = QRectF(MARGIN + inset, self.top, TEXT_WIDTH - inset, height(count))
            write(self.painter, box, " ".join(words[:count]), size, LEFT, colour, bold, wrap=True)
            if marked:
                self.painter.setPen(line_pen(AMBER, 1.5))
                self.painter.drawLine(QLineF(MARGIN + 1, box.top(), MARGIN + 1, box.bottom()))
            self.top, words = box.bottom() + after, words[count:]
            if words:
                self._turn()

    def rule(self, weight: float, width: float = TEXT_WIDTH, colour: str = INK) -> None:
        self.painter.setPen(line_pen(colour, weight))
        self.painter.drawLine(QLineF(MARGIN, self.top, MARGIN + width, self.top))

    def figure(self, figure: PrintedFigure) -> None:
        title = f"Figure {figure.number}. {figure.title}"
        words = text_height(title, TEXT_WIDTH, CAPTION, True) + text_height(figure.note, TEXT_WIDTH, NOTE) + 12
        height = figure_height(figure.chart, natural_height(figure.chart, TEXT_WIDTH), words, self.room)
        self.reserve(height + words - 0.01)
        ChartPainter(figure.chart, QRectF(MARGIN, self.top + 4, TEXT_WIDTH, height)).paint(self.painter)
        self.top += height + 8
        self.paragraph(title, CAPTION, bold=True, after=2)
        self.paragraph(figure.note, NOTE, GREY, after=10)

    def _row_height(self, table: PrintedTable, texts: Sequence[str], indent: float = 0, bold: bool = False) -> float:
        widths = (table.widths[0] - indent, *table.widths[1:])
        cells = zip(texts, widths, strict=True)
        return max(text_height(text, width - 2 * PADDING, table.size, bold) for text, width in cells) + ROW_GAP

    def _row(
        self, table: PrintedTable, texts: Sequence[str], height: float, indent: float = 0, bold: bool = False
    ) -> None:
        left = MARGIN
        for text, width, right in zip(texts, table.widths, table.right_aligned, strict=True):
            box = QRectF(
                left + PADDING + indent, self.top + ROW_GAP / 2, width - 2 * PADDING - indent, height - ROW_GAP
            )
            align = (RIGHT if right else LEFT) & ~Align.AlignVCenter | (Align.AlignBottom if bold else Align.AlignTop)
            write(self.painter, box, text, table.size, align, INK, bold, wrap=True)
            left, indent = left + width, 0
        self.top += height

    def table(self, table: PrintedTable) -> None:
        indents = [INDENT * (at in table.indented) for at in range(len(table.rows))]
        heights = [self._row_height(table, *row) for row in zip(table.rows, indents, strict=True)]
        header_height, width = self._row_height(table, table.header, bold=True) + 1, sum(table.widths)
        note = text_height(table.note, TEXT_WIDTH, NOTE) + 5 if table.note else 0

        def header(title: str) -> None:
            self.paragraph(title, CAPTION, bold=True, after=4)
            self.rule(0.9, width)
            self._row(table, table.header, header_height, bold=True)
            self.rule(0.5, width)

        def run_height(start: int) -> float:
            """Of the rows that stay together from here."""
            last = next(at for at in range(start, len(heights)) if at == len(heights) - 1 or not table.holds_next(at))
            return sum(heights[start : last + 1]) + note * (last == len(heights) - 1)

        title = f"Table {table.number}. {table.title}"
        self.top += 4 * (self.top > MARGIN)
        first_rows = run_height(0) if heights else 0
        self.reserve(text_height(title, TEXT_WIDTH, CAPTION, True) + 4 + header_height + first_rows)
        header(title)
        for at, texts in enumerate(table.rows):
            if at and (heights[at] if table.holds_next(at - 1) else run_height(at)) > self.room:
                self.rule(0.5, width)
                self._turn()
                header(f"Table {table.number}. Continued")
            self.progress(self.share, "")
            self._row(table, texts, heights[at], indents[at])
        self.rule(0.9, width)
        self.top += 4
        if table.note:
            self.paragraph(table.note, NOTE, GREY, after=0)
        self.top += 9

    def text(self, block: Text) -> None:
        size = CAPTION if block.warning else BODY
        self.paragraph(unbroken(block.text), size, bold=block.strong, marked=block.warning)


def write_pdf(report: Report, path: Path, progress: Progress) -> None:
    writer = pdf_writer(path, report.title, 210, 297)
    with painting(writer, DPI) as painter:
        pages, items = _Pages(writer, painter, progress), list(printed_items(report, text_width))
        pages.paragraph(report.title, TITLE, NAVY, bold=True, after=3)
        pages.paragraph(report.subtitle, CAPTION, GREY)
        pages.rule(1, colour=NAVY)
        pages.top += 4
        for at, item in enumerate(items):
            pages.share = at / len(items)
            if isinstance(item, Heading):
                pages.heading(item)
            elif isinstance(item, PrintedFigure):
                pages.figure(item)
            elif isinstance(item, PrintedTable):
                pages.table(item)
            else:
                pages.text(item)


def check_whole(path: Path) -> None:
    """Qt does not report a failed write, such as to a full disk."""
    if b"%%EOF" not in path.read_bytes()[-32:]:
        raise OSError("the disk is full, or the file was cut short")
