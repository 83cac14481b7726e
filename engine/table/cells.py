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


def _phrases(text: str) -> frozenset[str]:
    return frozenset(phrase.strip() for phrase in text.split("|"))


# These stand for an empty cell.
_BLANKS = _phrases(
    r"| na | n/a | n.a. | n.a | n/k | nan | nat | null | \n | missing | ? | ?? | ؟ | . | .. | ... | - | -- | --- | '--"
    "| blank(s) | not applicable"
)
# So do these, but they add that there was something to record.
_UNRECORDED = _phrases(
    "not available | not recorded | not reported | not stated | not specified | not documented | not collected"
    "| not provided | no data | no information"
)
# These may be real categories, so they mean missing only where a number, date or status belongs.
_UNKNOWN = _phrases("none | nil | unknown | unk | nk | nd | n.d. | not known | غير معروف | لا يوجد")
# Registries put their own words in brackets, to tell them from data.
_BRACKETED_BLANKS = _BLANKS | _phrases("blank | blanks | empty")
_BRACKETED_UNRECORDED = _UNRECORDED | _phrases("unknown | not evaluated | discrepancy | pending | redacted")
_BRACKETED = re.compile(r"[\[(<] ?(.*?) ?[\])>]")
_FOOTNOTE_MARK = re.compile(r"(?<=\d)([¹²³\u2070-\u2089]+)")
_ERROR = re.compile(r"#(?:div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|error!?|#+)|err:\d+")
UNCALCULATED = "=(formula with no stored value)"


def tidy(cell: Cell) -> str:
    """The text with ordinary digits and single spaces, and no invisible marks."""
    text = cell_text(cell)
    if not text.isascii():
        # A raised or lowered mark after a number stays as it is: 12¹ is not 121.
        pieces = _FOOTNOTE_MARK.split(text)
        pieces[::2] = (unicodedata.normalize("NFKC", piece).translate(_PLAIN) for piece in pieces[::2])
        text = "".join(pieces)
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


def _is_among(cell: Cell, plain: frozenset[str], in_brackets: frozenset[str]) -> bool:
    text = fold(cell)
    bracketed = _BRACKETED.fullmatch(text)
    return bracketed[1] in in_brackets if bracketed else text in plain


def is_blank(cell: Cell) -> bool:
    """Empty, or a sign for empty. In a column of death dates this means no death, as "not recorded" does not."""
    return _is_among(cell, _BLANKS, _BRACKETED_BLANKS)


def is_empty(cell: Cell) -> bool:
    """Whether the cell holds no value of any kind, and so is never a group."""
    return is_blank(cell) or _is_among(cell, _UNRECORDED, _BRACKETED_UNRECORDED)


def is_missing(cell: Cell) -> bool:
    return is_empty(cell) or fold(cell) in _UNKNOWN


def has_no_value(cell: Cell) -> bool:
    return is_missing(cell) or is_error(cell)


def natural_key(label: str) -> tuple[object, ...]:
    """Sorts 2 before 10, whether alone or inside a name."""
    text = fold(label)
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return ("", float(text), "")
    return tuple(float(part) if index % 2 else part for index, part in enumerate(re.split(r"(\d+(?:\.\d+)?)", text)))
