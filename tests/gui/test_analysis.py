import threading

import openpyxl
import pytest
from PySide6.QtCore import QPoint, QPointF

from engine.analysis import runner
from engine.methods.registry import METHODS
from engine.steps.fits.charts import KINDS
from engine.steps.fits.result import Fits
from gui.widgets.help import PAGES
from tests.gui.driving import tab_on_view, tick, visit_every_page, words_on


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
    assert tab_on_view(window) is window.results
    assert "Survival by trt" in words_on(window.results)
    window.results.show_page("models")
    user.wait()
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
    monkeypatch.setattr(runner, "finished", lambda results, progress: results)
    user.open("thalassemia")
    for key in METHODS:
        form = tick(window, key)
        for name, editor in form.editors.items():
            if name.startswith(("prior_median", "n0")):
                user.type(editor, "6" if name.endswith("high") else "4")
    user.run()
    fits = window.document.outcome.results[Fits].groups[0].fits
    assert [fit.method.id for fit in fits] == list(METHODS)
    declined = {fit.method.id for fit in fits if not fit.model}
    assert declined == {"weibull-cure", "lognormal-cure", "loglogistic-cure"}  # every patient died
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
    started = endless("finished")
    window.run_button.click()
    qtbot.waitUntil(started.is_set)
    assert "Wavelet-denoised Weibull: median" in words_on(window.results)
    assert window.jobs.shown.title == "Bootstrap"  # the fixture now closes the window, and requires the thread to end


def test_an_unexpected_error_keeps_the_data(user, window, monkeypatch):
    user.open("kidney")
    monkeypatch.setattr(runner, "first_results", lambda *_: 1 / 0)
    user.run()
    assert "still here" in user.asked[0]
    assert len(window.document.project.table) == 48


def test_results_go_stale_and_an_export_never_is(user, window, tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "is_quick", lambda *_: False)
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


def top_line(browser):
    return browser.cursorForPosition(QPoint(30, 5)).block().text()


def test_help_opens_at_the_current_tab_or_method(user, window):
    user.open("kidney")
    window.show_help()
    assert (window.help.page, top_line(window.help.browser)) == ("user-guide.md", "Data")
    window.help.hide()
    window.data.roles.groups.group.setFocus()
    window.show_help()
    assert window.help.page == "outcomes.md"
    window.tabs.setCurrentIndex(1)
    for key, item in window.methods.picker.items.items():
        window.methods.picker.tree.setCurrentItem(item)
        window.show_help()
        assert window.help.browser.verticalScrollBar().value() or "#" not in window.methods.help_topic(), key
    user.run()
    for index in range(window.results.view.navigation.count()):
        window.results.view.navigation.setCurrentRow(index)
        window.show_help()
        assert window.help.page in PAGES
        assert window.help.browser.verticalScrollBar().value() or "#" not in window.results.help_topic()
