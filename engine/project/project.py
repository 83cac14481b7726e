"""A project: the data with its edits, and every setting."""

from dataclasses import dataclass
from pathlib import Path

from engine.project.figure import FigureSettings
from engine.project.plan import Plan
from engine.project.roles import Roles
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    roles: Roles = Roles()
    plan: Plan = Plan()
    figure: FigureSettings = FigureSettings()

    def spreadsheet_beside(self, path: Path | None) -> Path | None:
        """Where the original spreadsheet most likely lies, given the project's file, so that exports can spare it."""
        return path.parent / Path(self.table.source.name).name if path and self.table.source.checksum else None
