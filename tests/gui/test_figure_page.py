"""The Figure page, and figures and tables elsewhere in the window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication

from engine.core.estimate import Estimate
from engine.project.editing import duplicate_analysis
from engine.report.content import Field, Figure, Grid, Text
from engine.report.forest import ForestRow, forest_chart
from gui.charts.plot import ChartView
from gui.results.report_view import ReportView
from gui.results.table_view import TableView
from tests.gui.driving import words_on

FOREST = forest_chart("Ratios", "Hazard ratio", (), [ForestRow("Age", Estimate(0.69, 0.55, 0.87))])


@pytest.fixture
def page(user, window):
    user.open("leukaemia")
    user.run()
    window.results.show_page("figure")
    user.wait()
    return window.results.view.page


def test_editing_the_figure(user, window, page):
    user.type(page.form.fields["x_step"], "10")
    page.form.switches["bands"].click()
    assert not window.document.stale
    user.type(page.groups.names[1], "<65")
    page.groups.move_up(1)
    user.wait()
    chart, cohort = page.preview.chart, window.document.outcome.results.cohort
    assert [rows.name for rows in chart.risk_table] == ["<65", "6-MP"]
    assert (chart.risk_table[0].at_risk, chart.series[0].band) == ((21, 8, 2, 0), None)
    assert cohort.group_label("placebo") == "<65"  # so it holds in the tables too
    assert window.results.view.page is page  # new results did not take the page from under the user
    page.figure_actions.copy()
    user.wait()
    assert QApplication.clipboard().image().width() == 2008  # 170 mm at 300 dpi
    window.resize(905, 480)  # 1366 by 768 at 150%
    user.wait()
    assert (window.width(), window.height()) == (905, 480)
    assert page.figure_actions.visibleRegion().boundingRect() == page.figure_actions.rect()


def test_the_page_follows_undo_and_a_switch_of_analysis(user, window, page):
    document, title = window.document, page.form.fields["title"]
    user.type(title, "First")
    user.type(page.form.fields["x_max"], "2x")
    assert "2x" in page.problem.text()
    while document.history.canUndo():
        document.history.undo()
    assert (title.text(), page.form.fields["x_max"].text(), page.preview.chart.title, page.problem.text()) == ("",) * 4
    user.type(title, "First")
    document.add_analysis("duplicating", duplicate_analysis(document.project, 0))
    user.wait()
    window.results.show_page("figure")
    page = window.results.view.page
    user.type(page.form.fields["title"], "Second")
    document.choose(0)
    user.wait()
    assert window.results.view.page is page
    assert (page.form.fields["title"].text(), page.preview.chart.title) == ("First", "First")
    assert [analysis.figure.title for analysis in document.project.analyses] == ["First", "Second"]


def test_any_chart_saves_but_never_over_the_input(user, window, text_file, tmp_path):
    user.open(source := text_file("time,status\n1,1\n2,0\n3,1\n", "data.svg.csv"))
    view = ChartView(window.exports)
    view.show_chart(FOREST)
    user.file_names += [source, tmp_path / "f.svg"]
    user.answers.append("Choose another name")
    view.figure_actions.save(".svg", 300)
    user.wait()
    assert "never overwritten" in user.asked[0]
    assert (source.read_text()[:4], "Hazard ratio" in (tmp_path / "f.svg").read_text("utf-8")) == ("time", True)


def test_pointing_at_a_forest_plot_gives_the_rows_ratio_wherever_the_pointer_is(qtbot, window):
    qtbot.addWidget(view := ChartView(window.exports))
    view.show_chart(replace(FOREST, notices=("Mind this.",), x=replace(FOREST.x, label="\U00018b00")))
    view.resize(600, 200)
    view.show()
    for x in (-2, -0.5, 0):
        view.point_at(view.plot.getViewBox().mapViewToScene(QPointF(x, 0.2)))
        assert view.read_out.text() == "Age: 0.69 (0.55 to 0.87)"
    assert "Mind this. No font" in words_on(view)


def test_a_chart_on_a_page_keeps_its_height_when_pointed_at(qtbot, window):
    qtbot.addWidget(view := ReportView(window.exports))
    view.set_pages({"Page": lambda: view.blocks_page([Figure(FOREST)])})
    view.show()
    qtbot.wait(20)
    chart = view.page.findChild(ChartView)
    chart.point_at(chart.plot.getViewBox().mapViewToScene(QPointF(0, 0)))
    qtbot.wait(20)
    assert chart.height() >= chart.plot.height() + chart.read_out.height()


def test_a_page_keeps_its_scroll_position_through_new_results(qtbot, window):
    qtbot.addWidget(view := ReportView(window.exports))
    pages = dict.fromkeys(("One", "Two"), lambda: view.blocks_page([Text("line")] * 80))
    view.set_pages(pages)
    view.show()
    qtbot.waitUntil(lambda: view.page.verticalScrollBar().maximum() > 300)
    for position in (300, 120):
        (old := view.page).verticalScrollBar().setValue(position)
        view.set_pages(pages)
        view.set_pages(pages)  # before the first had been laid out
        assert view.page is not old
        qtbot.waitUntil(lambda position=position: view.page.verticalScrollBar().value() == position)
    view.show_page("Two")
    qtbot.waitUntil(lambda: view.page.verticalScrollBar().maximum() > 300)
    assert view.page.verticalScrollBar().value() == 0


def test_a_narrow_table_breaks_its_headers_between_words(qtbot):
    fields = [Field("Adjusted hazard ratio (95% CI)", "ratio")] * 2
    qtbot.addWidget(table := TableView(Grid("", "", tuple(fields), [(Estimate(0.69, 0.55, 0.87),) * 2])))
    table.resize(2 * table.fontMetrics().horizontalAdvance(fields[0].title), 100)
    table.show()
    assert table.model().headerData(0, Qt.Orientation.Horizontal) == "Adjusted hazard\nratio (95% CI)"
    assert table.horizontalHeader().length() <= table.viewport().width()
    table.resize(2 * table.fontMetrics().horizontalAdvance("0.69 (0.55 to 0.87)") + 20, 100)
    assert table.model().index(0, 0).data() == "0.69\n(0.55 to 0.87)"
