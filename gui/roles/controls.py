"""Controls that show a setting and keep the user's place while it changes under them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLabel, QLayout, QWidget

from engine.core.errors import InputError
from engine.project.declaration import items_of
from engine.project.options import OPTIONS
from engine.project.plan import parse_times
from gui.roles.settings import Settings
from gui.widgets.basic import column, combo, fill, label, line_edit, row, select, set_message, tooltip

Choices = Iterable[tuple[str, Any]]

ONE_NUMBER = "Enter one number above 0, such as 1000 or 1.5."


def offer(box: QComboBox, choices: Choices, current: Any) -> None:
    """An open list stays open if its choices are the same. A value that is not among them is shown, never hidden."""
    wanted = list(choices)
    if current and current not in (value for _, value in wanted):
        wanted.append((f"{current} (not in the data)", current))
    if wanted != [(box.itemText(at), box.itemData(at)) for at in range(box.count())]:
        fill(box, wanted)
        box.view().setMinimumWidth(min(box.view().sizeHintForColumn(0) + 30, 480))
    select(box, current)


def offer_columns(box: QComboBox, nothing: str, columns: Choices, current: str) -> None:
    offer(box, [(nothing, ""), *columns], current)


def offer_unchecked(box: QComboBox, level: str) -> None:
    """While an error hides the levels, the one that is set can still be taken back."""
    offer(box, [("Automatic", ""), *([(level, level)] if level else [])], level)


def narrow_label(look: str = "") -> QLabel:
    """For text that quotes the user's columns: a long name is cut off sooner than widen the form."""
    widget = label(look=look)
    widget.setMinimumWidth(1)
    return widget


def explained(widget: QWidget, advice: str) -> Any:
    widget.setToolTip(tooltip(advice))
    widget.setAccessibleDescription(advice)
    return widget


class ColumnBoxes(QWidget):
    """Any number of columns: a list for each, and a last one that adds another."""

    def __init__(self, nothing: str, another: str, chosen: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__()
        self._nothing, self._another, self._chosen = nothing, another, chosen
        self.boxes: list[QComboBox] = []
        self._layout = column(spacing=3)
        self.setLayout(self._layout)
        self._add_box()

    def _add_box(self) -> None:
        box = combo((), lambda _: self._chosen(self._names()))
        self._layout.addWidget(box)
        self.boxes.append(box)

    def _names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, (box.currentData() for box in self.boxes))))

    def show_columns(self, columns: Sequence[tuple[str, str]], current: Sequence[str]) -> None:
        while len(self.boxes) <= len(current):
            self._add_box()
        for at, box in enumerate(self.boxes):
            if at < len(current):
                offer_columns(box, "None", columns, current[at])
            else:
                offer_columns(box, self._another if at else self._nothing, columns, "")
            box.setAccessibleName(f"{self.accessibleName()} {at + 1}")
            box.setVisible(at <= len(current))


class TimesField(QWidget):
    """One number or several, typed. While the text is not valid the setting is empty, and nothing may run."""

    def __init__(
        self,
        settings: Settings,
        name: str,
        placeholder: str,
        typed: Callable[[tuple[float, ...]], object],
        *,
        several: bool = False,
        zero: bool = False,
    ) -> None:
        super().__init__()
        self._settings, self._name, self._typed, self._several, self._zero = settings, name, typed, several, zero
        self._values: tuple[float, ...] = ()
        self.error: InputError | None = None
        self.editor = line_edit(placeholder, self._on_edited)
        self.editor.setAccessibleName(name)
        self.editor.setMaximumWidth(self.fontMetrics().averageCharWidth() * (30 if several else 16))
        self.unit, self.problem = label(wrap=False), narrow_label("warning")
        self.problem.hide()
        line = row(self.editor, self.unit, spacing=6)
        line.addStretch()
        line.setStretch(0, 1)
        self.setLayout(column(line, self.problem, spacing=3))
        settings.on_other_analysis(self.forget)
        settings.document.restored.connect(self.forget)

    def _read(self) -> tuple[float, ...]:
        try:
            values = parse_times(self.editor.text())
        except InputError:
            if self._several:
                raise
            raise InputError(ONE_NUMBER) from None
        if len(values) > 1 and not self._several:
            raise InputError(ONE_NUMBER)
        if 0 in values and not self._zero:
            raise InputError("Enter a number above 0, or leave it empty.")
        return values

    def _on_edited(self) -> None:
        try:
            self._values = self._read()
            self._typed(self._values)
        except InputError as error:
            self._values = ()
            self._typed(())  # not the part that was typed before the slip
            self._report(str(error))
        else:
            self._report("")

    def _report(self, problem: str) -> None:
        if problem or self.error:
            self.error = InputError(f"{self._name}: {problem}") if problem else None
            set_message(self.problem, problem)
            self._settings.document.note_mistake(self, self.error)

    def forget(self) -> None:
        """Drops text that was mistyped."""
        if self.error:
            self.editor.clear()
            self._report("")

    def show_values(self, values: Iterable[float | None], unit: str) -> None:
        self.unit.setText(unit)
        if (shown := tuple(value for value in values if value is not None)) != self._values:
            self._values = shown
            # A converted time has many decimals. The setting keeps them all until the field is edited.
            self.editor.setText(", ".join(f"{value:.{max(6, len(f'{value:.2f}') - 1)}g}" for value in shown))
            self.editor.setCursorPosition(0)
            self._report("")


def first_mistyped(container: QWidget) -> TimesField | None:
    return next((field for field in container.findChildren(TimesField) if field.error), None)


class SettingField(TimesField):
    """For a time of the analysis. Its declaration says how many it takes, and whether 0 is one."""

    def __init__(self, settings: Settings, setting: str, name: str, placeholder: str, step: str) -> None:
        def typed(times: tuple[float, ...]) -> None:
            settings.change(step, **{setting: times if several else only(times)})

        option = OPTIONS[setting]
        several, rule = isinstance(option.default, tuple), option.setting.rule
        super().__init__(settings, name, placeholder, typed, several=several, zero=rule is None or rule.allows(0))
        self._setting = setting

    def refresh(self) -> None:
        self.show_values(items_of(self._settings.analysis.settings[self._setting]), self._settings.unit)


def only(values: tuple[float, ...]) -> float | None:
    return values[0] if values else None


def _in_reading_order(layout: QLayout | None) -> Iterator[QWidget]:
    for at in range(layout.count() if layout else 0):
        item = layout.itemAt(at) if layout else None
        widget = item.widget() if item else None
        if widget is None:
            yield from _in_reading_order(item.layout() if item else None)
        elif widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
            yield widget
        else:
            yield from _in_reading_order(widget.layout())


def first_control(widget: QWidget) -> QWidget:
    """Not by a focus proxy, which would give a compound control a second place in the order of Tab."""
    return next(_in_reading_order(widget.layout()), widget)


def tab_through(before: QWidget, container: QWidget) -> None:
    """Makes Tab go from a widget through a form as it is laid out. Qt would put controls that were made later last."""
    for widget in _in_reading_order(container.layout()):
        if widget is not before:
            QWidget.setTabOrder(before, widget)
            before = widget
