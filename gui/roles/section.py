"""One question beside the grid: a heading, its rows, and rarer rows that unfold on request."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QComboBox, QLabel, QWidget

from gui.roles.controls import Choices, SettingField, explained, offer_columns
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, combo, form, label, row


class Rare(NamedTuple):
    control: QWidget
    hint: str  # for the link that unfolds it
    in_use: object


class RolesSection(QWidget):
    def __init__(self, settings: Settings, heading: str) -> None:
        super().__init__()
        self.settings = settings
        self.controls: dict[str, QWidget] = {}  # by the name of the setting, which is a question's topic too
        self.captions: dict[QWidget, QLabel] = {}
        self._column_lists: list[tuple[str, QComboBox, str]] = []
        self._unfolded = False
        self._seen: set[QWidget] = set()  # a rare row stays once it has been in use, so that it can be retyped
        self.form = form()
        self.form.setHorizontalSpacing(8)
        self.form.setVerticalSpacing(5)
        self.fold = button("", self._toggle, "link")
        self.setLayout(column(label(heading, "heading"), self.form, row(self.fold, None), spacing=4))
        settings.on_other_analysis(self.forget)

    def add(self, setting: str, caption: str, control: QWidget, advice: str = "") -> Any:
        self.controls[setting] = explained(control, advice)
        self.captions[control] = label(wrap=False)
        self.form.addRow(self.captions[control], control)
        self.rename(control, caption)
        return control

    def add_column(
        self, role: str, caption: str, nothing: str, advice: str, chosen: Callable[[str], object] | None = None
    ) -> QComboBox:
        """A list of the columns, headed by `nothing`, which `show_columns` keeps filled."""
        box = self.add(role, caption, combo((), chosen or partial(self._set, role)), advice)
        self._column_lists.append((role, box, nothing))
        return box

    def add_choice(self, role: str, caption: str, choices: Choices, advice: str = "") -> QComboBox:
        return self.add(role, caption, combo(choices, partial(self._set, role)), advice)

    def add_time(self, setting: str, caption: str, nothing: str, step: str, advice: str) -> SettingField:
        return self.add(setting, caption, SettingField(self.settings, setting, caption, nothing, step), advice)

    def show_columns(self) -> None:
        columns, used = self.settings.columns, self.settings.used
        for role, box, nothing in self._column_lists:
            offer_columns(box, nothing, columns, getattr(used, role))

    def _set(self, role: str, value: object) -> None:
        self.change(**{role: value})

    def rename(self, control: QWidget, caption: str) -> None:
        self.captions[control].setText(caption)
        control.setAccessibleName(caption)

    def change(self, **roles: Any) -> None:
        self.settings.change("changing a role", **roles)
        self.refresh_if_settled()  # if nothing changed, show what is still in force

    def forget(self) -> None:
        """Drops what was only a state of the form, on going to another analysis."""
        self._unfolded = False
        self._seen.clear()

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded
        self._seen.clear()
        self.refresh()

    def unfold(self, control: QWidget) -> None:
        self._seen.add(control)
        self.refresh()

    def show_rows(self, shown: Mapping[QWidget, object]) -> None:
        for control, wanted in shown.items():
            self.form.setRowVisible(control, bool(wanted))

    def show_rare(self, *rows: Rare) -> None:
        self._seen |= {each.control for each in rows if each.in_use}
        self.show_rows({each.control: self._unfolded or each.control in self._seen for each in rows})
        folded = [each.hint for each in rows if each.control not in self._seen]
        self.fold.setText("Show less" if self._unfolded else f"More: {', '.join(folded[:2])}…")
        self.fold.setVisible(self._unfolded or bool(folded))

    def show_typed(self) -> None:
        """The fields that are typed in need no inspection, and must not wait for one."""

    def refresh_if_settled(self) -> None:
        if self.settings.settled:
            self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError
