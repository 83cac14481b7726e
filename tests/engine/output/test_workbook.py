"""The Excel workbook, read back."""

import tempfile
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from engine.analysis.report import build_report
from engine.core.errors import Cancelled
from engine.core.estimate import Estimate
from engine.core.progress import silent
from engine.report.content import ArrayRows, Compound, Field, Grid, Report, Section, Text
from engine.report.formats import excel
from tests.support import example_results

EXCEL_ROWS = 1_048_576  # Microsoft's "Excel specifications and limits"
THIRD = 0.1 + 0.2  # needs all 17 digits


def report_of(*blocks):
    return Report("Title", "Subtitle", (Section("First", (Text("Words"),)), Section("Second", blocks)))


def long_table(rows):
    return Grid("Long", "Long", (Field("Row", "row"),), ArrayRows(np.arange(rows)), "A note")


@pytest.fixture
def write(tmp_path):
    def written(report, progress=silent):
        excel.write_excel(report, tmp_path / "r.xlsx", progress)
        return tmp_path / "r.xlsx"

    return written


def test_a_journal_cell_has_its_numbers_beside_it_at_full_precision(write):
    fields = (Field("Term"), Field("Patients", "count"), Field("Ratio", "ratio"), Field("Gap", "points"))
    share = Compound("133 (43%)", (("n", "count", 133), ("share", "share", 133 / 310)))
    rows = [("Stage", "", "", ""), ("=II", share, Estimate(THIRD, 0.25, float("nan")), Estimate(0.125, 0.0625, 0.25))]
    path = write(report_of(Grid("Cox", "Cox", fields, rows, indented=frozenset({1}))))
    header, _, row = CalamineWorkbook.from_path(path).get_sheet_by_name("Cox").to_python()[:3]
    assert row[:4] == ["=II", "133 (43%)", "0.30 (0.25 to not estimable)", "12.5 (6.2 to 25.0)"]
    assert row[5:] == [133, 133 / 310, THIRD, 0.25, "", 12.5, 6.25, 25]
    assert header[6:9] == ["Patients: share", "Ratio: estimate", "Ratio: lower limit"]
    sheet = openpyxl.load_workbook(path)["Cox"]
    assert sheet["A3"].alignment.indent > sheet["A2"].alignment.indent


def test_text_that_looks_like_an_error_or_a_number_stays_text(write):
    texts = ["#N/A", "007", "=A1", "1-2"]
    sheet = openpyxl.load_workbook(write(report_of(Grid("T", "T", (Field("Text"),), [(text,) for text in texts]))))["T"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:5]] == [(text, "s") for text in texts]


def test_no_words_are_lost(write):
    table = Grid("T", "Shared", (Field("x"),), [("y",)])
    sections = (
        Section("First", (Text("one"),)),
        Section("Two", (Text("two", True), table, table)),
        Section("Review", (Text("three"),)),
    )
    book = openpyxl.load_workbook(write(Report("", "", sections)))
    found = {cell: sheet.title for sheet in book for row in sheet.values for cell in row}
    assert [found[word] for word in ("one", "two", "three")] == ["Summary", "Shared", "Review"]


def test_a_full_sheet_and_its_notes_fit_excels_limit():
    assert 1_000_000 <= excel.ROWS_PER_SHEET <= EXCEL_ROWS - 100
    assert excel.LONGEST_SHARING < excel.ROWS_PER_SHEET


@pytest.mark.parametrize(("rows", "lengths"), [(20, [10, 10]), (21, [10, 10, 1])])
def test_a_long_table_goes_on_over_sheets_and_loses_no_row(write, monkeypatch, rows, lengths):
    monkeypatch.setattr(excel, "ROWS_PER_SHEET", 10)
    monkeypatch.setattr(excel, "LONGEST_SHARING", 5)
    book = openpyxl.load_workbook(write(report_of(Grid("Short", "Long", (Field("x"),), [("y",)]), long_table(rows))))
    parts = [
        [row[0] for row in sheet.values if isinstance(row[0], int)] for sheet in book if sheet["A1"].value == "Row"
    ]
    assert list(map(len, parts)) == lengths
    assert np.concatenate(parts).tolist() == list(range(rows))


def test_memory_does_not_grow_with_the_rows(write):
    def peak(rows):
        report = report_of(long_table(rows))
        tracemalloc.start()
        write(report)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(5000) < peak(1000) + 200_000  # cells that were kept would take over 1 MB


def test_a_cancelled_workbook_leaves_no_rows_in_the_temporary_folder(write, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))

    def cancel(fraction, text):
        if fraction > 0.6:
            assert list(scratch.iterdir())
            raise Cancelled

    with pytest.raises(Cancelled):
        write(report_of(long_table(3000)), cancel)
    assert not list(scratch.iterdir())


def test_several_analyses_have_a_contents_sheet_and_lawful_names(write):
    chapters = ("Overall survival", "Overall status", "a/b: [c]?*'", "😀" * 12)
    table = Grid("Long title", "A sheet name that is far too long for Excel", (Field("x"),), [("y",)])
    sections = [
        Section(title, (block,), chapter=chapter)
        for chapter in chapters
        for title, block in (("S", Text("w")), ("T", table))
    ]
    book = openpyxl.load_workbook(write(Report("Title", "", tuple(sections))))
    assert book.sheetnames[:4] == ["Contents", "1 OS Summary", "1 OS A sheet name that is far t", "2 OS Summary"]
    assert all(len(name.encode("utf-16-le")) <= 62 and not set(name) & set("[]:*?/\\'") for name in book.sheetnames)
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    assert book["2 OS Summary"]["A1"].value == "Overall status"


def test_cumulative_incidence_has_a_native_chart(write):
    report = build_report([example_results("mgus")])
    path = write(Report("", "", report.sections[:1]))
    with zipfile.ZipFile(path) as archive:
        assert b"Cumulative incidence of progression" in archive.read("xl/charts/chart1.xml")
    points = CalamineWorkbook.from_path(path).get_sheet_by_name("Chart data").to_python()[1:]
    women = [row[1] for row in points if row[0] != "" and row[0] <= 20]
    assert (women[0], women[-1]) == (0, pytest.approx(0.10494067, abs=1e-7))  # cmprsk::cuminc, at 240 months
