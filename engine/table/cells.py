"""Spelling that every kind of cell shares: digits, spaces, case, and the words for missing."""

import re
import unicodedata

from engine.table.column import Cell, cell_text

_PLAIN = {
    **{start + digit: str(digit) for start in (0x660, 0x6F0) for digit in range(10)},  # Arabic-Indic and Persian digits
    **dict.fromkeys(
        (0x200B, 0x200E, 0x200F, 0x61C, 0xFEFF, 0xAD, 0x640, *range(0x202A, 0x202F), *range(0x2066, 0x206A))
    ),
    **dict.fromkeys((0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212), "-"),
    0x2019: "'",
}
_ARABIC_LETTERS = str.maketrans("أإآىة", "ااايه")

_EMPTY_WORDS = frozenset(
    (
        "",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "n/k",
        "nan",
        "null",
        "<na>",
        "missing",
        "?",
        "??",
        "؟",
        ".",
        "..",
        "...",
        "-",
        "--",
        "---",
    )
)
# These may be real categories, so they mean missing only where a number, date or status belongs.
_UNKNOWN_WORDS = frozenset(
    (
        "none",
        "nil",
        "unknown",
        "unk",
        "nk",
        "nd",
        "n.d.",
        "not known",
        "not available",
        "not recorded",
        "غير معروف",
        "لا يوجد",
    )
)
_ERROR = re.compile(r"#(?:div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|error!?|#+)|err:\d+")
UNCALCULATED = "=(formula with no stored value)"


def tidy(cell: Cell) -> str:
    """The text with ordinary digits and single spaces, and no invisible marks."""
    text = cell_text(cell)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    return " ".join(text.split())


def fold(cell: Cell) -> str:
    """Equal for cells that differ only in case, spaces or the script of their digits."""
    return tidy(cell).casefold()


def bare(cell: Cell) -> str:
    """Folded, and without accents: for matching against known words."""
    text = fold(cell)
    if text.isascii():
        return text
    return "".join(
        letter
        for letter in unicodedata.normalize("NFD", text.translate(_ARABIC_LETTERS))
        if not unicodedata.combining(letter)
    )


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell == UNCALCULATED or _ERROR.fullmatch(cell.lower()) is not None)


def is_empty(cell: Cell) -> bool:
    return fold(cell) in _EMPTY_WORDS


def is_missing(cell: Cell) -> bool:
    return is_empty(cell) or fold(cell) in _UNKNOWN_WORDS


def has_no_value(cell: Cell) -> bool:
    return is_missing(cell) or is_error(cell)


def natural_key(label: str) -> tuple[object, ...]:
    """Sorts 2 before 10, whether alone or inside a name."""
    text = fold(label)
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return ("", float(text), "")
    return tuple(float(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+(?:\.\d+)?)", text)))
