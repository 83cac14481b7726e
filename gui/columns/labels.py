"""What reports call each column and level, the levels' order, and the control."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from engine.columns.live import full_labels, full_table
from engine.columns.preview import levels_to_list
from engine.core.errors import InputError
from engine.project.editing import with_column_labels
from engine.project.labels import check_labels_differ
from engine.table.categories import level_key
from gui.columns.dialog import ProjectDialog
from gui.columns.level_fields import LevelFields
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import column, combo, fill, form, label, line_edit, select, stretching
from gui.widgets.column_names import column_choices


class LabelsDialog(ProjectDialog):
    """Several columns can be gone through, and are changed in one step."""

    def __init__(self, parent: QWidget, document: Document, name: str = "") -> None:
        super().__init__(parent, document, "Labels, order and control", "OK")
        self._project, self._table = document.project, full_table(document.project)
        self.column = combo(column_choices(self._table, self._table.names), self._turn_to)
        self.label = line_edit()
        self.levels = LevelFields("Label", self.label, movable=True)
        self.control = combo(())
        self.levels.moved.connect(lambda: self._fill_controls(self.control.currentData()))
        self._control_row = form(("C&ompare with", self.control))
        note = label("These hold in every table and figure of this project. The data keep their own names.", "muted")
        top = form(("&Column", self.column), ("&Label", self.label))
        self.lay_out(stretching(column(top, self.levels, self._control_row, note), 1))
        self.resize(560, 400)
        select(self.column, name or document.analysis.roles.group)
        self._show(self.column.currentData())
        self.label.setFocus()

    def _show(self, name: str) -> None:
        self._name, labels = name, self._project.labels
        own = labels.of(name)
        counts = levels_to_list(self._table, name, full_labels(self._project).of(name).order)
        self._order_shown = tuple(counts)
        self.label.setText(own.label)
        self.label.setPlaceholderText(name)
        typed = {level_key(level): text for level, text in own.levels.items()}
        self.levels.fill(counts, {level: typed.get(level_key(level), "") for level in counts})
        self._control_row.setRowVisible(self.control, bool(counts))
        self._fill_controls(own.control)

    def _fill_controls(self, control: str) -> None:
        levels = list(self.levels.names)
        first = [(f"The first level ({levels[0]})", "")] if levels else []
        same = next((level for level in levels if level_key(level) == level_key(control)), None)
        gone = [(f"{control} (not in the data)", control)] if control and same is None else []
        fill(self.control, [*first, *((level, level) for level in levels), *gone], same or control)

    def _keep(self) -> None:
        own, names = self._project.labels.of(self._name), self.levels.names
        shown = set(map(level_key, names))
        # A level that these data lack may be back in the next file.
        levels = {level: text for level, text in own.levels.items() if level_key(level) not in shown}
        levels |= {level: text for level, text in names.items() if text}
        check_labels_differ(self._name, (text or level for level, text in names.items()))
        changed = replace(
            own,
            label=" ".join(self.label.text().split()),
            levels=levels,
            order=own.order if tuple(names) == self._order_shown else tuple(names),
            control=self.control.currentData() or "",
        )
        self._project = with_column_labels(self._project, self._name, changed)

    def _turn_to(self, name: str) -> None:
        try:
            self._keep()
        except InputError as error:
            select(self.column, self._name)
            self.show_fault(error)
        else:
            self.show_fault(None)
            self._show(name)

    def apply(self) -> None:
        self._keep()
        self.document.change("changing the labels", self._project)


def edit_labels(parent: QWidget, document: Document, column: str = "") -> None:
    dialogs.accepted(LabelsDialog(parent, document, column))
