"""Surveys an .xlsb sheet's records. Their numbers and fields are those of Microsoft's [MS-XLSB]."""

import struct
from collections.abc import Iterable, Iterator

from engine.reading.damage import Damaged, damage
from engine.reading.formats.package import Tab
from engine.reading.formats.sheet import check_extent, with_runs_raised
from engine.reading.formats.survey import Survey, error_text

ROW, ERROR, TEXT_FORMULA, NUMBER_FORMULA, FORMULA_ERROR = 0, 3, 8, 9, 11
FILLED_CELLS = range(2, 12)
SHARED_TEXT, FONT, END_OF_CELLS, TAB, MERGE = 19, 43, 146, 156, 176
SUPERSCRIPT, HAS_RUNS = b"\x01\x00", 1
HIDDEN_ROW = 0x1000
LONGEST_RECORD = 10_000_000
_NO_TEXT = 0xFFFFFFFF
_WHOLE = struct.Struct("<I")


def _number_at(data: bytes, at: int) -> tuple[int, int]:
    """A number kept in seven bits of each byte, and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            return number, at
    raise Damaged("a record's heading runs on")


def _records(blocks: Iterable[bytes]) -> Iterator[tuple[int, bytes]]:
    """The kind and the body of each."""
    rest = b""
    for block in blocks:
        data, at = rest + block, 0
        while at + 1 < len(data):
            kind, size, start = data[at], data[at + 1], at + 2
            if kind | size >= 0x80:
                try:
                    kind, start = _number_at(data, at)
                    size, start = _number_at(data, start)
                except IndexError:  # it goes on in the next block
                    break
                if size > LONGEST_RECORD:
                    raise Damaged("a record is too long")
            if start + size > len(data):
                break
            at = start + size
            yield kind, data[start:at]
        rest = data[at:]


def _text_at(body: bytes, at: int) -> tuple[str, int]:
    (letters,) = _WHOLE.unpack_from(body, at)
    end = at + 4 + (0 if letters == _NO_TEXT else 2 * letters)
    return body[at + 4 : end].decode("utf-16-le"), end


def tabs(workbook: bytes) -> list[Tab]:
    found = []
    with damage(struct.error, UnicodeDecodeError):
        for kind, body in _records([workbook]):
            if kind == TAB:
                link_id, end = _text_at(body, 8)
                found.append(Tab(name=_text_at(body, end)[0], link_id=link_id, hidden=body[0] != 0))
    return found


def raised_fonts(styles: bytes) -> set[int]:
    fonts = [body for kind, body in _records([styles]) if kind == FONT]
    return {at for at, body in enumerate(fonts) if body[6:8] == SUPERSCRIPT}


def _seven_bits(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _seven_bits(number >> 7)


def with_raised_text_marked(strings: bytes, fonts: set[int]) -> bytes:
    """Libraries join a cell's runs of text, which would make 121 of 12 and a footnote mark."""
    marked = bytearray()
    with damage(struct.error, UnicodeError):
        for kind, body in _records([strings]):
            if kind == SHARED_TEXT and body and body[0] & HAS_RUNS:
                text, end = _text_at(body, 1)
                (count,) = _WHOLE.unpack_from(body, end)
                runs = struct.iter_unpack("<HH", body[end + 4 : end + 4 + 4 * count])
                letters = with_runs_raised(text, runs, fonts).encode("utf-16-le")
                body = b"\0" + _WHOLE.pack(len(letters) // 2) + letters
            marked += _seven_bits(kind) + _seven_bits(len(body)) + body
    return bytes(marked)


def _survey_result(survey: Survey, row: int, column: int, kind: int, body: bytes) -> None:
    if kind in (ERROR, FORMULA_ERROR):
        survey.mark(row, column, error_text(struct.unpack_from("B", body, 8)[0]))
    else:
        survey.formula(row, column, is_zero=kind == NUMBER_FORMULA and struct.unpack_from("<d", body, 8)[0] == 0)


def survey_sheet(blocks: Iterable[bytes], sheet: str) -> Survey:
    survey, row, height, width, whole = Survey(sheet), 0, 0, 0, False
    with damage(struct.error):
        for kind, body in _records(blocks):
            if kind in FILLED_CELLS:
                (column,) = _WHOLE.unpack_from(body)
                if row >= height or column >= width:
                    height, width = max(height, row + 1), max(width, column + 1)
                    check_extent(height, width, sheet)
                if kind == ERROR or kind >= TEXT_FORMULA:
                    _survey_result(survey, row, column, kind, body)
            elif kind == ROW:
                row, flags = struct.unpack_from("<I6xH", body)
                survey.hidden_rows += bool(flags & HIDDEN_ROW)
            elif kind == MERGE:
                survey.merges.append(struct.unpack_from("<III", body))
            elif kind == END_OF_CELLS:
                whole = True
    if not whole:
        raise Damaged("the cells never end")
    return survey
