"""The exported files, read back with other libraries."""

import io
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import docx
import openpyxl
import pypdf
import pytest
from PySide6.QtGui import QImage

from engine.analysis.report import PARTS, build_report
from engine.core.errors import Cancelled, InputError
from engine.project.figure import FigureSettings
from engine.project.report_settings import ReportSettings
from engine.project.roles import Roles, Term
from engine.report.export import export_report
from engine.steps.curves.figure import survival_figure
from gui.drawing.files import QtDrawing
from tests.support import R, example_results, results_of

pytestmark = pytest.mark.usefixtures("qapp")
GROUPS = ["=1+1", "<65", "<b>x</b>", "دواء وهمي"]


@pytest.fixture(scope="module")
def hostile():
    """Awkward labels, patients' names, and enough bad rows to fill several pages."""
    columns = {
        "name": [f"Secret{row}" for row in range(190)],
        "time": [*range(1, 41), *["=bad\x07"] * 150],
        "status": [row % 5 > 0 for row in range(190)],
        "=arm": [GROUPS[row % 4] for row in range(190)],
    }
    results = results_of(columns, ["km", "weibull-mle"], Roles(group="=arm", terms=(Term("=arm"),)))
    return build_report(
        [replace(results, analysis=replace(results.analysis, figure=FigureSettings(title="=Summary!A1")))],
        ReportSettings(sections=tuple(PARTS)),
    )


def written(report, path):
    export_report(report, path, QtDrawing)
    return io.BytesIO(path.read_bytes())


def test_the_workbook_holds_full_precision_numbers_under_frozen_headers(tmp_path):
    data = R["sets"]["veteran"]["data"]
    book = openpyxl.load_workbook(written(build_report([results_of(data, ["km", "weibull-mle"])]), tmp_path / "r.xlsx"))
    assert {
        "Summary",
        "Parameters",
        "Survival table",
        "Kaplan-Meier",
        "Model ranking",
        "Data used",
        "Left out",
        "Methods",
    } <= set(book.sheetnames)
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    shape = book["Parameters"]["C2"]
    assert shape.value == pytest.approx(R["sets"]["veteran"]["fits"]["weibull"]["estimate"][0], rel=1e-11)
    assert shape.number_format == "#,##0.0000"
    assert [row[1] for row in book["Data used"].values][1:] == data["time"]
    assert next(book["Kaplan-Meier"].iter_rows(2, values_only=True))[:5] == (1, 137, 2, 0, pytest.approx(135 / 137))


def test_the_native_chart_has_real_steps(tmp_path):
    data = written(build_report([example_results("leukaemia")]), tmp_path / "r.xlsx")
    assert b"<scatterChart>" in zipfile.ZipFile(data).read("xl/charts/chart1.xml")
    book = openpyxl.load_workbook(data)
    corners = [row[:2] for row in book["Chart data"].iter_rows(2, 4, values_only=True)]
    assert corners == [(0, 1), (6, 1), (6, pytest.approx(18 / 21))]
    tests = {row[0]: row[1] for row in book["Comparison"].values}
    assert tests["Log-rank"] == pytest.approx(R["sets"]["leukaemia"]["comparison"]["logrank"])
    assert len(dict(row[:2] for row in book["Methods"].values)["SHA-256 of the input"]) == 64


def test_users_text_stays_text_in_excel_and_no_name_travels(hostile, tmp_path):
    data = written(hostile, tmp_path / "r.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(data) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert set(GROUPS) <= {cell.value for cell in cells}
    archive = zipfile.ZipFile(data)
    assert not [name for name in archive.namelist() if b"Secret" in archive.read(name)]
    assert b"<f>Summary" not in archive.read("xl/charts/chart1.xml")


def test_the_pdf_repeats_headers_and_keeps_text(hostile, tmp_path):
    pages = [page.extract_text() for page in pypdf.PdfReader(written(hostile, tmp_path / "r.pdf")).pages]
    text = " ".join(" ".join(pages).split())
    assert all(label in text for label in GROUPS[:3])
    assert "Secret" not in text
    assert text.count("is not a number") == 150
    listing = [page for page in pages if "is not a number" in " ".join(page.split())]
    assert len(listing) > 2
    assert all("Reason" in page for page in listing)


def test_the_word_document(hostile, tmp_path):
    document = docx.Document(written(hostile, tmp_path / "r.docx"))
    assert [cell.text for cell in document.tables[0].columns[0].cells][1:] == sorted(GROUPS)
    assert all("tblHeader" in table.rows[0]._tr.xml for table in document.tables)
    assert document.tables[0].cell(4, 0).paragraphs[0].runs[0].font.rtl
    assert len(document.inline_shapes) >= 2
    assert any("Efron" in paragraph.text for paragraph in document.paragraphs)


def test_an_export_never_overwrites_its_input(hostile, tmp_path):
    (tmp_path / "data.xlsx").write_text("mine")
    with pytest.raises(InputError, match="never overwritten"):
        export_report(hostile, tmp_path / "." / "data.xlsx", QtDrawing, [tmp_path / "data.xlsx"])
    assert (tmp_path / "data.xlsx").read_text() == "mine"


@pytest.mark.parametrize("suffix", [".xlsx", ".pdf", ".docx"])
def test_a_cancelled_export_leaves_nothing(hostile, tmp_path, suffix):
    def cancel(fraction, text):
        if fraction > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        export_report(hostile, tmp_path / f"r{suffix}", QtDrawing, progress=cancel)
    assert not list(tmp_path.iterdir())


def test_figures_have_the_size_asked_for_on_white(tmp_path):
    chart = survival_figure(example_results("leukaemia"), FigureSettings(title="a < b"))
    for suffix in (".png", ".svg", ".pdf"):
        QtDrawing().save_figure(chart, tmp_path / f"f{suffix}", 127, 101.6, 600)
    image = QImage(str(tmp_path / "f.png"))
    assert (image.width(), image.height(), round(image.dotsPerMeterX() * 0.0254), image.pixelColor(0, 0).name()) == (
        3000,
        2400,
        600,
        "#ffffff",
    )
    svg = ElementTree.parse(tmp_path / "f.svg").getroot()
    assert svg.get("width") == "127mm"
    assert {"a < b", "Number at risk", "21"} <= {text.strip() for text in svg.itertext()}
    (page,) = pypdf.PdfReader(tmp_path / "f.pdf").pages
    assert (page.mediabox.width, page.mediabox.height) == (360, 288)
