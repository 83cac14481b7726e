"""A form for each kind of new column."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QWidget

from engine.columns.parsing import parse_cuts
from engine.columns.preview import MOST_LISTED, holds_values, level_counts, range_text
from engine.columns.values import Marks, is_dated
from engine.core.words import quoted
from engine.project.formula import FUNCTIONS, as_written
from engine.project.new_columns import Bands, Crossed, Formula, Merge, Merged, NewColumn
from engine.table.categories import level_key
from engine.table.table import Table
from gui.columns.dialog import Unfinished, lined_up
from gui.columns.level_fields import LevelFields
from gui.widgets.basic import (
    button,
    column,
    combo,
    label,
    line_edit,
    literal,
    numbers_text,
    row,
    select,
    set_message,
    stretching,
)
from gui.widgets.column_names import column_choices


class RecipeForm(QWidget):
    changed = Signal()
    title: str
    kind: type

    def __init__(self, table: Table, marks: Marks) -> None:
        super().__init__()
        self.table, self.names, self.marks = table, list(table.names), marks
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def suggested_name(self) -> str:
        raise NotImplementedError

    def recipe(self, name: str) -> NewColumn:
        raise NotImplementedError

    def show_recipe(self, recipe: Any) -> None:
        """Of the form's own `kind`."""
        raise NotImplementedError

    def refresh(self) -> None:
        self.changed.emit()

    def _columns(self, names: list[str]) -> QComboBox:
        return combo([("Choose…", ""), *column_choices(self.table, names)], lambda _: self.refresh())

    @staticmethod
    def _chosen(box: QComboBox, prompt: str) -> str:
        if not box.currentData():
            raise Unfinished(prompt)
        return box.currentData()


class BandsForm(RecipeForm):
    title, kind = "Bands of a number", Bands

    def build(self) -> None:
        table = self.table
        self.column = self._columns(
            [name for name in self.names if holds_values(table, name) and not is_dated(table.column(name))]
        )
        ways = (
            ("Values that I type", ""),
            ("The median", "median"),
            ("Tertiles", "tertiles"),
            ("Quartiles", "quartiles"),
        )
        self.way = combo(ways, lambda _: self.refresh())
        self.cuts = line_edit("such as 50, 65", self.changed.emit)
        self._range = label(look="muted", wrap=False)
        self._form = lined_up(("&Of", self.column), ("", self._range), ("C&ut at", self.way), ("&Values", self.cuts))
        advice = "Choose cut points before you look at the results. Trying several makes a chance finding likely."
        self.setLayout(column(self._form, label(advice, "muted"), None))
        self.refresh()

    def refresh(self) -> None:
        name = self.column.currentData()
        self._range.setText(range_text(self.table, name, self.marks) if name else "")
        self._form.setRowVisible(self._range, bool(self._range.text()))
        self._form.setRowVisible(self.cuts, not self.way.currentData())
        super().refresh()

    def suggested_name(self) -> str:
        return f"{self.column.currentData()} group" if self.column.currentData() else ""

    def recipe(self, name: str) -> Bands:
        source = self._chosen(self.column, "Choose the number to cut into bands.")
        if self.way.currentData():
            return Bands(name, source, quantiles=self.way.currentData())
        if not self.cuts.text().strip():
            raise Unfinished("Type where to cut it, or choose the median, tertiles or quartiles.")
        return Bands(name, source, parse_cuts(self.cuts.text()))

    def show_recipe(self, recipe: Bands) -> None:
        select(self.column, recipe.column)
        select(self.way, recipe.quantiles)
        self.cuts.setText(numbers_text(*recipe.cuts))
        self.refresh()


