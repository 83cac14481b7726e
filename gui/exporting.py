"""Writing files from the window: choose a name, write on the worker thread, and offer another try."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QAbstractItemView, QApplication, QMainWindow, QMenu, QMessageBox, QWidget

from engine.core.chart import Chart
from engine.core.files import WriteError, refuse_overwriting
from engine.core.progress import Progress, portion
from engine.report.content import Report
from engine.report.export import FORMATS, export_report
from gui import dialogs, preferences
from gui.document import Document, outcome_type
from gui.drawing.files import QtDrawing

if TYPE_CHECKING:
    from gui.outcome import Outcome


def format_menu(parent: QWidget, title: str, export: Callable[[str], object]) -> QMenu:
    menu = QMenu(title, parent)
    for suffix, kind in FORMATS.items():
        menu.addAction(f"{kind} ({suffix})…", partial(export, suffix))
    return menu


class Exports:
    def __init__(self, window: QMainWindow, document: Document) -> None:
        self._window, self._document = window, document
        self._count = 0

    def commit_edits(self) -> None:
        """A cell still being typed in counts, though a shortcut does not leave it."""
        editor = QApplication.focusWidget()
        viewport = editor.parentWidget() if editor else None
        if viewport and isinstance(view := viewport.parentWidget(), QAbstractItemView):
            view.setFocus()

    def suggestion(self, ending: str, suffix: str) -> Path:
        return (
            preferences.usual_folder()
            / f"{Path(self._document.name).stem if self._document.loaded else 'survival'}{ending}{suffix}"
        )

    def write(
        self,
        lane: str,
        title: str,
        suggestion: Path,
        kind: str,
        work: Callable[[Path, Progress], Any],
        done: Callable[[Path, Any], object] | None = None,
        target: Path | None = None,
    ) -> None:
        """With no lane, the write runs beside any other."""
        path = target or dialogs.choose_to_save(self._window, title, suggestion, kind)
        if path is None:
            return

        def finished(result: Any) -> None:
            self._window.statusBar().showMessage(f"Saved {path}", 15_000)
            if done:
                done(path, result)

        def failed(error: Exception) -> None:
            if not isinstance(error, WriteError):
                self._document.jobs.failed.emit(error)
                return
            answer = dialogs.ask(
                self._window, str(error), ("Try again", "Choose another name", "Cancel"), icon=QMessageBox.Icon.Warning
            )
            if answer != "Cancel":
                self.write(lane, title, path, kind, work, done, path if answer == "Try again" else None)

        self._count += 1
        self._document.jobs.start(
            lane or f"export {self._count}",
            f"Writing {path.name}",
            lambda progress: work(path, progress),
            finished,
            failed,
        )

    @property
    def _inputs(self) -> list[Path | None]:
        origin = self._document.origin
        return [origin.spreadsheet, origin.project_file, self._document.project.spreadsheet_beside(origin.project_file)]

    def analysis_report(self, suffix: str) -> None:
        """Always of the data and methods as they stand: stale or unfinished results are brought up to date first."""
        self.commit_edits()
        document, inputs = self._document, self._inputs
        if not document.ready():
            return
        project, analysis, known = document.project, document.analysis, None if document.stale else document.outcome

        def work(path: Path, progress: Progress) -> "Outcome":
            refuse_overwriting(path, inputs)
            first = known or outcome_type().first(project, analysis, None, portion(progress, 0, 3))
            outcome = first.completed(portion(progress, 1, 3))
            from engine.report.analysis_report import build_report

            report = build_report([replace(outcome.results, analysis=analysis)], project.report)
            export_report(report, path, QtDrawing, inputs, portion(progress, 2, 3))
            return outcome

        def done(path: Path, outcome: "Outcome") -> None:
            document.adopt(outcome)

        self.write("", "Export report", self.suggestion(" report", suffix), FORMATS[suffix], work, done)

    def study_report(self, report: Report, suffix: str) -> None:
        inputs = self._inputs
        suggestion = preferences.usual_folder() / f"simulation{suffix}"
        self.write(
            "",
            "Export simulation",
            suggestion,
            FORMATS[suffix],
            lambda path, progress: export_report(report, path, QtDrawing, inputs, progress),
        )

    def figure(self, chart: Chart, suffix: str, width_mm: float, height_mm: float, dpi: int) -> None:
        inputs = self._inputs

        def work(path: Path, progress: Progress) -> None:
            refuse_overwriting(path, inputs)
            QtDrawing().save_figure(chart, path, width_mm, height_mm, dpi)

        self.write("", "Save figure", self.suggestion(" figure", suffix), f"{suffix[1:].upper()} figure", work)
