"""Changes to cells in any set of rows, since rows that are neighbours in a sorted grid lie apart in the table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.cohort.endpoints import evident_group
from engine.core.estimate import Array
from engine.project.roles import Roles
from engine.table.column import Cell, Column
from engine.table.table import Table
from gui.project.document import Document


def _with_columns(table: Table, changed: dict[int, Column]) -> Table:
    columns = tuple(changed.get(index, column) for index, column in enumerate(table.columns))
    return replace(table, columns=columns, source=replace(table.source, edited=True))


def with_cells(table: Table, rows: Array, left: int, block: Sequence[Sequence[Cell]]) -> Table:
    """Writes columns of cells into these rows, growing the table to hold them."""
    last_row, last_column = int(rows.max()), left + len(block) - 1
    if last_row >= len(table) or last_column >= len(table.names):
        table = table.with_block(last_row, last_column, [[""]])
    return _with_columns(
        table, {index: table.columns[index].with_cells(rows, cells) for index, cells in enumerate(block, left)}
    )


def cleared(table: Table, rows: Array, columns: range) -> Table:
    inside = np.zeros(len(table), bool)
    inside[rows] = True
    return _with_columns(
        table,
        {index: table.columns[index].with_codes(np.where(inside, 0, table.columns[index].codes)) for index in columns},
    )


def _filled_group(table: Table) -> str:
    name = evident_group(table)
    return name if name and table.column(name).filled.any() else ""


def with_typed_group(roles: Roles, before: Table, after: Table) -> Roles:
    """A "Group" column takes its role when it is first filled or so named, and loses it when emptied."""
    was, now = _filled_group(before), _filled_group(after)
    if now and not was and not roles.group and not roles.wide and now not in roles.columns:
        return replace(roles, group=now)
    if was == roles.group and was in after.names and not after.column(was).filled.any():
        return replace(roles, group="", control="")
    return roles


def edit_cells(document: Document, name: str, table: Table) -> None:
    document.edit(name, table, with_typed_group(document.analysis.roles, document.project.table, table))
