"""Rows that cannot be used, each with its cell, cause and remedy."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.cells import UNCALCULATED, is_error, is_missing
from engine.table.column import Cell
from engine.table.table import Table


class Problem(NamedTuple):
    row: int  # as a spreadsheet program numbers it
    reason: str
    column: int = 0  # in the table


def describe(role: str, cell: Cell, otherwise: str) -> str:
    """Why a cell gives no value. `otherwise` follows the cell's text where it is not simply absent."""
    if cell == "":
        return f"the {role} is empty. Fill it in."
    if cell == UNCALCULATED:
        return (
            f"the {role} is a formula with no stored value. Open the file in your spreadsheet program and save it "
            "again."
        )
    if is_error(cell):
        return f"the {role} is the error {cell}. Correct the formula."
    if is_missing(cell):
        return f"the {role} is missing ({quoted(cell)}). Fill it in."
    return f"the {role} {quoted(cell)} {otherwise}"


class Findings:
    """Collects notes, and the first problem of each row, while a table is interpreted."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.usable = table.active.copy()
        self.problems = [Problem(row, reason) for row, reason in table.off.items()]
        self.notes = list(table.source.notes)

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def reject(self, bad: Array, column: int, why: Callable[[Cell], str]) -> None:
        rows, cells = np.flatnonzero(bad & self.usable), self.table.columns[column]
        reasons = {code: why(cells.value(code)) for code in np.unique(cells.codes[rows]).tolist()}
        for row, code in zip(rows.tolist(), cells.codes[rows].tolist(), strict=True):
            self.problems.append(
                Problem(int(self.table.rows[row]), f"Cell {self.table.address(row, column)}: {reasons[code]}", column)
            )
        self.usable[rows] = False
