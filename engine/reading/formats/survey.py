"""What a library leaves out when it reads a sheet, found by a pass of our own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from engine.core.words import counted, listed, was_or_were
from engine.reading.damage import Damaged
from engine.reading.formats.sheet import Merge, Sheet, check_extent
from engine.table.cells import UNCALCULATED
from engine.table.column import Column, ColumnBuilder, column_letter

ZEROS_BEYOND_COINCIDENCE = 3
# By the code that .xls and .xlsb store.
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def error_text(code: int) -> str:
    return _ERRORS.get(code, "#ERROR!")


class Calculated(Enum):
    """What a workbook says of its formulas. Programs that write formulas without working them out store 0."""

    YES = auto()
    UNSAID = auto()
    WHEN_OPENED = auto()


@dataclass
class Survey:
    sheet: str
    calculated: Calculated = Calculated.UNSAID
    hidden_rows: int = 0
    merges: list[Merge] = field(default_factory=list)
    _marks: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))  # by column, then row
    _zero_formulas: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))  # rows, by column
    _columns_with_results: set[int] = field(default_factory=set)

    def mark(self, row: int, column: int, text: str) -> None:
        """The cell is to show this text, whatever the library read."""
        if row < 0:
            raise Damaged("a cell above the first row")
        check_extent(row + 1, column + 1, self.sheet)
        self._marks[column][row] = text

    def formula(self, row: int, column: int, is_zero: bool) -> None:
        if not is_zero:
            self._columns_with_results.add(column)
        elif column not in self._columns_with_results:
            self._zero_formulas[column].append(row)

    def _placeholder_columns(self) -> list[int]:
        """The columns whose formulas hold 0 only because nothing worked them out."""
        all_zero = sorted(set(self._zero_formulas) - self._columns_with_results)
        if self.calculated is Calculated.WHEN_OPENED:
            return all_zero
        zeros = sum(map(len, self._zero_formulas.values()))
        return all_zero if zeros >= ZEROS_BEYOND_COINCIDENCE and not self._columns_with_results else []

    def _marked(self, columns: Sequence[Column]) -> tuple[Column, ...]:
        if not self._marks:
            return tuple(columns)
        height = max(*map(len, columns), 0, *(max(cells) + 1 for cells in self._marks.values()))
        width = max(len(columns), max(self._marks) + 1)
        check_extent(height, width, self.sheet)
        grown = [column.with_codes(np.pad(column.codes, (0, height - len(column)))) for column in columns]
        grown += [ColumnBuilder(height).build() for _ in range(width - len(columns))]
        for index, cells in self._marks.items():
            grown[index] = grown[index].with_cells(list(cells), list(cells.values()))
        return tuple(grown)

    def completed(self, columns: Sequence[Column], notes: tuple[str, ...] = ()) -> Sheet:
        """The sheet, from the columns that the library read."""
        if placeholders := self._placeholder_columns():
            for column in placeholders:
                for row in self._zero_formulas[column]:
                    self.mark(row, column, UNCALCULATED)
            notes += (
                f"Every formula in column {listed(map(column_letter, placeholders))} holds 0, as one does that was "
                "never calculated, so none was read as a number. Recalculate the file in your spreadsheet program "
                "(Ctrl+Shift+F9 in LibreOffice) and save it, or type the values in.",
            )
        if self.hidden_rows:
            hidden = counted(self.hidden_rows, "row")
            notes += (f"{hidden} hidden or filtered out in the sheet {was_or_were(self.hidden_rows)} read too.",)
        return Sheet(self._marked(columns), notes=notes).with_merges(self.merges)
