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
from engine.core.progress import Progress
from engine.project.analysis import Analysis
from engine.project.figure import FigureSettings
from engine.project.plan import Plan
from engine.project.project import Project
from engine.project.roles import Roles
from engine.reading.reader import ReadOptions
from engine.table.table import Table
from gui.history import State, Step, same
from gui.inputs import cohort_inputs
from gui.jobs import Jobs

if TYPE_CHECKING:
    from gui.outcome import Outcome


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


def _outcome_type() -> "type[Outcome]":
    """For the worker thread, since the import loads the statistics."""
    from gui.outcome import Outcome

    return Outcome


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
        self.obstacle: InputError | None = None  # a setting typed wrongly, which no run may ignore
        self._new_keys = count()
        self._state = self._first_state(Project(Table.of({"Time": [], "Status": [], "Group": []})))
        self._saved: Project | None = self.project
        self._inspected: object = None  # the inputs that `inspection` is of
        self._after_inspection: Callable[[], object] = lambda: None
        self._outcomes: dict[int, Outcome] = {}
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
        return self.project.analyses[self.index]

    @property
    def outcome(self) -> "Outcome | None":
        return self._outcomes.get(self._state.key)

    @property
    def outcomes(self) -> "list[Outcome | None]":
        """Of each analysis, stale or not."""
        return [self._outcomes.get(key) for key in self._state.keys]

    @property
    def dirty(self) -> bool:
        return self._saved is None or not same(self.project, self._saved)

    @property
    def stale(self) -> bool:
        return self.outcome is not None and not self.outcome.answers(self.project, self.analysis)

    @property
    def updating(self) -> bool:
        """Stale results are likely to be replaced in a moment, so a notice would only flicker."""
        if self.outcome is None or not any(map(self.jobs.running, ("inspection", "refresh", _lane(self._state.key)))):
            return False
        return self.outcome.quick or self.outcome.has_numbers_of(self.project, self.analysis)

    @property
    def name(self) -> str:
        return self.origin.project_file.name if self.origin.project_file else self.project.table.source.name

    def open(self, project: Project, origin: Origin, unsaved: bool = False) -> None:
        for lane in ("refresh", *map(_lane, self._state.keys)):
            self.jobs.drop(lane)
        self.history.clear()
        self._state, self.origin, self.loaded = self._first_state(project), origin, True
        self._saved, self._outcomes = None if unsaved else project, {}
        self._owed = set(self._state.keys if origin.project_file else ())
        self.obstacle, self.inspection, self._inspected = None, Inspection(), None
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

    def change_analysis(self, name: str, /, **fields: Any) -> None:
        self.change(name, self.project.with_analysis(self.index, replace(self.analysis, **fields)))

    def edit(self, name: str, table: Table | None = None, roles: Roles | None = None) -> None:
        project = self.project.with_analysis(self.index, replace(self.analysis, roles=roles or self.analysis.roles))
        self.change(name, project if table is None else replace(project, table=table))

    def set_plan(self, plan: Plan) -> None:
        self.change_analysis("changing the methods", plan=plan)

    def set_figure(self, figure: FigureSettings) -> None:
        self.change_analysis("changing the figure", figure=figure)

    def set_times(self, times: tuple[float, ...]) -> None:
        self.set_plan(replace(self.analysis.plan, times=times))
        self.run()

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
            self.history.push(Step(name, self._state, state, self.place(), self._restore))
            self._show(state)

    def _restore(self, state: State, place: object) -> None:
        self.obstacle = None
        self._show(state, restoring=True)
        self.revisited.emit(place)

    def _show(self, state: State, restoring: bool = False) -> None:
        before, self._state = self._state, state
        switching = before.key != state.key
        if switching:
            self.obstacle, self.inspection, self._inspected = None, Inspection(), None
            self.switched.emit()
        if restoring:
            self.restored.emit()
        if switching or self._inputs() != cohort_inputs(before.project, before.project.analyses[before.index]):
            self._inspect(then=self._refresh)
        elif not self.jobs.running("inspection"):
            self._refresh()
        else:
            self._after_inspection = self._refresh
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
        self.jobs.drop("refresh")
        self.jobs.start("inspection", "", lambda progress: _inspection(project, analysis), done)
        self.data_changed.emit()

    # Results

    def ready(self) -> bool:
        if self.obstacle:
            self.jobs.failed.emit(self.obstacle)
        return self.obstacle is None

    def run(self) -> None:
        if self.ready():
            self._run(announce=True)

    def _run(self, announce: bool, failed: Callable[[Exception], object] | None = None) -> None:
        state, analysis, cohort = self._state, self.analysis, self._cohort

        def done(outcome: "Outcome") -> None:
            self._receive(state.key, outcome)
            if announce and state.key == self._state.key and (failed is None or state is self._state):
                self.analysed.emit()

        self._owed.discard(state.key)
        self._after_inspection = lambda: None
        self.jobs.drop("refresh")
        self.jobs.start(
            _lane(state.key),
            "Fitting",
            lambda progress: _outcome_type().first(state.project, analysis, cohort, progress),
            done,
            failed,
        )

    def _refresh(self, announce: bool = False) -> None:
        """Brings the results up to date unasked, where that is quick. What fails here waits for Run to explain it."""
        state, analysis, cohort, known = self._state, self.analysis, self._cohort, self.outcome
        self.jobs.drop("refresh")
        if cohort is None or self.obstacle or (known and not self.stale):
            return
        if state.key in self._owed:
            self._run(announce, failed=lambda error: None)
            return

        def work(progress: Progress) -> "Outcome | None":
            return _outcome_type().unasked(state.project, analysis, cohort, known, progress)

        def done(outcome: "Outcome | None") -> None:
            if outcome and not self.obstacle:
                self._receive(state.key, outcome)

        self.jobs.start("refresh", "", work, done, lambda error: None)

    def _receive(self, key: int, outcome: "Outcome") -> None:
        if self._keep(key, outcome) and outcome.results.pending:
            self.jobs.start(_lane(key), "Bootstrap", outcome.completed, partial(self._keep, key))

    def _keep(self, key: int, outcome: "Outcome") -> bool:
        """Results that come late never replace those that are up to date."""
        if key in self._state.keys and (held := self._outcomes.get(key)):
            analysis = self.project.analyses[self._state.keys.index(key)]
            if held.answers(self.project, analysis) and not outcome.answers(self.project, analysis):
                return False
        self._outcomes[key] = outcome
        if key == self._state.key:
            self.results_changed.emit()
        return True

    def _fresh_outcome(self, index: int) -> "Outcome | None":
        """An analysis's results, unless they are stale."""
        outcome = self.outcomes[index]
        return outcome if outcome and outcome.answers(self.project, self.project.analyses[index]) else None

    def adopt(self, outcome: "Outcome") -> None:
        """Keeps finished results that were worked out for an export, wherever they are still wanted."""
        for index, (key, analysis) in enumerate(zip(self._state.keys, self.project.analyses, strict=True)):
            held = self._fresh_outcome(index)
            if outcome.answers(self.project, analysis) and (held is None or held.results.pending):
                self.jobs.drop(_lane(key))
                self._keep(key, outcome)


def _lane(key: int) -> str:
    return f"analysis {key}"
