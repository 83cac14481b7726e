"""Excel 97-2003 workbooks."""

import io
from functools import partial
from typing import Any

import xlrd

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.formats.sheet import MAX_WORKBOOK_CELLS, Sheet, SheetEntry, build_columns, check_extent, row_ticker

PASSWORD = "it is protected by a password. Open it in your spreadsheet program and save a copy without one."


def _value(kind: int, value: Any, epoch: int) -> Any:
    if kind == xlrd.XL_CELL_DATE:
        try:
            return xlrd.xldate_as_datetime(value, epoch)
        except OverflowError:
            return "#NUM!"
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#ERROR!")
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value


def _load(sheet: Any, epoch: int, progress: Progress) -> Sheet:
    rows = [
        [_value(kind, value, epoch) for kind, value in zip(sheet.row_types(row), sheet.row_values(row), strict=True)]
        for row in range(sheet.nrows)
    ]
    for row in rows:
        while row and row[-1] == "":  # formatted, but empty
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    check_extent(len(rows), max(map(len, rows), default=0), MAX_WORKBOOK_CELLS, sheet.name)
    columns = build_columns(rows, MAX_WORKBOOK_CELLS, row_ticker(progress, len(rows)), sheet.name)
    return Sheet(columns).with_merges((top, bottom - 1, left) for top, bottom, left, _ in sheet.merged_cells)


def xls_sheets(data: bytes, progress: Progress) -> list[SheetEntry]:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a locked .xlsx comes in the old container
        raise InputError(PASSWORD)
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise InputError(PASSWORD) from None
        raise
    return [
        SheetEntry(sheet.name, partial(_load, sheet, book.datemode, progress), bool(sheet.visibility))
        for sheet in book.sheets()
    ]
