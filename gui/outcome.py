"""The worker thread's side of an analysis. Importing this loads the statistics, so the window does it late."""

from dataclasses import dataclass, replace

from engine.analysis import runner
from engine.cohort.build import cohort_for
from engine.cohort.cohort import Cohort
from engine.core.progress import Progress
from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.report.analysis_report import build_report
from engine.report.content import Report
from engine.results.results import Results


@dataclass(frozen=True, eq=False)
class Outcome:
    project: Project  # as it stood when the analysis ran
    results: Results
    report: Report

    @classmethod
    def _of(cls, project: Project, results: Results) -> "Outcome":
        return cls(project, results, build_report([results], project.report))

    @classmethod
    def first(cls, project: Project, analysis: Analysis, cohort: Cohort | None, progress: Progress) -> "Outcome":
        return cls._of(project, runner.first_results(cohort or cohort_for(project, analysis), analysis, progress))

    def completed(self, project: Project, analysis: Analysis, progress: Progress) -> "Outcome":
        """With its bootstraps. `analysis` may differ in its figure settings."""
        return self._of(project, runner.with_bootstraps(replace(self.results, analysis=analysis), progress))

    def answers(self, project: Project, analysis: Analysis) -> bool:
        """Whether these are still its results. The figure's settings change no number."""
        own = self.results.analysis
        same_data = project.table is self.project.table and project.labels == self.project.labels
        return same_data and replace(analysis, figure=own.figure) == own
