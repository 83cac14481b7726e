"""A list with a tick beside each line."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

KEY, Check = Qt.ItemDataRole.UserRole, Qt.CheckState


class TickList(QListWidget):
    def __init__(self, name: str, lines: Iterable[tuple[str, str, bool]] = ()) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.fill(lines)

    def fill(self, lines: Iterable[tuple[str, str, bool]]) -> None:
        """Each line is a key, its text, and whether it is ticked."""
        self.clear()
        for key, text, ticked in lines:
            item = QListWidgetItem(text)
            item.setData(KEY, key)
            item.setCheckState(Check.Checked if ticked else Check.Unchecked)
            self.addItem(item)

    def keys(self, ticked: bool) -> tuple[str, ...]:
        items = map(self.item, range(self.count()))
        return tuple(item.data(KEY) for item in items if (item.checkState() is Check.Checked) == ticked)
