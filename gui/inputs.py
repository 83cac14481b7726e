"""What a cohort and its results depend on, so that the window can tell when they are out of date."""

from dataclasses import replace

from engine.project.analysis import Analysis
from engine.project.figure import FigureSettings
from engine.project.project import Project


def _data(project: Project) -> dict[str, object]:
    return {name: value for name, value in vars(project).items() if name not in ("analyses", "report")}


def cohort_inputs(project: Project, analysis: Analysis) -> object:
    return _data(project), analysis.roles, analysis.scope, analysis.event_name


def number_inputs(project: Project, analysis: Analysis) -> object:
    return _data(project), replace(analysis, figure=FigureSettings(), name="", dismissed=())


def result_inputs(project: Project, analysis: Analysis) -> object:
    """The numbers, and the words around them."""
    return _data(project), replace(analysis, figure=FigureSettings())
