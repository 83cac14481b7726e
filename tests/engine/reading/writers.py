"""Saves a grid in each format, with libraries other than those that read it."""

import csv
import datetime
import html
import io
import zipfile

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904


def as_text(rows, separator=",", encoding="utf-8", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(rows, merged=(), mac=False, cells=None, **other_sheets):
    book = openpyxl.Workbook()
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for sheet, content in (
        (book.active, rows),
        *((book.create_sheet(name), more) for name, more in other_sheets.items()),
    ):
        for row in content:
            sheet.append(list(row))
    for area in merged:
        book.active.merge_cells(area)
    for address, value in (cells or {}).items():
        book.active[address] = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_xls(rows, mac=False):
    book = xlwt.Workbook()
    book.dates_1904 = mac
    sheet, date = book.add_sheet("Sheet"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for at, row in enumerate(rows):
        for column, value in enumerate(row):
            if value == "#DIV/0!":
                sheet.row(at).set_cell_error(column, value)
            elif value is not None:
                sheet.write(at, column, value, *[date] * isinstance(value, datetime.date))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _ods_cell(value):
    if value is None:
        return "<table:table-cell/>"
    if isinstance(value, datetime.date):
        return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
    kind = (
        'office:value-type="string"' if isinstance(value, str) else f'office:value-type="float" office:value="{value}"'
    )
    return f"<table:table-cell {kind}><text:p>{html.escape(str(value))}</text:p></table:table-cell>"


def zipped(parts):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def as_ods(rows, tail="", manifest="<manifest/>"):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {spaces}><table:table "
        f'table:name="Sheet">{body}{tail}</table:table></office:document-content>'
    )
    return zipped({"META-INF/manifest.xml": manifest, "content.xml": content})


def as_html(rows):
    lines = ("".join(f"<td>{html.escape('' if cell is None else str(cell))}</td>" for cell in row) for row in rows)
    return f"<html><body><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></body></html>".encode()
