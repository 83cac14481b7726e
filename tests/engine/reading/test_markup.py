"""Web pages, Excel 2003 XML, and raised text in any format."""

import io
import struct

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from engine.core.errors import InputError
from engine.table.dates import parse_date
from engine.table.numbers import parse_number
from tests.engine.reading.writers import as_excel_xml, as_ods, as_xlsb, cells_of, record, table_of, unzipped, zipped

ROWS = [("time", "status"), (6, 1), (7.5, 0), (10, 1)]


def page(cell, head="", encoding="utf-8"):
    rows = f"<tr><td>5<td>1<td>a<tr><td>{cell}</td><td>0</td><td>b</td></tr><tr><td>9<td>1<td>c"
    return f"<html><head>{head}</head><table><tr><th>time<th>status<th>ward{rows}</table></html>".encode(encoding)


@pytest.mark.parametrize(
    ("markup", "cell", "number"),
    [
        ("12<sup>1</sup>", "12¹", None),
        ("12<sup><a href='#1'>1</a></sup>", "12¹", None),
        ("12<span style='vertical-align: super'>1</span>", "12¹", None),
        ("12<sup>d</sup>", "12 [^d]", None),
        ("<p>12</p><p>18</p>", "12\n18", None),
        ("<div>12</div><div>180</div>", "12\n180", None),
        ("12<br>180", "12\n180", None),
        ("<s>12</s>18", "12\n18", None),
        ("<table><tr><td>12</td><td>180</td></tr></table>", "12\n180", None),
        ("<p><b>1</b>2</p>", "12", 12),
        ("12\n  180", "12 180", 12180),
        ("<![CDATA[12]]>", "12", 12),
        ("12<script>x = 1</script><!-- 3 -->", "12", 12),
    ],
)
def test_a_cell_of_a_page_is_read_as_it_is_seen(markup, cell, number):
    assert cells_of(page(markup))["time"] == ["5", cell, "9"]
    assert getattr(parse_number(cell), "value", None) == number


def test_a_raised_mark_is_no_digit_of_a_date_but_an_ordinal_may_be_raised():
    assert parse_date("2020-03-1¹") is None
    assert parse_date(cells_of(page("1<sup>st</sup> March 2020"))["time"][1]) == parse_date("2020-03-01")


def test_the_data_inside_a_page_s_frame_are_found():
    framed = b"<table><tr><td>Ward list</td></tr><tr><td>" + page("7") + b"</td></tr></table>"
    assert cells_of(framed)["time"] == ["5", "7", "9"]


def test_a_page_that_stops_inside_its_table_says_so():
    assert "cut short" in table_of(page("7").removesuffix(b"</table></html>")).source.notes[0]
    assert not table_of(page("7")).source.notes


@pytest.mark.parametrize(
    ("head", "encoding", "word"),
    [
        ('<meta charset="koi8-r">', "koi8-r", "жив"),
        ('<meta http-equiv="Content-Type" content="text/html; charset=windows-1257">', "cp1257", "mirė"),
        ("<meta charset=gb2312>", "gbk", "亷"),  # beyond GB2312 itself
        ('<meta charset="iso-8859-1">', "utf-8", "décédé"),  # a wrong declaration
        ('<meta charset="utf-8">', "cp1252", "décédé"),
        ('<meta charset="no-such">', "cp1252", "décédé"),
    ],
)
def test_a_declared_encoding_is_used_where_the_bytes_bear_it_out(head, encoding, word):
    assert cells_of(page(word, head, encoding))["time"][1] == word


