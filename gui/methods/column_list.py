"""A list of columns to tick, which stays usable with hundreds of them."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from engine.table.cells import fold
from gui.widgets.basic import column, line_edit, tooltip

NAME = Qt.ItemDataRole.UserRole
MOST_WITHOUT_SEARCH = 12


class ColumnList(QWidget):
    ticked = Signal(str, bool)
    moved = Signal()  # another column is the current one

    def __init__(self, name: str) -> None:
        super().__init__()
        self.items: dict[str, QTreeWidgetItem] = {}
        self.search = line_edit("Find a column", self._filter)
        self.search.setAccessibleName("Find a column")
        self.search.setClearButtonEnabled(True)
        self.search.returnPressed.connect(self._go_to_first)
        self.tree = QTreeWidget()
        self.tree.setAccessibleName(name)
        self.tree.setColumnCount(2)
        self.tree.setHeaderHidden(True)
        self.tree.setRootIsDecorated(False)
        self.tree.setUniformRowHeights(True)
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.tree.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # long names tend to differ at their ends
        self.tree.setAllColumnsShowFocus(True)
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.tree.itemChanged.connect(self._on_ticked)
        self.tree.currentItemChanged.connect(self._on_moved)
        self.setLayout(column(self.search, self.tree, spacing=4))
        self.setMaximumWidth(self.fontMetrics().averageCharWidth() * 56)

    @property
    def current(self) -> str:
        item = self.tree.currentItem()
        return item.data(0, NAME) if item else ""

    def show_columns(self, captions: Mapping[str, str], chosen: Mapping[str, str]) -> None:
        """`chosen` has a word or two on how each ticked column is used."""
        self.tree.blockSignals(True)
        names = list(dict.fromkeys([*captions, *chosen]))
        if names != list(self.items):
            self._list(names, self.current if self.current in names else next(iter(chosen), ""))
        for name, item in self.items.items():
            item.setText(0, captions.get(name, name))
            item.setToolTip(0, tooltip(captions.get(name, name)))
            item.setText(1, chosen.get(name, ""))
            item.setCheckState(0, Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked)
        self.tree.blockSignals(False)

    def _list(self, names: Sequence[str], current: str) -> None:
        self.tree.clear()
        self.items = {name: QTreeWidgetItem(self.tree, [name]) for name in names}
        for name, item in self.items.items():
            item.setData(0, NAME, name)
        if current:
            self.tree.setCurrentItem(self.items[current])
        self.search.clear()
        self.search.setVisible(len(names) > MOST_WITHOUT_SEARCH)

    def _filter(self) -> None:
        wanted = fold(self.search.text())
        for name, item in self.items.items():
            item.setHidden(wanted not in fold(name) and wanted not in fold(item.text(0)))

    def _go_to_first(self) -> None:
        if first := next((item for item in self.items.values() if not item.isHidden()), None):
            self.tree.setCurrentItem(first)
            self.tree.setFocus()

    def _on_moved(self) -> None:
        self.moved.emit()

    def _on_ticked(self, item: QTreeWidgetItem) -> None:
        name, ticked = item.data(0, NAME), item.checkState(0) == Qt.CheckState.Checked
        self.tree.blockSignals(True)
        self.tree.setCurrentItem(item)
        self.tree.blockSignals(False)
        self.ticked.emit(name, ticked)
