"""Surveys an .xlsx sheet's XML. It searches the bytes, since parsing them would take longer than reading the sheet."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from string import ascii_uppercase, digits

from engine.core.progress import Progress
from engine.reading.formats.sheet import MAX_WORKBOOK_CELLS, TooLarge, check_extent
from engine.reading.formats.survey import Survey
from engine.table.cells import UNCALCULATED

LONGEST_ROW_BYTES = 50_000_000


def _pattern(text: str) -> re.Pattern[bytes]:
    """In `text`, ~ stands for any namespace prefix or none, and " for either quotation mark."""
    return re.compile(text.replace("~", r"(?:\w+:)?").replace('"', "[\"']").encode(), re.VERBOSE)


_CELL_START = _pattern(r"<~c\s")
_ADDRESS = _pattern(r'r="(?P<letters>[A-Z]{1,7})(?P<row>\d{1,10})"')
_HIDDEN_ROW = _pattern(r'<~row\s [^>]* hidden="(?:1|true)')
_FILLED_CELL = _pattern(r"""
    r="([A-Z]{1,7}\d{1,10})"
    [^>/]*+ > (?!\s*</)                         # the tag neither closes itself nor is closed at once
""")
_ERROR_CELL = _pattern(r"""
    t="e" [^>/]* >
    (?: \s* <~f\b[^>]*> (?:[^<]*</~f>)? )?      # its formula
    \s* (?: <~v> (?P<error>[^<]*) )?
""")
_FORMULA_WITHOUT_VALUE = _pattern(r"""
    (?: f> | f\s[^<>]*/> | f/> )                # the end of a formula
    \s* (?: <~v\s*/> | <~v></~v> )?
    \s* </~c>
""")


def whole_rows(archive: zipfile.ZipFile, part: str, progress: Progress) -> Iterator[bytes]:
    """Pieces of the XML that end between rows."""
    size, rest = archive.getinfo(part).file_size, b""
    with archive.open(part) as stream:
        while block := stream.read(1 << 20):
            progress(stream.tell() / size, "")
            done, mark, rest = (rest + block).rpartition(b"row>")
            if len(rest) > LONGEST_ROW_BYTES:
                raise TooLarge("one of its rows is too large to read. Save the sheet as CSV.")
            yield done + mark
    yield rest


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _outermost_cells(xml: bytes, known_columns: int) -> list[bytes]:
    """Addresses of filled cells, among them the farthest. Rows come in order, so the last few usually do."""
    last_few = _FILLED_CELL.findall(xml[-2000:])
    if last_few and 0 < known_columns < len(ascii_uppercase) and b"r='" not in xml:
        row_digits = len(last_few[-1].lstrip(ascii_uppercase.encode()))
        further_right = f"[{ascii_uppercase[known_columns]}-Z]|[A-Z][A-Z]"
        far_below = rf"[A-Z]\d{{{row_digits + 1}}}"
        if not re.search(f' r="(?:{further_right}|{far_below})'.encode(), xml):
            return last_few
    return _FILLED_CELL.findall(xml)


def _extend(survey: Survey, addresses: list[bytes], sheet: str) -> None:
    joined = b" ".join(addresses)
    letters = set(joined.translate(None, digits.encode()).split())
    row_numbers = set(joined.translate(None, ascii_uppercase.encode()).split())
    survey.rows = max(survey.rows, *map(int, row_numbers))
    survey.columns = max(survey.columns, max(map(_column_index, letters)) + 1)
    farthest = max(addresses, key=lambda address: (len(address), address))
    check_extent(survey.rows, survey.columns, MAX_WORKBOOK_CELLS, sheet, farthest.decode())


def _cell_tag(xml: bytes, inside: int) -> bytes:
    """The opening tag of the cell that holds this position."""
    start = xml.rfind(b"<", 0, inside)
    while start > 0 and not _CELL_START.match(xml, start):
        start = xml.rfind(b"<", 0, start)
    return xml[start : xml.find(b">", start)]


def _mark(survey: Survey, tag: bytes, text: str) -> None:
    if address := _ADDRESS.search(tag):
        survey.mark(int(address["row"]) - 1, _column_index(address["letters"]), text)


def _find_errors(survey: Survey, xml: bytes) -> None:
    if b'"e"' in xml or b"'e'" in xml:
        for match in _ERROR_CELL.finditer(xml):
            _mark(survey, _cell_tag(xml, match.start()), (match["error"] or b"#ERROR!").decode(errors="replace"))


def _find_formulas(survey: Survey, xml: bytes) -> None:
    if b"<f" in xml or b":f" in xml:
        for match in _FORMULA_WITHOUT_VALUE.finditer(xml):
            tag = _cell_tag(xml, match.start())
            if b't="str"' not in tag:  # that is a formula whose result is empty text
                _mark(survey, tag, UNCALCULATED)


def survey_xml(pieces: Iterable[bytes], sheet: str) -> Survey:
    survey, tags_without_address = Survey(), 0
    for xml in pieces:
        if addresses := _outermost_cells(xml, survey.columns):
            _extend(survey, addresses, sheet)
        else:
            tags_without_address += xml.count(b"c>")
        if tags_without_address > 2 * MAX_WORKBOOK_CELLS:  # a cell opens and closes
            raise TooLarge(f"it has over {MAX_WORKBOOK_CELLS:,} cells. Copy the columns that you need to a new file.")
        _find_errors(survey, xml)
        _find_formulas(survey, xml)
        if b"hidden=" in xml:
            survey.hidden_rows += len(_HIDDEN_ROW.findall(xml))
    return survey