def xml_cell(inner, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{inner}</Data></Cell>'


@pytest.mark.parametrize(
    ("written", "cell"),
    [
        (xml_cell("<![CDATA[<65 & R&amp;D]]>"), "<65 & R&amp;D"),
        (xml_cell("<65 & R&amp;D&nbsp;x"), "<65 & R&D\xa0x"),
        (xml_cell("<Font>12</Font><Sup>1</Sup>"), "12¹"),
        (xml_cell("12&#10;180"), "12\n180"),
        (xml_cell("12,5", "Number"), "12,5"),
        ('<Cell><Comment><ss:Data>3</ss:Data></Comment><Data ss:Type="Number">12</Data></Cell>', 12),
        ('<Cell ss:Formula="=R[-1]C"/>', "=(formula with no stored value)"),
        (xml_cell("1900-01-01T06:00:00.000", "DateTime", 'ss:StyleID="elapsed"'), "30 hours"),
        (xml_cell("1900-03-01T00:00:00.000", "DateTime", 'ss:StyleID="elapsed"'), "1464 hours"),  # Excel's day 61
    ],
)
def test_a_cell_of_excel_xml(written, cell):
    styles = '<Styles><Style ss:ID="elapsed"><NumberFormat ss:Format="[h]:mm"/></Style></Styles>'
    assert cells_of(as_excel_xml([*ROWS, (written, 0)], styles))["time"] == [6, 7.5, 10, cell]


@pytest.mark.parametrize("piece", range(1, 30, 4))
def test_markup_reads_the_same_wherever_its_pieces_end(piece, monkeypatch):
    monkeypatch.setattr("engine.reading.formats.markup_grid.PIECE", piece)
    written = "<![CDATA[<65 & <b>]]> R&amp;D"
    assert cells_of(b"\n" + as_excel_xml([*ROWS, (xml_cell(written), 0)]))["time"][-1] == "<65 & <b> R&D"
    assert cells_of(page(written))["time"][1] == "<65 & <b> R&D"


def test_excel_xml_skips_to_the_index_given_and_declares_its_encoding():
    data = as_excel_xml([*ROWS, (xml_cell("жив", attributes='ss:Index="2"'),)]).decode()
    cells = cells_of(data.replace('"1.0"', '"1.0" encoding="koi8-r"').encode("koi8-r"))
    assert (cells["time"][-1], cells["status"][-1]) == ("", "жив")


def test_excel_xml_with_entities_or_without_its_end_is_refused():
    data = as_excel_xml(ROWS)
    with pytest.raises(InputError, match="entities"):
        table_of(data.replace(b"?><", b'?><!DOCTYPE Workbook [<!ENTITY a "1">]><'))
    with pytest.raises(InputError, match="cut short"):
        table_of(data[: data.rindex(b"<Row>")])


def _raised_in_xlsx():
    book = openpyxl.Workbook()
    for row in [*ROWS, (CellRichText("12", TextBlock(InlineFont(vertAlign="superscript"), "1")), 0)]:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _raised_in_shared_text():
    parts = unzipped(_raised_in_xlsx())
    sheet, strings = parts["xl/worksheets/sheet1.xml"], parts.get("xl/sharedStrings.xml", b"<sst></sst>")
    start, end = sheet.index(b'<c r="A5"'), sheet.index(b'<c r="B5"')
    runs = b'<si><r><t>12</t></r><r><rPr><vertAlign val="superscript"/><sz val="11"/></rPr><t>1</t></r></si>'
    cell = b'<c r="A5" t="s"><v>%d</v></c>' % strings.count(b"<si>")
    parts["xl/worksheets/sheet1.xml"] = sheet[:start] + cell + sheet[end:]
    return zipped(parts | {"xl/sharedStrings.xml": strings.replace(b"</sst>", runs + b"</sst>")})


def _raised_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for at, (time, status) in enumerate(ROWS):
        sheet.write(at, 0, time)
        sheet.write(at, 1, status)
    sheet.write_rich_text(len(ROWS), 0, ["12", ("1", xlwt.easyfont("escapement superscript"))])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _raised_in_xlsb():
    parts = unzipped(as_xlsb([*ROWS, ("shared", 0)]))
    place, styles = struct.pack("<II", 0, 0), parts["xl/styles.bin"]
    typed, shared = record(6, place + struct.pack("<I", 6) + "shared".encode("utf-16-le")), record(7, place + bytes(4))
    text = record(19, struct.pack("<BI6sIHH", 1, 3, "121".encode("utf-16-le"), 1, 2, 1))  # font 1 from letter 2
    fonts = b"".join(record(43, struct.pack("<4H17x", 220, 0, 400, position)) for position in (0, 1))
    parts["xl/worksheets/sheet1.bin"] = parts["xl/worksheets/sheet1.bin"].replace(typed, shared)
    parts["xl/sharedStrings.bin"] = record(159, struct.pack("<II", 1, 1)) + text + record(160)
    parts["xl/styles.bin"] = styles.replace(record(278), record(278) + fonts, 1)
    return zipped(parts)


def _raised_in_ods():
    style = '<style:style style:name="T1"><style:text-properties style:text-position="super 58%"/></style:style>'
    text = '<text:p>12<text:span text:style-name="T1">1</text:span></text:p>'
    return as_ods(ROWS, f"<table:table-row><table:table-cell>{text}</table:table-cell></table:table-row>", styles=style)


@pytest.mark.parametrize(
    "make", [_raised_in_xlsx, _raised_in_shared_text, _raised_in_xls, _raised_in_xlsb, _raised_in_ods]
)
def test_a_raised_mark_in_a_workbook_is_no_digit(make):
    assert cells_of(make())["time"] == [6, 7.5, 10, "12¹"]
