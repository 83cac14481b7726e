import threading

import openpyxl
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QPushButton

from engine.analysis import runner
from engine.methods.registry import METHODS
from engine.report.figures.curve_charts import KINDS
from engine.simulation.studies import PRESETS
from gui.results.table_view import TableView, clipboard_data
from tests.support import example_sample


def words_on(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel) if label.isVisibleTo(widget))


def press(widget, text):
    next(
        button for button in widget.findChildren(QPushButton) if button.text() == text and button.isVisibleTo(widget)
    ).click()


def tick(window, key):
    window.methods.picker.items[key].setCheckState(0, Qt.CheckState.Checked)
    return window.methods.picker.form


def visit_every_page(view, qtbot):
    for index in range(view.navigation.count()):
        view.navigation.setCurrentRow(index)
        qtbot.wait(1)
        assert not view.page.grab().isNull()
    return [view.navigation.item(index).text() for index in range(view.navigation.count())]


@pytest.fixture
def endless(monkeypatch):
    """Makes a step of the analysis last until it is stopped."""

    def stall(name):
        started = threading.Event()

        def spin(*arguments):
            assert threading.current_thread() is not threading.main_thread()
            started.set()
            while not threading.Event().wait(0.005):
                arguments[-1](0.5, "working")

        monkeypatch.setattr(runner, name, spin)
        return started

    return stall


def test_open_run_read_and_export(user, window, qtbot, tmp_path):
    user.open("veteran")
    user.run()
    assert window.current_tab is window.results
    assert "Median survival was 103 days" in words_on(window.results)
    curves = window.results.curves
    curves.view.point_at(curves.view.plot.getViewBox().mapViewToScene(QPointF(101, 0.5)))
    assert "standard: 50.2%" in curves.view.read_out.text()
    for kind in KINDS:
        user.pick(curves.kind, kind)
        assert kind.lower() in curves.view.chart.title.lower()
    assert {"Figure", "Cox regression", "Models", "Parameters"} <= set(visit_every_page(window.results.view, qtbot))
    user.file_names.append(tmp_path / "report.xlsx")
    window.exports.analysis_report(".xlsx")
    user.wait()
    assert "Cox regression" in openpyxl.load_workbook(tmp_path / "report.xlsx").sheetnames
    assert not user.asked


def test_every_method_can_be_ticked_and_shown(user, window, qtbot, monkeypatch):
    monkeypatch.setattr(runner, "with_bootstraps", lambda results, progress: results)
    user.open("thalassemia")
    for key in METHODS:
        form = tick(window, key)
        for name, editor in form.editors.items():
            if name.startswith(("prior_median", "n0")):
                user.type(editor, "6" if name.endswith("high") else "4")
    user.run()
    assert [fit.method.id for fit in window.document.outcome.results.groups[0].fits if fit.model] == list(METHODS)
    assert "Diagnostics" in visit_every_page(window.results.view, qtbot)
    assert window.minimumSizeHint().width() <= 1366
    assert window.minimumSizeHint().height() <= 700


def test_cancel(user, window, qtbot, endless):
    user.open("kidney")
    started = endless("first_results")
    window.run_button.click()
    qtbot.waitUntil(lambda: started.is_set() and window.progress.value() == 50)
    window.cancel_button.click()
    user.wait()
    assert (window.document.outcome, window.statusBar().currentMessage(), user.asked) == (None, "Cancelled.", [])


def test_first_results_do_not_wait_for_the_bootstrap_and_closing_is_safe(user, window, qtbot, endless):
    user.open("kidney")
    tick(window, "weibull-wavelet")
    started = endless("with_bootstraps")
    window.run_button.click()
    qtbot.waitUntil(started.is_set)
    assert "Wavelet-denoised Weibull: median" in words_on(window.results)
    assert window.jobs.running("analysis")  # the fixture now closes the window, and requires the thread to end


