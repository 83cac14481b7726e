"""Workbooks that bend their format, and cells that libraries misread."""

import datetime
import io
import re
import struct
import zipfile

import pytest
import xlwt

from engine.core.errors import InputError
from engine.reading.formats.calamine import IRREGULAR
from engine.table.cells import UNCALCULATED
from tests.engine.reading.writers import (
    as_excel_xml,
    as_ods,
    as_xls,
    as_xlsb,
    as_xlsx,
    cells_of,
    table_of,
    unzipped,
    zipped,
)

ROWS = [("time", "seen"), (6, datetime.date(2020, 3, 14)), ("#DIV/0!", "never"), (10, datetime.date(2021, 1, 2))]
CELLS = {"time": [6, "#DIV/0!", 10], "seen": ["2020-03-14", "never", "2021-01-02"]}
SHEET = "xl/worksheets/sheet1.xml"


def with_backslashes(data):
    for name in sorted(unzipped(data), key=len, reverse=True):
        data = data.replace(name.encode(), name.replace("/", "\\").encode())
    return data


def with_backslashes_in_the_directory_alone(data):
    directory = data.index(b"PK\x01\x02")
    return data[:directory] + data[directory:].replace(b"/", b"\\")


def moved(data):
    """With no part where it usually is."""
    places = {"xl/": "book/", "workbook.": "main.", "styles.": "looks.", "worksheets/": "tabs/", "sharedStrings.": "t."}

    def rename(text):
        for old, new in places.items():
            text = text.replace(old, new)
        return text

    return zipped(
        {
            rename(name): rename(content.decode()) if name.endswith(".rels") else content
            for name, content in unzipped(data).items()
        }
    )


def with_extra_field(extra):
    def change(data):
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            for name, content in unzipped(data).items():
                info = zipfile.ZipInfo(name)
                info.extra = extra
                archive.writestr(info, content)
        return stream.getvalue()

    return change


# Its flags promise three times, and it holds two.
with_mismatched_timestamps = with_extra_field(struct.pack("<HHBII", 0x5455, 9, 7, 1, 1))


@pytest.mark.parametrize("writer", [as_xlsx, as_xlsb])
@pytest.mark.parametrize(
    "bend", [bytes, with_backslashes, with_backslashes_in_the_directory_alone, moved, with_mismatched_timestamps]
)
def test_an_irregular_package_keeps_its_dates_and_errors(writer, bend):
    assert cells_of(bend(writer(ROWS))) == CELLS


def changed(data, part, change):
    parts = unzipped(data)
    return zipped(parts | {part: change(parts[part])})


def test_cells_without_addresses_keep_their_errors():
    assert cells_of(changed(as_xlsx(ROWS), SHEET, lambda xml: re.sub(rb' r="[A-Z]\d+"', b"", xml))) == CELLS


def test_a_sheet_that_calamine_refuses_is_read_by_openpyxl():
    data = changed(as_xlsx(ROWS), SHEET, lambda xml: xml.replace(b"#DIV/0!", b"#NEW!"))
    assert cells_of(data) == CELLS | {"time": [6, "#NEW!", 10]}


def with_a_chain_that_runs_on(data):
    """The workbook stream is given as a sector shorter than its chain. xlwt pads it, so nothing is lost."""
    size_at = data.index("Workbook".encode("utf-16-le")) + 120
    (size,) = struct.unpack_from("<I", data, size_at)
    return data[:size_at] + struct.pack("<I", size - 512) + data[size_at + 4 :]


def test_an_xls_that_xlrd_refuses_is_read_with_a_note():
    filler = [(11, "x" * 3000)]  # past the size under which a stream is stored another way
    data = with_a_chain_that_runs_on(as_xls(ROWS + filler))
    assert {name: cells[:3] for name, cells in cells_of(data).items()} == CELLS
    assert table_of(data).source.notes == (IRREGULAR,)


def test_excel_2_records_without_a_container():
    def number(row, value):
        return struct.pack("<HHHH3xd", 3, 15, row, 0, value)

    data = struct.pack("<HHHH", 9, 4, 2, 0x10) + number(0, 5) + number(1, 8.5) + struct.pack("<HH", 10, 0)
    assert cells_of(data) == {"Column A": [5, 8.5]}


def test_a_far_cell_in_an_xlsb_is_refused_before_it_is_laid_out():
    with pytest.raises(InputError, match="too large"):
        table_of(as_xlsb([[1] * 20], first_row=1_000_000))


def with_results(results, settings=b'fullCalcOnLoad="1"', chain=False):
    """A formula in each row of the time column, with these stored results."""
    parts = unzipped(as_xlsx([("time", "status"), *(("=1-1", 1) for _ in results)]))
    stored = iter(results)
    parts[SHEET] = re.sub(rb"<v\s*/>|<v></v>", lambda _: b"<v>%d</v>" % next(stored), parts[SHEET])
    parts["xl/workbook.xml"] = re.sub(rb"<calcPr[^>]*>", b"<calcPr %s/>" % settings, parts["xl/workbook.xml"])
    link = b'<Relationship Id="chain" Type="x/calcChain" Target="calcChain.xml"/></Relationships>'
    if chain:
        parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(b"</Relationships>", link)
    return zipped(parts)


