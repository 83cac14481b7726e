"""OpenDocument spreadsheets.

Read as a stream, because libraries expand the format's run-length repeats before their
size can be checked, and drop error cells.
"""

import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.formats.sheet import (
    MAX_WORKBOOK_CELLS,
    Merge,
    Sheet,
    SheetEntry,
    TooLarge,
    as_cell,
    build_columns,
    check_extent,
    check_packing,
)
from engine.reading.formats.xls import PASSWORD
from engine.table.cells import UNCALCULATED
from engine.table.column import Cell

OFFICE, STYLE, TABLE, TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
Events = Iterator[tuple[str, Element]]


def _text(element: Element) -> str:
    inner = "".join(
        (" " if child.tag in (TEXT + "s", TEXT + "tab", TEXT + "line-break") else _text(child)) + (child.tail or "")
        for child in element
    )
    return (element.text or "") + inner


def _value(cell: Element) -> Cell:
    kind, shown = cell.get(OFFICE + "value-type"), " ".join(map(_text, cell.iterfind(TEXT + "p")))
    if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
        return as_cell(float(cell.attrib[OFFICE + "value"]))
    if kind == "date":
        return cell.attrib[OFFICE + "date-value"].replace("T", " ").removesuffix(" 00:00:00")
    if kind == "boolean":
        return cell.attrib[OFFICE + "boolean-value"].upper()
    if kind is None and not shown and cell.get(TABLE + "formula") and cell.find(TEXT + "p") is None:
        return UNCALCULATED
    return shown or cell.get(OFFICE + "string-value", "")


def _rows(events: Events, table: Element, name: str, merges: list[Merge]) -> Iterator[list[Cell]]:
    """Empty repeats count only once something follows them."""
    position = given = 0
    for event, element in events:
        if event == "end" and element is table:
            return
        if event != "end" or element.tag != TABLE + "table-row":
            continue
        row: list[Cell] = []
        repeats, column = int(element.get(TABLE + "number-rows-repeated", 1)), 0
        for cell in element:
            width = int(cell.get(TABLE + "number-columns-repeated", 1))
            if (value := _value(cell)) != "":
                check_extent(position + repeats, column + width, MAX_WORKBOOK_CELLS, name)
                row += [""] * (column - len(row)) + [value] * width
                if (down := int(cell.get(TABLE + "number-rows-spanned", 1))) > 1:
                    merges.append((position, position + down - 1, column))
            column += width
        element.clear()
        del table[:]
        if row:
            yield from ([] for _ in range(position - given))
            yield from (row for _ in range(repeats))
            given = position + repeats
        position += repeats


def _loaded(result: Sheet | TooLarge) -> Sheet:
    if isinstance(result, TooLarge):
        raise result
    return result


def ods_sheets(archive: zipfile.ZipFile, progress: Progress) -> list[SheetEntry]:
    check_packing(archive, lambda part: part == "content.xml")
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError(PASSWORD)
    size, entries = archive.getinfo("content.xml").file_size, []
    hidden_styles = set()
    with archive.open("content.xml") as stream:
        events: Events = iterparse(stream, ("start", "end"))
        for event, element in events:
            if event == "start" and element.tag == TABLE + "table":
                name, hidden = element.get(TABLE + "name", ""), element.get(TABLE + "style-name") in hidden_styles
                merges: list[Merge] = []
                result: Sheet | TooLarge
                try:
                    columns = build_columns(
                        _rows(events, element, name, merges),
                        MAX_WORKBOOK_CELLS,
                        lambda done: progress(stream.tell() / size, ""),
                        name,
                    )
                    result = Sheet(columns).with_merges(merges)
                except TooLarge as error:
                    result = error
                entries.append(SheetEntry(name, partial(_loaded, result), hidden))
            elif event == "end" and element.find(f"{STYLE}table-properties[@{TABLE}display='false']") is not None:
                hidden_styles.add(element.get(STYLE + "name"))
            elif event == "end" and element.tag == TABLE + "table-row":
                element.clear()
    return entries
