"""Undo, Redo and saving, for each kind of change that is made through the window's controls."""

import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QLabel,
    QLineEdit,
    QListWidget,
    QTreeWidget,
    QTreeWidgetItemIterator,
    QWidget,
)

from engine.project.storage import open_file
from gui.files import opening
from tests.gui.driving import press, tab_on_view, tick
from tests.gui.forms import TRIAL, page, tick_column, without_refits


def on_show(container, kind=QWidget):
    return [widget for widget in container.findChildren(kind) if widget.isVisible()]


def named(container, kind, name):
    return next(widget for widget in on_show(container, kind) if widget.accessibleName() == name)


def type_over(field, text):
    """With the focus, by which keystrokes are merged into one step."""
    field.setFocus()
    assert QApplication.focusWidget() is field
    field.selectAll()
    QTest.keyClicks(field, text)


def pick(box, text):
    box.setCurrentText(text)
    assert box.currentText() == text
    box.activated.emit(box.currentIndex())


def through_dialog(container, link, fill_in):
    def answer():
        dialog = QApplication.activeModalWidget()
        try:
            fill_in(dialog)
            dialog.accept_button.click()
        finally:
            dialog.close()

    QTimer.singleShot(0, answer)
    press(container, link)


def ticks(tree):
    return [(at.value().text(0), at.value().checkState(0)) for at in QTreeWidgetItemIterator(tree)]


def warnings(window):
    return [label.text() for label in on_show(tab_on_view(window), QLabel) if label.property("look") == "warning"]


def forms(window):
    """What the tab on view shows of the project."""
    tab, cells = tab_on_view(window), window.data.grid.model()
    return {
        "fields": [(field.accessibleName(), field.text()) for field in on_show(tab, QLineEdit)],
        "lists": [(box.accessibleName(), box.currentText()) for box in on_show(tab, QComboBox)],
        "buttons": sorted((each.text(), each.isChecked()) for each in on_show(tab, QAbstractButton)),
        "ticks": [ticks(tree) for tree in on_show(tab, QTreeWidget)],
        "first row": [cells.index(0, at).data() for at in range(cells.columnCount())],
        "headline": window.data.headline.text(),
        "warnings": warnings(window),
    }


# Each of these goes to a field, and gives it.


def end_of_follow_up(user, window):
    window.data.roles.outcome.fold.click()
    user.wait()
    return named(window, QLineEdit, "End follow-up at")


def table_times(user, window):
    page(window, "times")
    user.wait()
    return named(window, QLineEdit, "Survival at")


def figure_axis(user, window):
    user.run()
    window.results.show_page("figure")
    user.wait()
    return named(window, QLineEdit, "Time to")


NUMBER_FIELDS = (end_of_follow_up, table_times, figure_axis)


# Each of these goes to a form, and gives the change to make there.


def a_cell(user, window):
    def change():
        grid.edit(grid.currentIndex())
        editor = QApplication.focusWidget()
        type_over(editor, "123")
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()

    grid = window.data.grid
    grid.show_cell(0, 0)
    return change


def a_role(user, window):
    return lambda: pick(named(window, QComboBox, "Group"), "stage")


def the_events_name(user, window):
    return lambda: type_over(named(window, QLineEdit, "Event's name"), "relapse")


def a_condition(user, window):
    def women(dialog):
        pick(dialog.column, "sex")
        named(dialog, QListWidget, "Levels").item(0).setCheckState(Qt.CheckState.Checked)

    return lambda: through_dialog(window.data, "Add a condition…", women)


def a_label(user, window):
    def placebo(dialog):
        named(dialog, QLineEdit, "Label of a").setText("Placebo")

    user.pick(named(window, QComboBox, "Group"), "arm")
    return lambda: through_dialog(window.data, "Name and order the groups…", placebo)


def a_term(user, window):
    form = page(window, "cox")
    return lambda: tick_column(user, form, "age")


def a_method(user, window):
    page(window, "nelson-aalen")
    return lambda: tick(window, "nelson-aalen")


def a_typed_time(user, window):
    field = end_of_follow_up(user, window)
    return lambda: type_over(field, "36.5")


def typed_times(user, window):
    field = table_times(user, window)
    return lambda: type_over(field, "12, 24")


def a_figures_axis(user, window):
    field = figure_axis(user, window)
    return lambda: type_over(field, "40")


def a_figures_switch(user, window):
    figure_axis(user, window)
    return next(each for each in on_show(window, QAbstractButton) if each.text() == "Confidence bands").click


CHANGES = (
    a_cell,
    a_role,
    the_events_name,
    a_condition,
    a_label,
    a_term,
    a_method,
    a_typed_time,
    typed_times,
    a_figures_axis,
    a_figures_switch,
)


@pytest.fixture
def document(user, window, text_file, monkeypatch, no_fitting):
    without_refits(monkeypatch)
    user.open(text_file(TRIAL))
    return window.document


def from_edit_menu(user, word):
    edit = next(each for each in user.window.menuBar().actions() if each.iconText() == "Edit").menu()
    next(action for action in edit.actions() if action.iconText().startswith(word)).trigger()
    user.wait()


def state(user):
    user.wait()
    return vars(user.window.document.project), forms(user.window)


@pytest.mark.parametrize("prepare", CHANGES)
def test_one_undo_takes_a_change_back_and_one_redo_makes_it_again(user, window, document, prepare):
    change = prepare(user, window)
    before = state(user)
    change()
    after = state(user)
    assert all(one != other for one, other in zip(before, after, strict=True))
    for word, wanted in (("Undo", before), ("Redo", after)):
        from_edit_menu(user, word)
        assert state(user) == wanted
        assert window.statusBar().currentMessage().startswith(f"{word[:-1]}id ")
    assert (document.obstacle, user.asked) == (None, [])


@pytest.mark.parametrize("reach", NUMBER_FIELDS)
def test_undo_leaves_no_typing_error_standing(user, window, document, reach):
    user.pick(named(window, QComboBox, "Group"), "stage")
    field = reach(user, window)
    tab = window.tabs.currentIndex()
    type_over(field, "3x")
    user.wait()
    assert warnings(window)
    from_edit_menu(user, "Undo")  # of the group, since the slip left no change
    window.tabs.setCurrentIndex(tab)
    user.wait()
    assert (field.isVisible(), field.text(), warnings(window), document.obstacle) == (True, "", [], None)
    user.run()
    assert user.asked == []


@pytest.mark.parametrize("prepare", [a_cell, typed_times])
def test_a_change_during_a_save_is_not_saved(user, window, document, prepare, tmp_path, monkeypatch):
    def slow_save(*arguments):
        assert changed.wait(20)
        save_project(*arguments)

    change, changed, save_project = prepare(user, window), threading.Event(), opening.save_project
    monkeypatch.setattr(opening, "save_project", slow_save)
    user.wait()
    user.file_names.append(path := tmp_path / "study.swb")
    before = document.project
    window.files.save()
    document.history.indexChanged.connect(lambda _: changed.set())
    change()
    user.wait()
    saved, _ = open_file(path)
    assert (saved.analyses, saved.table.columns[0][0]) == (before.analyses, before.table.columns[0][0])
    assert (document.dirty, window.isWindowModified()) == (True, True)
    from_edit_menu(user, "Undo")
    assert (document.dirty, window.isWindowModified()) == (False, False)