@pytest.mark.parametrize(
    ("results", "options", "trusted"),
    [
        ([0, 0], {}, False),  # as XlsxWriter leaves them
        ([0, 5, 0], {}, True),
        ([0, 0, 0], {"settings": b""}, False),
        ([0, 0], {"settings": b""}, True),
        ([0, 0, 0], {"settings": b"", "chain": True}, True),  # as Excel saves them
    ],
)
def test_stored_zeros_are_numbers_only_if_they_were_calculated(results, options, trusted):
    data = with_results(results, **options)
    assert table_of(data, header_row=1).column("time").head() == (results if trusted else [UNCALCULATED] * len(results))
    assert trusted or "never calculated" in table_of(data, header_row=1).source.notes[0]


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zero_formulas_in_xls():
    empty_result = b"\x03\x00\x00\x00\x00\x00\xff\xff"
    return as_xls([("time", "status"), *[(xlwt.Formula("1-1"), 1)] * 3]).replace(empty_result, bytes(8))


ODS_ZERO = '<table:table-cell table:formula="of:=1-1" office:value-type="float" office:value="0"/>'
XML_ZERO = '<Cell ss:Formula="=1-1"><Data ss:Type="Number">0</Data></Cell>'


@pytest.mark.parametrize(
    "make",
    [
        zero_formulas_in_xls,
        lambda: as_xlsb([("time", "status"), *[("=0", 1)] * 3]),
        lambda: as_ods([("time", "status"), *[(ODS_ZERO, 1)] * 3]),
        lambda: as_excel_xml([("time", "status"), *[(XML_ZERO, 1)] * 3]),
    ],
)
def test_a_sheet_whose_formulas_all_hold_zero_was_never_calculated(make):
    assert cells_of(make())["time"] == [UNCALCULATED] * 3


def test_durations_and_times_of_day_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for column, (name, number_format) in enumerate({"time": "[h]:mm", "clock": "h:mm", "status": "0"}.items()):
        sheet.write(0, column, name)
        for row, days in enumerate((0.25, 0.75 if name == "clock" else 100.5), 1):
            sheet.write(row, column, days, xlwt.easyxf(num_format_str=number_format))
    cells = cells_of(saved(book))
    assert (cells["time"], cells["clock"]) == (["6 hours", "2412 hours"], ["06:00:00", "18:00:00"])


def test_durations_and_times_of_day_in_ods():
    def cell(value, shown, style=""):
        attributes = f'office:value-type="time" office:time-value="{value}" table:style-name="{style}"'
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    styles = (
        '<number:time-style style:name="N1" number:truncate-on-overflow="false"/>'
        '<style:style style:name="elapsed" style:data-style-name="N1"/>'
    )
    rows = [
        ("own", "inherited", "clock"),
        (cell("PT06H30M00S", "6:30", "elapsed"), cell("PT06H30M00S", "6:30"), cell("PT06H30M00S", "6:30")),
        (cell("P1DT6H", "30:00"), cell("PT30H00M00S", "30:00"), cell("PT18H00M00S", "18:00")),
    ]
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="elapsed"/>'
    hours = ["6.5 hours", "30 hours"]
    assert cells_of(as_ods(rows, styles=styles, columns=columns)) == {
        "own": hours,
        "inherited": hours,
        "clock": ["6:30", "18:00"],
    }


VISITS = [("patient", "time", "status"), ("P1", 5, 0), (None, 9, 1), ("P2", 4, 1)]


def merged_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for at, (patient, time, status) in enumerate(VISITS):
        if patient:
            sheet.write_merge(at, at + (patient == "P1"), 0, 0, patient)
        sheet.write(at, 1, time)
        sheet.write(at, 2, status)
    return saved(book)


def with_first_patient_as(cell, below=()):
    return [VISITS[0], (cell, 5, 0), (*below, 9, 1), VISITS[3]]


ODS_MERGED = '<table:table-cell table:number-rows-spanned="2"><text:p>P1</text:p></table:table-cell>'
XML_MERGED = '<Cell ss:MergeDown="1"><Data ss:Type="String">P1</Data></Cell>'
PAGE = (
    b"<table><tr><th>patient<th>time<th>status<tr><td rowspan=2>P1<td>5<td>0<tr><td>9<td>1<tr><td>P2<td>4<td>1</table>"
)


@pytest.mark.parametrize(
    "make",
    [
        lambda: as_xlsx(VISITS, merged=["A2:A3"]),
        lambda: as_xlsb(VISITS, merged=[(1, 2, 0, 0)]),
        merged_in_xls,
        lambda: as_ods(with_first_patient_as(ODS_MERGED, ["<table:covered-table-cell/>"])),
        lambda: as_excel_xml(with_first_patient_as(XML_MERGED)),
        lambda: PAGE,
    ],
)
def test_an_identifier_merged_down_is_on_each_of_its_rows(make):
    table = table_of(make())
    assert (table.column("patient").head(), table.off) == (["P1", "P1", "P2"], {})
    assert list(map(float, table.column("time").head())) == [5, 9, 4]
