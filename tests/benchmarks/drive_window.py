"""Uses the real window while a heartbeat records how long it goes without answering."""

import os
import sys
import time
import traceback
from pathlib import Path

import openpyxl
from PySide6.QtCore import QEventLoop, Qt, QTimer

from engine.steps.fits.charts import KINDS
from gui.files.opening import OPEN_ALONE
from gui.shell.application import MainWindow, create_application
from gui.widgets import dialogs
from tests.benchmarks.common import csv_file


class Driver:
    def __init__(self, window):
        self.window, self.stalls, self.name, self.last = window, {}, "", 0
        self.heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        self.heart.timeout.connect(self.beat)
        self.heart.start()

    def beat(self):
        now = time.perf_counter()
        self.stalls[self.name], self.last = max(self.stalls.get(self.name, 0), now - self.last), now

    def wait(self, milliseconds):
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()

    def do(self, name, action):
        """Returns the time until the window is idle again and painted."""
        self.name, self.last = name, time.perf_counter()
        start = self.last
        action()
        self.wait(10)
        while not self.window.jobs.idle:
            self.wait(10)
        self.window.repaint()
        self.beat()
        return self.last - start

    def close(self):
        self.window.files.autosave.discard()
        self.window.jobs.shut_down()


def _answer(parent, text, answers=(), **_):
    """Any other dialog would wait for ever."""
    if OPEN_ALONE not in answers:
        _fail(RuntimeError(text))
    return OPEN_ALONE


def _fail(error):
    traceback.print_exception(error)
    os._exit(1)


def started():
    dialogs.ask, dialogs.show_error = _answer, lambda parent, error: _fail(error)
    sys.excepthook = lambda kind, error, trace: _fail(error)
    application, window = create_application(), MainWindow()
    window.show()
    driver = Driver(window)
    driver.do("", window.warm_up)
    driver.wait(200)  # the other tabs are made on timers
    return application, driver


def main(folder):
    small, large = csv_file(folder, 1000), csv_file(folder, 100_000)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for line in large.read_text().splitlines():
        sheet.append([cell if cell.isalpha() else float(cell) for cell in line.split(",")])
    book.save(folder / "100000.xlsx")
    _application, driver = started()
    window = driver.window
    dialogs.choose_to_save = lambda parent, title, suggestion, kind: folder / f"out{suggestion.suffix}"
    document, grid = window.document, window.data.grid
    driver.do("", lambda: window.files.open(small))
    to_plots = driver.do("", window.run)
    driver.stalls.clear()
    for path in (large, folder / "100000.xlsx"):
        driver.do(f"opening {path.suffix}", lambda path=path: window.files.open(path))
    assert len(document.project.table) == 100_000
    for position in range(0, 100_000, 5000):
        driver.do("scrolling", lambda position=position: grid.verticalScrollBar().setValue(position))
    driver.do("selecting", grid.selectAll)
    driver.do("copying", grid.copy)
    driver.do("switching rows", grid.switch_rows)
    driver.do("undoing", document.history.undo)
    driver.do("editing", lambda: grid.model().setData(grid.model().index(5, 2), "3.5"))
    for group in ("", "arm"):
        driver.do("grouping", lambda group=group: window.data.roles.change(group=group))
    driver.do("running", window.run)
    driver.do("the Models page", lambda: window.results.show_page("models"))
    for index in range(len(KINDS)):
        driver.do(
            KINDS[index].lower(),
            lambda index=index: (
                window.results.curves.kind.setCurrentIndex(index),
                window.results.curves.kind.activated.emit(index),
            ),
        )
    view = window.results.view
    for index in range(view.navigation.count()):
        driver.do(
            f"the {view.navigation.item(index).text()} page", lambda index=index: view.navigation.setCurrentRow(index)
        )
    driver.do("saving", window.files.save)
    for suffix in (".xlsx", ".pdf", ".docx"):
        driver.do(f"exporting {suffix}", lambda suffix=suffix: window.exports.analysis_report(suffix))
        assert (folder / f"out{suffix}").exists()
    driver.close()
    print({name: round(stall, 3) for name, stall in driver.stalls.items()})
    print(to_plots, *max((stall, name) for name, stall in driver.stalls.items()))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
