"""Charts as images and files."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QRectF, QSize, Qt
from PySide6.QtGui import QImage, QImageWriter, QPaintDevice
from PySide6.QtSvg import QSvgGenerator

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.core.files import atomic_write
from engine.core.progress import Progress
from engine.report.content import Report
from gui.drawing import pdf
from gui.drawing.chart import ChartPainter
from gui.drawing.pen import POINTS_PER_MM, painting

SIZE_RANGE_MM = (40, 400)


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


def _png(image: QImage) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)  # unlike QImage.save, it lets the window's thread run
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
    return bytes(buffer.data().data())


class QtDrawing:
    def chart_png(self, chart: Chart, width_mm: float) -> bytes:
        return _png(chart_image(chart, width_mm, width_mm * chart.aspect, 300))

    def save_figure(self, chart: Chart, path: Path, width_mm: float, height_mm: float, dpi: int) -> None:
        if not all(SIZE_RANGE_MM[0] <= side <= SIZE_RANGE_MM[1] for side in (width_mm, height_mm)):
            raise InputError(f"Each side of a figure must be from {SIZE_RANGE_MM[0]} to {SIZE_RANGE_MM[1]} mm.")
        with atomic_write(path) as partial:
            if path.suffix.lower() == ".pdf":
                _paint(chart, pdf.pdf_writer(partial, chart.title, width_mm, height_mm), width_mm, height_mm, pdf.DPI)
                pdf.check_whole(partial)
            else:
                partial.write_bytes(
                    _svg(chart, width_mm, height_mm)
                    if path.suffix.lower() == ".svg"
                    else _png(chart_image(chart, width_mm, height_mm, dpi))
                )

    def write_pdf(self, report: Report, path: Path, progress: Progress) -> None:
        pdf.write_pdf(report, path, progress)
        pdf.check_whole(path)
