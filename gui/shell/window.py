"""The main window: the analyses, the tabs and the status bar."""

from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QProgressBar, QPushButton, QSizePolicy, QTabWidget, QWidget

from engine.core.errors import InputError, Question
from engine.version import PRODUCT
from gui.analyses.bar import AnalysesBar
from gui.data.tab import DataTab
from gui.files.exporting import Exports
from gui.files.opening import Files
from gui.project.document import Document
from gui.project.jobs import Jobs
from gui.shell.keys import WindowKeys
from gui.shell.menus import Menus
from gui.shell.messages import ONE_AT_A_TIME
from gui.shell.tab_frame import TabFrame
from gui.widgets import dialogs
from gui.widgets.basic import button, column, commit_edits, label, panel, row, within_screen
from gui.widgets.help import HelpWindow

if TYPE_CHECKING:
    from gui.methods.tab import MethodsTab
    from gui.results.next_steps import NextStep
    from gui.results.tab import ResultsTab
    from gui.simulation.tab import SimulationTab

TAB_NAMES = ("Data", "Methods", "Results", "Simulation")
DATA, METHODS, RESULTS, SIMULATION = range(4)
CANCELLED = "Cancelled."
SMALLEST = 720, 360  # whatever the tabs hold


@dataclass(frozen=True)
class WindowPlace:
    tab: int
    page: str = ""  # of the Results tab


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.jobs = Jobs(self)
        self.document = Document(self.jobs, self)
        self.exports = Exports(self, self.document)
        self.files = Files(self, self.document, self.exports)
        self.help: HelpWindow | None = None
        self._closing = False
        self._keys = WindowKeys(self, self.document.history)

        self.analyses = AnalysesBar(self.document)
        self.data = DataTab(self.document, self.files)
        self.tabs = QTabWidget()
        self._pages = [TabFrame() for _ in TAB_NAMES]
        for name, page in zip(TAB_NAMES, self._pages, strict=True):
            self.tabs.addTab(page, name)
        self._pages[DATA].hold(self.data)
        self.setCentralWidget(panel(column(self.analyses, self.tabs, spacing=0)))
        self.menus = Menus(self, self.jobs, self.files, self.exports, self.data)
        self.menus.add_file()
        self.menus.add_edit(self.document.history, self.find_in_data)
        self.menus.add_data()
        self.menus.add_analysis(self.run, self.analyses.actions(), self.tabs)
        self.menus.add_help(self.show_help)
        self._build_bars()
        self._connect()
        self._refresh()
        self.setAcceptDrops(True)
        self.setMinimumSize(*SMALLEST)
        within_screen(self, 1366, 860)

    # The other tabs need SciPy and pyqtgraph, which take longer to load than all the rest.
    # Each is made when first needed, or by `warm_up` while the user is choosing a file.

    @cached_property
    def methods(self) -> "MethodsTab":
        from gui.methods.tab import MethodsTab

        self._pages[METHODS].hold(tab := MethodsTab(self.document, self.exports))
        return tab

    @cached_property
    def results(self) -> "ResultsTab":
        from gui.results.tab import ResultsTab

        self._pages[RESULTS].hold(tab := ResultsTab(self.document, self.exports))
        tab.row_chosen.connect(self._show_row)
        tab.check_wanted.connect(self._check_like_mine)
        tab.run_wanted.connect(self.run)
        tab.step_chosen.connect(self._take_step)
        tab.said.connect(self._say)
        return tab

    @cached_property
    def simulation(self) -> "SimulationTab":
        from gui.simulation.tab import SimulationTab

        self._pages[SIMULATION].hold(tab := SimulationTab(self.jobs, self.exports))
        self.document.opened.connect(tab.forget_data)
        return tab

    def _tab(self, index: int) -> QWidget:
        return getattr(self, TAB_NAMES[index].lower())

    def warm_up(self) -> None:
        def make_tabs(_: object) -> None:
            for index in (METHODS, RESULTS):
                QTimer.singleShot(30 * index, self, partial(self._tab, index))

        slow_to_load = ("gui.project.run_outcome", "engine.simulation.report")
        self.jobs.start("warm-up", "", lambda progress: [import_module(name) for name in slow_to_load], make_tabs)

    def _build_bars(self) -> None:
        self.run_button, self.export_button = button("Run", self.run, "primary"), QPushButton("Export report ")
        self.run_button.setToolTip("Analyse the data with the chosen methods (F5)")
        self.export_button.setMenu(self.menus.export)
        corner = row(self.export_button, self.run_button)
        corner.setContentsMargins(0, 0, 12, 4)
        self.tabs.setCornerWidget(panel(corner))
        self.activity, self.progress = label(wrap=False), QProgressBar()
        self.cancel_button = button("Cancel", self.jobs.cancel, "link")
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
        self.jobs.cancelled.connect(lambda: self.statusBar().showMessage(CANCELLED, 8000))
        self.jobs.failed.connect(self._show_failure)
        self.files.autosave.failed.connect(self.statusBar().showMessage)
        self.analyses.said.connect(self._say)
        self.document.said.connect(self._say)
        self.analyses.started.connect(lambda: self.tabs.setCurrentIndex(DATA))
        self.document.place = self._place
        self.document.revisited.connect(self._go_to)
        self.document.changed.connect(self._refresh)
        self.document.opened.connect(lambda: self.tabs.setCurrentIndex(DATA))
        self.document.opened.connect(self.statusBar().clearMessage)
        self.document.analysed.connect(lambda: self.tabs.setCurrentIndex(RESULTS))
        self.tabs.currentChanged.connect(self._tab)
        self.tabs.currentChanged.connect(self._refresh)

    def _refresh(self) -> None:
        document = self.document
        self.setWindowTitle(f"{document.name}[*] - {PRODUCT}" if document.loaded else f"{PRODUCT}[*]")
        self.setWindowModified(document.dirty)
        self.analyses.setVisible(document.loaded)
        self.run_button.setEnabled(document.loaded)
        self.export_button.setEnabled(document.loaded)
        for item in self.menus.need_data:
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
        self.menus.cancel.setEnabled(job is not None)
        if job and not self.activity.text().startswith(job.title):
            if self.statusBar().currentMessage() == CANCELLED:
                self.statusBar().clearMessage()
            self._show_progress(0, job.title)
        elif job is None:
            self.activity.clear()

    def _show_progress(self, fraction: float, text: str) -> None:
        self.progress.setValue(round(100 * fraction))
        self.activity.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() // 2))

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def _show_failure(self, error: Exception) -> None:
        """A question that has its buttons above the grid is answered there, not asked again in a box."""
        answers = self.data.answers_to(error)
        if answers or isinstance(error, Question):
            self.tabs.setCurrentIndex(DATA)
        if answers:
            answers[0].setFocus()
            self._say("First answer the yellow question above the grid.")
        else:
            dialogs.show_error(self, error)

    def _take_step(self, step: "NextStep") -> None:
        self.tabs.setCurrentIndex(DATA if step.setting else METHODS)
        if step.setting:
            self.data.roles.go_to(step.setting)
        else:
            self.methods.picker.choose(step.method)

    def _place(self) -> WindowPlace:
        tab = self.tabs.currentIndex()
        return WindowPlace(tab, self.results.page if tab == RESULTS else "")

    def _go_to(self, place: WindowPlace) -> None:
        self.tabs.setCurrentIndex(place.tab)
        if place.page and place.page != self.results.page:
            self.results.show_page(place.page)

    def find_in_data(self) -> None:
        commit_edits()
        self.tabs.setCurrentIndex(DATA)
        self.data.finder.begin()

    def _show_row(self, number: int) -> None:
        self.tabs.setCurrentIndex(DATA)
        self.data.show_row(number)

    def _check_like_mine(self, group: int) -> None:
        if outcome := self.document.outcome:
            self.tabs.setCurrentIndex(SIMULATION)
            self.simulation.check_like(outcome.results, group)

    def run(self) -> None:
        commit_edits()
        if self.tabs.currentIndex() == SIMULATION:
            self.simulation.run()
        elif problem := self.methods.problem():
            self.tabs.setCurrentIndex(METHODS)
            dialogs.show_error(self, problem)
        else:
            self.document.run()

    def show_help(self, topic: str = "") -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_topic(topic or self._help_topic())

    def _help_topic(self) -> str:
        if self.analyses.isAncestorOf(self.focusWidget()):
            return "user-guide.md#several-analyses"
        tab = self.tabs.currentIndex()
        return "simulation.md" if tab == SIMULATION else (self.data, self.methods, self.results)[tab].help_topic()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        first, *others = (Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        if others:  # said once the drop is over, or the file manager would wait for the answer
            QTimer.singleShot(0, self, lambda: self._show_failure(InputError(ONE_AT_A_TIME)))
        else:
            self.files.open(first)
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
