"""The open project, its undo history and its results."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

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
from gui.jobs import Jobs

if TYPE_CHECKING:
    from gui.outcome import Outcome


@dataclass(frozen=True)
class Origin:
    project_file: Path | None = None
    spreadsheet: Path | None = None
    options: ReadOptions = ReadOptions()


def first_outcome(project: Project, analysis: Analysis, cohort: Cohort | None, progress: Progress) -> "Outcome":
    from gui.outcome import Outcome

    return Outcome.first(project, analysis, cohort, progress)


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", name: str, project: Project) -> None:
        super().__init__(name)
        self._document, self._before, self._after = document, document.project, project

    def redo(self) -> None:
        self._document.show_project(self._after)

    def undo(self) -> None:
        self._document.show_project(self._before)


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
    def analysis(self) -> Analysis:
        """The one that the tabs show."""
        return self.project.analyses[0]

    @property
    def dirty(self) -> bool:
        return self._saved is None or vars(self.project) != vars(self._saved)

    @property
    def stale(self) -> bool:
        return self.outcome is not None and not self.outcome.answers(self.project, self.analysis)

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
        self._inspect()
        self.changed.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        self._saved, self.origin = project, replace(self.origin, project_file=path)
        self.changed.emit()

    def change(self, name: str, project: Project) -> None:
        """Any change to the project. `name` follows "Undo" in the menu."""
        if vars(project) != vars(self.project):
            self.history.push(_Edit(self, name, project))

    def change_analysis(self, name: str, **fields: Any) -> None:
        self.change(name, self.project.with_analysis(0, replace(self.analysis, **fields)))

    def edit(self, name: str, table: Table | None = None, roles: Roles | None = None) -> None:
        project = self.project.with_analysis(0, replace(self.analysis, roles=roles or self.analysis.roles))
        self.change(name, project if table is None else replace(project, table=table))

    def _inputs(self) -> tuple[object, ...]:
        return self.project.table, self.project.labels, self.analysis.roles, self.analysis.scope

    def show_project(self, project: Project) -> None:
        before, self.project = self._inputs(), project
        if before != self._inputs():
            self._inspect()
        self.changed.emit()

    def _inspect(self) -> None:
        project, analysis = self.project, self.analysis
        self.data_changed.emit()
        self.jobs.start("inspection", "", lambda progress: inspect(project, analysis), self._on_inspected)

    def _on_inspected(self, inspection: Inspection) -> None:
        self.inspection = inspection
        self.inspected.emit()

    def set_plan(self, plan: Plan) -> None:
        self.change_analysis("changing the methods", plan=plan)

    def set_figure(self, figure: FigureSettings) -> None:
        self.change_analysis("changing the figure", figure=figure)

    def set_times(self, times: tuple[float, ...]) -> None:
        self.set_plan(replace(self.analysis.plan, times=times))
        self.run()

    def ready(self) -> bool:
        if self.obstacle:
            self.jobs.failed.emit(self.obstacle)
        return self.obstacle is None

    def run(self) -> None:
        if not self.ready():
            return
        cohort = None if self.jobs.running("inspection") else self.inspection.cohort
        self.jobs.start(
            "analysis", "Fitting", partial(first_outcome, self.project, self.analysis, cohort), self._on_first_results
        )

    def _on_first_results(self, outcome: "Outcome") -> None:
        self.show_outcome(outcome)
        self.analysed.emit()
        if outcome.results.pending:
            self.jobs.start(
                "analysis",
                "Bootstrap",
                partial(outcome.completed, outcome.project, outcome.results.analysis),
                self.show_outcome,
            )

    def show_outcome(self, outcome: "Outcome") -> None:
        self.outcome = outcome
        self.results_changed.emit()
