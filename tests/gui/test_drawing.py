"""Figures and pages as they are drawn."""

import io
import os
import re
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

import docx
import numpy as np
import pypdf
import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QImageReader, QRawFont, QTextLayout
from PySide6.QtWidgets import QWidget

from engine.core.estimate import Estimate
from engine.core.files import WriteError
from engine.project.figure import FigureSettings
from engine.report.content import Field, Figure, Grid, Report, Section, Text
from engine.report.export import export_report
from engine.report.forest import ForestRow, forest_chart
from engine.steps.curves.figure import survival_figure
from gui.charts.plot import Canvas
from gui.drawing import files, pdf
from gui.drawing.files import QtDrawing, figure_size
from gui.drawing.layout import Layout
from gui.drawing.pen import font, text_width
from gui.drawing.table_clipboard import clipboard_data
from resources import FOLDER
from tests.support import command, example_results

pytestmark = pytest.mark.usefixtures("qapp")
example = cache(example_results)
LABEL = "Levamisole with fluorouracil, given weekly for a year after surgery, whatever the number of nodes"
FOREST = forest_chart("Ratios", "Ratio", ("Ratio (95% CI)",), [ForestRow(LABEL, Estimate(2, 1, 4), ("2 (1 to 4)",))])
LEVELS = Grid(
    "Levels",
    "",
    (Field("<b>"), Field("Ratio", "ratio")),
    [("Stage", ""), ("=1+1", Estimate(0.69, 0.55, 0.87))],
    "The note",
    indented=frozenset({1}),
)


def report_of(*blocks):
    return Report("Title", "", (Section("Heading", blocks),))


def written(report, path):
    export_report(report, path, QtDrawing)
    return io.BytesIO(path.read_bytes())


def page_texts(data):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(data).pages]


@pytest.mark.parametrize("name", ["leukaemia", "colon-trial", "mgus"])
@pytest.mark.parametrize("size", [(480, 370), (240, 220), (600, 220)])
@pytest.mark.parametrize("settings", [{}, {"medians": True}, {"rising": True, "y_max": 0.3}, {"stacked": True}])
def test_the_notes_touch_no_curve_band_or_legend(name, size, settings):
    chart, box = survival_figure(example(name), FigureSettings(**settings)), QRectF(0, 0, *size)
    layout = Layout(chart, box)
    notes = layout.notes
    assert box.adjusted(-1, -1, 1, 1).contains(notes)
    assert notes.top() >= layout.under_title + layout.line * len({entry.row for entry in layout.legend})
    if not notes.intersects(layout.plot.adjusted(0, 0.01, 0, 0)):
        return
    times = np.linspace(*layout.x_limits, 300)
    for series in (series for series in chart.series if series.is_stepped):
        for time in times[(layout.x(times) > notes.left()) & (layout.x(times) < notes.right())][::5]:
            drawn = layout.y(np.array([series.value_at(time, y) for y in (series.y, *(series.band or ()))]))
            assert not (np.fmin.reduce(drawn) < notes.bottom() and np.fmax.reduce(drawn) > notes.top())


@pytest.mark.parametrize("width", [200, 480])
def test_the_numbers_at_risk_never_touch_and_the_curves_get_most_of_the_height(width):
    layout = Layout(survival_figure(example("colon-trial"), FigureSettings()), QRectF(0, 0, width, 0.76 * width))
    assert np.ptp(layout.x(np.array([0, 1]))) > text_width("3150", layout.size)
    assert layout.plot.height() > (0.7 if width == 480 else 0.4) * layout.box.height()


def test_a_forest_plot_prints_its_labels_uncut_and_its_numbers(tmp_path):
    QtDrawing().save_figure(FOREST, tmp_path / "f.pdf", *figure_size(FOREST), 300)
    (text,) = page_texts(tmp_path / "f.pdf")
    assert LABEL in text
    assert "2 (1 to 4)" in text