class MergedForm(RecipeForm):
    title, kind = "Levels merged", Merged

    def build(self) -> None:
        self.column = self._columns(self.names)
        self.levels = LevelFields("New name", self.column)
        self.levels.edited.connect(self.changed)
        self._too_many = label(look="muted")
        self._too_many.hide()
        self.setLayout(stretching(column(lined_up(("&Of", self.column)), self._too_many, self.levels), 2))

    def refresh(self, merges: tuple[Merge, ...] = ()) -> None:
        name = self.column.currentData()
        counts = level_counts(self.table.column(name), self.table) if name else {}
        typed = {level_key(level): merge.into for merge in merges for level in merge.levels}
        self.levels.fill(counts or {}, {level: typed.get(level_key(level), "") for level in counts or ()})
        too_many = f"{quoted(name)} has over {MOST_LISTED} different values. For a number, choose bands instead."
        set_message(self._too_many, too_many if counts is None else "")
        super().refresh()

    def suggested_name(self) -> str:
        return f"{self.column.currentData()} merged" if self.column.currentData() else ""

    def recipe(self, name: str) -> Merged:
        source = self._chosen(self.column, "Choose the column whose levels are to be merged.")
        targets: dict[str, list[str]] = {}
        for level, into in self.levels.names.items():
            if into:
                targets.setdefault(into, []).append(level)
        if not targets:
            raise Unfinished('Give levels the same new name to merge them, or "missing" to drop one. The others stay.')
        return Merged(name, source, tuple(Merge(tuple(levels), into) for into, levels in targets.items()))

    def show_recipe(self, recipe: Merged) -> None:
        select(self.column, recipe.column)
        self.refresh(recipe.merges)


class CrossedForm(RecipeForm):
    title, kind = "Two columns crossed", Crossed

    def build(self) -> None:
        self.first, self.second = self._columns(self.names), self._columns(self.names)
        help_text = "Each combination that occurs becomes a level, such as stage by treatment."
        self.setLayout(column(lined_up(("&Of", self.first), ("&And", self.second)), label(help_text, "muted"), None))

    def suggested_name(self) -> str:
        names = self.first.currentData(), self.second.currentData()
        return " and ".join(names) if all(names) else ""

    def recipe(self, name: str) -> Crossed:
        first, second = (self._chosen(box, "Choose two columns.") for box in (self.first, self.second))
        return Crossed(name, first, second)

    def show_recipe(self, recipe: Crossed) -> None:
        select(self.first, recipe.first)
        select(self.second, recipe.second)
        self.refresh()


class FormulaForm(RecipeForm):
    title, kind = "A formula", Formula

    def build(self) -> None:
        self.formula = line_edit("such as weight / (height / 100)^2", self.changed.emit)
        usable = {name: as_written(name) for name in self.names if holds_values(self.table, name)}
        self.columns = self._inserter("&Insert a column", usable)
        self.functions = self._inserter("Insert a functi&on", {name: f"{name}(" for name in FUNCTIONS})
        help_text = "Use + - * / ^ and brackets. A date minus a date gives days. log is the natural logarithm."
        inserters = row(self.columns, self.functions)
        self.setLayout(column(lined_up(("&Formula", self.formula)), inserters, label(help_text, "muted"), None))

    def _inserter(self, title: str, texts: dict[str, str]) -> QPushButton:
        opener = button(title, lambda: None)
        menu = QMenu(opener)
        for name, text in texts.items():
            menu.addAction(literal(name), partial(self._insert, text))
        opener.setMenu(menu)
        return opener

    def _insert(self, text: str) -> None:
        self.formula.deselect()
        self.formula.insert(text)
        self.formula.setFocus()

    def suggested_name(self) -> str:
        return "New column"

    def recipe(self, name: str) -> Formula:
        if not self.formula.text().strip():
            raise Unfinished("Type a formula, or build it from the lists.")
        return Formula(name, self.formula.text().strip())

    def show_recipe(self, recipe: Formula) -> None:
        self.formula.setText(recipe.formula)
        self.refresh()


FORMS = (BandsForm, MergedForm, CrossedForm, FormulaForm)
