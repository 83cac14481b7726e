"""Writing files from the window: choose a name, write on the worker thread, and offer another try."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QWidget

from engine.core.chart import Chart
from engine.core.files import WriteError, refuse_overwriting
from engine.core.progress import Progress
from engine.core.words import listed
from engine.project.project import Project
from engine.report.content import Report
from engine.report.export import FORMATS, export_report
from gui.drawing.files import QtDrawing, chart_image, figure_size
from gui.files import preferences
from gui.files.report_dialog import ReportDialog
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import button, commit_edits

if TYPE_CHECKING:
    from gui.files.project_report import Gathered


R_SCRIPT = ".R"
REPORT_FORMATS = {**FORMATS, R_SCRIPT: "R script"}
EXPORT_THE_REST = "Export the others"


def ticked(project: Project) -> list[int]:
    """The analyses that an export holds. A project's only one cannot be left out."""
    left_out = project.report.left_out if len(project.analyses) > 1 else ()
    return [index for index, analysis in enumerate(project.analyses) if analysis.title not in left_out]


def format_menu(
    parent: QWidget, title: str, export: Callable[[str], object], formats: Mapping[str, str] = FORMATS
) -> QMenu:
    menu = QMenu(title, parent)
    for suffix, kind in formats.items():
        menu.addAction(f"{kind} ({suffix})…", partial(export, suffix))
    return menu


class Exports:
    def __init__(self, window: QMainWindow, document: Document) -> None:
        self._window, self._document = window, document
        self._numbers = count()
        self._latest = Path()
        self.open_button = button("Open the report", self._open_latest, "link")
        window.statusBar().addPermanentWidget(self.open_button)
        self.open_button.hide()
        window.statusBar().messageChanged.connect(self.open_button.hide)

    def suggestion(self, ending: str, suffix: str) -> Path:
        name = Path(self._document.name).stem if self._document.loaded else "survival"
        return preferences.usual_folder() / f"{name}{ending}{suffix}"

    def write(
        self,
        lane: str,
        title: str,
        suggestion: Path,
        kind: str,
        work: Callable[[Path, Progress], Any],
        done: Callable[[Path, Any], object] | None = None,
        target: Path | None = None,
        stand_ins: Sequence[Path] = (),
    ) -> None:
        """With no lane, the write runs beside any other. `stand_ins` are what earlier tries saved under other names."""
        path = target or dialogs.choose_to_save(self._window, title, suggestion, kind)
        if path is None:
            return

        def finished(result: Any) -> None:
            for stand_in in stand_ins:
                if stand_in != path.resolve():
                    with suppress(OSError):
                        stand_in.unlink()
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
                kept = (*stand_ins, *filter(None, [error.kept]))
                self.write(lane, title, path, kind, work, done, path if answer == "Try again" else None, kept)

        own_lane = lane or f"export {next(self._numbers)}"
        self._document.jobs.start(own_lane, f"Writing {path.name}", partial(work, path), finished, failed)

    @property
    def _inputs(self) -> list[Path | None]:
        origin = self._document.origin
        beside = self._document.project.spreadsheet_beside(origin.project_file)
        return [*origin.spreadsheets, origin.project_file, beside]

    def choose_contents(self) -> None:
        commit_edits()
        document = self._document
        settings = document.project.report
        known = [outcome.results for outcome in document.outcomes if outcome]

        def work(progress: Progress) -> list[tuple[str, str, bool]]:
            from gui.files.project_report import section_choices

            return section_choices(settings, known)

        def ask(sections: list[tuple[str, str, bool]]) -> None:
            dialog = ReportDialog(self._window, document.project, sections, REPORT_FORMATS)
            if dialogs.accepted(dialog):
                document.change("choosing what the report holds", replace(document.project, report=dialog.settings))
                if dialog.suffix:
                    self.analysis_report(dialog.suffix)

        document.jobs.start("contents", "", work, ask)

    def analysis_report(self, suffix: str) -> None:
        """Always of the project as it stands: stale or unfinished results are brought up to date first."""
        commit_edits()
        document = self._document
        if not document.ready():
            return
        if not ticked(document.project):
            self.choose_contents()
            return
        suggestion = self.suggestion(" report", suffix)
        if path := dialogs.choose_to_save(self._window, "Export report", suggestion, REPORT_FORMATS[suffix]):
            self._gather(path, suffix)

    def _gather(self, path: Path, suffix: str) -> None:
        document, project = self._document, self._document.project
        wanted = [(project.analyses[index], document.outcomes[index]) for index in ticked(project)]

        def work(progress: Progress) -> "Gathered":
            from gui.files.project_report import gather

            return gather(project, wanted, progress)

        def write(gathered: "Gathered") -> None:
            target = partial(self.write, "", "Export report", path, REPORT_FORMATS[suffix], target=path)
            if suffix == R_SCRIPT:
                target(partial(gathered.write_script, self._inputs), self._name_data_files)
            else:
                target(partial(gathered.write, project.report, self._inputs), self._report_saved)

        def done(gathered: "Gathered") -> None:
            for outcome in gathered.outcomes:
                document.runs.adopt(outcome)
            answers, warning = (EXPORT_THE_REST, "Cancel"), QMessageBox.Icon.Warning
            if (
                not gathered.failures
                or dialogs.ask(self._window, gathered.explanation, answers, icon=warning) == EXPORT_THE_REST
            ):
                write(gathered)

        document.jobs.start(f"gather {path}", f"Preparing {path.name}", work, done)

    def _name_data_files(self, path: Path, files: list[Path]) -> None:
        names = listed(file.name for file in files)
        self._window.statusBar().showMessage(f"Saved {path}, and beside it the patients' data: {names}", 30_000)

    def _open_latest(self) -> None:
        if not QDesktopServices.openUrl(QUrl.fromLocalFile(self._latest)):
            dialogs.ask(self._window, f"No program on this computer would open it. It is saved as {self._latest}")

    def _report_saved(self, path: Path, warnings: list[str]) -> None:
        self._latest = path.absolute()
        self.open_button.show()
        if warnings:
            text = "\n\n".join([f'"{path.name}" is saved, but check it.', *warnings])
            dialogs.ask(self._window, text, icon=QMessageBox.Icon.Warning)

    def study_report(self, report: Report, suffix: str) -> None:
        inputs, suggestion = self._inputs, preferences.usual_folder() / f"simulation{suffix}"

        def work(path: Path, progress: Progress) -> list[str]:
            return export_report(report, path, QtDrawing, inputs, progress)

        self.write("", "Export simulation", suggestion, FORMATS[suffix], work, self._report_saved)

    def copy_figure(self, chart: Chart) -> None:
        size = figure_size(chart)
        self._document.jobs.start(
            "copy", "Copying", lambda progress: chart_image(chart, *size, 300), QApplication.clipboard().setImage
        )

    def save_figure(self, chart: Chart, suffix: str, dpi: int) -> None:
        inputs, size = self._inputs, figure_size(chart)

        def work(path: Path, progress: Progress) -> None:
            refuse_overwriting(path, inputs)
            QtDrawing().save_figure(chart, path, *size, dpi)

        self.write("", "Save figure", self.suggestion(" figure", suffix), f"{suffix[1:].upper()} figure", work)
