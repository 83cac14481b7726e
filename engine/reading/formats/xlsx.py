"""Excel workbooks (.xlsx, .xlsm).

Calamine reads the cells quickly, but shows errors and uncalculated formulas as blanks and
lays a sheet out as one rectangle in memory. So a first pass over the raw XML finds those
cells, and the sheet's extent.
"""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain, repeat
from string import ascii_uppercase, digits
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from engine.core.progress import Progress, portion
from engine.core.words import counted, was_or_were
from engine.reading.formats.sheet import (
    MAX_WORKBOOK_CELLS,
    Sheet,
    SheetEntry,
    TooLarge,
    build_columns,
    check_extent,
    check_packing,
    row_ticker,
)
from engine.table.cells import UNCALCULATED

_ADDRESS = rb"""r=["']([A-Z]{1,7})(\d{1,10})["']"""
_FILLED = re.compile(rb"""r=["']([A-Z]{1,7}\d{1,10})["'][^>/]*+>(?!\s*</)""")
_ANY_ADDRESS = re.compile(_ADDRESS)
_CELL_START = re.compile(rb"<(?:\w+:)?c\s")
_ERROR = re.compile(
    rb"""t=["']e["'][^>/]*>(?:\s*<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*(?:<(?:\w+:)?v>([^<]*))?"""
)
_NO_VALUE = re.compile(rb"(?:f>|f\s[^<>]*/>|f/>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</(?:\w+:)?c>")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row\s[^>]*hidden=["'](?:1|true)""")
_SHARED_COUNT = re.compile(rb"""uniqueCount=["'](\d+)""")


def _column_index(letters: bytes) -> int:
    index = 0
    for letter in letters:
        index = index * 26 + letter - 64
    return index - 1


def _chunks(archive: zipfile.ZipFile, part: str, progress: Progress) -> Iterator[bytes]:
    """Pieces of the XML that end between rows."""
    size, rest = archive.getinfo(part).file_size, b""
    with archive.open(part) as stream:
        while block := stream.read(1 << 20):
            progress(stream.tell() / size, "")
            done, mark, rest = (rest + block).rpartition(b"row>")
            if len(rest) > 50_000_000:
                raise TooLarge("one of its rows is too large to read. Save the sheet as CSV.")
            yield done + mark
    yield rest


class _Survey:
    def __init__(self, name: str) -> None:
        self.name = name
        self.rows = self.columns = self.hidden_rows = self.unaddressed = 0
        self.special: dict[int, dict[int, str]] = defaultdict(dict)  # by column, then row

    def _outermost(self, xml: bytes) -> list[bytes]:
        """Filled cells that include the farthest. Rows come in order, so the last few usually do."""
        last = _FILLED.findall(xml[-2000:])
        if not (last and 0 < self.columns < 26):
            return _FILLED.findall(xml)
        places = len(last[-1].lstrip(ascii_uppercase.encode()))
        beyond = f' r="(?:[{ascii_uppercase[self.columns]}-Z]|[A-Z][A-Z]|[A-Z]\\d{{{places + 1}}})'
        return _FILLED.findall(xml) if re.search(beyond.encode(), xml) or b"r='" in xml else last

    def read(self, xml: bytes) -> None:
        if cells := self._outermost(xml):
            joined = b" ".join(cells)
            letters, numbers = (
                set(joined.translate(None, dropped.encode()).split()) for dropped in (digits, ascii_uppercase)
            )
            self.rows = max(self.rows, *map(int, numbers))
            self.columns = max(self.columns, max(map(_column_index, letters)) + 1)
            try:
                check_extent(self.rows, self.columns, MAX_WORKBOOK_CELLS, self.name)
            except TooLarge:  # again, with a cell that is really filled
                farthest = max(cells, key=lambda cell: (len(cell), cell)).decode()
                check_extent(self.rows, self.columns, MAX_WORKBOOK_CELLS, self.name, farthest)
        else:
            self.unaddressed += xml.count(b"c>")
            if self.unaddressed > 2 * MAX_WORKBOOK_CELLS:  # counts opening and closing tags
                raise TooLarge(
                    f"it has over {MAX_WORKBOOK_CELLS:,} cells. Copy the columns that you need to a new file."
                )
        if b'"e"' in xml or b"'e'" in xml:
            for match in _ERROR.finditer(xml):
                self._mark(xml, match.start(), (match.group(1) or b"#ERROR!").decode(errors="replace"))
        if b"<f" in xml or b":f" in xml:
            for match in _NO_VALUE.finditer(xml):
                self._mark(xml, match.start(), UNCALCULATED)
        if b"hidden=" in xml:
            self.hidden_rows += len(_HIDDEN_ROW.findall(xml))

    def _mark(self, xml: bytes, position: int, text: str) -> None:
        start = xml.rfind(b"<", 0, position)
        while start > 0 and not _CELL_START.match(xml, start):
            start = xml.rfind(b"<", 0, start)
        tag = xml[start : xml.find(b">", start)]
        # A formula whose result is empty text is calculated, and blank.
        if (address := _ANY_ADDRESS.search(tag)) and not (text == UNCALCULATED and b't="str"' in tag):
            self.special[_column_index(address.group(1))][int(address.group(2)) - 1] = text


