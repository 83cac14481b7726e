"""Surveys an .xlsx sheet's XML. It searches the bytes, since parsing them would take longer than reading the sheet."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from string import ascii_uppercase, digits

from engine.reading.formats.sheet import MAX_WORKBOOK_CELLS, TooLarge, check_extent, raised
from engine.reading.formats.survey import Calculated, Survey
from engine.table.cells import UNCALCULATED

LONGEST_ROW_BYTES = 50_000_000


@dataclass
class XmlSurvey(Survey):
    rows: int = 0  # how far the filled cells reach
    columns: int = 0
    raised_text: bool = False
    lost_marks: bool = False  # a cell to be marked did not give its address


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
_FORMULA_WITH_VALUE = _pattern(r"""
    r="([A-Z]{1,7})(\d{1,10})" [^>/]*+ >
    \s* <~f\b (?: [^>]*/> | [^>]*> [^<]* </~f> )
    \s* <~v> ([^<]+)
""")
_MERGE = _pattern(r'<~mergeCell\s+ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_RAISED_RUN = _pattern(r"""
    (?P<opening> <~vertAlign\s+val="superscript"\s*/> (?:\s*<[^<>]*/>)*+ \s*</~rPr> \s*<~t\b[^<>/]*> )
    (?P<text> [^<]* )
""")


def whole_rows(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """The XML again, in pieces that end between rows."""
    rest = b""
    for block in blocks:
        done, mark, rest = (rest + block).rpartition(b"row>")
        if len(rest) > LONGEST_ROW_BYTES:
            raise TooLarge("one of its rows is too large to read. Save the sheet as CSV.")
        yield done + mark
    yield rest


def _holds(xml: bytes, word: bytes) -> bool:
    """A sheet of numbers lacks most letters, and one byte is sought far faster than several."""
    return all(letter in xml for letter in word) and word in xml


def has_raised_text(xml: bytes) -> bool:
    return _holds(xml, b"superscript") and _RAISED_RUN.search(xml) is not None


def with_raised_text_marked(xml: bytes) -> bytes:
    """Libraries join a cell's runs of text, which would make 121 of 12 and a footnote mark."""
    return _RAISED_RUN.sub(lambda run: run["opening"] + raised(run["text"].decode(errors="replace")).encode(), xml)


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - ord("A") + 1
    return index - 1


def _outermost_cells(xml: bytes, known_columns: int) -> list[bytes]:
    """Addresses of filled cells, among them the farthest. Rows come in order, so the last few usually do."""
    last_few = _FILLED_CELL.findall(xml[-2000:])
    if last_few and 0 < known_columns < len(ascii_uppercase) and not _holds(xml, b"r='"):
        row_digits = len(last_few[-1].lstrip(ascii_uppercase.encode()))
        further_right = f"[{ascii_uppercase[known_columns]}-Z]|[A-Z][A-Z]"
        far_below = rf"[A-Z]\d{{{row_digits + 1}}}"
        if not re.search(f' r="(?:{further_right}|{far_below})'.encode(), xml):
            return last_few
    return _FILLED_CELL.findall(xml)


def _extend(survey: XmlSurvey, addresses: list[bytes]) -> None:
    joined = b" ".join(addresses)
    letters = set(joined.translate(None, digits.encode()).split())
    row_numbers = set(joined.translate(None, ascii_uppercase.encode()).split())
    survey.rows = max(survey.rows, *map(int, row_numbers))
    survey.columns = max(survey.columns, max(map(_column_index, letters)) + 1)
    farthest = max(addresses, key=lambda address: (len(address), address))
    check_extent(survey.rows, survey.columns, survey.sheet, farthest.decode())


def _cell_tag(xml: bytes, inside: int) -> bytes:
    """The opening tag of the cell that holds this position."""
    start = xml.rfind(b"<", 0, inside)
    while start > 0 and not _CELL_START.match(xml, start):
        start = xml.rfind(b"<", 0, start)
    return xml[start : xml.find(b">", start)]


def _mark(survey: XmlSurvey, tag: bytes, text: str) -> None:
    if address := _ADDRESS.search(tag):
        survey.mark(int(address["row"]) - 1, _column_index(address["letters"]), text)
    else:
        survey.lost_marks = True


def _find_errors(survey: XmlSurvey, xml: bytes) -> None:
    if _holds(xml, b'"e"') or _holds(xml, b"'e'"):
        for match in _ERROR_CELL.finditer(xml):
            _mark(survey, _cell_tag(xml, match.start()), (match["error"] or b"#ERROR!").decode(errors="replace"))


def _find_formulas(survey: XmlSurvey, xml: bytes) -> None:
    if not _holds(xml, b"<f") and not _holds(xml, b":f"):
        return
    for match in _FORMULA_WITHOUT_VALUE.finditer(xml):
        tag = _cell_tag(xml, match.start())
        if b't="str"' not in tag:  # that is a formula whose result is empty text
            _mark(survey, tag, UNCALCULATED)
    if survey.calculated is not Calculated.YES:
        for letters, row, value in _FORMULA_WITH_VALUE.findall(xml):
            survey.formula(int(row) - 1, _column_index(letters), is_zero=value in (b"0", b"0.0"))


def survey_xml(blocks: Iterable[bytes], sheet: str, calculated: Calculated) -> XmlSurvey:
    survey, tags_without_address = XmlSurvey(sheet, calculated), 0
    for xml in whole_rows(blocks):
        if addresses := _outermost_cells(xml, survey.columns):
            _extend(survey, addresses)
        else:
            tags_without_address += xml.count(b"c>")
        if tags_without_address > 2 * MAX_WORKBOOK_CELLS:  # a cell opens and closes
            raise TooLarge(f"it has over {MAX_WORKBOOK_CELLS:,} cells. Copy the columns that you need to a new file.")
        _find_errors(survey, xml)
        _find_formulas(survey, xml)
        if _holds(xml, b"mergeCell"):
            survey.merges += [
                (int(first) - 1, int(last) - 1, _column_index(letters)) for letters, first, last in _MERGE.findall(xml)
            ]
        survey.raised_text |= has_raised_text(xml)
        if _holds(xml, b"hidden="):
            survey.hidden_rows += len(_HIDDEN_ROW.findall(xml))
    return survey
