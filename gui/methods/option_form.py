"""A method's form, made from the options that it declares."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from string import Formatter
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLayout, QLineEdit, QWidget

from engine.core.errors import InputError
from engine.methods.method import Method
from engine.methods.options import Option
from engine.project.plan import Choice
from gui.charts.plot import ChartView
from gui.files.exporting import Exports
from gui.widgets.basic import (
    button,
    column,
    combo,
    form,
    label,
    line_edit,
    numbers_text,
    panel,
    row,
    select,
    set_message,
    show_in_place,
    stretching,
)


class OptionForm(QWidget):
    changed = Signal(object)

    def __init__(self, exports: Exports, method: Method, choice: Choice, groups: Mapping[str, str], unit: str) -> None:
        super().__init__()
        self._method, self._choice, self._groups, self._unit = method, choice, groups, unit
        self.editors: dict[str, QComboBox | QLineEdit] = {option.key: self._editor(option) for option in method.options}
        self.problem = label(look="warning")
        self.preview = ChartView(exports) if method.preview else None
        self.own_priors = QCheckBox("Each group has its own")
        self.own_priors.setChecked(bool(choice.by_group))
        self.own_priors.clicked.connect(self._set_own_priors)
        self.group = combo(((text, name) for name, text in groups.items()), lambda _: self._load())
        self.group.setAccessibleName("Group")
        self.group.setMinimumContentsLength(18)
        per_group = panel(row(self.own_priors, self.group, None))

        in_phrase = {name for _, name, _, _ in Formatter().parse(method.phrase)}
        plain, folded = (
            [option for option in method.options if option.key not in in_phrase and option.advanced == advanced]
            for advanced in (False, True)
        )
        self.advanced = panel(self._rows(folded))
        self.fold = button("", lambda: self._unfold(self.advanced.isHidden()), "link")
        layout = column(
            per_group,
            self._sentence(),
            self._rows(plain),
            row(self.fold, None),
            self.advanced,
            self.problem,
            self.preview,
        )
        self.setLayout(stretching(layout, layout.count() - 1))
        per_group.setVisible(bool(method.phrase) and (len(groups) > 1 or bool(choice.by_group)))
        self.fold.setVisible(bool(folded))
        self._unfold(any(choice.options.get(option.key) for option in folded))
        self._load()

    def _editor(self, option: Option) -> QComboBox | QLineEdit:
        editor: QComboBox | QLineEdit
        if option.choices:
            editor = combo(((choice, choice) for choice in option.choices), partial(self._set, option.key))
            editor.setFixedWidth(140)
        else:
            editor = line_edit(numbers_text(option.default), width=76)  # type: ignore[arg-type]
            editor.textEdited.connect(partial(self._set, option.key))
        editor.setAccessibleName(option.label)
        editor.setToolTip(option.help)
        return editor

    def _rows(self, options: list[Option]) -> QLayout:
        rows = []
        for option in options:
            explained = row(self.editors[option.key], label(option.help, "muted"))
            rows.append((option.label, stretching(explained, 1)))
        return form(*rows)

    def _sentence(self) -> QLayout:
        lines = []
        for line in self._method.phrase.replace(" {unit}", f" {self._unit}" if self._unit else "").splitlines():
            parts = [
                (label(text.strip(), wrap=False), *([self.editors[key]] if key else []))
                for text, key, _, _ in Formatter().parse(line)
            ]
            lines.append(row(*(widget for part in parts for widget in part), None, spacing=6))
        return column(*lines, spacing=6)

    def _unfold(self, shown: bool) -> None:
        self.advanced.setVisible(shown)
        self.fold.setText("Hide advanced settings" if shown else "Show advanced settings")

    @property
    def _options(self) -> dict[str, Any]:
        return self._choice.options_for(self.group.currentData() or "")

    def _load(self) -> None:
        self.group.setEnabled(self.own_priors.isChecked())
        for key, editor in self.editors.items():
            value = self._options.get(key)
            if isinstance(editor, QComboBox):
                select(editor, value)
            else:
                editor.setText(value if isinstance(value, str) else numbers_text(value))
        self._check()

    def _set_own_priors(self, own: bool) -> None:
        options = self._options
        if own:
            self._commit(Choice(self._method.id, {}, {name: dict(options) for name in self._groups}))
        else:
            self._commit(Choice(self._method.id, options))
        self._load()

    def _set(self, key: str, text: str) -> None:
        options = {name: value for name, value in {**self._options, key: text.strip()}.items() if value != ""}
        if self.own_priors.isChecked():
            by_group = {name: self._choice.options_for(name) for name in self._groups} | {
                self.group.currentData(): options
            }
            self._commit(Choice(self._method.id, {}, by_group))
        else:
            self._commit(replace(self._choice, options=options))
        self._check()

    def _commit(self, choice: Choice) -> None:
        self._choice = choice
        self.changed.emit(choice)

    def _check(self) -> None:
        problem, chart = "", None
        try:
            options = self._method.resolve(self._options)
            if self._method.preview:
                chart = self._method.preview(options, f"Time ({self._unit})" if self._unit else "Time")
        except InputError as error:
            problem = str(error)
        set_message(self.problem, problem)
        if self.preview:
            show_in_place(self.preview, chart is not None)
            if chart:
                self.preview.show_chart(chart)
