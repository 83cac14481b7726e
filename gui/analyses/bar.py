"""One thin row that chooses the analysis on view, with New, Duplicate, Rename and Delete."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QTabBar, QWidget

from engine.cohort.endpoints import offered_analyses
from engine.core.words import quoted
from engine.project import editing
from engine.project.analysis import Analysis
from gui.analyses.name_dialog import NameDialog
from gui.analyses.starts import started_beside, unused
from gui.analyses.units import shown_in
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import button, command, commit_edits, label, literal, row, tooltip

LETTERS_SHOWN = 40


class AnalysesBar(QWidget):
    said = Signal(str)  # for the status bar
    started = Signal()  # an analysis was added, whose questions are on the Data tab

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names = QTabBar()
        self.names.setProperty("look", "analyses")
        self.names.setAccessibleName("Analyses")
        self.names.setDrawBase(False)
        self.names.setExpanding(False)
        self.names.setElideMode(Qt.TextElideMode.ElideNone)
        self.names.currentChanged.connect(self._choose)
        self.names.tabBarDoubleClicked.connect(lambda index: self.rename() if index >= 0 else None)
        self._caption = label(look="muted", wrap=False)
        self._links: list[QPushButton] = []
        self._command("&New analysis…", "New", self.new, "Ctrl+T")
        self._command("D&uplicate analysis…", "Duplicate", self.duplicate, "Ctrl+Shift+D")
        self._command("Rena&me analysis and event…", "Rename", self.rename, "Ctrl+Shift+R")
        self._among_several = [
            self._command("&Delete analysis", "Delete", self.delete),
            self._command("Ne&xt analysis", "", lambda: self._move(1), "Ctrl+PgDown"),
            self._command("&Previous analysis", "", lambda: self._move(-1), "Ctrl+PgUp"),
        ]
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        layout = row(self._caption, self.names, 6, *self._links, None, spacing=4)
        layout.setContentsMargins(12, 3, 12, 0)
        self.setLayout(layout)
        document.changed.connect(self._follow)
        self._follow()

    def _command(self, text: str, link: str, act: Callable[[], object], keys: str = "") -> QAction:
        def commit_and_act() -> None:
            commit_edits()
            act()

        action = command(self, text, commit_and_act, keys)
        if link:
            self._links.append(widget := button(link, action.trigger, "link"))
            widget.setToolTip(action.iconText() + (f" ({keys})" if keys else ""))
            action.enabledChanged.connect(widget.setVisible)
        return action

    def _follow(self) -> None:
        document, names, titles = self._document, self.names, self._titles
        for action in self.actions():
            action.setEnabled(document.loaded and (len(titles) > 1 or action not in self._among_several))
        self._caption.setText("Analyses:" if len(titles) > 1 else "Analysis:")
        names.setFocusPolicy(Qt.FocusPolicy.TabFocus if len(titles) > 1 else Qt.FocusPolicy.NoFocus)
        names.blockSignals(True)
        while names.count() > len(titles):
            names.removeTab(names.count() - 1)
        for index, title in enumerate(titles):
            text = literal(title if len(title) <= LETTERS_SHOWN else f"{title[: LETTERS_SHOWN - 1]}…")
            if index == names.count():
                names.addTab(text)
            elif names.tabText(index) != text:
                names.setTabText(index, text)
            names.setTabToolTip(index, tooltip(title))
        names.setCurrentIndex(document.index)
        names.blockSignals(False)

    def _choose(self, index: int) -> None:
        commit_edits()
        self._document.choose(index)

    def _move(self, step: int) -> None:
        self._choose((self._document.index + step) % self.names.count())

    @property
    def _titles(self) -> list[str]:
        return [analysis.title for analysis in self._document.project.analyses]

    def _ask_names(self, title: str, start: Analysis, taken: list[str]) -> Analysis | None:
        cohort = self._document.inspection.cohort
        dialog = NameDialog(self, title, [("", start)], taken, cohort.event_name if cohort else "")
        return dialog.analysis if dialogs.accepted(dialog) else None

    def new(self) -> None:
        table = self._document.project.table
        self._document.jobs.start(
            "endpoints", "Looking for endpoints", lambda progress: offered_analyses(table), self._offer
        )

    def _offer(self, offered: Sequence[Analysis]) -> None:
        document = self._document
        starts = [(endpoint.title, endpoint) for endpoint in unused(offered, document.project)]
        starts.append(("Another, which I will choose", Analysis(name=f"Analysis {len(self._titles) + 1}")))
        if dialogs.accepted(dialog := NameDialog(self, "New analysis", starts, self._titles, "")):
            analysis = shown_in(dialog.analysis, document.analysis.scope.report_unit, document.project.table)
            self._add("adding an analysis", started_beside(analysis, document.analysis))

    def duplicate(self) -> None:
        start = editing.duplicate_analysis(self._document.project, self._document.index).analyses[-1]
        if analysis := self._ask_names("Duplicate analysis", start, self._titles):
            self._add("duplicating an analysis", analysis)

    def _add(self, name: str, analysis: Analysis) -> None:
        self._document.add_analysis(name, editing.add_analysis(self._document.project, analysis))
        self.started.emit()

    def rename(self) -> None:
        document, others = self._document, self._titles
        del others[document.index]
        if analysis := self._ask_names("Rename analysis", document.analysis, others):
            renamed = editing.rename_analysis(document.project, document.index, analysis.name)
            document.change("renaming an analysis", renamed.with_analysis(document.index, analysis))

    def delete(self) -> None:
        document, title = self._document, self._document.analysis.title
        document.remove_analysis("deleting an analysis", editing.delete_analysis(document.project, document.index))
        self.said.emit(f"Deleted {quoted(title)}. Undo (Ctrl+Z) brings it back.")
