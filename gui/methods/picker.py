"""The methods as a tree of ticks, grouped by the user's question, beside the current one's form."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from engine.methods.registry import METHODS
from engine.project.plan import Choice
from gui.files.exporting import Exports
from gui.methods.headings import HEADINGS, heading_of
from gui.methods.option_form import OptionForm
from gui.roles.controls import tab_through
from gui.widgets.basic import column, label, panel, row, scrolling, set_message, stretching, tooltip
from gui.widgets.theme import colours

KEY = Qt.ItemDataRole.UserRole
CHECKED, UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked
TREE_SHARE = 0.28
TREE_MARGINS = 42  # the arrow, the scroll bar and the frame


@dataclass(frozen=True)
class _Listed:
    name: str
    advice: str
    tickable: bool


class MethodPicker(QWidget):
    changed = Signal()
    extra_ticked = Signal(str, bool)
    extra_chosen = Signal(str)  # whoever added the entry answers with `show_page`

    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self._exports = exports
        # A method keeps its options while unticked. The command line can use one twice; the form edits the first.
        self._known: dict[str, tuple[Choice, ...]] = {}
        self._groups: Mapping[str, str] = {}
        self._unit = ""
        self._entries: dict[str, _Listed] = {}
        self._obstacles: Mapping[str, str] = {}
        self._branches: dict[tuple[str, str], QTreeWidgetItem] = {}
        self.items: dict[str, QTreeWidgetItem] = {}
        self.form: QWidget | None = None
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setIndentation(14)
        self.tree.setAccessibleName("Methods")
        self.tree.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for heading in HEADINGS:
            self._branch(heading).setHidden(True)  # until it has an entry
        for method in sorted(METHODS.values(), key=lambda method: bool(method.cluster)):
            self.add_entry(method.id, method.name, heading_of(method), method.help, cluster=method.cluster)
        self.title, self.help, self.obstacle = label(look="heading"), label(), label(look="warning")
        self._holder = column()
        body = column(self.title, self.help, self.obstacle, self._holder, margin=12)
        detail = scrolling(stretching(body, 3))
        self.setLayout(stretching(row(self.tree, panel(column(detail), "card"), spacing=12), 1))
        self.tree.currentItemChanged.connect(self.show_current)
        self.tree.itemChanged.connect(self._on_ticked)
        self.choose("km")

    def resizeEvent(self, event: QResizeEvent) -> None:
        bold = QFontMetrics(self._branch(HEADINGS[0]).font(0).resolve(self.tree.font()))
        least = max(map(bold.horizontalAdvance, HEADINGS)) + TREE_MARGINS
        self.tree.setFixedWidth(max(least, round(self.width() * TREE_SHARE)))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._restyle(*self.items)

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

    def add_entry(
        self, key: str, name: str, heading: str, advice: str, *, tickable: bool = True, cluster: str = ""
    ) -> None:
        self._entries[key] = _Listed(name, advice, tickable)
        item = self.items[key] = QTreeWidgetItem([name])
        item.setData(0, KEY, key)
        if tickable:
            item.setCheckState(0, UNCHECKED)
        self._branch(heading, cluster).addChild(item)
        self._branch(heading).setHidden(False)
        self._restyle(key)

    @property
    def current(self) -> str:
        item = self.tree.currentItem()
        while item is not None and item.data(0, KEY) is None:  # a heading stands for its first entry
            item = item.child(0)
        return item.data(0, KEY) if item else "km"

    def choose(self, key: str) -> None:
        self.tree.setCurrentItem(self.items[key])

    def _ticked(self, key: str) -> bool:
        return self.items[key].checkState(0) == CHECKED

    def _uses(self, key: str) -> tuple[Choice, ...]:
        return self._known.get(key, (Choice(key),))

    @property
    def choices(self) -> tuple[Choice, ...]:
        return tuple(choice for key in METHODS if self._ticked(key) for choice in self._uses(key))

    def set_choices(self, choices: Sequence[Choice], forget: bool = False) -> None:
        chosen = {choice.method for choice in choices}
        self._known = ({} if forget else self._known) | {
            key: tuple(choice for choice in choices if choice.method == key) for key in chosen
        }
        for key in METHODS:
            if self._ticked(key) != (key in chosen):
                self.tick(key, key in chosen)
        self.show_current()

    def _set_text(self, item: QTreeWidgetItem, name: str, state: str) -> None:
        self.tree.blockSignals(True)
        item.setText(0, f"{name} ({state})" if state else name)
        self.tree.blockSignals(False)

    def show_state(self, key: str, state: str) -> None:
        self._set_text(self.items[key], self._entries[key].name, state)

    def tick(self, key: str, ticked: bool) -> None:
        """Without telling anyone."""
        self.tree.blockSignals(True)
        self.items[key].setCheckState(0, CHECKED if ticked else UNCHECKED)
        self.tree.blockSignals(False)
        self._restyle(key)
        if key in METHODS and (cluster := METHODS[key].cluster):
            count = sum(self._ticked(other) for other in METHODS if METHODS[other].cluster == cluster)
            self._set_text(self._branch(heading_of(METHODS[key]), cluster), cluster, f"{count} chosen" if count else "")

    def _restyle(self, *keys: str) -> None:
        """What cannot run cannot be ticked, but can still be unticked, or selected to read why."""
        self.tree.blockSignals(True)
        for key in keys:
            item, obstacle, entry = self.items[key], self._obstacles.get(key, ""), self._entries[key]
            flags = item.flags() | Qt.ItemFlag.ItemIsUserCheckable
            open_to_tick = entry.tickable and (not obstacle or self._ticked(key))
            item.setFlags(flags if open_to_tick else flags & ~Qt.ItemFlag.ItemIsUserCheckable)
            faint = QColor(colours().muted)
            faint.setAlphaF(0.7)
            item.setForeground(0, faint if obstacle else QBrush())
            item.setToolTip(0, tooltip(obstacle or entry.advice))
            item.setData(0, Qt.ItemDataRole.AccessibleDescriptionRole, obstacle or entry.advice)
        self.tree.blockSignals(False)

    def set_data(self, groups: Mapping[str, str], unit: str, obstacles: Mapping[str, str]) -> None:
        """`groups` has each group's label. The form stays as it is, with the user's place in it, if it can."""
        if obstacles != self._obstacles:
            self._obstacles = obstacles
            self._restyle(*self.items)
            set_message(self.obstacle, obstacles.get(self.current, ""))
        if (groups, unit) != (self._groups, self._unit):
            self._groups, self._unit = groups, unit
            self.show_current()

    def _on_ticked(self, item: QTreeWidgetItem) -> None:
        key, ticked = item.data(0, KEY), item.checkState(0) == CHECKED
        if key is None:
            return
        self.tick(key, ticked)
        self.tree.setCurrentItem(item)
        if key in METHODS:
            self.changed.emit()
        else:
            self.extra_ticked.emit(key, ticked)

    def _on_options(self, choice: Choice) -> None:
        self._known[choice.method] = (choice, *self._uses(choice.method)[1:])
        if not self._obstacles.get(choice.method):
            self.tick(choice.method, True)  # setting a method up means wanting it
        self.changed.emit()

    def show_current(self) -> None:
        key = self.current
        self.title.setText(self._entries[key].name)
        self.help.setText(self._entries[key].advice)
        set_message(self.obstacle, self._obstacles.get(key, ""))
        if key in METHODS:
            options = OptionForm(self._exports, METHODS[key], self._uses(key)[0], self._groups, self._unit)
            options.changed.connect(self._on_options)
            self.show_page(options)
        else:
            self.extra_chosen.emit(key)

    def show_page(self, page: QWidget) -> None:
        """A method's form is made anew each time. Other pages are only hidden."""
        if self.form is not None and self.form is not page:
            self._holder.removeWidget(self.form)
            self.form.hide()
            if isinstance(self.form, OptionForm):
                self.form.deleteLater()
        if self.form is not page:
            self.form = page
            self._holder.addWidget(page)
            page.show()
            tab_through(self.tree, page)
