"""Charts as images and files."""

import re
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QImageWriter, QPaintDevice
from PySide6.QtSvg import QSvgGenerator

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.core.files import atomic_write
from engine.core.progress import Progress
from engine.report.content import Report
from engine.report.formats.print_layout import POINTS_PER_MM, TEXT_WIDTH_MM
from gui.drawing import pdf
from gui.drawing.chart import ChartPainter
from gui.drawing.layout import natural_height
from gui.drawing.letters import font_warnings
from gui.drawing.pen import FAMILY, painting, text_width

SIZE_RANGE_MM = (40, 400)
SVG_FONTS = f'font-family="{FAMILY}, Arial, Helvetica, sans-serif"'  # an SVG holds no font; these have equal widths
LZW = 1  # the compression that journals ask for


def figure_size(chart: Chart) -> tuple[float, float]:
    """Its width and height in millimetres, when it is copied or saved."""
    height = natural_height(chart, TEXT_WIDTH_MM * POINTS_PER_MM) / POINTS_PER_MM
    return chart.size_mm or (TEXT_WIDTH_MM, min(max(height, SIZE_RANGE_MM[0]), SIZE_RANGE_MM[1]))


def _paint(chart: Chart, device: QPaintDevice, width_mm: float, height_mm: float, dpi: float) -> None:
    with painting(device, dpi) as painter:
        ChartPainter(chart, QRectF(0, 0, width_mm * POINTS_PER_MM, height_mm * POINTS_PER_MM)).paint(painter)


def chart_image(chart: Chart, width_mm: float, height_mm: float, dpi: float) -> QImage:
    image = QImage(round(width_mm / 25.4 * dpi), round(height_mm / 25.4 * dpi), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    _paint(chart, image, width_mm, height_mm, dpi)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    return image


def _encoded(image: QImage, kind: bytes) -> bytes:
    buffer = QBuffer()
    writer = QImageWriter(buffer, kind)  # unlike QImage.save, it lets the window's thread run
    if kind == b"tiff":
        writer.setCompression(LZW)
    if not writer.write(image):
        raise InputError(
            f"The {kind.decode().upper()} image could not be made: {writer.errorString()}. Try PDF or SVG."
        )
    return bytes(buffer.data().data())


def _svg(chart: Chart, width_mm: float, height_mm: float) -> bytes:
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(254)  # ten units to the millimetre
    generator.setSize(QSize(round(10 * width_mm), round(10 * height_mm)))
    generator.setViewBox(QRectF(0, 0, 10 * width_mm, 10 * height_mm))
    generator.setTitle("Figure")
    generator.setDescription("")
    _paint(chart, generator, width_mm, height_mm, 254)
    return re.sub(rb'font-family=".*?"', SVG_FONTS.encode(), buffer.data().data())


class QtDrawing:
    def chart_height(self, chart: Chart, width: float) -> float:
        return natural_height(chart, width)

    def chart_png(self, chart: Chart, width: float, height: float) -> bytes:
        return _encoded(chart_image(chart, width / POINTS_PER_MM, height / POINTS_PER_MM, 300), b"png")

    def text_width(self, text: str, size: float, bold: bool) -> float:
        return text_width(text, size, bold)

    def font_warnings(self, texts: Iterable[str]) -> list[str]:
        return font_warnings(texts)

    def save_figure(self, chart: Chart, path: Path, width_mm: float, height_mm: float, dpi: int) -> list[str]:
        if not all(SIZE_RANGE_MM[0] <= side <= SIZE_RANGE_MM[1] for side in (width_mm, height_mm)):
            raise InputError(f"Each side of a figure must be from {SIZE_RANGE_MM[0]} to {SIZE_RANGE_MM[1]} mm.")
        suffix = path.suffix.lower()
        with atomic_write(path) as partial:
            if suffix == ".pdf":
                _paint(chart, pdf.pdf_writer(partial, chart.name, width_mm, height_mm), width_mm, height_mm, pdf.DPI)
                pdf.check_whole(partial)
            elif suffix == ".svg":
                partial.write_bytes(_svg(chart, width_mm, height_mm))
            else:
                image = chart_image(chart, width_mm, height_mm, dpi)
                partial.write_bytes(_encoded(image, b"png" if suffix == ".png" else b"tiff"))
        return [*chart.notices, *font_warnings(chart.texts())]

    def write_pdf(self, report: Report, path: Path, progress: Progress) -> None:
        pdf.write_pdf(report, path, progress)
        pdf.check_whole(path)
