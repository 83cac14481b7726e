"""Getting data into the window, and projects out of it."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from engine.cohort.endpoints import offered_analyses
from engine.core.errors import InputError, Question
from engine.core.files import refuse_overwriting
from engine.core.progress import Progress
from engine.project.analysis import Analysis
from engine.project.examples import example_path, open_example
from engine.project.new_data import same_headers
from engine.project.project import Project
from engine.project.roles import Roles
from engine.project.storage import SUFFIX, open_file, save_project
from engine.reading.reader import SUFFIXES, ReadOptions, pasted_table, preview_sheets
from engine.table.table import Table
from gui.files import preferences, recovery
from gui.files.exporting import Exports
from gui.files.layout_dialog import LayoutDialog
from gui.project.document import Document, Origin, blank_table
from gui.widgets import dialogs
from gui.widgets.basic import commit_edits
from gui.widgets.column_names import file_labels

if TYPE_CHECKING:
    from engine.analysis.update import Update


UPDATE, OPEN_ALONE = "Update the data", "Open it on its own"
NOTHING_TO_PASTE = "The clipboard holds no cells. Copy your table, with its headers, and paste again."
Retry = Callable[[ReadOptions], object]


def _read(path: Path, options: ReadOptions | None, progress: Progress) -> tuple[Project, bool]:
    """Checking a project's methods loads the statistics, which a spreadsheet need not wait for."""
    if path.suffix.lower() != SUFFIX:
        project, saved = open_file(path, options, progress)
        if not saved:
            return project, saved
    from engine.analysis.known_names import open_known

    return open_known(path, options, progress)


def _first_settings(project: Project) -> Project:
    return replace(project, analyses=offered_analyses(project.table), labels=file_labels(project.table))


def _could_update(current: Project | None, table: Table) -> bool:
    if current is None or table.source == replace(current.table.source, edited=False):
        return False
    return same_headers(current, table)


