"""The main window's menus."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from engine.project.examples import EXAMPLES
from engine.version import PRODUCT, VERSION
from gui.files import preferences
from gui.files.exporting import REPORT_FORMATS, format_menu
from gui.shell.keys import EXPORT
from gui.widgets import dialogs
from gui.widgets.basic import literal

if TYPE_CHECKING:
    from gui.shell.window import MainWindow

Key = QKeySequence.StandardKey
ABOUT = (
    f"{PRODUCT} {VERSION}\n\nSurvival analysis that works offline: it never opens a network connection.\n\n"
    "It is built on Qt and PySide6 (LGPL 3), NumPy, SciPy, PyWavelets, pyqtgraph and other free libraries. "
    "The manual credits the methods and the example data."
)


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self.need_data: list[QAction] = []
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_data(bar.addMenu("&Data"))
        self._fill_analysis(bar.addMenu("&Analysis"))
        self._fill_help(bar.addMenu("&Help"))

    def _add(
        self, menu: QMenu, text: str, action: Callable[[], object], *keys: Key | str, needs_data: bool = False
    ) -> QAction:
        item = menu.addAction(text)
        item.triggered.connect(lambda: action())
        item.setShortcuts([QKeySequence(key) for key in keys])
        if needs_data:
            self.need_data.append(item)
        return item

    def _fill_file(self, menu: QMenu) -> None:
        window, files = self._window, self._window.files
        self._add(menu, "&New table", files.type_in, Key.New)
        self._add(menu, "&Open…", files.choose, Key.Open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        examples = menu.addMenu("E&xamples")
        for name, example in EXAMPLES.items():
            examples.addAction(literal(example.title), partial(files.open_example, name))
        self._update = self._add(menu, "&Update data from file…", files.choose_update, needs_data=True)
        menu.addSeparator()
        self._add(menu, "&Save project", files.save, Key.Save, needs_data=True)
        self._add(menu, "Save project &as…", lambda: files.save(ask_name=True), "Ctrl+Shift+S", needs_data=True)
        self.export = format_menu(window, "&Export report", window.exports.analysis_report, REPORT_FORMATS)
        self.export.actions()[0].setShortcut(EXPORT)
        self.export.addSeparator()
        self._add(self.export, "Choose analyses and sections…", window.exports.choose_contents, "Ctrl+Shift+E")
        self.need_data += [menu.addMenu(self.export), *self.export.actions()]
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q")

    def _fill_edit(self, menu: QMenu) -> None:
        window, history = self._window, self._window.document.history
        for item, keys in (
            (history.createUndoAction(window, "&Undo"), Key.Undo),
            (history.createRedoAction(window, "&Redo"), Key.Redo),
        ):
            item.setShortcuts(keys)
            menu.addAction(item)
        menu.addSeparator()
        menu.addActions(window.data.grid.cell_actions)
        menu.addSeparator()
        self._add(menu, "&Find…", window.find_in_data, Key.Find, needs_data=True)
        self._add(menu, "Paste as a &new table", window.files.paste, "Ctrl+Shift+V")

    def _fill_data(self, menu: QMenu) -> None:
        menu.addActions(self._window.data.grid.column_actions)
        menu.addSeparator()
        menu.addAction(self._update)

    def _fill_analysis(self, menu: QMenu) -> None:
        window, tabs = self._window, self._window.tabs
        self._add(menu, "&Run", window.run, "F5", "Ctrl+R", needs_data=True)
        self.cancel = self._add(menu, "&Cancel", window.jobs.cancel, "Esc")
        menu.addSeparator()
        menu.addActions(window.analyses.actions())
        menu.addSeparator()
        for index in range(tabs.count()):
            self._add(menu, f"Go to {tabs.tabText(index)}", partial(tabs.setCurrentIndex, index), f"Ctrl+{index + 1}")

    def _fill_help(self, menu: QMenu) -> None:
        window = self._window
        self._add(menu, "&Help on this page", window.show_help, "F1")
        self._add(menu, "&Choosing a method", lambda: window.show_help("choosing-a-method.md"))
        self._add(menu, "&Self-test…", self._self_test)
        self._add(menu, "&About", lambda: dialogs.ask(window, ABOUT, icon=QMessageBox.Icon.Information))

    def _self_test(self) -> None:
        from gui.self_test.record import run_self_test

        run_self_test(self._window, self._window.jobs, self._window.exports)

    def _list_recent(self) -> None:
        paths = preferences.recent_files()
        self._recent.clear()
        for path in paths:
            self._recent.addAction(literal(str(path)), partial(self._window.files.open, path))
        self._recent.addAction("Clear this list", self._forget_recent).setEnabled(bool(paths))

    def _forget_recent(self) -> None:
        preferences.forget_recent()
        self._window.data.welcome.list_recent()
