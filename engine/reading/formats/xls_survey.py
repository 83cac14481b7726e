"""Surveys an .xls workbook's records. Their numbers and fields are those of Microsoft's [MS-XLS]."""

import io
import struct
from collections.abc import Iterator

from xlrd.compdoc import CompDoc

from engine.core.errors import InputError
from engine.reading.damage import PASSWORD, Damaged, damage
from engine.reading.formats.survey import Survey, error_text

BEGIN, END, LOCK, TAB = 0x809, 0x0A, 0x2F, 0x85
FORMULA, BOOLEAN_OR_ERROR, ROW, MERGES = 0x06, 0x205, 0x208, 0xE5
HIDDEN_ROW, WORKSHEET = 0x20, 0
_NOT_A_NUMBER, _ERROR_RESULT = b"\xff\xff", 2
_HEADING = struct.Struct("<HH")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and the body of each record of the section that begins here, but not those of charts within it."""
    depth = 0
    while True:
        kind, size = _HEADING.unpack_from(stream, at)
        at += _HEADING.size + size
        depth += (kind == BEGIN) - (kind == END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at - size : at]


def _survey_sheet(stream: bytes, start: int, name: str) -> Survey:
    survey = Survey(name)
    for kind, body in _records(stream, start):
        if kind == FORMULA:
            row, column, result = struct.unpack_from("<HH2x8s", body)
            if result.endswith(_NOT_A_NUMBER) and result[0] == _ERROR_RESULT:
                survey.mark(row, column, error_text(result[2]))
            else:
                survey.formula(row, column, is_zero=not any(result))
        elif kind == BOOLEAN_OR_ERROR:
            row, column, code, is_error = struct.unpack_from("<HH2xBB", body)
            if is_error:
                survey.mark(row, column, error_text(code))
        elif kind == ROW and len(body) > 12:
            survey.hidden_rows += bool(body[12] & HIDDEN_ROW)
        elif kind == MERGES:
            survey.merges += struct.iter_unpack("<HHH2x", body[2:])
    return survey


def _workbook_stream(data: bytes) -> bytes:
    """Follows the sectors only as far as the stream's size, since xlrd refuses a chain that runs on beyond it."""
    with damage():
        container = CompDoc(data, logfile=io.StringIO())
        entries = {entry.name.lower(): entry for entry in reversed(container.dirlist)}
        entry = entries.get("workbook") or entries["book"]
        if entry.tot_size < container.min_size_std_stream:
            return container.get_named_stream(entry.name) or b""
    size, sector, sectors = container.sec_size, entry.first_SID, []
    for _ in range(0, min(entry.tot_size, len(data)), size):
        if not 0 <= sector < len(container.SAT):
            break
        sectors.append(data[(sector + 1) * size : (sector + 2) * size])
        sector = container.SAT[sector]
    return b"".join(sectors)


def survey_workbook(data: bytes, names: list[str]) -> list[Survey]:
    """A survey for each of the worksheets, which a library has listed."""
    stream, starts = _workbook_stream(data), []
    with damage(struct.error):
        for kind, body in _records(stream, 0):
            if kind == LOCK:
                raise InputError(PASSWORD)
            if kind == TAB:
                start, sheet_kind = struct.unpack_from("<IxB", body)
                if sheet_kind == WORKSHEET:
                    starts.append(start)
        if len(starts) != len(names):
            raise Damaged("the sheets are not those listed")
        return [_survey_sheet(stream, start, name) for start, name in zip(starts, names, strict=True)]
