"""Finds the letters that no installed font can draw."""

from collections.abc import Iterable
from functools import cache

from PySide6.QtGui import QTextLayout

from engine.core.words import listed, quoted
from gui.drawing.pen import font


@cache
def _is_drawable(letter: str) -> bool:
    """Laid out for real, since only that brings in the fonts that the system falls back on."""
    layout = QTextLayout(letter, font(10))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(0 not in run.glyphIndexes() for run in layout.glyphRuns())  # glyph 0 is the empty box


def font_warnings(texts: Iterable[str]) -> list[str]:
    lacking = [
        text
        for text in dict.fromkeys(texts)
        if not text.isascii() and not all(_is_drawable(letter) for letter in text if letter.isprintable())
    ]
    if not lacking:
        return []
    return [
        f"No font on this computer has all the letters of {listed(map(quoted, lacking), 3)}, so they are drawn as "
        "empty boxes. Install a font for that language, or give a label in other letters."
    ]
