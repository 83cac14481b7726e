"""Which patients an analysis covers."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.columns.conditions import DATE_WORDS, NUMBER_WORDS, Verdict, condition_text, verdict
from engine.columns.live import full_table, marks_of
from engine.columns.preview import holds_values, levels_to_list, range_text
from engine.columns.values import is_dated
from engine.core.words import counted
from engine.project.scope import Condition
from engine.table.categories import level_key
from gui.columns.dialog import PreviewDialog, Unfinished
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import button, column, combo, empty, fill, form, label, line_edit, row, select, stretching
from gui.widgets.column_names import column_choices
from gui.widgets.tick_list import TickList

_EQUALITIES = ("=", "!=")


def _set_conditions(document: Document, name: str, conditions: list[Condition]) -> None:
    document.change_analysis(name, conditions=tuple(dict.fromkeys(conditions)))


class ConditionDialog(PreviewDialog):
    def __init__(self, parent: QWidget, document: Document, index: int | None = None) -> None:
        """`index` is that of a condition to change."""
        super().__init__(parent, document, "Which patients?", "Add" if index is None else "Change")
        self._index, self._table = index, full_table(document.project)
        self.column = combo(
            [("Choose…", ""), *column_choices(self._table, self._table.names)], lambda _: self._show_column()
        )
        self.operator = combo((), lambda _: self._show_operator())
        self.operator.setAccessibleName("Comparison")
        self.value = line_edit(edited=self._refresh)
        self.levels = TickList("Levels")
        self.levels.itemChanged.connect(self._refresh)
        self._range = label(look="muted")
        self._form = form(("&Keep those whose", self.column), ("", self.operator), ("&Value", self.value))
        body = column(self._form, self._range, self.levels, self.remarks, None)
        body.setStretch(2, 100)
        self.lay_out(body)
        for before, after in ((self.column, self.operator), (self.operator, self.value), (self.value, self.levels)):
            QWidget.setTabOrder(before, after)
        self.resize(440, 340)
        saved = None if index is None else document.analysis.scope.conditions[index]
        select(self.column, saved and saved.column)
        self._show_column(saved)
        self.column.setFocus()

    def _show_column(self, saved: Condition | None = None) -> None:
        name, table, labels = self.column.currentData(), self._table, self.document.project.labels
        listed = levels_to_list(table, name, labels.of(name).order) if name else {}
        measured, dates = bool(name) and holds_values(table, name), bool(name) and is_dated(table.column(name))
        words = DATE_WORDS if dates else NUMBER_WORDS
        choices = ((text, sign) for sign, text in words.items() if measured or sign in _EQUALITIES)
        fill(self.operator, choices, saved.operator if saved else ">=" if measured and not listed else "=")
        self.operator.setEnabled(bool(name))
        values = saved.values if saved else ()
        ticked = set(map(level_key, values))
        self.levels.fill(
            (level, f"{labels.level(name, level)}  ({counted(rows, 'row')})", level_key(level) in ticked)
            for level, rows in listed.items()
        )
        self.value.setText(" | ".join(values))
        self.value.setPlaceholderText("such as 2020-12-31" if dates else "")
        self._range.setText(range_text(table, name, marks_of(self.document.project)) if measured else "")
        self._show_operator()

    @property
    def _from_list(self) -> bool:
        return self.levels.count() > 0 and self.operator.currentData() in _EQUALITIES

    def _show_operator(self) -> None:
        self.levels.setVisible(self._from_list)
        self._form.setRowVisible(self.value, bool(self.column.currentData()) and not self._from_list)
        self._range.setVisible(bool(self._range.text()) and not self._from_list)
        self._refresh()

    def _condition(self) -> Condition:
        if not self.column.currentData():
            raise Unfinished("Choose a column.")
        if self._from_list:
            values = self.levels.keys(ticked=True)
        else:
            values = tuple(value.strip() for value in self.value.text().split("|") if value.strip())
        if not values:
            raise Unfinished("Tick one or more levels." if self._from_list else "Type a value.")
        return Condition(self.column.currentData(), self.operator.currentData(), values)

    def _refresh(self) -> None:
        work = partial(verdict, self._table, roles=self.document.analysis.roles)
        self.work_out(self._condition, work, self._show_count)

    def _show_count(self, found: Verdict) -> None:
        active = self._table.active
        missing = int((found.missing & active).sum())
        gaps = f" Those set aside include {missing:,} with no value." if missing else ""
        self.show_remarks(
            f"This keeps {(found.meets & active).sum():,} of {counted(int(active.sum()), 'row')}.{gaps} {found.note}"
        )

    def apply(self) -> None:
        condition, conditions = self._condition(), list(self.document.analysis.scope.conditions)
        verdict(self._table, condition, self.document.analysis.roles)  # raises its fault
        if self._index is None:
            _set_conditions(self.document, "adding a condition", [*conditions, condition])
        else:
            conditions[self._index] = condition
            _set_conditions(self.document, "changing a condition", conditions)


class ConditionsEditor(QWidget):
    """The conditions of the analysis on view, a line each."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._shown: list[str] | None = None
        self._lines = column(spacing=2)
        self.add_button = button("Add a condition…", self._ask, "link")
        self.setLayout(column(self._lines, row(self.add_button, None), spacing=2))
        document.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        labels = self._document.project.labels
        texts = [condition_text(condition, labels) for condition in self._document.analysis.scope.conditions]
        if texts == self._shown:
            return
        self._shown = texts
        empty(self._lines)
        if not texts:
            self._lines.addWidget(label("Everyone in the file", "muted"))
        for index, text in enumerate(texts):
            change = button("Change", partial(self._ask, index), "link")
            remove = button("Remove", partial(self._remove, index), "link")
            words = label(f"and {text}" if index else text)
            words.setMinimumWidth(1)  # a long name must not widen the panel
            self._lines.addLayout(stretching(row(words, change, remove, spacing=0), 0))
            for widget in (change, remove):
                widget.setAccessibleName(f"{widget.text()} {text}")
                QWidget.setTabOrder(self.add_button, widget)
                QWidget.setTabOrder(widget, self.add_button)

    def _ask(self, index: int | None = None) -> None:
        dialogs.accepted(ConditionDialog(self, self._document, index))
        self.add_button.setFocus()

    def _remove(self, index: int) -> None:
        conditions = list(self._document.analysis.scope.conditions)
        del conditions[index]
        self.add_button.setFocus()
        _set_conditions(self._document, "removing a condition", conditions)
