"""Text and marks in points, whatever the device."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPaintDevice, QPainter, QPen, QPolygonF

from engine.core.chart import DASHES, INK, Series, Style
from engine.core.errors import InputError
from resources import FOLDER

FINE = 10  # fonts take whole pixel sizes, so text is laid out ten times larger and scaled down
FAMILY = "Liberation Sans"
Align = Qt.AlignmentFlag
LEFT, RIGHT, CENTRE = (
    side | Align.AlignAbsolute | Align.AlignVCenter for side in (Align.AlignLeft, Align.AlignRight, Align.AlignHCenter)
)

BAND_OPACITY, AREA_OPACITY = 0.12, 0.5


@dataclass(frozen=True)
class ChartStyle:
    """How a chart is inked. The default is for paper; the window brings its theme."""

    text_size: float = 9  # the largest
    paper: str = "#FFFFFF"
    grid: str = "#EBEBEB"
    muted: str = "#555555"
    tint: Callable[[str], str] = str  # turns a chart's colour into the one drawn

    @property
    def ink(self) -> str:
        return self.tint(INK)


@cache
def _load_fonts() -> None:
    QFontDatabase.families()  # the system's come first, or its own Liberation Sans would replace ours
    for name in ("LiberationSans-Regular.ttf", "LiberationSans-Bold.ttf"):
        if QFontDatabase.addApplicationFont(str(FOLDER / "fonts" / name)) < 0:
            raise InputError(f"The program's font {name} is missing or damaged. Install the program again.")


@cache
def font(size: float, bold: bool = False) -> QFont:
    _load_fonts()
    result = QFont(FAMILY)
    result.setFeature(QFont.Tag("liga"), 0)  # a joined "fl" is not found in a PDF; Arabic's required joins are "rlig"
    result.setPixelSize(max(1, round(size * FINE)))
    result.setBold(bold)
    result.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return result


@lru_cache(maxsize=20_000)
def text_width(text: str, size: float, bold: bool = False) -> float:
    return QFontMetricsF(font(size, bold)).horizontalAdvance(text) / FINE


def _wrapping(text: str, width: float, size: float, bold: bool) -> int:
    """A word too long for the line, such as a checksum, is broken rather than clipped."""
    longest = max(text_width(word, size, bold) for word in text.replace("\n", " ").split(" "))
    return int(Qt.TextFlag.TextWrapAnywhere if longest > width + 0.5 else Qt.TextFlag.TextWordWrap)


def text_height(text: str, width: float, size: float, bold: bool = False) -> float:
    room, flags = QRectF(0, 0, width * FINE, 1e7), _wrapping(text, width, size, bold)
    return QFontMetricsF(font(size, bold)).boundingRect(room, flags, text or " ").height() / FINE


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


def shade(series: Series, colour: str, bands: int = 1) -> QColor:
    """The fill of a series's band. Many bands are each lighter, so that together they hide no curve."""
    fill = QColor(colour)
    fill.setAlphaF(AREA_OPACITY if series.style == "area" else BAND_OPACITY * min(1, 3 / bands))
    return fill


def draw_marks(painter: QPainter, style: Style, points: list[QPointF], colour: str, size: float) -> None:
    stroked = {"crosses": size / 2.2, "censor": size / 4.5, "rings": size / 3.6}
    painter.setPen(line_pen(colour, stroked[style]) if style in stroked else Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if style in stroked else QColor(colour))
    for point in points:
        if style in ("points", "rings"):
            radius = size * (0.7 if style == "points" else 0.9)
            painter.drawEllipse(point, radius, radius)
        elif style == "squares":
            painter.drawRect(QRectF(point.x() - size, point.y() - size, 2 * size, 2 * size))
        elif style in ("left arrows", "right arrows"):
            ahead, side = QPointF(size if style == "right arrows" else -size, 0), QPointF(0, 0.9 * size)
            painter.drawPolygon(QPolygonF([point + ahead, point - ahead + side, point - ahead - side]))
        else:
            reaches = [QPointF(0, 0.8 * size)] if style == "censor" else [QPointF(size, size), QPointF(size, -size)]
            painter.drawLines([QLineF(point - reach, point + reach) for reach in reaches])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_key(painter: QPainter, series: Series, left: QPointF, length: float, colour: str, width: float) -> None:
    """The sample of a series in a legend."""
    if series.style == "area":
        painter.fillRect(QRectF(left.x(), left.y() - 3 * width, length, 6 * width), shade(series, colour))
    elif series.is_line:
        painter.setPen(line_pen(colour, width / 2 if series.style == "guide" else width, series.dash))
        painter.drawLine(left, left + QPointF(length, 0))
    else:
        draw_marks(painter, series.style, [left + QPointF(length - 3 * width, 0)], colour, 2 * width)


@contextmanager
def painting(device: QPaintDevice, dpi: float) -> Iterator[QPainter]:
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
