"""What a cohort and its results depend on, so that the window can tell when they are out of date."""

from dataclasses import replace

from engine.columns.live import marks_of
from engine.project.analysis import Analysis
from engine.project.figure import FigureSettings
from engine.project.project import Project


def _data(project: Project) -> dict[str, object]:
    data = {name: value for name, value in vars(project).items() if name not in ("analyses", "report")}
    return data | {"marks": marks_of(project) if project.columns else None}  # which any analysis may have settled


def cohort_inputs(project: Project, analysis: Analysis) -> object:
    return _data(project), analysis.roles, analysis.scope, analysis.event_name


def number_inputs(project: Project, analysis: Analysis) -> object:
    return _data(project), replace(analysis, figure=FigureSettings(), name="", dismissed=())


def result_inputs(project: Project, analysis: Analysis) -> object:
    """The numbers, and the words around them. Some sections appear, even in the window, only once ticked."""
    return _data(project), replace(analysis, figure=FigureSettings()), replace(project.report, left_out=())
