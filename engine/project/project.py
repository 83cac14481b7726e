"""A project: the data with its edits, and every setting."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.new_columns import NewColumn
from engine.project.report_settings import ReportSettings
from engine.table.table import Table


@dataclass(frozen=True, eq=False)
class Project:
    table: Table
    analyses: tuple[Analysis, ...] = (Analysis(),)
    labels: Labels = Labels()
    report: ReportSettings = ReportSettings()
    columns: tuple[NewColumn, ...] = ()  # each may use those before it
    headers: Mapping[str, str] = field(default_factory=dict)  # what the file calls each column that was renamed here

    def with_analysis(self, index: int, analysis: Analysis) -> "Project":
        return replace(self, analyses=(*self.analyses[:index], analysis, *self.analyses[index + 1 :]))

    def spreadsheet_beside(self, path: Path | None) -> Path | None:
        """Where the original spreadsheet most likely lies, given the project's file, so that exports can spare it."""
        return path.parent / Path(self.table.source.name).name if path and self.table.source.checksum else None
