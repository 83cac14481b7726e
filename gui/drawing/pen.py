"""Text and marks in points, whatever the device."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPaintDevice, QPainter, QPen

from engine.core.chart import DASHES, INK, Series
from engine.core.errors import InputError

POINTS_PER_MM = 72 / 25.4
FINE = 10  # fonts take whole pixel sizes, so text is laid out ten times larger and scaled down
FONTS = ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"]
Align = Qt.AlignmentFlag
LEFT, RIGHT, CENTRE = (
    side | Align.AlignAbsolute | Align.AlignVCenter for side in (Align.AlignLeft, Align.AlignRight, Align.AlignHCenter)
)
_WRAP = int(Qt.TextFlag.TextWordWrap)


@cache
def font(size: float, bold: bool = False) -> QFont:
    result = QFont(FONTS)
    result.setPixelSize(round(size * FINE))
    result.setBold(bold)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return result


def text_width(text: str, size: float, bold: bool = False) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text) / FINE


def _wrapping(text: str, width: float, size: float, bold: bool) -> int:
    """A word too long for the line, such as a checksum, is broken rather than clipped."""
    return (
        int(Qt.TextFlag.TextWrapAnywhere)
        if text_width(max(text.split() or [""], key=len), size, bold) > width + 0.5
        else _WRAP
    )


def text_height(text: str, width: float, size: float, bold: bool = False) -> float:
    return (
        QFontMetricsF(font(size, bold))
        .boundingRect(QRectF(0, 0, width * FINE, 1e7), _wrapping(text, width, size, bold), text or " ")
        .height()
        / FINE
    )


def elided(text: str, width: float, size: float, bold: bool = False) -> str:
    return QFontMetricsF(font(size, bold)).elidedText(text, Qt.TextElideMode.ElideRight, width * FINE + 2)


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    size: float,
    align: Align = LEFT,
    colour: str = INK,
    bold: bool = False,
    wrap: bool = False,
) -> None:
    painter.save()
    painter.scale(1 / FINE, 1 / FINE)
    painter.setFont(font(size, bold))
    painter.setPen(QColor(colour))
    flags = int(align) | int(Qt.TextFlag.TextDontClip) | (_wrapping(text, box.width(), size, bold) if wrap else 0)
    painter.drawText(QRectF(box.topLeft() * FINE, box.size() * FINE), flags, text)
    painter.restore()


def line_pen(colour: str, width: float, dash: int = 0) -> QPen:
    pen = QPen(QColor(colour), width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin)
    if pattern := DASHES[dash % len(DASHES)]:
        pen.setDashPattern(list(pattern))
    return pen


def draw_marks(painter: QPainter, series: Series, points: list[QPointF], colour: str, size: float) -> None:
    painter.setPen(
        line_pen(colour, size / (2.2 if series.style == "crosses" else 3.6))
        if series.style in ("crosses", "censor")
        else Qt.PenStyle.NoPen
    )
    painter.setBrush(QColor(colour))
    for point in points:
        if series.style == "points":
            painter.drawEllipse(point, size * 0.7, size * 0.7)
        elif series.style == "squares":
            painter.drawRect(QRectF(point.x() - size, point.y() - size, 2 * size, 2 * size))
        else:
            for reach in (
                (QPointF(0, size * 1.2),) if series.style == "censor" else (QPointF(size, size), QPointF(size, -size))
            ):
                painter.drawLine(QLineF(point - reach, point + reach))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_key(painter: QPainter, series: Series, left: QPointF, length: float, colour: str, width: float) -> None:
    """The sample of a series in a legend."""
    if series.style in ("line", "steps", "guide"):
        painter.setPen(line_pen(colour, width / 2 if series.style == "guide" else width, series.dash))
        painter.drawLine(left, left + QPointF(length, 0))
    else:
        draw_marks(painter, series, [left + QPointF(length - 3 * width, 0)], colour, 2 * width)


@contextmanager
def painting(device: QPaintDevice, dpi: float) -> Iterator[QPainter]:
    if not QFontDatabase.families():
        raise InputError(
            "No fonts are installed, so no text can be drawn. Install some, such as the package fonts-dejavu-core."
        )
    painter = QPainter()
    if not painter.begin(device):
        raise OSError("the file could not be opened for drawing")
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
        painter.scale(dpi / 72, dpi / 72)
        yield painter
    finally:
        painter.end()
