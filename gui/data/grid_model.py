"""The table as Qt sees it. The first column switches rows on and off."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont

from engine.project.roles import Roles
from engine.table.column import cell_text
from gui.document import Document
from gui.theme import colours
from gui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role, Flag = Qt.ItemDataRole, Qt.ItemFlag
ROOT = QModelIndex()
SPARE_ROWS = 40  # empty, to type into
# Plain ints, because comparing Qt's enums is slow enough to be felt when scrolling.
DISPLAY, EDIT, CHECK, TIP, BACKGROUND, FOREGROUND, FONT, ALIGN = (
    int(role)
    for role in (
        Role.DisplayRole,
        Role.EditRole,
        Role.CheckStateRole,
        Role.ToolTipRole,
        Role.BackgroundRole,
        Role.ForegroundRole,
        Role.FontRole,
        Role.TextAlignmentRole,
    )
)
LEFT, RIGHT = (
    int(side | Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignAbsolute)
    for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_SWITCH, _CELL = (
    Flag.ItemIsEnabled | Flag.ItemIsSelectable | extra for extra in (Flag.ItemIsUserCheckable, Flag.ItemIsEditable)
)


def role_names(roles: Roles) -> dict[str, str]:
    names = {term.column: "Cox term" for term in roles.terms} | dict.fromkeys(roles.ends, "end date")
    return names | {
        roles.time: "time",
        roles.start: "start date",
        roles.event: "status",
        roles.group: "group",
        roles.count: "count",
    }


class GridModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.table = document.project.table
        self._roles: dict[str, str] = {}
        self._struck = QFont()
        self._struck.setStrikeOut(True)
        document.data_changed.connect(self._follow)

    def _follow(self) -> None:
        """Rows are added or removed at the end, which keeps the user's place; only new columns need a reset."""
        table, old = self._document.project.table, self.table
        self._roles = role_names(self._document.analysis.roles)
        first, last = sorted((len(old) + SPARE_ROWS, len(table) + SPARE_ROWS))
        if len(table.names) != len(old.names):
            begin, end = self.beginResetModel, self.endResetModel
        elif len(table) > len(old):
            begin, end = (lambda: self.beginInsertRows(ROOT, first, last - 1)), self.endInsertRows
        elif len(table) < len(old):
            begin, end = (lambda: self.beginRemoveRows(ROOT, first, last - 1)), self.endRemoveRows
        else:
            begin = end = lambda: None
        begin()
        self.table = table
        end()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.names))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(table))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table) + SPARE_ROWS

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.names) + 1

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _CELL if index.column() else _SWITCH

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if role != DISPLAY:
            return None
        table = self.table
        if orientation == Qt.Orientation.Vertical:
            last = int(table.rows[-1]) if len(table) else table.source.header_row
            return str(table.rows[section] if section < len(table) else last + 1 + section - len(table))
        if not section:
            return "Use\n"
        name = table.names[section - 1]
        return f"{name}\n{f'[{self._roles[name]}]' if name in self._roles else ''}"

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        table, row, column = self.table, index.row(), index.column() - 1
        if row >= len(table):
            return None
        if role in (DISPLAY, EDIT):
            return cell_text(table.columns[column][row]) if column >= 0 else None
        if role == ALIGN:
            return LEFT
        number = int(table.rows[row])
        if number in table.off:
            return {
                CHECK: Qt.CheckState.Unchecked if column < 0 else None,
                FONT: self._struck,
                FOREGROUND: QColor(colours().muted),
                TIP: tooltip(table.off[number]),
            }.get(role)
        if role == CHECK:
            return Qt.CheckState.Checked if column < 0 else None
        if (
            role in (BACKGROUND, TIP)
            and (problem := self._document.inspection.problems.get(number))
            and problem[0] == column
        ):
            return QColor(colours().problem) if role == BACKGROUND else tooltip(problem[1])
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        row = index.row()
        if role == CHECK and row < len(self.table):
            self._document.edit(
                "switching a row", self.table.switched([row], Qt.CheckState(value) == Qt.CheckState.Checked)
            )
        elif role == EDIT and str(value) != (self.data(index) or ""):
            self._document.edit("typing", self.table.with_block(row, index.column() - 1, [[str(value)]]))
        return True