def _load(data: bytes, archive: zipfile.ZipFile, name: str, part: str, progress: Progress) -> Sheet:
    survey = _Survey(name)
    for xml in _chunks(archive, part, portion(progress, 0, 2)):
        survey.read(xml)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        sheet = workbook.get_sheet_by_name(name)
    if sheet.start is None or sheet.end is None:
        return Sheet(())
    # Calamine's rows start at the top of the sheet, but at its first filled column.
    margin: list[Any] = [""] * sheet.start[1]
    rows = chain(
        (margin + row for row in sheet.iter_rows()) if margin else sheet.iter_rows(),
        repeat([""] * survey.columns, max(1, survey.rows - sheet.end[0])),
    )
    columns = list(build_columns(rows, 2 * MAX_WORKBOOK_CELLS, row_ticker(portion(progress, 1, 2), sheet.end[0]), name))
    for index, cells in survey.special.items():
        columns[index] = columns[index].with_cells(list(cells), list(cells.values()))
    notes = (
        f"{counted(survey.hidden_rows, 'row')} hidden or filtered out in Excel "
        f"{was_or_were(survey.hidden_rows)} read too.",
    )
    merges = ((first[0], last[0], first[1]) for first, last in sheet.merged_cell_ranges or ())
    return Sheet(tuple(columns), notes=notes if survey.hidden_rows else ()).with_merges(merges)


def xlsx_sheets(data: bytes, archive: zipfile.ZipFile, progress: Progress) -> list[SheetEntry]:
    check_packing(archive, lambda part: "worksheets/" in part or "media/" in part)
    parts = {name.lower(): name for name in archive.namelist()}
    if strings := parts.get("xl/sharedstrings.xml"):
        with archive.open(strings) as stream:
            claimed = _SHARED_COUNT.search(stream.read(2000))
        if claimed and int(claimed.group(1)) > MAX_WORKBOOK_CELLS:  # calamine reserves memory for them all
            raise TooLarge("it claims more text than can be read. Save the sheet that you need as CSV.")
    targets = {
        link.get("Id"): link.get("Target", "")
        for link in ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    }
    entries = []
    for sheet in ElementTree.fromstring(archive.read(parts["xl/workbook.xml"])).iterfind(".//{*}sheets/{*}sheet"):
        target = targets[next(value for key, value in sheet.attrib.items() if key.endswith("}id"))]
        if "worksheets/" in target:
            part = parts[posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").lower()]
            name = sheet.attrib["name"]
            entries.append(
                SheetEntry(
                    name,
                    partial(_load, data, archive, name, part, progress),
                    sheet.get("state", "visible") != "visible",
                )
            )
    return entries
