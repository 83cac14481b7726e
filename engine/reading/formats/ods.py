"""OpenDocument spreadsheets.

Read as a stream, because libraries expand the format's run-length repeats before their
size can be checked, and drop error cells.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, product
from xml.etree.ElementTree import Element, XMLPullParser

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.damage import PASSWORD, Damaged, damage
from engine.reading.formats.package import Package
from engine.reading.formats.sheet import (
    Sheet,
    SheetEntry,
    as_cell,
    build_columns,
    check_extent,
    check_packing,
    duration_cell,
    raised,
    read_now,
)
from engine.reading.formats.survey import Survey
from engine.table.cells import UNCALCULATED
from engine.table.column import Cell

NUMBER, OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("datastyle", "office", "style", "table", "text")
)
MANIFEST = "META-INF/manifest.xml"
_SPACES = {TEXT + "s": " ", TEXT + "tab": " ", TEXT + "line-break": "\n"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?")
_RAISED = re.compile(r"super|[1-9]")  # a text position, which is otherwise "sub", 0% or negative
Events = Iterator[tuple[str, Element]]


def _events(blocks: Iterable[bytes]) -> Events:
    parser: XMLPullParser = XMLPullParser(("start", "end"))
    for block in blocks:
        for start in range(0, len(block), 1 << 15):  # so that few rows are held at once
            with damage():
                parser.feed(block[start : start + (1 << 15)])
                events = list(parser.read_events())
            yield from events  # type: ignore[misc]
    with damage():
        parser.close()


def _count(element: Element, attribute: str) -> int:
    text = element.get(TABLE + attribute, "1")
    if not (text.isdecimal() and len(text) < 12):
        raise Damaged(attribute)
    return int(text)


class _Styles:
    """The names of the styles that change what a cell means."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self.raised: set[str] = set()
        self.elapsed: set[str] = set()  # number formats such as [HH]:MM, and the cell styles that use them

    def note(self, element: Element) -> None:
        name = element.get(STYLE + "name", "")
        if element.tag == NUMBER + "time-style" and element.get(NUMBER + "truncate-on-overflow") == "false":
            self.elapsed.add(name)
        elif element.tag == STYLE + "style":
            if element.get(STYLE + "data-style-name", element.get(STYLE + "parent-style-name")) in self.elapsed:
                self.elapsed.add(name)
            for properties in element:
                if properties.get(TABLE + "display") == "false":
                    self.hidden.add(name)
                if _RAISED.match(properties.get(STYLE + "text-position", "")):
                    self.raised.add(name)


