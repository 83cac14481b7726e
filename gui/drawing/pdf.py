"""Lays a report out on A4 pages. Text is drawn as plain text, and figures as vectors."""

from pathlib import Path

from PySide6.QtCore import QLineF, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from engine.core.progress import Progress
from engine.report.content import Block, Figure, Grid, Report, Text, printable
from engine.report.formats.print_layout import column_widths, numbered_blocks
from engine.version import PRODUCT, VERSION
from gui.drawing.chart import ChartPainter
from gui.drawing.pen import FINE, LEFT, POINTS_PER_MM, RIGHT, line_pen, painting, text_height, text_width, write

DPI = 72 * FINE
MARGIN, WIDTH, BOTTOM = 20 * POINTS_PER_MM, 170 * POINTS_PER_MM, 275 * POINTS_PER_MM
NAVY, GREY, INK = "#1F3A5F", "#555555", "#111111"
BODY, SMALL, PADDING = 10, 8, 4
HEADING_ROOM, SHORT_TABLE = 34, 230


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
        self.heading = ""  # waits for the next block, so that it never ends a page
        self._footer()

    def _footer(self) -> None:
        box = QRectF(MARGIN, BOTTOM + 18, WIDTH, 12)
        write(self.painter, box, f"{PRODUCT} {VERSION}", SMALL, LEFT, GREY)
        write(self.painter, box, f"Page {self.number}", SMALL, RIGHT, GREY)

    def reserve(self, height: float) -> bool:
        """Starts a new page unless this much fits, and says whether it did."""
        self.progress(self.share, "")
        turned = self.top + height + HEADING_ROOM * bool(self.heading) > BOTTOM and self.top > MARGIN
        if turned:
            self.writer.newPage()
            self.top, self.number = MARGIN, self.number + 1
            self._footer()
        if heading := self.heading:
            self.heading = ""
            self.top += 10 * (self.top > MARGIN)
            self.paragraph(heading, 13, NAVY, bold=True)
        return turned

    def paragraph(
        self, text: str, size: float, colour: str = INK, bold: bool = False, after: float = 6, shade: str = ""
    ) -> None:
        text, inset = printable(text), 5 * bool(shade)
        height = text_height(text, WIDTH - 2 * inset, size, bold)
        if height > (BOTTOM - MARGIN) / 2 and len(words := text.split(" ")) > 1:
            for half in (words[: len(words) // 2], words[len(words) // 2 :]):
                self.paragraph(" ".join(half), size, colour, bold, after, shade)
            return
        self.reserve(height + 2 * inset)
        if shade:
            self.painter.fillRect(QRectF(MARGIN, self.top, WIDTH, height + 2 * inset), QColor(shade))
        write(
            self.painter,
            QRectF(MARGIN + inset, self.top + inset, WIDTH - 2 * inset, height),
            text,
            size,
            LEFT,
            colour,
            bold,
            wrap=True,
        )
        self.top += height + 2 * inset + after

    def rule(self, colour: str, width: float) -> None:
        self.painter.setPen(line_pen(colour, width))
        self.painter.drawLine(QLineF(MARGIN, self.top, MARGIN + WIDTH, self.top))

    def figure(self, figure: Figure, caption: str, titled: bool) -> None:
        height = min(WIDTH * figure.chart.aspect, BOTTOM - MARGIN - 90)
        self.reserve(height + text_height(caption, WIDTH, SMALL) + 10)
        ChartPainter(figure.chart, QRectF(MARGIN, self.top + 4, WIDTH, height), titled).paint(self.painter)
        self.top += height + 8
        self.paragraph(caption, SMALL, GREY, after=12)

    def table(self, grid: Grid, caption: str) -> None:
        widths = column_widths(grid, lambda text: text_width(text, SMALL), WIDTH, 2 * PADDING)

        def height(texts: list[str], bold: bool = False) -> float:
            return (
                max(
                    text_height(text, width - 2 * PADDING, SMALL, bold)
                    for text, width in zip(texts, widths, strict=True)
                )
                + 5
            )

        def draw(texts: list[str], tall: float, bold: bool = False) -> None:
            left = MARGIN
            for text, width, field in zip(texts, widths, grid.fields, strict=True):
                write(
                    self.painter,
                    QRectF(left + PADDING, self.top, width - 2 * PADDING, tall),
                    text,
                    SMALL,
                    LEFT if field.kind == "text" else RIGHT,
                    INK,
                    bold,
                    wrap=True,
                )
                left += width
            self.top += tall

        def header(title: str) -> None:
            self.paragraph(title, 9, NAVY, bold=True, after=3)
            self.painter.fillRect(QRectF(MARGIN, self.top, WIDTH, header_height), QColor("#E8EDF4"))
            self.rule(NAVY, 0.8)
            draw(grid.header, header_height, bold=True)

        rows = [[printable(text) for text in grid.texts(row)] for row in grid.rows]
        header_height, heights = height(grid.header, True), [height(texts) for texts in rows]
        note = text_height(grid.note, WIDTH, SMALL) + 4 if grid.note else 0
        self.top += 3
        self.reserve(16 + header_height + (sum(heights) + note if sum(heights) < SHORT_TABLE else sum(heights[:4])))
        header(caption)
        for at, (texts, tall) in enumerate(zip(rows, heights, strict=True)):
            if self.reserve(sum(heights[at:]) + note if at == len(rows) - 2 else tall):
                header(f"{caption} (continued)")
            draw(texts, tall)
            self.rule(*((NAVY, 0.8) if at == len(rows) - 1 else ("#D9DEE5", 0.3)))
        self.top += 3
        if grid.note:
            self.paragraph(grid.note, SMALL, GREY, after=0)
        self.top += 9

    def block(self, block: Block, caption: str) -> None:
        if isinstance(block, Text):
            self.paragraph(block.text, 9 if block.warning else BODY, bold=block.strong, shade="#FFF4D6" * block.warning)
        elif isinstance(block, Figure):
            self.figure(block, caption, block.chart.title not in caption)
        else:
            self.table(block, caption)


def write_pdf(report: Report, path: Path, progress: Progress) -> None:
    writer, blocks = pdf_writer(path, report.title, 210, 297), list(numbered_blocks(report))
    with painting(writer, DPI) as painter:
        pages = _Pages(writer, painter, progress)
        pages.paragraph(report.title, 20, NAVY, bold=True, after=3)
        pages.paragraph(report.subtitle, 9, GREY)
        pages.rule(NAVY, 1)
        pages.top += 4
        for at, (heading, block, caption) in enumerate(blocks):
            pages.heading, pages.share = heading, at / len(blocks)
            pages.block(block, caption)


def check_whole(path: Path) -> None:
    """Qt does not report a failed write, such as to a full disk."""
    if b"%%EOF" not in path.read_bytes()[-32:]:
        raise OSError("the disk is full, or the file was cut short")