def test_an_unexpected_error_keeps_the_data(user, window, monkeypatch):
    user.open("kidney")
    monkeypatch.setattr(runner, "first_results", lambda *_: 1 / 0)
    user.run()
    assert "still here" in user.asked[0]
    assert len(window.document.project.table) == 48


def test_results_go_stale_and_an_export_never_is(user, window, tmp_path):
    user.open("kidney")
    user.run()
    window.document.edit("typing", window.document.project.table.with_block(0, 0, [["14.5"]]))
    assert not window.results.stale.isHidden()
    window.document.history.undo()
    assert window.results.stale.isHidden()
    window.document.history.redo()
    user.file_names.append(tmp_path / "r.xlsx")
    window.exports.analysis_report(".xlsx")
    user.wait()
    assert openpyxl.load_workbook(tmp_path / "r.xlsx")["Data used"]["B2"].value == 14.5
    assert window.results.stale.isHidden()


def test_a_refused_target_gets_another_try(user, window, text_file, tmp_path):
    source = text_file("time\n1\n2\n", "data.xlsx")
    user.open(source)
    user.file_names += [source, tmp_path / "other.xlsx"]
    user.answers.append("Choose another name")
    window.exports.analysis_report(".xlsx")
    user.wait()
    assert "never overwritten" in user.asked[0]
    assert (source.read_text(), (tmp_path / "other.xlsx").exists()) == ("time\n1\n2\n", True)


def test_the_survival_table_at_chosen_times_copies(user, window):
    user.open("kidney")
    user.run()
    window.results.view.show_page("Survival table")
    QApplication.processEvents()
    user.type(window.results.times, "15, 20")
    press(window.results, "Update")
    user.wait()
    window.results.view.page.findChild(TableView).copy()
    assert QApplication.clipboard().text().splitlines()[1].startswith("Kaplan-Meier\t15\t46\t79.2%")
    QApplication.clipboard().clear()
    copied = clipboard_data(["<b>"], [["=1+1"]])
    assert (copied.text(), "&lt;b&gt;" in copied.html()) == ("<b>\n =1+1\n", True)


def test_suspect_rows_are_offered_the_robust_fit_and_lead_to_their_cell(user, window, text_file):
    user.open(text_file("\n".join(map(str, ["time", *example_sample("kidney").time, 210]))))
    user.run()
    assert "row 50" in window.results.suspects.message.text()
    press(window.results, "Fit without their pull")
    user.wait()
    assert "without their pull and" in words_on(window.results)
    window.results.view.show_page("Diagnostics")
    table = window.results.view.page.findChild(TableView)
    table.clicked.emit(table.model().index(0, 0))
    assert (window.current_tab, window.data.grid.currentIndex().data()) == (window.data, "210")


def test_one_click_compares_the_wavelets(user, window):
    user.open("kidney")
    window.methods.picker.tree.setCurrentItem(window.methods.picker.items["compare_wavelets"])
    press(window.methods.picker.form, "Compare now")
    user.wait()
    assert window.results.view.page.findChild(TableView).model().rowCount() == 10


def test_a_prior_is_asked_for_previewed_and_set_per_group(user, window):
    user.open("leukaemia")
    form = tick(window, "weibull-bayes")
    user.run()
    assert "needs your prior" in user.asked[0]
    assert window.current_tab is window.methods
    user.type(form.editors["prior_median"], "20")
    user.type(form.editors["n0"], "500")
    prior = form.preview.chart.series[0]
    assert prior.value_at(20, prior.y) == pytest.approx(0.5, abs=0.002)
    form.own_priors.click()
    user.pick(form.group, "placebo")
    user.type(form.editors["prior_median"], "8")
    user.run()
    assert [group.fits[-1].options["prior_median"] for group in window.document.outcome.results.groups] == [20, 8]