class _OdsTable:
    def __init__(self, name: str, styles: _Styles) -> None:
        self._styles = styles
        self._survey = Survey(name)
        self._column_ends: list[int] = []  # of each run of columns that share a default style
        self._column_styles: list[str] = []

    def _text(self, element: Element) -> str:
        inner = "".join((_SPACES.get(child.tag) or self._text(child)) + (child.tail or "") for child in element)
        text = (element.text or "") + inner
        return raised(text) if element.get(TEXT + "style-name") in self._styles.raised else text

    def _time(self, cell: Element, column: int, shown: str) -> Cell:
        """A duration, or else the time of day as it is shown."""
        if not (parts := _DURATION.fullmatch(cell.get(OFFICE + "time-value", ""))):
            return shown
        days, hours, minutes, seconds = (float(part) for part in parts.groups("0")[1:])
        days += (hours + minutes / 60 + seconds / 3600) / 24
        run = bisect_right(self._column_ends, column)
        style = cell.get(TABLE + "style-name") or (self._column_styles[run] if run < len(self._column_styles) else "")
        elapsed = days >= 1 or style in self._styles.elapsed
        return duration_cell(-days if parts[1] else days) if elapsed else shown

    def _value(self, cell: Element, column: int) -> Cell:
        kind = cell.get(OFFICE + "value-type")
        try:
            shown = "\n".join(map(self._text, cell.iterfind(TEXT + "p")))
            if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
                return as_cell(float(cell.get(OFFICE + "value", "")))
        except (ValueError, RecursionError) as error:
            raise Damaged("a cell's value") from error
        if kind == "date":
            return cell.get(OFFICE + "date-value", shown).replace("T", " ").removesuffix(" 00:00:00")
        if kind == "time":
            return self._time(cell, column, shown)
        if kind == "boolean":
            return cell.get(OFFICE + "boolean-value", shown).upper()
        if kind is None and cell.get(TABLE + "formula") and cell.find(TEXT + "p") is None:
            return UNCALCULATED
        return shown or cell.get(OFFICE + "string-value", "")

    def _row(self, element: Element, rows: range) -> list[Cell]:
        row: list[Cell] = []
        column = 0
        for cell in element:
            columns = range(column, column := column + _count(cell, "number-columns-repeated"))
            if (value := self._value(cell, columns.start)) == "":
                continue
            check_extent(rows.stop, columns.stop, self._survey.sheet)
            row += [""] * (columns.start - len(row)) + [value] * len(columns)
            if (down := _count(cell, "number-rows-spanned")) > 1:
                self._survey.merges += [(rows.start, rows.start + down - 1, at) for at in columns]
            if cell.get(TABLE + "formula") and value != UNCALCULATED:
                for at_row, at_column in product(rows, columns):
                    self._survey.formula(at_row, at_column, is_zero=value == 0)
        return row

    def _rows(self, events: Events, table: Element) -> Iterator[list[Cell]]:
        """Empty repeats count only once something follows them."""
        position = given = 0
        for event, element in events:
            if event != "end":
                continue
            if element is table:
                return
            if element.tag == TABLE + "table-column":
                self._column_ends.append(sum(self._column_ends[-1:]) + _count(element, "number-columns-repeated"))
                self._column_styles.append(element.get(TABLE + "default-cell-style-name", ""))
            elif element.tag == TABLE + "table-row":
                rows = range(position, position := position + _count(element, "number-rows-repeated"))
                if row := self._row(element, rows):
                    self._survey.hidden_rows += len(rows) * (element.get(TABLE + "visibility", "visible") != "visible")
                    yield from ([] for _ in range(rows.start - given))
                    yield from (row for _ in rows)
                    given = position
                element.clear()
                del table[:]

    def read(self, events: Events, table: Element) -> Sheet:
        rows = self._rows(events, table)
        return self._survey.completed(build_columns(rows, lambda done: None, self._survey.sheet))


def _sheets(events: Events) -> list[SheetEntry]:
    styles, entries = _Styles(), []
    for event, element in events:
        if event == "start" and element.tag == TABLE + "table":
            name, hidden = element.get(TABLE + "name", ""), element.get(TABLE + "style-name") in styles.hidden
            entries.append(read_now(name, partial(_OdsTable(name, styles).read, events, element), hidden))
        elif event == "end" and element.tag == TABLE + "table-row":  # the rest of a sheet that is too large
            element.clear()
        elif event == "end":
            styles.note(element)
    return entries


def ods_sheets(package: Package, progress: Progress) -> list[SheetEntry]:
    check_packing(package.archive, lambda part: part == "content.xml")
    if b"encryption-data" in package.read(MANIFEST):
        raise InputError(PASSWORD)
    shared_styles = package.xml("styles.xml").iter() if "styles.xml" in package else ()
    return _sheets(
        chain((("end", element) for element in shared_styles), _events(package.blocks("content.xml", progress)))
    )


def flat_ods_sheets(data: bytes, progress: Progress) -> list[SheetEntry]:
    def blocks() -> Iterator[bytes]:
        for start in range(0, len(data), 1 << 20):
            progress(start / len(data), "")
            yield data[start : start + (1 << 20)]

    return _sheets(_events(blocks()))