def test_a_pdf_embeds_the_shipped_font_alone_and_its_words_can_be_found(tmp_path):
    words = "fluid first effect baffling ≥ ≤ − × χ² ± µg Łódź Ελλάδα Выживаемость"
    data = written(report_of(Text(words), Text(words, strong=True), Figure(FOREST)), tmp_path / "r.pdf")
    (text,), (page,) = page_texts(data), pypdf.PdfReader(data).pages
    assert text.count(words) == 2
    fonts = [each["/DescendantFonts"][0]["/FontDescriptor"] for each in page["/Resources"]["/Font"].values()]
    assert ["LiberationSans" in each["/FontName"] and "/FontFile2" in each for each in fonts] == [True, True]


@pytest.mark.parametrize("style", ["Regular", "Bold"])
def test_each_weight_is_drawn_from_its_own_file(style):
    shipped = QRawFont(str(FOLDER / "fonts" / f"LiberationSans-{style}.ttf"), 9)
    assert QRawFont.fromFont(font(9, style == "Bold")).fontTable("head") == shipped.fontTable("head")


def test_only_the_ligatures_that_a_script_requires_are_drawn():
    def glyphs(text):
        joining = QFont(font(9))
        joining.setFamilies(["DejaVu Sans", "Arial"])  # the shipped font has no "fl" to turn off
        layout = QTextLayout(text, joining)
        layout.beginLayout()
        layout.createLine()
        layout.endLayout()
        return [glyph for run in layout.glyphRuns() for glyph in run.glyphIndexes()]

    assert len(glyphs("flfiff")) == 6
    assert glyphs("لا") == glyphs("\ufefb")  # lam and alef, as one


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a program choose the system's fonts")
def test_a_figure_is_the_same_with_no_fonts_installed_but_a_namesake_of_ours(tmp_path):
    namesake = bytearray((FOLDER / "fonts" / "LiberationSans-Regular.ttf").read_bytes())
    namesake[namesake.index(bytes.fromhex("5f0f3cf5")) + 6] *= 2  # its units to the em, so its letters are half size
    (tmp_path / "namesake.ttf").write_bytes(namesake)
    settings = tmp_path / "fonts.conf"
    settings.write_text(f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>")
    for name, changed in (("usual.png", {}), ("other.png", {"FONTCONFIG_FILE": str(settings)})):
        command("analyze", "--example", "leukaemia", "--figure", tmp_path / name, env=os.environ | changed, check=True)
    assert (tmp_path / "usual.png").read_bytes() == (tmp_path / "other.png").read_bytes()


def test_an_svg_names_fonts_to_fall_back_on(tmp_path):
    QtDrawing().save_figure(FOREST, tmp_path / "f.svg", 100, 50, 300)
    families = re.findall(r'font-family="(.*?)"', (tmp_path / "f.svg").read_text("utf-8"))
    assert set(families) == {"Liberation Sans, Arial, Helvetica, sans-serif"}


def test_a_forest_plot_on_screen_never_gets_lower_as_it_narrows(qtbot):
    """Or a scroll bar that it needs would take away the need, without end."""
    qtbot.addWidget(page := QWidget())
    (canvas := Canvas()).setParent(page)
    canvas.resize(1600, 200)
    canvas.show_chart(FOREST, None)
    page.show()
    heights = []
    for width in (*range(1600, 300, -20), 1600):
        canvas.resize(width, canvas.height())
        heights.append(canvas.height())
    assert heights.pop() == heights[0] < heights[-1]
    assert heights == sorted(heights)


def test_a_tiff_is_compressed_and_knows_its_resolution(tmp_path):
    QtDrawing().save_figure(FOREST, tmp_path / "f.TIFF", 127, 50.8, 300)
    reader = QImageReader(str(tmp_path / "f.TIFF"))
    assert reader.format().toStdString().startswith("tif")
    image = reader.read()
    assert (image.width(), image.height(), round(image.dotsPerMeterX() * 0.0254)) == (1500, 600, 300)
    assert (tmp_path / "f.TIFF").stat().st_size < 1500 * 600


def test_letters_that_no_font_has_are_reported(tmp_path):
    unknown = replace(FOREST, x=replace(FOREST.x, label="Arm \U00018b00"))  # Khitan, which no system's fonts hold
    assert "Arm" in QtDrawing().save_figure(unknown, tmp_path / "f.svg", 100, 50, 300)[0]
    assert "empty boxes" in export_report(report_of(Figure(unknown)), tmp_path / "r.docx", QtDrawing)[0]
    assert QtDrawing().font_warnings(["≥ 65 µg, é", "\u200eدواء\u200e"]) == []


@pytest.mark.parametrize("kind", ["report", "figure"])
def test_a_pdf_that_was_cut_short_never_replaces_the_old_one(tmp_path, monkeypatch, kind):
    """As on a full disk, which Qt does not report."""
    module, name = (pdf, "write_pdf") if kind == "report" else (files, "_paint")
    whole = getattr(module, name)

    def cut_short(*arguments):
        whole(*arguments)
        with next(tmp_path.glob("*.partial")).open("r+b") as partial:
            partial.truncate(500)

    monkeypatch.setattr(module, name, cut_short)
    (path := tmp_path / "old.pdf").write_text("old")
    with pytest.raises(WriteError, match="cut short"):
        written(report_of(LEVELS), path) if kind == "report" else QtDrawing().save_figure(FOREST, path, 100, 50, 300)
    assert path.read_text() == "old"


def test_no_heading_or_caption_is_parted_from_its_table(tmp_path):
    for lines in range(33, 42):
        sections = (Section("Before", (Text("line"),) * lines), Section("Heading", (LEVELS,)))
        pages = page_texts(written(Report("Title", "", sections), tmp_path / "r.pdf"))
        assert any(all(words in page for words in ("Heading", "Table 1", "=1+1", "The note")) for page in pages)


def test_a_long_paragraph_runs_on_whole(tmp_path):
    words = [f"word{number}" for number in range(1500)]
    pages = page_texts(written(report_of(Text(" ".join(words))), tmp_path / "r.pdf"))
    assert [word for word in " ".join(pages).split() if word.startswith("word")] == words
    assert "word300" in pages[0]


def test_a_figure_shrinks_sooner_than_leave_half_of_the_first_page_empty(tmp_path):
    chart = survival_figure(example("leukaemia"), FigureSettings())
    report = report_of(*[Text("line")] * 20, Figure(chart))
    assert len(page_texts(written(report, tmp_path / "r.pdf"))) == 1
    (picture,) = docx.Document(written(report, tmp_path / "r.docx")).inline_shapes
    assert 0.6 * chart.aspect < picture.height / picture.width < 0.9 * chart.aspect


def test_a_word_file_is_current_and_describes_its_figures(tmp_path):
    document = docx.Document(written(report_of(LEVELS, Figure(FOREST)), tmp_path / "r.docx"))
    assert abs(document.core_properties.created - datetime.now(UTC)) < timedelta(hours=1)
    assert document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert f"{LABEL}: 2.00 (1.00 to 4.00)" in document.inline_shapes[0]._inline.docPr.get("descr")
    captions = [each.text for each in document.paragraphs if each.style.name == "Caption"]
    assert captions == ["Table 1. Levels", "Figure 1. Ratios"]
    heading, level = (document.tables[0].cell(row, 0).paragraphs[0].paragraph_format for row in (1, 2))
    assert (heading.keep_with_next, heading.left_indent, level.left_indent.pt) == (True, None, 9)


def test_a_copied_table_keeps_its_indents_and_note_and_runs_no_formula():
    data = clipboard_data(LEVELS)
    assert data.text() == "<b>\tRatio\nStage\t\n =1+1\t0.69 (0.55 to 0.87)\n"
    assert all(part in data.html() for part in ("&lt;b&gt;", 'margin-left:9pt">&nbsp;=1+1', "The note"))
    assert clipboard_data(LEVELS, slice(0, 1)).text() == "<b>\tRatio\nStage\t\n"
