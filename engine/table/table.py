"""The user's data as typed. An edit returns a new table, which makes undo a matter of keeping the old one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted
from engine.table.cells import fold
from engine.table.column import Cell, Column, ColumnBuilder, column_letter

SWITCHED_OFF = "Switched off by the user."


@dataclass(frozen=True)
class Source:
    name: str = "Typed data"
    checksum: str = ""  # SHA-256 of the file
    sheet: str = ""
    separator: str = ""  # of a text file; a hint to its decimal mark
    header_row: int = 1  # 0: none
    notes: tuple[str, ...] = ()
    edited: bool = False
    reversed_legend: bool = False  # text around the table says that 0 is the event, or the like
    # By column name: what else the file calls it, such as an SPSS variable label.
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # By column name, then by stored code: the value label that the cells show in its place.
    value_labels: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def with_column_renamed(self, old: str, new: str) -> "Source":
        return replace(
            self,
            aliases={new if name == old else name: others for name, others in self.aliases.items()},
            value_labels={new if name == old else name: labels for name, labels in self.value_labels.items()},
        )


@dataclass(frozen=True, eq=False)
class Table:
    names: tuple[str, ...]
    columns: tuple[Column, ...]
    positions: tuple[int, ...]  # of the columns in the spreadsheet, from 0
    rows: Array  # the row numbers that a spreadsheet program shows, rising
    off: Mapping[int, str] = field(default_factory=dict)  # why each switched-off row number is off
    source: Source = field(default_factory=Source)

    @classmethod
    def of(cls, cells: Mapping[str, Sequence[Cell]]) -> "Table":
        columns = tuple(Column.of(column) for column in cells.values())
        return cls(tuple(cells), columns, tuple(range(len(cells))), np.arange(len(columns[0])) + 2)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, name: str) -> int:
        """A column by name, whatever its case and outer spaces; or else by an alias of it alone, or by its letter."""
        if name in self.names:
            return self.names.index(name)
        key = fold(name)
        named = [index for index, own in enumerate(self.names) if fold(own) == key]
        aliased = [index for index, own in enumerate(self.names) if key in map(fold, self.source.aliases.get(own, ()))]
        lettered = [index for index, position in enumerate(self.positions) if column_letter(position).lower() == key]
        if not named and len(aliased) > 1:
            sharing = listed(quoted(self.names[index]) for index in aliased)
            raise InputError(f"{quoted(name)} describes several columns: {sharing}. Name one of them.")
        if found := named or aliased or lettered:
            return found[0]
        raise self.no_such_column(name)

    @property
    def columns_sentence(self) -> str:
        return f"The columns are {listed(map(quoted, self.names), 40)}."

    def no_such_column(self, name: str) -> InputError:
        return InputError(f"There is no column {quoted(name)}. {self.columns_sentence}")

    def names_of(self, name: str) -> tuple[str, ...]:
        """A column's own name, then its aliases."""
        own = self.names[self.find(name)]
        return (own, *self.source.aliases.get(own, ()))

    def shown_as(self, name: str, value: str) -> str:
        """What a column's cells show for a value: its label if it is a labelled code, and otherwise itself."""
        labels = self.source.value_labels.get(self.names[self.find(name)], {})
        return value if fold(value) in map(fold, labels.values()) else labels.get(value.strip(), value)

    def column(self, name: str) -> Column:
        return self.columns[self.find(name)]

    def address(self, row: int, column: int) -> str:
        return f"{column_letter(self.positions[column])}{self.rows[row]}"

    @cached_property
    def active(self) -> Array:
        """The rows that hold something and are switched on."""
        filled = np.zeros(len(self), bool)
        for column in self.columns:
            filled |= column.filled
        return filled & ~np.isin(self.rows, list(self.off))

    def _edited(self, **changes: object) -> "Table":
        return replace(self, source=replace(self.source, edited=True), **changes)  # type: ignore[arg-type]

    def with_block(self, top: int, left: int, block: Sequence[Sequence[Cell]]) -> "Table":
        """Writes columns of cells from this corner, growing the table to hold them."""
        table = self
        while len(table.columns) < left + len(block):
            table = table.with_new_column()
        extra = max(0, top + len(block[0]) - len(table))
        columns = [column.with_codes(np.pad(column.codes, (0, extra))) if extra else column for column in table.columns]
        for offset, cells in enumerate(block):
            columns[left + offset] = columns[left + offset].with_cells(np.arange(top, top + len(cells)), cells)
        last = table.rows[-1] if len(table) else table.source.header_row
        return table._edited(columns=tuple(columns), rows=np.append(table.rows, last + 1 + np.arange(extra)))

    def with_new_column(self) -> "Table":
        position = max(self.positions, default=-1) + 1
        name = f"Column {column_letter(position)}"
        while fold(name) in map(fold, self.names):
            name += " (new)"
        column = ColumnBuilder(len(self)).build()
        return self._edited(
            names=(*self.names, name), columns=(*self.columns, column), positions=(*self.positions, position)
        )

    def renamed(self, index: int, name: str) -> "Table":
        name = " ".join(name.split())
        if not name or fold(name) in (fold(other) for at, other in enumerate(self.names) if at != index):
            raise InputError("Each column needs a name of its own. Choose another.")
        table = replace(self, source=self.source.with_column_renamed(self.names[index], name))
        return table._edited(names=(*self.names[:index], name, *self.names[index + 1 :]))

    def without_rows(self, rows: Sequence[int]) -> "Table":
        keep, gone = np.delete(np.arange(len(self)), rows), set(self.rows[list(rows)].tolist())
        off = {number: reason for number, reason in self.off.items() if number not in gone}
        return self._edited(columns=tuple(column.take(keep) for column in self.columns), rows=self.rows[keep], off=off)

    def switched(self, rows: Sequence[int], on: bool) -> "Table":
        numbers = dict.fromkeys(self.rows[list(rows)].tolist(), SWITCHED_OFF)
        kept = {number: reason for number, reason in self.off.items() if number not in numbers}
        return replace(self, off=kept if on else numbers | dict(self.off))