def test_a_mistyped_horizon_is_kept_and_stops_every_way_of_running(user, window):
    user.open("leukaemia")
    picker = window.methods.picker
    picker.tree.setCurrentItem(picker.items["tests"])
    user.type(picker.form.findChild(QLineEdit), "1,000")
    for key in ("km", "tests"):
        picker.tree.setCurrentItem(picker.items[key])
    assert (picker.form.findChild(QLineEdit).text(), window.document.project.plan.tau) == ("1,000", None)
    window.run()
    window.document.run()
    window.exports.analysis_report(".pdf")
    user.wait()
    assert ([text.partition(",")[0] for text in user.asked], window.document.outcome) == (["Horizon"] * 3, None)


def test_going_back_to_the_default_methods_keeps_a_prior(user, window):
    user.open("heart-attack")
    press(window.methods, "Tick only the default methods")
    assert len(window.document.project.plan.choices) == 8
    tick(window, "weibull-robust-bayes")
    assert window.document.project.plan.choices[-1].options["y0_high"] == 20


def test_a_method_that_cannot_run_is_disabled_with_the_reason(user, window, text_file):
    user.open(text_file("time\n1\n2\n3\n"))
    picker = window.methods.picker
    picker.tree.setCurrentItem(picker.items["weibull-robust"])
    assert not picker.items["weibull-robust"].flags() & Qt.ItemFlag.ItemIsUserCheckable
    assert "at least 8" in picker.obstacle.text()


def test_cox_terms_and_their_reference(user, window):
    user.open("leukaemia")
    window.methods.picker.tree.setCurrentItem(window.methods.picker.items["cox"])
    used, _, reference = window.methods.picker.form.rows["arm"]
    used.click()
    user.wait()
    user.pick(reference, "placebo")
    user.run()
    assert window.document.outcome.results.cox.terms[0].name == "arm=6-MP"


def test_editing_the_figure(user, window):
    user.open("leukaemia")
    user.run()
    window.results.view.show_page("Figure")
    page = window.results.view.page
    user.type(page.fields["x_step"], "10")
    user.type(page.names[1], "<65")
    page.move_up(1)
    page.switches["bands"].click()
    chart = page.preview.chart
    assert ([rows.name for rows in chart.risk_table], chart.risk_table[0].at_risk, chart.series[0].band) == (
        ["<65", "6-MP"],
        (21, 8, 2, 0),
        None,
    )
    assert window.document.dirty
    assert not window.document.stale
    page.copy()
    user.wait()
    assert QApplication.clipboard().image().width() == 2008  # 170 mm at 300 dpi


@pytest.mark.parametrize("preset", ["My own design", *(preset.title for preset in PRESETS.values())])
def test_simulations_run_from_the_window(user, window, qtbot, preset, tmp_path):
    tab = window.simulation
    window.tabs.setCurrentIndex(3)
    user.pick(tab.design.preset, preset)
    tab.design.replicates.setValue(2)
    tab.run_button.click()
    user.wait()
    assert tab.results.complete
    assert "Plots" in visit_every_page(tab.view, qtbot)
    user.file_names.append(tmp_path / "s.xlsx")
    tab.export_menu.actions()[0].trigger()
    user.wait()
    assert "Curve error" in openpyxl.load_workbook(tmp_path / "s.xlsx").sheetnames


def test_check_on_data_like_mine(user, window, monkeypatch):
    monkeypatch.setattr("engine.simulation.like_mine.REPLICATES", 50)
    user.open("kidney")
    user.run()
    window.results.check_button.click()
    user.wait()
    assert "Recommendation: for data like yours" in words_on(window.current_tab)


def test_help_opens_at_the_current_tab_or_method(window):
    window.show_help()
    assert (window.help.page, window.help.heading) == ("user-guide.md", "Data")
    window.tabs.setCurrentIndex(1)
    for key, item in window.methods.picker.items.items():
        window.methods.picker.tree.setCurrentItem(item)
        window.show_help()
        assert window.help.heading, key
