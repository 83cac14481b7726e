"""Getting data into the window, and projects out of it."""

import datetime
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from engine.cohort.evident import with_evident_roles
from engine.core.errors import InputError, Question
from engine.core.files import refuse_overwriting
from engine.core.progress import Progress
from engine.project.analysis import Analysis
from engine.project.examples import example_path, open_example
from engine.project.project import Project
from engine.project.roles import Roles
from engine.project.storage import SUFFIX, open_file, save_project
from engine.reading.reader import SUFFIXES, ReadOptions, pasted_table, preview_sheets
from engine.table.table import Table
from gui import dialogs, preferences, recovery
from gui.data.import_dialog import choose_layout
from gui.document import Document, Origin
from gui.exporting import Exports


def _with_roles(project: Project) -> Project:
    return replace(project, analyses=(Analysis(roles=with_evident_roles(project.table, Roles())),))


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

        self._jobs.start("open", "Recovering", lambda progress: open_file(shelter.work, progress=progress)[0], done)

    def after_saving(self, then: Callable[[], object]) -> None:
        """Goes on once unsaved changes are saved or given up."""
        self._exports.commit_edits()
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

        def work(progress: Progress) -> tuple[Project, Origin]:
            project, saved = open_file(path, chosen, progress)
            return (project, Origin(project_file=path)) if saved else (_with_roles(project), Origin(None, path, chosen))

        def done(opened: tuple[Project, Origin]) -> None:
            preferences.remember(path)
            self._replace_document(*opened)

        def failed(error: Exception) -> None:
            if isinstance(error, Question):
                self._ask_layout(path, replace(chosen, sheet=next(iter(error.answers))), str(error))
            else:
                dialogs.show_error(self._window, error)

        self._jobs.start("open", f"Reading {path.name}", work, done, failed)

    def _replace_document(self, project: Project, origin: Origin, unsaved: bool = False) -> None:
        self.after_saving(lambda: self._document.open(project, origin, unsaved))

    def change_layout(self) -> None:
        origin, source = self._document.origin, self._document.project.table.source
        if origin.spreadsheet:
            self._ask_layout(
                origin.spreadsheet, ReadOptions(source.sheet, source.header_row, origin.options.encoding), ""
            )

    def _ask_layout(self, path: Path, options: ReadOptions, question: str) -> None:
        def load(encoding: str, done: Callable[[object], object]) -> None:
            self._jobs.start(
                "open", f"Reading {path.name}", lambda progress: preview_sheets(path, encoding, progress), done
            )

        if chosen := choose_layout(self._window, options, question, load):
            self.open(path, chosen)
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
            dialogs.show_error(
                self._window,
                InputError("The clipboard holds no cells. Copy your table, with its headers, and paste again."),
            )
            return
        self._jobs.start(
            "open",
            "Pasting",
            lambda progress: _with_roles(Project(pasted_table(text, progress))),
            lambda project: self._replace_document(project, Origin(), True),
        )

    def type_in(self) -> None:
        self._replace_document(
            Project(
                Table.of({"Time": [], "Status": [], "Group": []}), (Analysis(roles=Roles(time="Time", event="Status")),)
            ),
            Origin(),
        )

    def save(self, ask_name: bool = False, then: Callable[[], object] | None = None) -> None:
        self._exports.commit_edits()
        project, origin = self._document.project, self._document.origin
        if self._jobs.running("save"):  # two saves must never race for one file
            self._jobs.drop("save", wait=True)

        def write(path: Path, progress: Progress) -> None:
            refuse_overwriting(path, [origin.spreadsheet])
            save_project(project, path, progress)

        def done(path: Path, _: object) -> None:
            if self._document.origin is origin:
                self._document.mark_saved(project, path)
            preferences.remember(path)
            if then:
                then()

        self._exports.write(
            "save",
            "Save project",
            self._exports.suggestion("", SUFFIX),
            "Project",
            write,
            done,
            None if ask_name else origin.project_file,
        )
