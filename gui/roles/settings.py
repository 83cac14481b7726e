"""What a form reads from the document, and how it writes back."""

from collections.abc import Callable
from typing import Any

from engine.cohort.cohort import Cohort
from engine.cohort.inspection import Inspection
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.project.roles import Roles
from engine.project.scope import Scope
from engine.table.table import Table
from gui.project.document import Document
from gui.widgets.column_names import column_choices


class Settings:
    """The analysis that the tabs show. Each `step` follows "Undo" in the menu."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @property
    def analysis(self) -> Analysis:
        return self.document.analysis

    @property
    def roles(self) -> Roles:
        return self.analysis.roles

    @property
    def scope(self) -> Scope:
        return self.analysis.scope

    @property
    def plan(self) -> Plan:
        return self.analysis.plan

    @property
    def inspection(self) -> Inspection:
        return self.document.inspection

    @property
    def cohort(self) -> Cohort | None:
        return self.inspection.cohort

    @property
    def settled(self) -> bool:
        """The inspection is of the settings as they stand."""
        return not self.document.jobs.running("inspection")

    @property
    def table(self) -> Table:
        """With its new columns."""
        return self.document.project.table if self.inspection.table is None else self.inspection.table

    @property
    def used(self) -> Roles:
        """With the evident roles filled in."""
        return self.roles if self.inspection.table is None else self.inspection.roles

    @property
    def names(self) -> tuple[str, ...]:
        return self.table.names if self.document.loaded else ()

    @property
    def columns(self) -> list[tuple[str, str]]:
        """As the choices of a list."""
        return column_choices(self.table, self.names)

    @property
    def data_unit(self) -> str:
        """What the file's times are in."""
        return self.inspection.data_unit

    @property
    def unit(self) -> str:
        """The one that every time in the settings is stated in."""
        return self.scope.report_unit or self.data_unit

    def change(self, step: str, /, **settings: Any) -> None:
        self.document.change_analysis(step, **settings)

    def on_other_analysis(self, forget: Callable[[], object]) -> None:
        self.document.opened.connect(forget)
        self.document.switched.connect(forget)
