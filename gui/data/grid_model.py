"""The table as Qt sees it: a switch for each row, the file's columns, then the new columns.

A *place* is a line of the grid, and a *row* one of the table. They differ while the grid is sorted.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from engine.core.estimate import Array
from engine.core.words import quoted
from engine.table.column import cell_text, column_letter
from engine.table.table import Table
from gui.data.edits import edit_cells, with_cells
from gui.data.role_names import role_names
from gui.data.row_order import RowOrder, rows_at
from gui.project.document import Document
from gui.widgets.basic import tooltip
from gui.widgets.column_names import alias
from gui.widgets.theme import colours

Index = QModelIndex | QPersistentModelIndex
Role, Flag = Qt.ItemDataRole, Qt.ItemFlag
ROOT = QModelIndex()
SPARE_ROWS = 40  # empty, to type into
SET_ASIDE = "A condition of this analysis sets this row aside."
# Plain ints, because comparing Qt's enums is slow enough to be felt when scrolling.
DISPLAY, EDIT, CHECK = int(Role.DisplayRole), int(Role.EditRole), int(Role.CheckStateRole)
TIP, FONT, ALIGN = int(Role.ToolTipRole), int(Role.FontRole), int(Role.TextAlignmentRole)
BACKGROUND, FOREGROUND = int(Role.BackgroundRole), int(Role.ForegroundRole)
LEFT, RIGHT = (
    int(side | Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute)
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_READ_ONLY = Flag.ItemIsEnabled | Flag.ItemIsSelectable
_SWITCH, _CELL = _READ_ONLY | Flag.ItemIsUserCheckable, _READ_ONLY | Flag.ItemIsEditable


@dataclass(frozen=True)
class ColumnHeading:
    letter: str
    name: str
    alias: str  # what else the file calls it, such as an SPSS variable's label
    roles: str
    new: bool


def _beside(table: Table, full: Table, first: int) -> Table:
    """The table's cells as typed, then the columns of `full` from the `first`, blank if they are of other rows."""
    new = full.columns[first:]
    if not np.array_equal(table.rows, full.rows):
        new = tuple(column.with_codes(np.zeros(len(table), np.int32)) for column in new)
    return replace(
        table,
        names=table.names + full.names[first:],
        columns=table.columns + new,
        positions=table.positions + full.positions[first:],
    )


