"""Helpers that work the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton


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


def headline(window):
    return window.data.headline.text()


def tab_on_view(window):
    return window.tabs.currentWidget().widget().layout().itemAt(0).widget()
