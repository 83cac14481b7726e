"""Which encoding a text file has."""

import codecs
import re

from engine.core.errors import InputError
from engine.core.words import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Each code page with the commonest letters of its script. General detectors need more
# text than the few headers and labels that a table of numbers holds.
CODE_PAGES = {
    "cp1252": ("Western", "éèêàçüöäßñóíáúãõåøæôîïÉÜÖÄ°µ±²–—’“”€£\xa0"),
    "cp1256": ("Arabic", "اليمونهرتبةعدسفحكقجأىثذ"),
    "cp1251": ("Cyrillic", "оеаинтсрвлкмдпуяыжг"),
    "cp1250": ("Central European", "áéíóúčěřšžýůąęłńśżźćőűăşţ"),
    "cp1254": ("Turkish", "çğıöşüİÖÜÇŞ"),
    "cp1253": ("Greek", "αοιετσνηυρπκμλςάέίό"),
}
_OTHER_SCRIPTS = ("cp1256", "cp1251", "cp1253")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# For the bytes that a guessed encoding leaves undefined, which Windows programs pass too.
LENIENT = "survival-workbench-western"
codecs.register_error(LENIENT, _as_western)


def _is_utf8(data: bytes) -> bool:
    decoder, view = codecs.getincrementaldecoder("utf-8")(), memoryview(data)
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(view[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    runs = {match.group() for _, match in zip(range(5000), re.finditer(rb"[\x80-\xff]+", data), strict=False)}
    sample = b"".join(sorted(runs))
    # Latin alphabets put a few accents among plain letters; other scripts fill whole words.
    whole_words = sum(len(run) for run in runs if len(run) > 2) > len(sample) / 2
    pages = [page for page in CODE_PAGES if (page in _OTHER_SCRIPTS) == whole_words]
    return max(pages, key=lambda page: sum(letter in CODE_PAGES[page][1] for letter in sample.decode(page, "replace")))


def detect_encoding(data: bytes, given: str = "") -> tuple[str, str]:
    """The encoding, and a note where it is a guess."""
    if given:
        try:
            b"\0\0\0\0".decode(given)
        except (LookupError, ValueError):
            raise InputError(
                f"{quoted(given)} is not a text encoding. Try utf-8, cp1252 (Western) or cp1256 (Arabic)."
            ) from None
        return "utf-8-sig" if codecs.lookup(given).name == "utf-8" else given, ""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, ""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > min(len(data), 4000) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be", ""
    if _is_utf8(data):
        return "utf-8", ""
    text = data[: 1 << 22].decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", text)) >= 4 * text.count("\ufffd"):  # UTF-8 arises by chance far less often
        return "utf-8", "The text is UTF-8, but for a few bytes that were read as Western characters."
    page = _code_page(data)
    return (
        page,
        f"The text was read in the {CODE_PAGES[page][0]} Windows encoding ({page}). "
        "If names look garbled, choose another encoding.",
    )
