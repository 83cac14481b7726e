"""The main window: tabs, menus and the status bar."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QProgressBar, QPushButton, QSizePolicy, QTabWidget

from engine.errors import Question
from engine.examples import EXAMPLES
from engine.version import PRODUCT, VERSION
from gui import dialogs, preferences
from gui.data.tab import DataTab
from gui.document import Document
from gui.exporting import Exports, format_menu
from gui.help import HelpWindow
from gui.jobs import Jobs
from gui.methods.tab import MethodsTab
from gui.opening import Files
from gui.results.tab import ResultsTab
from gui.simulation.tab import SimulationTab
from gui.widgets import button, label, literal, panel, row

Key = QKeySequence.StandardKey
ABOUT = (
    f"{PRODUCT} {VERSION}\n\nSurvival analysis that works offline: it never opens a network connection.\n\n"
    "It is built on Qt and PySide6 (LGPL 3), NumPy, SciPy, PyWavelets, pyqtgraph and other free libraries. "
    "The manual credits the methods and the example data."
)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.jobs = Jobs(self)
        self.document = Document(self.jobs, self)
        self.exports = Exports(self, self.document)
        self.files = Files(self, self.document, self.exports)
        self.help: HelpWindow | None = None
        self._closing = False
        self._need_data: list[QAction | QPushButton] = []

        self.data = DataTab(self.document, self.files)
        self.methods = MethodsTab(self.document)
        self.results = ResultsTab(self.document, self.exports)
        self.simulation = SimulationTab(self.jobs, self.exports)
        self.tabs = QTabWidget()
        for tab, name in (
            (self.data, "Data"),
            (self.methods, "Methods"),
            (self.results, "Results"),
            (self.simulation, "Simulation"),
        ):
            self.tabs.addTab(tab, name)
        self.setCentralWidget(self.tabs)
        self._build_menus()
        self._build_bars()
        self._connect()
        self._refresh()
        self.setAcceptDrops(True)
        self.resize(QSize(1366, 860).boundedTo(self.screen().availableSize() - QSize(4, 30)))

    def _action(
        self, menu: QMenu, text: str, action: Callable[[], object], keys: Key | str = "", needs_data: bool = False
    ) -> QAction:
        item = menu.addAction(text)
        item.triggered.connect(lambda: action())
        item.setShortcut(QKeySequence(keys))
        if needs_data:
            self._need_data.append(item)
        return item

    def _build_menus(self) -> None:
        files, grid, history = self.files, self.data.grid, self.document.history
        menu = self.menuBar().addMenu("&File")
        self._action(menu, "&New table", files.type_in, Key.New)
        self._action(menu, "&Open…", files.choose, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("E&xamples")
        for name, example in EXAMPLES.items():
            examples.addAction(example.title, partial(files.open_example, name))
        menu.addSeparator()
        self._action(menu, "&Save project", files.save, Key.Save, True)
        self._action(menu, "Save project &as…", lambda: files.save(ask_name=True), "Ctrl+Shift+S", True)
        self._export_menu = format_menu(self, "&Export report", self.exports.analysis_report)
        self._export_menu.actions()[0].setShortcut(QKeySequence("Ctrl+E"))
        self._need_data += [menu.addMenu(self._export_menu), *self._export_menu.actions()]
        menu.addSeparator()
        self._action(menu, "&Quit", self.close, "Ctrl+Q")

        menu = self.menuBar().addMenu("&Edit")
        for item, keys in (
            (history.createUndoAction(self, "&Undo"), Key.Undo),
            (history.createRedoAction(self, "&Redo"), Key.Redo),
        ):
            item.setShortcuts(keys)
            menu.addAction(item)
        menu.addSeparator()
        menu.addActions(grid.actions())
        menu.addSeparator()
        self._action(menu, "Paste as a &new table", files.paste, "Ctrl+Shift+V")

        menu = self.menuBar().addMenu("&Analysis")
        self._action(menu, "&Run", self.run, "F5", True).setShortcuts([QKeySequence("F5"), QKeySequence("Ctrl+R")])
        self._cancel_action = self._action(menu, "&Cancel", self.jobs.cancel, "Esc")
        menu.addSeparator()
        for index in range(self.tabs.count()):
            self._action(
                menu,
                f"Go to {self.tabs.tabText(index)}",
                partial(self.tabs.setCurrentIndex, index),
                f"Ctrl+{index + 1}",
            )

        menu = self.menuBar().addMenu("&Help")
        self._action(menu, "&Help on this page", self.show_help, "F1")
        self._action(menu, "&Choosing a method", lambda: self.show_help("choosing-a-method.md"))
        self._action(menu, "&About", lambda: dialogs.ask(self, ABOUT, icon=QMessageBox.Icon.Information))

    def _build_bars(self) -> None:
        self.run_button, self.export_button = button("Run", self.run, "primary"), QPushButton("Export report ")
        self.run_button.setToolTip("Analyse the data with the chosen methods (F5)")
        self.export_button.setMenu(self._export_menu)
        self._need_data += [self.run_button, self.export_button]
        corner = row(self.export_button, self.run_button)
        corner.setContentsMargins(0, 0, 12, 6)
        self.tabs.setCornerWidget(panel(corner))
        self.activity, self.progress, self.cancel_button = (
            label(wrap=False),
            QProgressBar(),
            button("Cancel", self.jobs.cancel, "link"),
        )
        self.progress.setFixedSize(180, 12)
        self.progress.setTextVisible(False)
        self.progress.setStyleSheet(
            "QProgressBar { border: 0; background: palette(midlight); } QProgressBar::chunk { background: "
            "palette(link); }"
        )
        self._busy = panel(row(self.activity, self.progress, self.cancel_button))
        self._busy.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.statusBar().addPermanentWidget(self._busy)
        self.statusBar().setMinimumHeight(self._busy.sizeHint().height() + 6)

    def _connect(self) -> None:
        self.jobs.changed.connect(self._show_activity)
        self.jobs.progressed.connect(self._show_progress)
        self.jobs.cancelled.connect(lambda: self.statusBar().showMessage("Cancelled.", 8000))
        self.jobs.failed.connect(self._show_failure)
        self.files.autosave.failed.connect(self.statusBar().showMessage)
        self.document.changed.connect(self._refresh)
        self.document.opened.connect(lambda: self.tabs.setCurrentWidget(self.data))
        self.document.analysed.connect(lambda: self.tabs.setCurrentWidget(self.results))
        self.tabs.currentChanged.connect(self._refresh)
        self.results.row_chosen.connect(self._show_row)
        self.results.check_wanted.connect(self._check_like_mine)

    def _refresh(self) -> None:
        document = self.document
        self.setWindowTitle(f"{document.name}[*] - {PRODUCT}" if document.loaded else f"{PRODUCT}[*]")
        self.setWindowModified(document.dirty)
        for item in self._need_data:
            item.setEnabled(document.loaded)
        on_data = self.tabs.currentWidget() is self.data
        for item in self.data.grid.actions():
            item.setEnabled(on_data and (document.loaded or item is self.data.grid.paste_action))
        self.export_button.setVisible(self.tabs.currentWidget() is not self.simulation)
        self.run_button.setVisible(self.tabs.currentWidget() is not self.simulation)
        self._show_activity()

    def _show_activity(self) -> None:
        job = self.jobs.shown
        self._busy.setVisible(job is not None)
        self._cancel_action.setEnabled(job is not None)
        if job and not self.activity.text().startswith(job.title):
            self.statusBar().clearMessage()
            self._show_progress(0, job.title)
        elif job is None:
            self.activity.clear()

    def _show_progress(self, fraction: float, text: str) -> None:
        self.progress.setValue(round(100 * fraction))
        self.activity.setText(text[:110])

    def _show_failure(self, error: Exception) -> None:
        if isinstance(error, Question):
            self.tabs.setCurrentWidget(self.data)
        dialogs.show_error(self, error)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._recent.addAction(literal(str(path)), partial(self.files.open, path))
        self._recent.addAction("Clear this list", preferences.forget_recent).setEnabled(
            bool(preferences.recent_files())
        )

    def _show_row(self, number: int) -> None:
        self.tabs.setCurrentWidget(self.data)
        self.data.show_row(number)

    def _check_like_mine(self, group: int) -> None:
        if outcome := self.document.outcome:
            self.tabs.setCurrentWidget(self.simulation)
            self.simulation.check_like(outcome.results, group)

    def run(self) -> None:
        self.exports.commit_edits()
        if self.tabs.currentWidget() is self.simulation:
            self.simulation.run()
        elif problem := self.methods.problem():
            self.tabs.setCurrentWidget(self.methods)
            dialogs.show_error(self, problem)
        else:
            self.document.run()

    def show_help(self, topic: str = "") -> None:
        self.help = self.help or HelpWindow(self)
        topics = ("user-guide.md#data", self.methods.help_topic(), "user-guide.md#results", "simulation.md")
        self.help.show_topic(topic or topics[self.tabs.currentIndex()])

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        self.files.open(Path(next(url for url in event.mimeData().urls() if url.isLocalFile()).toLocalFile()))
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would let the file manager delete the user's file
        event.accept()

    def _close_for_good(self) -> None:
        self._closing = True
        QTimer.singleShot(0, self, self.close)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closing:
            self.exports.commit_edits()
            self.files.after_saving(self._close_for_good)
        event.setAccepted(self._closing)
        if self._closing:
            self.files.autosave.discard()
            self.jobs.shut_down()
