"""Helpers for the tests of new columns."""

from engine.columns.live import full_table, notes_on_columns
from engine.project.project import Project
from tests.support import table_of


def project_of(columns, *recipes):
    return Project(table_of(columns), columns=recipes)


def cells(project, name):
    column = full_table(project).column(name)
    return [None if column[row] == "" else column[row] for row in range(len(column))]


def made(columns, recipe):
    """The new column's cells, and its notes. Raises its fault."""
    project = project_of(columns, recipe)
    notes = notes_on_columns(project, [recipe.name])
    return cells(project, recipe.name), " ".join(notes)
