"""The shell: results that come unasked, Undo, keys, the start page and small screens."""

import io
import sys
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QLabel

from engine.analysis import runner
from engine.project.analysis import Dismissal
from engine.project.examples import open_example
from engine.project.roles import Term
from engine.project.scope import Condition, Scope
from engine.project.storage import save_project
from gui.files import preferences
from gui.shell import start
from gui.shell.application import OpenFromFinder
from gui.shell.window import DATA, METHODS, RESULTS
from gui.widgets.basic import line_edit
from tests.gui.driving import press

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def title_field(user, window):
    """A form's field, as the window sees one."""
    user.open("leukaemia")
    document = window.document
    field = line_edit("", lambda: document.set_figure(replace(document.analysis.figure, title=field.text())))
    window.data.roles.layout().addWidget(field)
    field.show()
    field.setFocus()
    return field


def test_a_change_shows_new_results_and_disturbs_nothing(user, window):
    user.open("veteran")
    document = window.document
    window.data.grid.setFocus()
    document.change_analysis("", scope=Scope((Condition("karno", ">", ("50",)),)))
    user.wait()
    assert (document.stale, document.outcome.results.cohort.sample.n) == (False, 85)  # R: sum(veteran$karno > 50)
    document.edit("", roles=replace(document.analysis.roles, group="celltype", terms=(Term("age"),)))
    user.wait()
    assert (document.stale, len(document.outcome.results.groups)) == (False, 4)
    document.change_analysis("", scope=Scope((Condition("karno", ">", ("500",)),)))
    user.wait()
    assert (document.stale, document.updating) == (True, False)
    assert (window.tabs.currentIndex(), window.data.grid.hasFocus(), user.asked) == (DATA, True, [])


def test_slow_work_waits_for_run_but_a_new_name_needs_no_fitting(user, window, monkeypatch):
    user.open("leukaemia")
    user.run()
    document = window.document
    monkeypatch.setattr(runner, "is_quick", lambda *_: False)
    groups = document.outcome.results.groups
    document.change_analysis("", name="Remission", dismissed=(Dismissal("few-events", "", "A pilot"),))
    user.wait()
    assert (document.stale, document.outcome.report.title) == (False, "Remission")
    assert document.outcome.results.groups is groups
    document.edit("", roles=replace(document.analysis.roles, group=""))
    user.wait()
    assert (document.stale, document.updating) == (True, False)


def test_late_results_never_replace_newer_ones(user, window, qtbot, monkeypatch):
    user.open("leukaemia")
    document, released, first_results = window.document, threading.Event(), runner.first_results

    def slow_with_groups(cohort, *arguments):
        if len(cohort.group_names) > 1:
            released.wait(60)
        return first_results(cohort, *arguments)

    monkeypatch.setattr(runner, "first_results", slow_with_groups)
    document.run()
    document.edit("", roles=replace(document.analysis.roles, group=""))
    qtbot.waitUntil(lambda: document.outcome is not None, timeout=60_000)
    newer = document.outcome
    released.set()
    user.wait()
    assert (document.outcome, len(newer.results.groups)) == (newer, 1)


def test_a_reopened_project_shows_its_results_however_slow(user, window, tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "is_quick", lambda *_: False)
    save_project(open_example("leukaemia"), path := tmp_path / "trial.swb")
    for recent in (path, tmp_path / "later.csv"):
        preferences.remember(recent)
    window.data.welcome.list_recent()
    user.wait()
    press(window.data.welcome, "trial.swb")
    user.wait()
    assert (window.tabs.currentIndex(), window.document.outcome.results.cohort.sample.n) == (RESULTS, 42)


def test_a_run_of_typing_is_one_step_of_undo(user, window, qtbot, title_field):
    document = window.document
    qtbot.keyClicks(title_field, "Remission")
    document.set_figure(replace(document.analysis.figure, bands=False))
    assert document.history.count() == 2
    for _ in range(2):
        qtbot.keyClick(title_field, Qt.Key.Key_Z, CONTROL)
    assert (document.dirty, document.history.canRedo()) == (False, True)


def test_undo_returns_to_where_the_change_was_made(user, window):
    user.open("leukaemia")
    document = window.document
    window.tabs.setCurrentIndex(METHODS)
    window.methods.level.setValue(90)
    document.add_analysis(
        "", replace(document.project, analyses=(document.analysis, replace(document.analysis, name="B")))
    )
    document.choose(0)
    window.methods.level.setValue(80)
    document.choose(1)
    window.tabs.setCurrentIndex(DATA)
    document.history.undo()
    assert (document.index, window.tabs.currentIndex(), window.methods.level.value()) == (0, METHODS, 90)


def test_ctrl_e_exports_from_a_text_field(user, window, qtbot, title_field, tmp_path):
    user.file_names.append(tmp_path / "r.xlsx")
    qtbot.keyClick(title_field, Qt.Key.Key_E, CONTROL)
    user.wait()
    assert (tmp_path / "r.xlsx").exists()


def test_nothing_pushes_run_off_a_small_screen(user, window):
    """1366 x 768 at 150%, less the taskbar and the title bar."""
    user.open("veteran")
    window.document.change_analysis("", name="A very long name " * 9)
    user.run()
    window.resize(910, 450)
    window.results.addWidget(QLabel("wide " * 900))
    window.data.addWidget(QLabel("tall\n" * 90))
    window.jobs.start("test", "busy " * 90, lambda progress: None, lambda _: None)
    for tab in (DATA, METHODS, RESULTS):
        window.tabs.setCurrentIndex(tab)
        user.wait()
        run = QRect(window.run_button.mapTo(window, QPoint()), window.run_button.size())
        assert (window.size().toTuple(), window.rect().contains(run)) == ((910, 450), True)
        assert window.childAt(run.center()) is window.run_button


def test_a_file_double_clicked_on_macos_opens(user, window, qapp, text_file):
    assert OpenFromFinder(window).eventFilter(qapp, QFileOpenEvent(str(text_file("time\n1\n2\n"))))
    user.wait()
    assert len(window.document.project.table) == 2


@pytest.mark.parametrize("console", [True, False])
def test_two_files_dropped_on_the_program_are_explained(user, text_file, monkeypatch, console):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    monkeypatch.setattr(sys, "__stderr__", sys.stderr if console else None)
    assert start.open_window([str(text_file("", name)) for name in ("a.csv", "b.csv")]) == 2
    assert start.ONE_AT_A_TIME in sys.stderr.getvalue()
    assert user.asked == [start.ONE_AT_A_TIME] * (not console)
