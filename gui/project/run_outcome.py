"""The worker thread's side of an analysis. Importing this loads the statistics, so the window does it late."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.analysis import runner
from engine.analysis.report import build_report
from engine.analysis.review import review
from engine.cohort.build import cohort_for
from engine.cohort.cohort import Cohort
from engine.core.progress import Progress
from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.report.content import Report
from engine.results.results import Results
from gui.project.inputs import number_inputs, result_inputs

runner.load_libraries()


@dataclass(frozen=True, eq=False)
class RunOutcome:
    project: Project  # as it stood when the analysis ran
    results: Results
    report: Report

    @classmethod
    def _of(cls, project: Project, results: Results) -> "RunOutcome":
        return cls(project, results, build_report([results], project.report))

    @classmethod
    def first(cls, project: Project, analysis: Analysis, cohort: Cohort | None, progress: Progress) -> "RunOutcome":
        return cls._of(project, runner.first_results(cohort or cohort_for(project, analysis), analysis, progress))

    @classmethod
    def unasked(
        cls, project: Project, analysis: Analysis, cohort: Cohort, known: "RunOutcome | None", progress: Progress
    ) -> "RunOutcome | None":
        """None for slow work. A new name or an answered caution needs no fitting, so it is never slow."""
        if known and known.has_numbers_of(project, analysis):
            return known.reworded(project, analysis)
        return cls.first(project, analysis, cohort, progress) if runner.is_quick(cohort, analysis.plan) else None

    @cached_property
    def quick(self) -> bool:
        return runner.is_quick(self.results.cohort, self.results.plan)

    def has_numbers_of(self, project: Project, analysis: Analysis) -> bool:
        return number_inputs(self.project, self.results.analysis) == number_inputs(project, analysis)

    def reworded(self, project: Project, analysis: Analysis) -> "RunOutcome":
        results = replace(self.results, analysis=analysis)
        return self._of(project, replace(results, review=review(results)))

    def completed(self, progress: Progress) -> "RunOutcome":
        """With its bootstraps."""
        return self._of(self.project, runner.finished(self.results, progress)) if self.results.pending else self

    def answers(self, project: Project, analysis: Analysis) -> bool:
        """Whether these are still its results. The figure's settings change no number."""
        return result_inputs(self.project, self.results.analysis) == result_inputs(project, analysis)
