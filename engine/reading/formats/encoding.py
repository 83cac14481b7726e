"""Which encoding a text file has."""

import codecs
import re
from functools import partial
from itertools import islice

from engine.core.errors import InputError
from engine.core.words import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

CODE_PAGES = {
    "cp1252": "Western",
    "cp1256": "Arabic",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp874": "Thai",
    "gb18030": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# chardet tells scripts apart well, but on a few words it confuses Latin alphabets. Their commonest letters do better.
_LATIN_LETTERS = {
    "cp1252": "éèêàçüöäßñóíáúãõåøæôîïÉÜÖÄ°µ±²–—’“”€£\xa0",
    "cp1250": "áéíóúčěřšžýůąęłńśżźćőűăşţ",
    "cp1254": "çğıöşüİÖÜÇŞ",
}
_OTHER_ALPHABETS = ("cp1256", "cp1251", "cp1253", "cp1255", "cp874")
# A page that names the first was nearly always written in the second, which extends it.
_AS_WINDOWS_WRITES = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "big5": "cp950",
    "big5hkscs": "cp950",
    "shift_jis": "cp932",
    "shift_jis_2004": "cp932",
    "euc_kr": "cp949",
}
_DECLARATION = re.compile(rb"""<(?:\?xml\b[^>]*?\bencoding|meta\b[^>]*?\bcharset)\s*=\s*["']?([\w.:-]+)""", re.I)
_WORDS_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}+(?:[\x80-\xff][\x40-\x7e]*+ ?)++")
MOST_WORDS_EXAMINED = 5000


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# For the bytes that a guessed encoding leaves undefined, which Windows programs pass too.
LENIENT = "survival-workbench-western"
codecs.register_error(LENIENT, _as_western)


def _decodes(data: bytes, encoding: str) -> bool:
    decoder, view = codecs.getincrementaldecoder(encoding)(), memoryview(data)
    try:
        for start in range(0, len(data), 1 << 20):
            decoder.decode(view[start : start + (1 << 20)])
        decoder.decode(b"", final=True)
    except UnicodeError:
        return False
    return True


def _text_codec(name: str) -> str | None:
    try:
        b"\0\0\0\0".decode(name)
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name


def _declared(data: bytes) -> str | None:
    """What a web page or an XML file says of itself, if its bytes bear that out."""
    found = _DECLARATION.search(data, 0, 20_000) if data[:1000].lstrip().startswith(b"<") else None
    name = found[1].decode().lower().removeprefix("x-").replace("windows-", "cp") if found else ""
    codec = _text_codec(name)
    if codec is None or b"<a>".decode(codec, "replace") != "<a>":  # such as UTF-16, in which it could not be read
        return None
    codec = _AS_WINDOWS_WRITES.get(codec, codec)
    return codec if _decodes(data, codec) else None


def _fits_latin(sample: bytes, page: str) -> int:
    return sum(letter in _LATIN_LETTERS[page] for letter in sample.decode(page, "replace"))


def _foreign_words(data: bytes) -> list[bytes]:
    """Those with letters beyond ASCII, which a table's numbers would drown."""
    return [found[0] for found in islice(_WORDS_BEYOND_ASCII.finditer(data), MOST_WORDS_EXAMINED)]


def _may_be_korean(sample: bytes) -> bool:
    """Chinese is often valid as Korean too, but then comes out with many ideographs and rare syllables."""
    letters = [letter for letter in sample.decode("euc_kr", "replace") if not letter.isascii()]
    return sum("\u3000" <= letter < "\u3400" or "가" <= letter <= "힣" for letter in letters) > 0.9 * len(letters)


def _code_page(words: list[bytes]) -> str:
    sample = b" ".join(dict.fromkeys(words))
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    # Latin alphabets put a few accents among plain letters; other scripts fill whole words.
    whole_words = sum(run for run in runs if run > 2) > sum(runs) / 2
    latin = max(_LATIN_LETTERS, key=partial(_fits_latin, sample))
    if not whole_words and _fits_latin(sample, latin) >= 0.6 * sum(runs):
        return latin

    import chardet

    ruled_out = [] if _may_be_korean(sample) else ["cp949"]
    if whole_words:
        ruled_out += _LATIN_LETTERS
    elif len(re.findall(rb"[A-Za-z]", sample)) > sum(runs):
        ruled_out += _OTHER_ALPHABETS
    pages = [page for page in CODE_PAGES if page not in ruled_out]
    guess = chardet.detect(sample, include_encodings=pages, compat_names=False, no_match_encoding=pages[0])["encoding"]
    page = _AS_WINDOWS_WRITES.get(guess or "", guess)
    return page if page in CODE_PAGES and page not in _LATIN_LETTERS else latin


def detect_encoding(data: bytes, given: str = "") -> tuple[str, str]:
    """The encoding, and a note where it is a guess."""
    if given:
        if (codec := _text_codec(given)) is None:
            raise InputError(f"{quoted(given)} is not a text encoding. Try utf-8, cp1252 (Western) or cp1256 (Arabic).")
        return "utf-8-sig" if codec == "utf-8" else given, ""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, ""
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > min(len(data), 4000) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be", ""
    if data.isascii() or _decodes(data, "utf-8"):  # whatever is declared, since templates outlive their encoding
        return "utf-8", ""
    if declared := _declared(data):
        return declared, ""
    words = _foreign_words(data)
    text = b" ".join(words).decode("utf-8", "replace")
    if len(re.findall("[^\x00-\x7f]", text)) >= 4 * text.count("\ufffd"):  # UTF-8 arises by chance far less often
        return "utf-8", "The text is UTF-8, but for a few bytes that were read as Western characters."
    page = _code_page(words)
    note = f"The text was read in the {CODE_PAGES[page]} Windows encoding ({page})."
    return page, f"{note} If names look garbled, choose another encoding."
