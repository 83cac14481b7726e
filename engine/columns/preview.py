"""What a column holds, in brief, for choosing from lists and for trying a new column out."""

from dataclasses import dataclass, replace

import numpy as np

from engine.columns.live import trial
from engine.columns.values import Marks, index_of, is_dated, plain_number, read_measures
from engine.core.errors import InputError
from engine.core.words import counted, number, quoted
from engine.project.editing import without_dependents
from engine.project.new_columns import Formula, NewColumn
from engine.project.project import Project
from engine.table.categories import TooManyLevels, read_categories
from engine.table.cells import is_missing
from engine.table.column import Column
from engine.table.headers import mostly_values
from engine.table.table import Table

MOST_LISTED = 200
MOST_CODES = 15  # with more different values, numbers are measurements
FIRST_ROWS = 5


def level_counts(column: Column, table: Table, order: tuple[str, ...] = ()) -> dict[str, int] | None:
    """The rows at each level, in the order shown everywhere. None where there are too many levels to list."""
    alone = Table(("",), (replace(column, order=tuple(dict.fromkeys((*order, *column.order)))),), (0,), table.rows)
    try:
        found = read_categories(alone, 0, table.active, MOST_LISTED)
    except TooManyLevels:
        return None
    return dict(zip(found.names, np.bincount(found.codes[table.active] + 1)[1:].tolist(), strict=True))


def holds_values(table: Table, name: str) -> bool:
    """Numbers or dates, going by the first cells."""
    return mostly_values([cell for cell in table.column(name).head() if not is_missing(cell)])


def levels_to_list(table: Table, name: str, order: tuple[str, ...] = ()) -> dict[str, int]:
    """As `level_counts`, but empty for dates, measurements and whatever else has too many values to choose from."""
    counts = level_counts(table.column(name), table, order) or {}
    measured = len(counts) > MOST_CODES and holds_values(table, name)
    return {} if measured or is_dated(table.column(name)) else counts


def range_text(table: Table, name: str, marks: Marks) -> str:
    """Such as "From 18 to 85; median 61." Empty unless the column holds numbers."""
    try:
        measures = read_measures(table, index_of(table, name), marks)
    except InputError:
        return ""
    values = measures.values[~np.isnan(measures.values)]
    if measures.dates or measures.is_text or not values.size:
        return ""
    low, middle, high = (number(value, 4) for value in np.quantile(values, (0, 0.5, 1)))
    return f"From {low} to {high}; median {middle}."


@dataclass(frozen=True)
class ColumnPreview:
    headers: tuple[str, str]
    lines: tuple[tuple[str, str], ...]
    notes: tuple[str, ...]


def _values(column: Column, table: Table) -> list[tuple[str, str]]:
    def shown(row: int) -> str:
        cell = column[row]
        return (cell or "missing") if isinstance(cell, str) else plain_number(float(f"{cell:.6g}"))

    lines = [(f"Row {table.rows[row]}", shown(row)) for row in np.flatnonzero(table.active)[:FIRST_ROWS]]
    values = column.numbers[column.codes]
    if (values := values[~np.isnan(values)]).size:
        spread = (number(value, 4) for value in np.quantile(values, (0, 0.5, 1)))
        lines = [*zip(("Smallest", "Median", "Largest"), spread, strict=True), *lines]
    return lines


def preview(project: Project, recipe: NewColumn, existing: NewColumn | None = None) -> ColumnPreview:
    """Raises the recipe's fault. `existing` is the one that it would replace."""
    made, table = trial(without_dependents(project, existing), recipe), project.table
    notes = (f"{quoted(recipe.name)} {made.definition}.", *made.notes)
    counts = None if isinstance(recipe, Formula) else level_counts(made.column, table)
    if counts is None:
        missing = int((table.active & ~made.column.filled).sum())
        gaps = [("Missing", counted(missing, "row"))] if missing else []
        return ColumnPreview(("", "Value"), (*gaps, *_values(made.column, table)), made.notes)
    if missing := int(table.active.sum()) - sum(counts.values()):
        counts["(missing)"] = missing
    return ColumnPreview(("Level", "Rows"), tuple((level, f"{rows:,}") for level, rows in counts.items()), notes)
