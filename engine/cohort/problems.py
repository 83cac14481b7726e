"""Rows that cannot be used, each with its cell, cause and remedy."""

import copy
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from engine.cohort.flow import Flow, Loss, Narrowing
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted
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
            f"the {role} is a formula with no stored value. Recalculate the file in your spreadsheet program and "
            "save it."
        )
    if is_error(cell):
        return f"the {role} is the error {cell}. Correct the formula."
    if is_missing(cell):
        return f"the {role} is missing ({quoted(cell)}). Fill it in."
    return f"the {role} {quoted(cell)} {otherwise}"


def narrowed(table: Table, rows: Array) -> Table:
    """The same cells with only these rows active, so that no other row's cell can raise a question."""
    view = copy.copy(table)
    vars(view)["active"] = rows
    return view


class Findings:
    """Collects notes, the first problem of each row and the flow of rows, while a table is interpreted."""

    def __init__(self, table: Table, made_from: Mapping[str, tuple[str, ...]] | None = None) -> None:
        self.table = table
        self.made_from = made_from or {}  # for each new column, its sources
        self.switched_on = table.active
        self.usable = table.active.copy()
        self.problems = [Problem(row, reason) for row, reason in table.off.items()]
        self.notes = list(table.source.notes)
        self._steps = [Narrowing(Loss.UNUSABLE, "Switched off, or not a patient", len(table.off))] if table.off else []
        self._rejecting = False  # the last step is still counting unusable rows

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def reject(self, bad: Array, column: int, why: Callable[[Cell], str]) -> None:
        rows, cells = np.flatnonzero(bad & self.usable), self.table.columns[column]
        if not rows.size:
            return
        name = self.table.names[column]

        def reason(cell: Cell) -> str:
            if cell == "" and (sources := self.made_from.get(name)):  # this cell cannot be typed in
                return (
                    f"{quoted(name)} has no value here. Fill in or correct {listed(map(quoted, sources), last='or')}."
                )
            return why(cell)

        reasons = {code: reason(cells.value(code)) for code in np.unique(cells.codes[rows]).tolist()}
        for row, code in zip(rows.tolist(), cells.codes[rows].tolist(), strict=True):
            self.problems.append(
                Problem(int(self.table.rows[row]), f"Cell {self.table.address(row, column)}: {reasons[code]}", column)
            )
        self.usable[rows] = False
        earlier = self._steps.pop().rows if self._rejecting else 0
        self._steps.append(Narrowing(Loss.UNUSABLE, "Unusable", earlier + rows.size))
        self._rejecting = True

    def set_aside(self, rows: Array, kind: Loss, text: str) -> None:
        """For rows that have no fault, but that the analysis does not cover."""
        self._steps.append(Narrowing(kind, text, int(np.count_nonzero(rows & self.usable))))
        self._rejecting = False
        self.usable = self.usable & ~rows
        self.table = narrowed(self.table, self.table.active & ~rows)

    @property
    def flow(self) -> Flow:
        return Flow(int(np.count_nonzero(self.switched_on)) + len(self.table.off), tuple(self._steps))

    def check_some_remain(self) -> None:
        if self.usable.any():
            return
        last = next((step for step in reversed(self._steps) if step.rows), None)
        if last is None:
            raise InputError("There are no rows yet. Enter a time and a status for each patient.")
        if last.kind is Loss.UNUSABLE:
            raise InputError(f"No row can be used. {min(self.problems).reason}")
        if last.kind is Loss.CONDITION:
            raise InputError(f"No patient is left. {last.text}. Loosen the conditions.", hint="Correct --where.")
        raise InputError(
            f"No patient is left. {last.text}: all of them. Choose another time, in the report's unit.",
            hint=f"Correct {'--landmark' if last.kind is Loss.LANDMARK else '--censor-at'}.",
        )
