"""The worker thread's side of an export: every ticked analysis, as the project stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.analysis.report import PARTS, build_report
from engine.analysis.script import export_r_script
from engine.core.errors import InputError
from engine.core.progress import Progress, portion
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from engine.report.content import Report
from engine.report.export import export_report
from engine.results.results import Results
from engine.results.step import Part
from gui.drawing.files import QtDrawing
from gui.project.run_outcome import RunOutcome


@dataclass(frozen=True)
class Gathered:
    outcomes: tuple[RunOutcome, ...]
    results: tuple[Results, ...]  # with the figure settings of now
    failures: Mapping[str, InputError]  # by the title of each analysis that cannot run

    @property
    def explanation(self) -> str:
        return "\n\n".join(f"{quoted(title)} cannot run. {error}" for title, error in self.failures.items())

    def write(
        self, settings: ReportSettings, inputs: Sequence[Path | None], path: Path, progress: Progress
    ) -> list[str]:
        """Gives the writer's warnings."""
        return export_report(self._report(settings), path, QtDrawing, inputs, progress)

    def write_script(self, inputs: Sequence[Path | None], path: Path, progress: Progress) -> list[Path]:
        """Gives the data files written beside it."""
        return export_r_script(self.results, path, inputs)

    def _report(self, settings: ReportSettings) -> Report:
        report = build_report(self.results, settings)
        if not self.failures:
            return report
        missing = listed(map(quoted, self.failures), len(self.failures))
        return replace(report, subtitle=f"{report.subtitle}. Left out, since it could not be run: {missing}")


def _up_to_date(project: Project, analysis: Analysis, known: RunOutcome | None, progress: Progress) -> RunOutcome:
    if known is None or not known.has_numbers_of(project, analysis):
        return RunOutcome.first(project, analysis, None, progress)
    return known if known.answers(project, analysis) else known.reworded(project, analysis)


def gather(project: Project, wanted: Sequence[tuple[Analysis, RunOutcome | None]], progress: Progress) -> Gathered:
    """`wanted` pairs each analysis with its last results, which may be stale."""
    outcomes, results, failures = [], [], {}
    for at, (analysis, known) in enumerate(wanted):
        share = portion(progress, at, len(wanted), analysis.name)
        try:
            first = _up_to_date(project, analysis, known, portion(share, 0, 2))
            outcomes.append(first.completed(portion(share, 1, 2)))
        except InputError as error:
            if len(project.analyses) == 1:
                raise
            failures[analysis.title] = error
        else:
            results.append(replace(outcomes[-1].results, analysis=analysis))
    gathered = Gathered(tuple(outcomes), tuple(results), failures)
    if not results:
        raise InputError(gathered.explanation)
    return gathered


def section_choices(settings: ReportSettings, results: Sequence[Results]) -> list[tuple[str, str, bool]]:
    """Each section's id and title, and whether it is ticked. With no choice yet, the ticks show the short report."""

    def ticked(part: Part) -> bool:
        if settings.sections is not None:
            return part.id in settings.sections
        return not part.on_request and any(map(part.in_short_report, results))

    return [(part.id, part.title, ticked(part)) for part in PARTS.values() if not part.always]
