"""Excel workbooks (.xlsx, .xlsm).

Calamine reads the cells quickly, but shows errors and uncalculated formulas as blanks and
lays a sheet out as one rectangle in memory. So a first pass over the raw XML finds those
cells, and the sheet's extent.
"""

import io
import posixpath
import re
import zipfile
from functools import partial
from itertools import chain, repeat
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
    check_packing,
    row_ticker,
)
from engine.reading.formats.xlsx_survey import survey_xml, whole_rows

_SHARED_COUNT = re.compile(rb"""uniqueCount=["'](\d+)""")


def _load(data: bytes, archive: zipfile.ZipFile, name: str, part: str, progress: Progress) -> Sheet:
    survey = survey_xml(whole_rows(archive, part, portion(progress, 0, 2)), name)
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
    for index, cells in survey.marks.items():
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
