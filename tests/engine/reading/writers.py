"""Saves a grid in each format, with libraries other than those that read it first, and reads it back."""

import csv
import datetime
import html
import io
import struct
import zipfile

import openpyxl
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from engine.reading.reader import ReadOptions, parse_table


def table_of(data, **options):
    return parse_table(data, "data", ReadOptions(**options))


def cells_of(data, **options):
    table = table_of(data, **options)
    return {name: [table.column(name)[row] for row in range(len(table))] for name in table.names}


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
    if str(value).startswith("<table:"):
        return value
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


def as_ods(rows, tail="", manifest="<manifest/>", styles="", columns=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    spaces += ' xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"'
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
    content = (
        f"<office:document-content {spaces}>{styles}<table:table "
        f'table:name="Sheet">{columns}{body}{tail}</table:table></office:document-content>'
    )
    return zipped({"META-INF/manifest.xml": manifest, "content.xml": content})


def as_html(rows):
    lines = ("".join(f"<td>{html.escape('' if cell is None else str(cell))}</td>" for cell in row) for row in rows)
    return f"<html><body><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></body></html>".encode()


def as_excel_xml(rows, head=""):
    """A cell that starts with "<Cell" is taken as written."""

    def cell(value):
        if str(value).startswith("<Cell"):
            return value
        if value is None:
            return "<Cell/>"
        if isinstance(value, datetime.date):
            return f'<Cell><Data ss:Type="DateTime">{value}T00:00:00.000</Data></Cell>'
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{html.escape(str(value))}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{head}'
        f'<Worksheet ss:Name="Sheet"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def record(kind, body=b""):
    """One of an .xlsb part, as [MS-XLSB] lays it out."""

    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, value):
    plain, dated = (struct.pack("<II", column, style) for style in (0, 1))
    if value == "#DIV/0!":
        return record(3, plain + b"\x07")
    if value == "=0":  # a formula that holds 0
        return record(9, plain + struct.pack("<dHIBHI", 0, 0, 3, 0x1E, 0, 0))
    if isinstance(value, datetime.date):
        return record(5, dated + struct.pack("<d", (value - datetime.date(1899, 12, 30)).days))
    return record(6, plain + _wide(value)) if isinstance(value, str) else record(5, plain + struct.pack("<d", value))


def as_xlsb(rows, merged=(), first_row=0):
    """`merged` holds first row, last row, first column and last column, from 0."""
    cells = b"".join(
        record(0, struct.pack("<IIHHBI", at, 0, 300, 0, 0, 0))
        + b"".join(_xlsb_cell(column, value) for column, value in enumerate(row) if value is not None)
        for at, row in enumerate(rows, first_row)
    )
    extent = struct.pack("<4I", 0, len(rows) - 1, 0, max(1, *map(len, rows)) - 1)
    merges = b"".join(record(176, struct.pack("<4I", *area)) for area in merged)
    merges = record(177, struct.pack("<I", len(merged))) + merges + record(178) if merged else b""
    formats = b"".join(record(47, struct.pack("<HH12x", 0, number_format)) for number_format in (0, 14))
    tab = record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Sheet"))
    schemas = "http://schemas.openxmlformats.org"

    def links(*targets):
        inner = "".join(
            f'<Relationship Id="rId{at}" Type="{schemas}/officeDocument/2006/relationships/{kind}" Target="{target}"/>'
            for at, (kind, target) in enumerate(targets, 1)
        )
        return f'<Relationships xmlns="{schemas}/package/2006/relationships">{inner}</Relationships>'

    return zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{schemas}/package/2006/content-types"><Default Extension="bin" '
            'ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>',
            "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
            "xl/_rels/workbook.bin.rels": links(("worksheet", "worksheets/sheet1.bin"), ("styles", "styles.bin")),
            "xl/workbook.bin": record(131) + record(143) + tab + record(144) + record(132),
            "xl/styles.bin": record(278) + record(617, struct.pack("<I", 2)) + formats + record(618) + record(279),
            "xl/worksheets/sheet1.bin": b"".join(
                (record(129), record(148, extent), record(145), cells, record(146), merges, record(130))
            ),
        }
    )