class GridModel(QAbstractTableModel):
    rearranged = Signal()  # the cells or their order have changed

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.table = self.shown = document.project.table  # without and with the new columns
        self.sorting: RowOrder | None = None
        self.order = np.arange(len(self.table))  # the row at each place
        self._ordered_by: RowOrder | None = None
        self._set_aside: Array | None = None
        self._roles: dict[str, str] = {}
        self._struck = QFont()
        self._struck.setStrikeOut(True)
        document.opened.connect(self._on_opened)
        document.data_changed.connect(self._on_data)
        document.inspected.connect(self._on_inspected)

    def _on_opened(self) -> None:
        self.beginResetModel()
        self.table = self.shown = self._document.project.table
        self.sorting, self.order, self._set_aside = None, np.arange(len(self.table)), None
        self._roles = {}
        self.endResetModel()
        self.rearranged.emit()

    def _on_data(self) -> None:
        """The new columns stay until the inspection has worked them out again, or the grid would jump at each edit."""
        table, own = self._document.project.table, len(self.table.names)
        if table is self.table:
            return
        if not np.array_equal(table.rows, self.table.rows):
            self._set_aside = None
        self._show(table, _beside(table, self.shown, own))

    def _on_inspected(self) -> None:
        inspection, table = self._document.inspection, self._document.project.table
        self._roles = role_names(inspection.roles, self._document.analysis.scope)
        self._set_aside = inspection.set_aside
        self._show(table, table if inspection.table is None else _beside(table, inspection.table, len(table.names)))

    def _show(self, table: Table, shown: Table) -> None:
        """Places and columns are added or removed at the end, which keeps the user's place and an open cell."""
        sorting = self.sorting
        if table.source.checksum != self.table.source.checksum or (sorting and sorting.column not in shown.names):
            self.sorting = None
        order = self.order
        if self.sorting is not self._ordered_by or not np.array_equal(table.rows, self.table.rows):
            order = self.sorting.of(table) if self.sorting else np.arange(len(table))
        self._ordered_by = self.sorting
        changed = shown.columns != self.shown.columns or order is not self.order
        places = len(self.table) + SPARE_ROWS, len(table) + SPARE_ROWS
        columns = len(self.shown.names) + 1, len(shown.names) + 1
        if places[0] != places[1] and columns[0] != columns[1]:
            begin, end = self.beginResetModel, self.endResetModel
        elif places[0] < places[1]:
            begin, end = (lambda: self.beginInsertRows(ROOT, places[0], places[1] - 1)), self.endInsertRows
        elif places[0] > places[1]:
            begin, end = (lambda: self.beginRemoveRows(ROOT, places[1], places[0] - 1)), self.endRemoveRows
        elif columns[0] < columns[1]:
            begin, end = (lambda: self.beginInsertColumns(ROOT, columns[0], columns[1] - 1)), self.endInsertColumns
        elif columns[0] > columns[1]:
            begin, end = (lambda: self.beginRemoveColumns(ROOT, columns[1], columns[0] - 1)), self.endRemoveColumns
        else:
            begin = end = lambda: None
        begin()
        self.table, self.shown, self.order = table, shown, order
        end()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(shown.names))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(table))
        if changed:
            self.rearranged.emit()

    def set_sorting(self, sorting: RowOrder | None) -> None:
        self.sorting = sorting
        self._show(self.table, self.shown)

    def place_of(self, row: int) -> int:
        return int((self.order == row).argmax()) if row < len(self.table) else row

    def is_new(self, column: int) -> bool:
        return column >= len(self.table.names)

    def heading(self, column: int) -> ColumnHeading:
        name = self.shown.names[column]
        letter = column_letter(self.shown.positions[column])
        return ColumnHeading(
            letter=letter,
            name=name,
            alias=alias(self.table, name),
            roles=self._roles.get(name, ""),
            new=self.is_new(column),
        )

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table) + SPARE_ROWS

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.shown.names) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.column():
            return _SWITCH
        return _READ_ONLY if self.is_new(index.column() - 1) else _CELL

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role not in (DISPLAY, TIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self._number_at(section)) if role == DISPLAY else None
        if not section:
            return "Use\n" if role == DISPLAY else "Untick a row to leave it out of every analysis"
        heading = self.heading(section - 1)
        if role == DISPLAY:
            return f"{heading.letter}  {heading.name}\n{f'[{heading.roles}]' if heading.roles else ''}"
        kind = "New column" if heading.new else "Column"
        roles = f" ({heading.roles})" if heading.roles else ""
        other = f", {quoted(heading.alias)}" if heading.alias else ""
        return tooltip(f"{kind} {heading.letter}: {heading.name}{other}{roles}. Click to sort; right-click for more.")

    def _number_at(self, place: int) -> int:
        table = self.table
        if place < len(table):
            return int(table.rows[self.order[place]])
        return (int(table.rows[-1]) if len(table) else table.source.header_row) + 1 + place - len(table)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        table, place, column = self.shown, index.row(), index.column() - 1
        if place >= len(table):
            return None
        row = self.order[place]
        if role in (DISPLAY, EDIT):
            return cell_text(table.columns[column][row]) if column >= 0 else None
        if role == ALIGN:
            return LEFT
        number = int(table.rows[row])
        if role == CHECK:
            return None if column >= 0 else Qt.CheckState.Unchecked if number in table.off else Qt.CheckState.Checked
        if role == FONT:
            return self._struck if number in table.off else None
        return self._look(row, number, column).get(role) if role in (BACKGROUND, FOREGROUND, TIP) else None

    def _look(self, row: int, number: int, column: int) -> dict[int, Any]:
        if number in self.table.off:
            return {FOREGROUND: QColor(colours().muted), TIP: tooltip(self.table.off[number])}
        if self._set_aside is not None and self._set_aside[row]:
            return {FOREGROUND: QColor(colours().faint), BACKGROUND: QColor(colours().window), TIP: SET_ASIDE}
        if (problem := self._document.inspection.problems.get(number)) and problem[0] == column:
            return {BACKGROUND: QColor(colours().problem), TIP: tooltip(problem[1])}
        if self.is_new(column):
            return {BACKGROUND: QColor(colours().computed), TIP: "Worked out from other columns. Double-click to edit."}
        return {}

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        rows, column = rows_at(self.order, index.row(), 1), index.column() - 1
        if role == CHECK and index.row() < len(self.table):
            on = Qt.CheckState(value) == Qt.CheckState.Checked
            self._document.edit("switching a row", self.table.switched(rows.tolist(), on))
        elif role == EDIT and not self.is_new(column) and str(value) != (self.data(index) or ""):
            edit_cells(self._document, "typing", with_cells(self.table, rows, column, [[str(value)]]))
        return True
