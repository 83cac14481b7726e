"""One paper has one unit, so a project's analyses follow one another's."""

from engine.project.analysis import Analysis
from engine.project.project import Project
from engine.project.roles import Roles
from engine.table.headers import stated_unit
from engine.table.table import Table


def file_unit(table: Table, roles: Roles) -> str:
    if roles.time in table.names:
        return roles.unit or stated_unit(table, roles.time)
    return roles.unit or ("days" if roles.uses_dates else "")


def shown_in(analysis: Analysis, unit: str, table: Table) -> Analysis:
    """Unchanged where either unit is not known."""
    from engine.analysis.units import with_report_unit  # it loads SciPy

    own = file_unit(table, analysis.roles)
    return with_report_unit(analysis, "" if unit == own else unit, own) if unit and own else analysis


def with_file_unit(project: Project, index: int, time: str, unit: str) -> Project:
    """For one analysis, whose column of times is `time`, and the others that read that column in the same way."""
    mine = project.analyses[index].roles
    for at, each in enumerate(project.analyses):
        if each.roles.time in (time, mine.time) and each.roles.unit == mine.unit:
            project = project.with_analysis(at, each.changed(unit=unit))
    return project
