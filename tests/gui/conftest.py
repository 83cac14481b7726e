import gc
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication, QComboBox

from engine.project.plan import Choice, Plan
from gui.files import opening
from gui.shell.window import MainWindow
from gui.widgets import dialogs
from gui.widgets.theme import LIGHT, apply_theme


class User:
    """Stands in for the modal dialogs, and waits as a person would."""

    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.answers, self.asked, self.file_names = [], [], []

    def ask(self, parent, text, answers=("OK",), *details, **more):
        self.asked.append(text)
        return self.answers.pop(0) if self.answers else answers[-1]

    def wait(self):
        """Until the work is done and the window has caught up: Qt shows a new widget only by a later event."""

        def settled():
            if not self.window.jobs.idle:
                return False
            for _ in range(3):  # showing a widget posts a layout, which may post another
                QApplication.processEvents()
            return self.window.jobs.idle

        self.qtbot.waitUntil(settled, timeout=120_000)

    def open(self, source):
        (self.window.files.open_example if isinstance(source, str) else self.window.files.open)(source)
        self.wait()

    def run(self):
        self.window.run_button.click()
        self.wait()

    def pick(self, box, text):
        box.setCurrentIndex(box.findText(text))
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())
        self.wait()

    def type(self, editor, text):
        editor.selectAll()
        self.qtbot.keyClicks(editor, text)


@pytest.fixture
def user(qtbot, qapp, monkeypatch):
    if not qapp.styleSheet():
        apply_theme(qapp, LIGHT)
    gc.disable()  # as in the program, which collects on the window's thread only
    window = MainWindow()
    person = User(window, qtbot)
    monkeypatch.setattr(dialogs, "ask", person.ask)
    monkeypatch.setattr(dialogs, "choose_to_save", lambda *_: person.file_names.pop(0))
    window.resize(1366, 730)
    window.show()
    window.activateWindow()
    yield person
    person.answers[:] = ["Don't save"]
    window.close()
    qtbot.waitUntil(lambda: not window.isVisible())
    person.wait()  # fails on a leaked thread
    window.deleteLater()
    qtbot.wait(1)
    gc.enable()


@pytest.fixture
def no_fitting(monkeypatch):
    """Spreadsheets open with Kaplan-Meier alone, for tests that run often and read no fitted distribution."""
    offered, plan = opening.offered_analyses, Plan((Choice("km"),))
    monkeypatch.setattr(
        opening, "offered_analyses", lambda table: tuple(replace(each, plan=plan) for each in offered(table))
    )


@pytest.fixture
def window(user):
    return user.window


@pytest.fixture
def dropped_down(monkeypatch):
    """The lists that the program opens. A real one closes when the window loses the focus, as it does under Wine."""
    boxes = []
    monkeypatch.setattr(QComboBox, "showPopup", lambda box: boxes.append(box))
    return boxes
