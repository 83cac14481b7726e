"""Calamine reads Excel's three formats quickly. It is native code, so it runs apart.

It shows errors and uncalculated formulas as blanks, so a survey goes with it wherever one can be made.
"""

import io
from functools import partial
from typing import Any

from engine.core.progress import Progress
from engine.reading.apart import run_apart
from engine.reading.damage import damage, parsed
from engine.reading.formats.sheet import Sheet, SheetEntry, build_columns, check_extent, row_ticker
from engine.table.column import Column

IRREGULAR = (
    "The workbook departs from its format, and only a second reader could open it. Check that no row is missing."
)


def worksheets(data: bytes, progress: Progress) -> dict[str, bool]:
    """Whether each is hidden, by name."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with damage(), CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        sheets = workbook.sheets_metadata
    return {
        sheet.name: sheet.visible != SheetVisibleEnum.Visible
        for sheet in sheets
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


def read_columns(data: bytes, name: str, progress: Progress) -> tuple[Column, ...]:
    from python_calamine import CalamineWorkbook

    with damage(), CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        sheet = workbook.get_sheet_by_name(name)
    if sheet.start is None or sheet.end is None:
        return ()
    (_, first_column), (last_row, last_column) = sheet.start, sheet.end
    check_extent(last_row + 1, last_column + 1, name)
    # Its rows start at the top of the sheet, but at the first filled column.
    margin: list[Any] = [""] * first_column
    rows = parsed(sheet.iter_rows())
    return build_columns((margin + row for row in rows) if margin else rows, row_ticker(progress, last_row), name)


def _load_unsurveyed(data: bytes, name: str, progress: Progress) -> Sheet:
    note = (
        f"{IRREGULAR} Errors such as #DIV/0! were read as empty cells, and merged cells hold only in their first row."
    )
    return Sheet(run_apart(read_columns, data, name, progress=progress), notes=(note,))


def unsurveyed_sheets(data: bytes, progress: Progress) -> list[SheetEntry]:
    """The last resort, for a workbook whose container only calamine can open."""
    return [
        SheetEntry(name, partial(_load_unsurveyed, data, name, progress), hidden)
        for name, hidden in run_apart(worksheets, data, progress=progress).items()
    ]
