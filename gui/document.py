"""The open project, its undo history and its results."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.cohort.cohort import Cohort
from engine.cohort.inspection import Inspection, inspect
from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.project.figure import FigureSettings
from engine.project.plan import Plan
from engine.project.project import Project
from engine.project.roles import Roles
from engine.reading.reader import ReadOptions
from engine.table.table import Table
from gui.jobs import Jobs

if TYPE_CHECKING:
    from gui.outcome import Outcome


@dataclass(frozen=True)
class Origin:
    project_file: Path | None = None
    spreadsheet: Path | None = None
    options: ReadOptions = ReadOptions()


def first_outcome(project: Project, cohort: Cohort | None, progress: Progress) -> "Outcome":
    from gui.outcome import Outcome

    return Outcome.first(project, cohort, progress)


def same_analysis(one: Project, other: Project) -> bool:
    return one.table is other.table and one.roles == other.roles and one.plan == other.plan


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", name: str, table: Table, roles: Roles) -> None:
        super().__init__(name)
        self._document, self._before, self._after = (
            document,
            (document.project.table, document.project.roles),
            (table, roles),
        )

    def redo(self) -> None:
        self._document.show_data(*self._after)

    def undo(self) -> None:
        self._document.show_data(*self._before)


class Document(QObject):
    opened = Signal()
    data_changed = Signal()
    changed = Signal()  # anything that is saved, or the fact of being saved
    inspected = Signal()
    results_changed = Signal()
    analysed = Signal()  # the first results of a run are in

    def __init__(self, jobs: Jobs, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = jobs
        self.history = QUndoStack(self)
        self.history.setUndoLimit(200)
        self.project = Project(Table.of({"Time": [], "Status": [], "Group": []}))
        self.loaded = False
        self.origin = Origin()
        self.inspection = Inspection()
        self.outcome: Outcome | None = None
        self.obstacle: InputError | None = None  # a setting typed wrongly, which no run may ignore
        self._saved: Project | None = self.project

    @property
    def dirty(self) -> bool:
        return (
            self._saved is None
            or not same_analysis(self.project, self._saved)
            or self.project.figure != self._saved.figure
        )

    @property
    def stale(self) -> bool:
        return self.outcome is not None and not same_analysis(self.outcome.project, self.project)

    @property
    def name(self) -> str:
        return self.origin.project_file.name if self.origin.project_file else self.project.table.source.name

    def open(self, project: Project, origin: Origin, unsaved: bool = False) -> None:
        self.jobs.drop("analysis")
        self.history.clear()
        self.obstacle = None
        self.project, self.origin, self.loaded = project, origin, True
        self._saved, self.outcome, self.inspection = None if unsaved else project, None, Inspection()
        self.opened.emit()
        self.results_changed.emit()
        self.show_data(project.table, project.roles)

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.origin = project, replace(self.origin, project_file=path)
        self.changed.emit()

    def edit(self, name: str, table: Table | None = None, roles: Roles | None = None) -> None:
        """An undoable change to the data or the roles."""
        if table is not None or roles != self.project.roles:
            self.history.push(
                _Edit(self, name, self.project.table if table is None else table, roles or self.project.roles)
            )

    def show_data(self, table: Table, roles: Roles) -> None:
        self.project = replace(self.project, table=table, roles=roles)
        self.data_changed.emit()
        self.changed.emit()
        self.jobs.start("inspection", "", lambda progress: inspect(table, roles), self._on_inspected)

    def _on_inspected(self, inspection: Inspection) -> None:
        self.inspection = inspection
        self.inspected.emit()

    def set_plan(self, plan: Plan) -> None:
        self.project = replace(self.project, plan=plan)
        self.changed.emit()

    def set_figure(self, figure: FigureSettings) -> None:
        self.project = replace(self.project, figure=figure)
        self.changed.emit()

    def set_times(self, times: tuple[float, ...]) -> None:
        outcome = None if self.stale or self.jobs.running("analysis") else self.outcome
        self.set_plan(replace(self.project.plan, times=times))
        project = self.project
        if outcome is None:
            self.run()
        else:
            self.jobs.start(
                "analysis", "Reading the curves", lambda progress: outcome.at_times(project), self.show_outcome
            )

    def ready(self) -> bool:
        if self.obstacle:
            self.jobs.failed.emit(self.obstacle)
        return self.obstacle is None

    def run(self) -> None:
        if not self.ready():
            return
        cohort = None if self.jobs.running("inspection") else self.inspection.cohort
        self.jobs.start("analysis", "Fitting", partial(first_outcome, self.project, cohort), self._on_first_results)

    def _on_first_results(self, outcome: "Outcome") -> None:
        self.show_outcome(outcome)
        self.analysed.emit()
        if outcome.results.pending:
            self.jobs.start("analysis", "Bootstrap", partial(outcome.completed, outcome.project), self.show_outcome)

    def show_outcome(self, outcome: "Outcome") -> None:
        self.outcome = outcome
        self.results_changed.emit()
