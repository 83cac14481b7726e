"""The main window: tabs, menus and the status bar."""

from collections.abc import Callable
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QMainWindow,
    QMenu,
    QMessageBox,
    QProgressBar,
    QPushButton,
    QSizePolicy,
    QTabWidget,
    QWidget,
)

from engine.core.errors import Question
from engine.project.examples import EXAMPLES
from engine.version import PRODUCT, VERSION
from gui import dialogs, preferences
from gui.data.tab import DataTab
from gui.document import Document
from gui.exporting import Exports, format_menu
from gui.help import HelpWindow
from gui.jobs import Jobs
from gui.opening import Files
from gui.widgets import button, column, label, literal, panel, row

if TYPE_CHECKING:
    from gui.methods.tab import MethodsTab
    from gui.results.tab import ResultsTab
    from gui.simulation.tab import SimulationTab

TAB_NAMES = ("Data", "Methods", "Results", "Simulation")
DATA, METHODS, RESULTS, SIMULATION = range(4)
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
        self.tabs = QTabWidget()
        self._pages = [column() for _ in TAB_NAMES]
        for name, page in zip(TAB_NAMES, self._pages, strict=True):
            self.tabs.addTab(panel(page), name)
        self._pages[DATA].addWidget(self.data)
        self.setCentralWidget(self.tabs)
        self._build_menus()
        self._build_bars()
        self._connect()
        self._refresh()
        self.setAcceptDrops(True)
        self.resize(QSize(1366, 860).boundedTo(self.screen().availableSize() - QSize(4, 30)))

    # The other tabs need SciPy and pyqtgraph, which take longer to load than all the rest.
    # Each is made when first needed, or by `warm_up` while the user is choosing a file.

    @cached_property
    def methods(self) -> "MethodsTab":
        from gui.methods.tab import MethodsTab

        self._pages[METHODS].addWidget(tab := MethodsTab(self.document))
        return tab

    @cached_property
    def results(self) -> "ResultsTab":
        from gui.results.tab import ResultsTab

        self._pages[RESULTS].addWidget(tab := ResultsTab(self.document, self.exports))
        tab.row_chosen.connect(self._show_row)
        tab.check_wanted.connect(self._check_like_mine)
        return tab

    @cached_property
    def simulation(self) -> "SimulationTab":
        from gui.simulation.tab import SimulationTab

        self._pages[SIMULATION].addWidget(tab := SimulationTab(self.jobs, self.exports))
        return tab

    def _tab(self, index: int) -> QWidget:
        return getattr(self, TAB_NAMES[index].lower())

    @property
    def current_tab(self) -> QWidget:
        return self._tab(self.tabs.currentIndex())

    def warm_up(self) -> None:
        def make_tabs(_: object) -> None:
            for index in (METHODS, RESULTS):
                QTimer.singleShot(30 * index, self, partial(self._tab, index))

        self.jobs.start(
            "warm-up",
            "",
            lambda progress: [import_module(name) for name in ("gui.outcome", "engine.report.study_report")],
            make_tabs,
        )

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
            item.triggered.connect(lambda: self.tabs.setCurrentIndex(DATA))  # where the change can be seen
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
        self.document.opened.connect(lambda: self.tabs.setCurrentIndex(DATA))
        self.document.analysed.connect(lambda: self.tabs.setCurrentIndex(RESULTS))
        self.tabs.currentChanged.connect(self._tab)
        self.tabs.currentChanged.connect(self._refresh)

    def _refresh(self) -> None:
        document = self.document
        self.setWindowTitle(f"{document.name}[*] - {PRODUCT}" if document.loaded else f"{PRODUCT}[*]")
        self.setWindowModified(document.dirty)
        for item in self._need_data:
            item.setEnabled(document.loaded)
        on_data = self.tabs.currentIndex() == DATA
        for item in self.data.grid.actions():
            item.setEnabled(on_data and (document.loaded or item is self.data.grid.paste_action))
        self.export_button.setVisible(self.tabs.currentIndex() != SIMULATION)
        self.run_button.setVisible(self.tabs.currentIndex() != SIMULATION)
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
            self.tabs.setCurrentIndex(DATA)
        dialogs.show_error(self, error)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            self._recent.addAction(literal(str(path)), partial(self.files.open, path))
        self._recent.addAction("Clear this list", preferences.forget_recent).setEnabled(
            bool(preferences.recent_files())
        )

    def _show_row(self, number: int) -> None:
        self.tabs.setCurrentIndex(DATA)
        self.data.show_row(number)

    def _check_like_mine(self, group: int) -> None:
        if outcome := self.document.outcome:
            self.tabs.setCurrentIndex(SIMULATION)
            self.simulation.check_like(outcome.results, group)

    def run(self) -> None:
        self.exports.commit_edits()
        if self.tabs.currentIndex() == SIMULATION:
            self.simulation.run()
        elif problem := self.methods.problem():
            self.tabs.setCurrentIndex(METHODS)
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
            self.files.after_saving(self._close_for_good)
        event.setAccepted(self._closing)
        if self._closing:
            self.files.autosave.discard()
            self.jobs.shut_down()
