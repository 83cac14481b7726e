"""The methods as a tree of ticks, grouped by the user's question, beside the current one's form."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from engine.methods.method import Purpose
from engine.methods.registry import METHODS
from engine.project.plan import Choice
from gui.methods.option_form import OptionForm
from gui.theme import colours
from gui.widgets import column, empty, label, panel, row, scrolling, set_message, stretching, tab_into, tooltip

KEY = Qt.ItemDataRole.UserRole
CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class MethodPicker(QWidget):
    changed = Signal()
    extra_ticked = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self._known: dict[str, Choice] = {}  # a method keeps its options while unticked
        self._groups: Sequence[str] = ()
        self._unit = ""
        self._extras: dict[str, tuple[str, Callable[[], QWidget]]] = {}
        self._obstacles: dict[str, str] = {}
        self._branches: dict[tuple[str, str], QTreeWidgetItem] = {}
        self.items: dict[str, QTreeWidgetItem] = {}
        self.form: QWidget | None = None
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName("Methods")
        self.tree.setFixedWidth(self.fontMetrics().averageCharWidth() * 60)
        for purpose in Purpose:
            for method in sorted(
                (method for method in METHODS.values() if method.purpose is purpose),
                key=lambda method: bool(method.cluster),
            ):
                self._add(method.id, method.name, purpose.value, method.cluster, True)
        self.title, self.help, self.obstacle, self._holder = (
            label(look="heading"),
            label(),
            label(look="warning"),
            column(),
        )
        detail = scrolling(stretching(column(self.title, self.help, self.obstacle, 4, self._holder, margin=16), 4))
        self.setLayout(stretching(row(self.tree, panel(column(detail), "card"), spacing=12), 1))
        self.tree.currentItemChanged.connect(self.show_current)
        self.tree.itemChanged.connect(self._on_ticked)
        self.tree.setCurrentItem(self.items["km"])

    def _branch(self, heading: str, cluster: str = "") -> QTreeWidgetItem:
        if (heading, cluster) not in self._branches:
            item = self._branches[heading, cluster] = QTreeWidgetItem(
                self._branch(heading) if cluster else self.tree, [cluster or heading]
            )
            font = item.font(0)
            font.setBold(not cluster)
            item.setFont(0, font)
            item.setSizeHint(0, QSize(0, self.fontMetrics().height() + 4))
            item.setExpanded(not cluster)
        return self._branches[heading, cluster]

    def _add(self, key: str, name: str, heading: str, cluster: str, tickable: bool) -> None:
        item = self.items[key] = QTreeWidgetItem([name])
        item.setData(0, KEY, key)
        if tickable:
            item.setCheckState(0, UNCHECKED)
        self._branch(heading, cluster).addChild(item)

    def add_extra(
        self,
        key: str,
        name: str,
        heading: str,
        advice: str,
        page: Callable[[], QWidget],
        tickable: bool = True,
        cluster: str = "",
    ) -> None:
        """An entry that is a part of the analysis and not an estimator."""
        self._extras[key] = advice, page
        self._add(key, name, heading, cluster, tickable)

    @property
    def current(self) -> str:
        item = self.tree.currentItem()
        while item is not None and item.data(0, KEY) is None:  # a heading stands for its first entry
            item = item.child(0)
        return item.data(0, KEY) if item else "km"

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(self._known.get(key, Choice(key)) for key in METHODS if self.items[key].checkState(0) == CHECKED)

    def set_choices(self, choices: Sequence[Choice], forget: bool = False) -> None:
        chosen = {choice.method: choice for choice in choices}
        self._known = ({} if forget else self._known) | chosen
        for key in METHODS:
            self.tick(key, key in chosen)
        self.show_current()

    def tick(self, key: str, ticked: bool) -> None:
        """Without telling anyone."""
        self.tree.blockSignals(True)
        item = self.items[key]
        item.setCheckState(0, CHECKED if ticked else UNCHECKED)
        self._restyle(key)
        if key in METHODS and (cluster := METHODS[key].cluster):
            branch = self._branch(METHODS[key].purpose.value, cluster)
            count = sum(
                self.items[other].checkState(0) == CHECKED for other in METHODS if METHODS[other].cluster == cluster
            )
            branch.setText(0, f"{cluster} ({count} chosen)" if count else cluster)
        self.tree.blockSignals(False)

    def rename(self, key: str, name: str) -> None:
        self.tree.blockSignals(True)
        self.items[key].setText(0, name)
        self.tree.blockSignals(False)

    def _restyle(self, key: str) -> None:
        """What cannot run cannot be ticked, but can still be selected to read why."""
        item, obstacle = self.items[key], self._obstacles.get(key, "")
        flags = item.flags() | Qt.ItemFlag.ItemIsUserCheckable
        item.setFlags(flags & ~Qt.ItemFlag.ItemIsUserCheckable if obstacle and item.checkState(0) != CHECKED else flags)
        item.setForeground(0, QColor(colours().muted).lighter(140) if obstacle else QBrush())
        item.setToolTip(0, tooltip(obstacle or (METHODS[key].help if key in METHODS else self._extras[key][0])))

    def set_data(self, groups: Sequence[str], unit: str, obstacles: dict[str, str]) -> None:
        self._groups, self._unit, self._obstacles = groups, unit, obstacles
        self.tree.blockSignals(True)
        for key in self.items:
            self._restyle(key)
        self.tree.blockSignals(False)
        self.show_current()

    def _on_ticked(self, item: QTreeWidgetItem) -> None:
        key, ticked = item.data(0, KEY), item.checkState(0) == CHECKED
        if key is None:
            return
        self.tick(key, ticked)
        if key in METHODS:
            self.changed.emit()
        else:
            self.extra_ticked.emit(key, ticked)
        self.tree.setCurrentItem(item)

    def _on_options(self, choice: Choice) -> None:
        self._known[choice.method] = choice
        if not self._obstacles.get(choice.method):
            self.tick(choice.method, True)  # setting a method up means wanting it
        self.changed.emit()

    def show_current(self) -> None:
        key = self.current
        empty(self._holder)
        if key in METHODS:
            advice, options = (
                METHODS[key].help,
                OptionForm(METHODS[key], self._known.get(key, Choice(key)), self._groups, self._unit),
            )
            options.changed.connect(self._on_options)
            self.form = options
        else:
            advice, self.form = self._extras[key][0], self._extras[key][1]()
        self.title.setText(self.items[key].text(0).partition(" (")[0])
        self.help.setText(advice)
        set_message(self.obstacle, self._obstacles.get(key, ""))
        self._holder.addWidget(self.form)
        tab_into(self.tree, self.form)
