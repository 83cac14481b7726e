"""The main window's menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QKeySequence, QUndoStack
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QTabWidget

from engine.project.examples import EXAMPLES
from engine.version import PRODUCT, VERSION
from gui.data.tab import DataTab
from gui.files import preferences
from gui.files.exporting import REPORT_FORMATS, Exports, format_menu
from gui.files.opening import Files
from gui.project.jobs import Jobs
from gui.shell.keys import EXPORT
from gui.widgets import dialogs
from gui.widgets.basic import command, literal

Key = QKeySequence.StandardKey
ABOUT = (
    f"{PRODUCT} {VERSION}\n\nSurvival analysis that works offline: it never opens a network connection.\n\n"
    "It is built on Qt and PySide6 (LGPL 3), NumPy, SciPy, PyWavelets, pyqtgraph and other free libraries. "
    "The manual credits the methods and the example data."
)


class Menus:
    def __init__(self, window: QMainWindow, jobs: Jobs, files: Files, exports: Exports, data: DataTab) -> None:
        self._window, self._jobs, self._files, self._exports, self._data = window, jobs, files, exports, data
        self._bar = window.menuBar()
        self.need_data: list[QAction] = []

    def _add_for_data(self, menu: QMenu, text: str, action: Callable[[], object], *keys: Key | str) -> QAction:
        self.need_data.append(item := command(menu, text, action, *keys))
        return item

    def add_file(self) -> None:
        menu, files = self._bar.addMenu("&File"), self._files
        command(menu, "&New table", files.type_in, Key.New)
        command(menu, "&Open…", files.choose, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("E&xamples")
        for name, example in EXAMPLES.items():
            examples.addAction(literal(example.title), partial(files.open_example, name))
        self._update = self._add_for_data(menu, "&Update data from file…", files.choose_update)
        menu.addSeparator()
        self._add_for_data(menu, "&Save project", files.save, Key.Save)
        self._add_for_data(menu, "Save project &as…", lambda: files.save(ask_name=True), "Ctrl+Shift+S")
        self.export = format_menu(self._window, "&Export report", self._exports.analysis_report, REPORT_FORMATS)
        self.export.actions()[0].setShortcut(EXPORT)
        self.export.addSeparator()
        command(self.export, "Choose analyses and sections…", self._exports.choose_contents, "Ctrl+Shift+E")
        self.need_data += [menu.addMenu(self.export), *self.export.actions()]
        menu.addSeparator()
        command(menu, "&Quit", self._window.close, "Ctrl+Q")

    def add_edit(self, history: QUndoStack, find: Callable[[], object]) -> None:
        menu = self._bar.addMenu("&Edit")
        for item, keys in (
            (history.createUndoAction(self._window, "&Undo"), Key.Undo),
            (history.createRedoAction(self._window, "&Redo"), Key.Redo),
        ):
            item.setShortcuts(keys)
            menu.addAction(item)
        menu.addSeparator()
        menu.addActions(self._data.grid.cell_actions)
        menu.addSeparator()
        self._add_for_data(menu, "&Find…", find, Key.Find)
        command(menu, "Paste as a &new table", self._files.paste, "Ctrl+Shift+V")

    def add_data(self) -> None:
        menu = self._bar.addMenu("&Data")
        menu.addActions(self._data.grid.column_actions)
        menu.addSeparator()
        menu.addAction(self._update)

    def add_analysis(self, run: Callable[[], object], commands: list[QAction], tabs: QTabWidget) -> None:
        menu = self._bar.addMenu("&Analysis")
        self._add_for_data(menu, "&Run", run, "F5", "Ctrl+R")
        self.cancel = command(menu, "&Cancel", self._jobs.cancel, "Esc")
        menu.addSeparator()
        menu.addActions(commands)
        menu.addSeparator()
        for index in range(tabs.count()):
            command(menu, f"Go to {tabs.tabText(index)}", partial(tabs.setCurrentIndex, index), f"Ctrl+{index + 1}")

    def add_help(self, show_topic: Callable[[str], object]) -> None:
        menu = self._bar.addMenu("&Help")
        command(menu, "&Help on this page", lambda: show_topic(""), "F1")
        command(menu, "&Choosing a method", lambda: show_topic("choosing-a-method.md"))
        command(menu, "&Self-test…", self._self_test)
        command(menu, "&About", lambda: dialogs.ask(self._window, ABOUT, icon=QMessageBox.Icon.Information))

    def _self_test(self) -> None:
        from gui.self_test.record import run_self_test

        run_self_test(self._window, self._jobs, self._exports)

    def _list_recent(self) -> None:
        paths = preferences.recent_files()
        self._recent.clear()
        for path in paths:
            self._recent.addAction(literal(str(path)), partial(self._files.open, path))
        self._recent.addAction("Clear this list", self._forget_recent).setEnabled(bool(paths))

    def _forget_recent(self) -> None:
        preferences.forget_recent()
        self._data.welcome.list_recent()
