"""Excel 97-2003 workbooks, by xlrd, or by calamine where xlrd refuses. Both run apart: xlrd can loop on damage."""

import io
from functools import partial
from typing import Any

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.reading.apart import run_apart
from engine.reading.damage import PASSWORD, Damaged, damage
from engine.reading.formats import calamine
from engine.reading.formats.sheet import (
    Sheet,
    SheetEntry,
    build_columns,
    duration_cell,
    is_duration_format,
    read_now,
    row_ticker,
    with_runs_raised,
)
from engine.reading.formats.survey import Survey, error_text

CONTAINER = b"\xd0\xcf\x11\xe0"
_DATE, _BOOLEAN, _ERROR = 3, 4, 5  # xlrd's kinds of cell
_SUPERSCRIPT = 1


def _moment(sheet: Any, row: int, column: int) -> object:
    from xlrd import xldate_as_datetime

    book, days = sheet.book, sheet.cell_value(row, column)
    with damage(LookupError):
        number_format = book.format_map[book.xf_list[sheet.cell_xf_index(row, column)].format_key].format_str
    if is_duration_format(number_format or ""):
        return duration_cell(days)
    try:
        moment = xldate_as_datetime(days, book.datemode)
    except (OverflowError, ValueError):
        return "#NUM!"
    return moment.time() if 0 <= days < 1 else moment


def _row(sheet: Any, row: int) -> list[Any]:
    cells = sheet.row_values(row)
    for column, kind in enumerate(sheet.row_types(row)):
        if kind == _DATE:
            cells[column] = _moment(sheet, row, column)
        elif kind == _ERROR:
            cells[column] = error_text(cells[column])
        elif kind == _BOOLEAN:
            cells[column] = bool(cells[column])
        elif runs := sheet.rich_text_runlist_map.get((row, column)):
            raised_fonts = {at for at, font in enumerate(sheet.book.font_list) if font.escapement == _SUPERSCRIPT}
            cells[column] = with_runs_raised(str(cells[column]), runs, raised_fonts)
    while cells and cells[-1] == "":  # formatted, but empty
        cells.pop()
    return cells


def _load(sheet: Any, survey: Survey, progress: Progress) -> Sheet:
    rows = [_row(sheet, row) for row in range(sheet.nrows)]
    while rows and not rows[-1]:
        rows.pop()
    return survey.completed(build_columns(rows, row_ticker(progress, len(rows)), sheet.name))


def _by_xlrd(data: bytes, progress: Progress) -> list[SheetEntry]:
    import xlrd

    from engine.reading.formats.xls_survey import survey_workbook

    with damage():
        try:
            book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise InputError(PASSWORD) from None
            raise
    names = book.sheet_names()
    surveyable = data.startswith(CONTAINER) and book.biff_version >= 50
    surveys = survey_workbook(data, names) if surveyable else list(map(Survey, names))
    return [
        read_now(sheet.name, partial(_load, sheet, survey, progress), bool(sheet.visibility))
        for sheet, survey in zip(book.sheets(), surveys, strict=True)
    ]


def _load_by_calamine(data: bytes, survey: Survey, progress: Progress) -> Sheet:
    return survey.completed(calamine.read_columns(data, survey.sheet, progress), (calamine.IRREGULAR,))


def _by_calamine(data: bytes, progress: Progress) -> list[SheetEntry]:
    from engine.reading.formats.xls_survey import survey_workbook

    hidden = calamine.worksheets(data, progress)
    return [
        read_now(survey.sheet, partial(_load_by_calamine, data, survey, progress), hidden[survey.sheet])
        for survey in survey_workbook(data, list(hidden))
    ]


def xls_sheets(data: bytes, progress: Progress) -> list[SheetEntry]:
    if "EncryptedPackage".encode("utf-16-le") in data:  # a locked .xlsx comes in the old container
        raise InputError(PASSWORD)
    try:
        return run_apart(_by_xlrd, data, progress=progress)
    except Damaged:
        return run_apart(_by_calamine, data, progress=progress)
