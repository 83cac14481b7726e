"""The open project: the analysis on view, the undo history, and each analysis's results."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QUndoStack

from engine.cohort.cohort import Cohort
from engine.cohort.inspection import Inspection, inspect
from engine.core.errors import InputError
from engine.project.analysis import Analysis
from engine.project.figure import FigureSettings
from engine.project.project import Project
from engine.project.roles import Roles
from engine.reading.reader import ReadOptions
from engine.table.table import Table
from gui.project.history import State, UndoStep, same
from gui.project.inputs import cohort_inputs
from gui.project.jobs import Jobs
from gui.project.runs import Runs

if TYPE_CHECKING:
    from gui.project.run_outcome import RunOutcome


@dataclass(frozen=True)
class Origin:
    project_file: Path | None = None
    spreadsheet: Path | None = None
    options: ReadOptions = ReadOptions()
    updates: tuple[Path, ...] = ()  # the files that the data have since been updated from

    @property
    def spreadsheets(self) -> list[Path | None]:
        """Nothing may be written over these."""
        return [self.spreadsheet, *self.updates]


def blank_table() -> Table:
    return Table.of({"Time": [], "Status": [], "Group": []})


def _inspection(project: Project, analysis: Analysis) -> Inspection:
    inspection = inspect(project, analysis)
    if inspection.cohort:  # cached now, or the forms would split a large cohort on the window's thread
        _ = inspection.cohort.groups, inspection.cohort.headline
    return inspection


class Document(QObject):
    opened = Signal()
    switched = Signal()  # another analysis is on view
    restored = Signal()  # Undo or Redo has changed the project, so every form must show it anew
    revisited = Signal(object)  # the place in the window where the change now undone or redone was made
    said = Signal(str)  # what Undo or Redo has done, since that may be out of sight; a new step clears it
    data_changed = Signal()  # the table, or how the analysis on view reads it
    changed = Signal()  # anything that is saved, the fact of being saved, or `updating`
    inspected = Signal()
    results_changed = Signal()
    analysed = Signal()  # the first results of a run that the user is waiting for are in

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = jobs
        self.history = QUndoStack(self)
        self.history.setUndoLimit(200)
        self.place: Callable[[], object] = lambda: None  # tells where in the window the user is
        self.loaded = False
        self.origin = Origin()
        self.inspection = Inspection()
        self._mistakes: dict[object, InputError | None] = {}  # by the field that it is typed in
        self._new_keys = count()
        self._state = self._first_state(Project(blank_table()))
        self._saved: Project | None = self.project
        self._inspected: object = None  # the inputs that `inspection` is of
        self._after_inspection: Callable[[], object] = lambda: None
        self.runs = Runs(jobs, lambda: self._state, self)
        self.runs.changed.connect(self.results_changed)
        self._was_updating = False
        jobs.changed.connect(self._on_jobs, Qt.ConnectionType.QueuedConnection)  # once a job's result is handed in
        self._owed: set[int] = set()  # a reopened project's analyses, which run when first seen, however slow

    def _first_state(self, project: Project) -> State:
        return State(project, tuple(next(self._new_keys) for _ in project.analyses))

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def index(self) -> int:
        return self._state.index

    @property
    def analysis(self) -> Analysis:
        """The one that the tabs show."""
        return self._state.analysis

    @property
    def outcome(self) -> "RunOutcome | None":
        return self.runs.outcomes.get(self._state.key)

    @property
    def outcomes(self) -> "list[RunOutcome | None]":
        """Of each analysis, stale or not."""
        return [self.runs.outcomes.get(key) for key in self._state.keys]

    @property
    def obstacle(self) -> InputError | None:
        """A setting typed wrongly, which no run may ignore."""
        return next(filter(None, self._mistakes.values()), None)

    def note_mistake(self, field: object, error: InputError | None) -> None:
        self._mistakes[field] = error
        if error:
            self.runs.drop_unasked()

    @property
    def dirty(self) -> bool:
        return self._saved is None or not same(self.project, self._saved)

    @property
    def stale(self) -> bool:
        return self.outcome is not None and not self.outcome.answers(self.project, self.analysis)

    @property
    def updating(self) -> bool:
        """Stale results are likely to be replaced in a moment, so a notice would only flicker."""
        if self.outcome is None or not (self.runs.busy or self.jobs.running("inspection")):
            return False
        return self.outcome.quick or self.outcome.has_numbers_of(self.project, self.analysis)

    @property
    def name(self) -> str:
        return self.origin.project_file.name if self.origin.project_file else self.project.table.source.name

    def open(self, project: Project, origin: Origin, unsaved: bool = False) -> None:
        self.runs.forget()
        self.history.clear()
        self._state, self.origin, self.loaded = self._first_state(project), origin, True
        self._saved = None if unsaved else project
        self._owed = set(self._state.keys if origin.project_file else ())
        self._mistakes, self.inspection, self._inspected = {}, Inspection(), None
        self.opened.emit()
        self.results_changed.emit()
        # A spreadsheet's guessed roles are for the user to look over before anything is run.
        self._inspect(then=partial(self._refresh, announce=True) if self._owed else lambda: None)
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.origin = project, replace(self.origin, project_file=path)
        self.changed.emit()

    # Changes. Each `name` follows "Undo" in the menu.

    def change(self, name: str, project: Project) -> None:
        """Any change to the project that keeps its analyses in their places."""
        keys = (*self._state.keys, *self._first_state(project).keys)[: len(project.analyses)]
        self._step(name, State(project, keys, min(self.index, len(keys) - 1)))

    def change_analysis(self, name: str, /, **settings: Any) -> None:
        self.change(name, self.project.with_analysis(self.index, self.analysis.changed(**settings)))

    def edit(self, name: str, table: Table | None = None, roles: Roles | None = None) -> None:
        project = self.project.with_analysis(self.index, replace(self.analysis, roles=roles or self.analysis.roles))
        self.change(name, project if table is None else replace(project, table=table))

    def set_figure(self, figure: FigureSettings) -> None:
        self.change_analysis("changing the figure", figure=figure)

    def add_analysis(self, name: str, project: Project) -> None:
        """`project` has one more analysis, at the end, which comes into view."""
        keys = (*self._state.keys, next(self._new_keys))
        self._step(name, State(project, keys, len(keys) - 1))

    def remove_analysis(self, name: str, project: Project) -> None:
        """`project` lacks the analysis on view."""
        keys = tuple(key for key in self._state.keys if key != self._state.key)
        self._step(name, State(project, keys, min(self.index, len(keys) - 1)))

    def choose(self, index: int) -> None:
        if index != self.index:
            self._show(replace(self._state, index=index))

    def _step(self, name: str, state: State) -> None:
        if not same(state.project, self.project):
            self.history.push(UndoStep(name, self._state, state, self.place(), self._restore))
            self.said.emit("")
            self._show(state)

    def _restore(self, state: State, place: object, notice: str) -> None:
        self._mistakes = {}
        self._show(state, restoring=True)
        self.revisited.emit(place)
        self.said.emit(notice)

    def _show(self, state: State, restoring: bool = False) -> None:
        before, self._state = self._state, state
        switching = before.key != state.key
        if switching:
            self._mistakes, self.inspection, self._inspected = {}, Inspection(), None
            self.switched.emit()
        if restoring:
            self.restored.emit()
        if switching or self._inputs() != cohort_inputs(before.project, before.analysis):
            self._inspect(then=self._refresh)
        else:
            self._refresh()
        if switching:
            self.results_changed.emit()
        self._was_updating = self.updating
        self.changed.emit()

    def _on_jobs(self) -> None:
        if self.updating != self._was_updating:
            self._was_updating = self.updating
            self.changed.emit()

    # The cohort

    def _inputs(self) -> object:
        return cohort_inputs(self.project, self.analysis)

    @property
    def _cohort(self) -> Cohort | None:
        """Of the project as it stands, or none."""
        return self.inspection.cohort if self._inspected == self._inputs() else None

    def _inspect(self, then: Callable[[], object]) -> None:
        project, analysis, inputs = self.project, self.analysis, self._inputs()

        def done(inspection: Inspection) -> None:
            self.inspection, self._inspected = inspection, inputs
            self._after_inspection()
            self.inspected.emit()

        self._after_inspection = then
        self.runs.drop_unasked()
        self.jobs.start("inspection", "", lambda progress: _inspection(project, analysis), done)
        self.data_changed.emit()

    # Results

    def ready(self) -> bool:
        if self.obstacle:
            self.jobs.failed.emit(self.obstacle)
        return self.obstacle is None

    def run(self) -> None:
        key = self._state.key

        def done() -> None:
            if key == self._state.key:
                self.analysed.emit()
                self._refresh()  # for what changed meanwhile

        if self.ready():
            self._owed.discard(key)
            self._after_inspection = lambda: None
            self.runs.start(self._cohort, done)

    def _refresh(self, announce: bool = False) -> None:
        """Brings the results up to date unasked. They come into view only if nothing has been changed meanwhile."""
        state, cohort = self._state, self._cohort

        def done() -> None:
            if state is not self._state:
                self._refresh()
            elif announce:
                self.analysed.emit()

        self.runs.drop_unasked()
        if self.outcome and not self.stale:
            return
        if self.jobs.running("inspection"):
            self._after_inspection = self._refresh
        elif cohort and not self.obstacle and state.key in self._owed:
            self._owed.discard(state.key)
            self.runs.start(cohort, done, failed=lambda error: None)
        elif cohort and not self.obstacle:
            self.runs.start_unasked(cohort)
