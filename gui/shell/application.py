"""The running program: its application object, last-resort error dialog and garbage collection."""

import gc
import signal
import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication, QMessageBox

import resources
from engine.version import PRODUCT, VERSION
from gui.shell.window import MainWindow
from gui.widgets import dialogs
from gui.widgets.theme import follow_system_theme


class OpenFromFinder(QObject):
    """macOS gives a double-clicked file as an event, and not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent) or not event.file():
            return False
        QTimer.singleShot(0, self, partial(self._open, Path(event.file())))
        return True

    def _open(self, path: Path) -> None:
        """Waits for a question, or the recovery that it started, to end."""
        if QApplication.activeModalWidget() or self._window.jobs.running("open"):
            QTimer.singleShot(200, self, partial(self._open, path))
        else:
            self._window.files.open(path)


def _collect() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old > 30 else int(middle > 10))


def create_application() -> QApplication:
    # Python's collector could destroy a Qt object from the worker thread, so it runs on a timer here instead.
    gc.disable()
    gc.freeze()
    # Painting calls Python many times, and each call would wait this long for a busy worker.
    sys.setswitchinterval(0.0002)
    application = QApplication(["survival-workbench"])
    application.setApplicationName(PRODUCT)
    application.setApplicationVersion(VERSION)
    application.setWindowIcon(QIcon(str(resources.FOLDER / "icon.png")))
    follow_system_theme(application)
    timer = QTimer(application, interval=500)
    timer.timeout.connect(_collect)
    timer.start()
    return application


def show_alone(text: str) -> None:
    """A message with no window behind it."""
    application = QApplication.instance() or create_application()
    dialogs.ask(None, text, icon=QMessageBox.Icon.Warning)
    application.processEvents()


def run(path: Path | None, example: str | None) -> int:
    application = create_application()
    window = MainWindow()
    sys.excepthook = lambda kind, error, traceback: dialogs.show_error(window, error)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    if sys.platform == "darwin":  # a filter on the whole application slows every event
        application.installEventFilter(OpenFromFinder(window))
    window.show()
    QTimer.singleShot(50, window, window.warm_up)
    QTimer.singleShot(0, window, lambda: window.files.begin(path, example))
    return application.exec()