class Files:
    """The data already open stays until the new data has been read whole."""

    def __init__(self, window: QWidget, document: Document, exports: Exports) -> None:
        self._window, self._document, self._exports, self._jobs = window, document, exports, document.jobs
        self.autosave = recovery.Autosave(document)

    def begin(self, path: Path | None, example: str | None) -> None:
        if self._offer_recovery():
            return
        if path:
            self.open(path)
        elif example:
            self.open_example(example)

    def _offer_recovery(self) -> bool:
        while shelter := recovery.abandoned():
            name, origin = shelter.described()
            when = datetime.datetime.fromtimestamp(shelter.work.stat().st_mtime)
            question = (
                f'The program did not close properly. Recover the unsaved work on "{name}" from {when:%d %B %Y, %H:%M}?'
            )
            answer = dialogs.ask(self._window, question, ("Recover", "Discard", "Ask next time"))
            if answer == "Recover":
                self._recover(shelter, origin)
                return True
            if answer != "Discard":
                shelter.lock.unlock()
                break
            shelter.remove()
        return False

    def _recover(self, shelter: recovery.Shelter, origin: Origin) -> None:
        def done(project: Project) -> None:
            self._document.open(project, origin, unsaved=True)
            self.autosave.adopt(shelter)

        self._jobs.start("open", "Recovering", lambda progress: _read(shelter.work, None, progress)[0], done)

    def after_saving(self, then: Callable[[], object]) -> None:
        """Goes on once unsaved changes are saved or given up."""
        commit_edits()
        if not self._document.dirty:
            then()
            return
        answer = dialogs.ask(
            self._window, f'Save the changes to "{self._document.name}" as a project?', ("Save", "Don't save", "Cancel")
        )
        if answer == "Save":
            self.save(then=then)
        elif answer != "Cancel":
            then()

    def choose(self) -> None:
        if path := dialogs.choose_to_open(self._window, preferences.usual_folder(), (*SUFFIXES, SUFFIX)):
            self.open(path)

    def open(self, path: Path, options: ReadOptions | None = None) -> None:
        path, chosen = path.absolute(), options or ReadOptions()
        current = self._document.project if self._document.loaded else None

        def work(progress: Progress) -> tuple[Project, Origin, bool]:
            project, saved = _read(path, chosen, progress)
            if saved:
                return project, Origin(project_file=path), False
            return _first_settings(project), Origin(None, path, chosen), _could_update(current, project.table)

        def done(opened: tuple[Project, Origin, bool]) -> None:
            project, origin, could_update = opened
            preferences.remember(path)
            question = (
                f'"{path.name}" has the same columns as the data that are open. '
                "Update the data from it, and keep every analysis?"
            )
            answer = dialogs.ask(self._window, question, (UPDATE, OPEN_ALONE, "Cancel")) if could_update else OPEN_ALONE
            if answer == UPDATE:
                self.update(path, options)
            elif answer == OPEN_ALONE:
                self._replace_document(project, origin)

        failed = partial(self._on_unread, path, chosen, partial(self.open, path))
        self._jobs.start("open", f"Reading {path.name}", work, done, failed)

    def _on_unread(self, path: Path, options: ReadOptions, retry: Retry, error: Exception) -> None:
        if isinstance(error, Question):
            self._ask_layout(path, replace(options, sheet=next(iter(error.answers))), str(error), retry)
        else:
            dialogs.show_error(self._window, error)

    def choose_update(self) -> None:
        if path := dialogs.choose_to_open(self._window, preferences.usual_folder(), SUFFIXES, "Update data from file"):
            self.update(path)

    def update(self, path: Path, options: ReadOptions | None = None) -> None:
        commit_edits()
        document, path, project = self._document, path.absolute(), self._document.project

        def work(progress: Progress) -> "Update":
            from engine.analysis.update import read_update

            return read_update(project, path, options, progress)

        def done(update: "Update") -> None:
            from gui.columns.update import UpdateDialog

            if document.project is not project:  # changed while the file was read, which the update would take back
                self.update(path, options)
            elif dialogs.accepted(UpdateDialog(self._window, document, update)):
                document.origin = replace(document.origin, updates=(*document.origin.updates, path))

        failed = partial(self._on_unread, path, options or ReadOptions(), partial(self.update, path))
        self._jobs.start("open", f"Reading {path.name}", work, done, failed)

    def _replace_document(self, project: Project, origin: Origin, unsaved: bool = False) -> None:
        self.after_saving(lambda: self._document.open(project, origin, unsaved))

    def change_layout(self) -> None:
        origin, source = self._document.origin, self._document.project.table.source
        if origin.spreadsheet:
            options = ReadOptions(source.sheet, source.header_row, origin.options.encoding)
            self._ask_layout(origin.spreadsheet, options, "", partial(self.open, origin.spreadsheet))

    def _ask_layout(self, path: Path, options: ReadOptions, question: str, then: Retry) -> None:
        def load(encoding: str, done: Callable[[object], object]) -> None:
            self._jobs.start(
                "open", f"Reading {path.name}", lambda progress: preview_sheets(path, encoding, progress), done
            )

        if dialogs.accepted(dialog := LayoutDialog(self._window, options, question, load)):
            then(dialog.options)
        else:
            self._jobs.drop("open")

    def open_example(self, name: str) -> None:
        self._jobs.start(
            "open",
            "Reading",
            lambda progress: open_example(name),
            lambda project: self._replace_document(project, Origin(None, example_path(name))),
        )

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        if not text.strip():
            dialogs.show_error(self._window, InputError(NOTHING_TO_PASTE))
            return
        self._jobs.start(
            "open",
            "Pasting",
            lambda progress: _first_settings(Project(pasted_table(text, progress))),
            lambda project: self._replace_document(project, Origin(), True),
        )

    def type_in(self) -> None:
        self._replace_document(Project(blank_table(), (Analysis(roles=Roles(time="Time", event="Status")),)), Origin())

    def save(self, ask_name: bool = False, then: Callable[[], object] | None = None) -> None:
        commit_edits()
        project, origin = self._document.project, self._document.origin
        if self._jobs.running("save"):  # two saves must never race for one file
            self._jobs.drop("save", wait=True)

        def write(path: Path, progress: Progress) -> None:
            refuse_overwriting(path, origin.spreadsheets)
            save_project(project, path, progress)

        def done(path: Path, _: object) -> None:
            if self._document.origin is origin:
                self._document.mark_saved(project, path)
            preferences.remember(path)
            if then:
                then()

        suggestion, target = self._exports.suggestion("", SUFFIX), None if ask_name else origin.project_file
        self._exports.write("save", "Save project", suggestion, "Project", write, done, target)
