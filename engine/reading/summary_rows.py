"""Totals and means typed into a table.

A label alone is not enough among other words, since "total" may be an operation and "Max"
a patient. There the row's place, its gaps or its numbers must agree.
"""

import math
import re

import numpy as np

from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.cells import bare
from engine.table.column import Cell, Column
from engine.table.headers import looks_like_value, mostly_values
from engine.table.numbers import parse_number, rough_values
from engine.table.table import Table

_SUMS = r"(?:sub-? ?|grand )?total[es]?|sum|summe|somme|gesamt|overall|all|(?:ال)?(?:مجموع|اجمالي)"
_AVERAGES = r"mean|average|avg|median|moyenne|mittelwert|(?:ال)?(?:متوسط|معدل)"
_OTHERS = r"sd|std|standard deviation|min(?:imum)?|max(?:imum)?|count|n(?= ?=)"
_LABEL = re.compile(rf"(?:^| )(?:{_SUMS}|{_AVERAGES}|{_OTHERS})(?:$|[ :=(*.±])")
_BARE_LABEL = re.compile(rf"(?:{_SUMS}|{_AVERAGES})(?<!all)(?: (?:patients|cases|deaths|events))?(?: ?[:(*].*)?")
FOOTER_ROWS = 12
MOST_LABELS_EXAMINED = 2000
MOST_USES_OF_A_LABEL = 50
ROWS_BEYOND_COINCIDENCE = 10  # from here one cell that equals its column's sum is proof enough


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 50 and _LABEL.search(bare(cell)) is not None


def _number(cell: Cell) -> float:
    return number.value if (number := parse_number(cell)) else math.nan


class _Search:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.found: dict[int, str] = {}
        self.required = [column for column in table.columns if column.filled.mean() > 0.7]
        self._numbers: dict[Column, Array] = {}

    def _above(self, column: Column, row: int, start: int) -> Array:
        if column not in self._numbers:
            self._numbers[column] = rough_values(column)
        values = np.delete(
            self._numbers[column][start:row], [other - start for other in self.found if start <= other < row]
        )
        return values[~np.isnan(values)]

    def _summarises(self, row: int, label: Cell) -> bool:
        """Whether the row holds the sum, average or count of everything above it, or of the block since the last
        summary.
        """
        averaged = re.search(_AVERAGES, bare(label))
        counting = re.search(r"number|no\.|count|patients", bare(label))
        block = max(
            (other + 1 for other in self.found if other < row and other + 1 not in self.found and other + 1 < row),
            default=0,
        )
        for column in self.table.columns:
            if (value := _number(column[row])) > 1:
                slack = 0.051 if value % 1 else 1e-9 * value
                for values in (self._above(column, row, start) for start in {0, block}):
                    has_average = averaged and np.unique(values).size > 1
                    exact = [values.mean(), np.median(values)] if has_average else [values.sum()]
                    if counting:
                        exact.append(values.size)
                    if values.size > 1 and np.isclose(exact, value, rtol=0, atol=slack).any():
                        return True
        return False

    def _incomplete(self, row: int) -> bool:
        return any(not column.filled[row] for column in self.required)

    def labelled(self) -> None:
        table, unclaimed = self.table, np.ones(len(self.table), bool)
        for column in table.columns[:6]:
            rows = np.flatnonzero(unclaimed & column.filled)
            if not rows.size:
                continue
            unclaimed &= ~column.filled
            cells, uses = column.head(), np.bincount(column.codes)
            among_numbers = mostly_values(cells)
            names = len(set(cells)) > 0.8 * len(cells)  # identifiers, not categories
            codes = column.take(rows).used_codes()
            codes = codes if codes.size <= MOST_LABELS_EXAMINED else column.codes[rows[-FOOTER_ROWS:]]
            labels = [code for code in codes if uses[code] <= MOST_USES_OF_A_LABEL and _is_label(column.value(code))]
            labelled = rows[np.isin(column.codes[rows], labels)]
            if labelled.size > max(3, len(table) / 2):
                continue  # so many must be the column's own values
            for row in labelled.tolist():
                label, below = column[row], range(row + 1, min(row + FOOTER_ROWS, len(table)))
                footer = uses[column.codes[row]] == 1 and all(
                    later in labelled or self._incomplete(later) for later in below
                )
                telling = (
                    self._incomplete(row) or row - 1 in self.found or (names and _BARE_LABEL.fullmatch(bare(label)))
                )
                if among_numbers or (footer and telling) or self._summarises(row, label):
                    self.found[row] = f"It looks like a summary row ({quoted(label)}), not a patient."

    def _is_total(self, column: Column, row: int) -> bool:
        value = _number(column[row])
        # An ordinary cell is exceeded by the few just above it, which saves reading a long column.
        just_above = (_number(column[above]) for above in range(max(0, row - 30), row) if above not in self.found)
        may_be_total = sum(max(0, number) for number in just_above) <= value * (1 + 1e-9)
        return may_be_total and math.isclose(self._above(column, row, 0).sum(), value)

    def unlabelled(self) -> None:
        """A summary at the foot with no label, or with one that is not at its start."""
        table = self.table
        for row in (row for row in range(max(5, len(table) - FOOTER_ROWS), len(table)) if row not in self.found):
            filled = [column for column in table.columns if column.filled[row]]
            numeric = [column for column in filled if looks_like_value(column[row])]
            if numeric[:1] == [table.columns[0]] and len(numeric) > 1 and _number(numeric[0][row]) == row:
                numeric.pop(0)  # the number of patients, under their serial numbers
            words = [column[row] for column in filled if not looks_like_value(column[row])]
            totals = [column for column in numeric if self._is_total(column, row)]
            large = sum(_number(column[row]) > 1 for column in totals)
            if words:
                is_total = any(_is_label(word) and self._summarises(row, word) for word in words)
            else:
                is_total = len(totals) == len(numeric) and large >= (1 if row >= ROWS_BEYOND_COINCIDENCE else 2)
            if is_total:
                self.found[row] = "It sums up the rows above, so it is not a patient."


def summary_rows(table: Table) -> dict[int, str]:
    """The reason for each, by row number."""
    search = _Search(table)
    search.labelled()
    search.unlabelled()
    return {int(table.rows[row]): reason for row, reason in search.found.items()}
