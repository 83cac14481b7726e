"""The worker thread's side of an analysis. Importing this loads the statistics, so the window does it late."""

from dataclasses import dataclass, replace

from engine.analysis import runner
from engine.cohort.build import build_cohort
from engine.cohort.cohort import Cohort
from engine.core.progress import Progress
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
        return cls(project, results, build_report(results, project.figure))

    @classmethod
    def first(cls, project: Project, cohort: Cohort | None, progress: Progress) -> "Outcome":
        return cls._of(
            project,
            runner.first_results(cohort or build_cohort(project.table, project.roles), project.plan, progress),
        )

    def completed(self, project: Project, progress: Progress) -> "Outcome":
        """With its bootstraps. `project` may differ in its figure settings."""
        return self._of(project, runner.with_bootstraps(self.results, progress))

    def at_times(self, project: Project) -> "Outcome":
        """`project` differs in the times of the survival table, which need no new fit."""
        return self._of(
            project,
            replace(self.results, plan=project.plan, times=runner.table_times(project.plan, self.results.cohort)),
        )
