"""Small building blocks. Text is always plain, so that a group named <b> stays as typed."""

import html
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QApplication,
    QBoxLayout,
    QComboBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from engine.core.errors import InputError
from engine.project.plan import parse_times

Item = QWidget | QLayout | int | None  # a number is a gap; None stretches
OWN_UNDO = "ownUndo"  # marks a field whose text is no part of the project, or not yet
CELL_OF = "cellOf"  # an open cell's property that holds its grid


def label(text: str = "", look: str = "", wrap: bool = True) -> QLabel:
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setProperty("look", look)
    widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def set_message(widget: QLabel, text: str) -> None:
    widget.setText(text)
    widget.setVisible(bool(text))


def show_in_place(widget: QWidget, shown: bool) -> None:
    """Hides a widget without moving its neighbours."""
    policy = widget.sizePolicy()
    policy.setRetainSizeWhenHidden(True)
    widget.setSizePolicy(policy)
    widget.setVisible(shown)


def literal(text: str) -> str:
    """For buttons and menus, where & would mark a shortcut."""
    return text.replace("&", "&&")


def wrappable(text: str) -> str:
    """Lets a label break a long header after its underscores."""
    return text.replace("_", "_\N{ZERO WIDTH SPACE}")


def shortened(widget: QWidget, text: str, width: int) -> str:
    """Cut in the middle to fit, since names often differ at their ends."""
    return widget.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def tooltip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Callable[[], object], look: str = "") -> QPushButton:
    widget = QPushButton(text)
    widget.setProperty("look", look)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    return widget


def command(owner: QWidget, text: str, action: Callable[[], object], *keys: QKeySequence.StandardKey | str) -> QAction:
    item = owner.addAction(text)
    item.setShortcuts([QKeySequence(key) for key in keys])
    item.triggered.connect(lambda: action())
    return item


class _SteadyBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a box must not change the analysis."""
        event.ignore()


def combo(choices: Iterable[tuple[str, Any]], chosen: Callable[[Any], object] | None = None) -> QComboBox:
    """`chosen` hears the user's choices only, not those made in code."""
    widget = _SteadyBox()
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    widget.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    widget.setMinimumContentsLength(10)
    widget.setMaxVisibleItems(20)
    fill(widget, choices)
    if chosen:
        widget.activated.connect(lambda index: chosen(widget.itemData(index)))
    return widget


def fill(widget: QComboBox, choices: Iterable[tuple[str, Any]], current: Any = None) -> None:
    widget.clear()
    for text, value in choices:
        widget.addItem(text, value)
    select(widget, current)


def select(widget: QComboBox, value: Any) -> None:
    widget.setCurrentIndex(max(0, widget.findData(value)))


def line_edit(placeholder: str = "", edited: Callable[[], object] | None = None, width: int = 0) -> QLineEdit:
    widget = QLineEdit()
    widget.setPlaceholderText(placeholder)
    if width:
        widget.setFixedWidth(width)
    if edited:
        widget.textEdited.connect(lambda _: edited())
    return widget


def one_number(text: str, name: str) -> float | None:
    """None where the field is empty."""
    values = parse_times(text)
    if len(values) > 1:
        raise InputError(f"{name} must be one number, with a point for decimals.")
    return values[0] if values else None


def numbers_text(*values: float | None) -> str:
    return ", ".join(f"{value:.12g}" for value in values if value is not None)


def _filled(layout: Any, items: Iterable[Item], margin: int, spacing: int) -> Any:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        add(layout, item)
    return layout


def add(layout: QBoxLayout, item: Item) -> None:
    if item is None:
        layout.addStretch(1)
    elif isinstance(item, int):
        layout.addSpacing(item)
    elif isinstance(item, QWidget):
        layout.addWidget(item)
    else:
        layout.addLayout(item)


def row(*items: Item, margin: int = 0, spacing: int = 8) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, margin, spacing)


def column(*items: Item, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, margin, spacing)


def stretching(layout: QBoxLayout, index: int) -> QBoxLayout:
    """The layout, with its spare room going to one item."""
    layout.setStretch(index, 1)
    return layout


def form(*rows: tuple[str, QWidget | QLayout]) -> QFormLayout:
    layout = QFormLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setHorizontalSpacing(12)
    layout.setVerticalSpacing(7)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for name, field in rows:
        layout.addRow(name, field)
    return layout


def panel(layout: QLayout, look: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("look", look)
    frame.setLayout(layout)
    return frame


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(panel(layout, "page"))
    return area


def within_screen(window: QWidget, width: int, height: int) -> None:
    """Sizes a window as wanted, or as the screen allows with a title bar."""
    window.resize(QSize(width, height).boundedTo(window.screen().availableSize() - QSize(4, 30)))


def commit_edits() -> None:
    """A cell or field still being typed in counts, though a shortcut does not leave it."""
    editor = QApplication.focusWidget()
    if editor and (grid := editor.property(CELL_OF)):
        grid.setFocus()
    elif isinstance(editor, QLineEdit) and editor.isModified():
        editor.editingFinished.emit()
    elif isinstance(editor, QAbstractSpinBox):
        editor.interpretText()


def tab_into(before: QWidget, container: QWidget) -> None:
    """Makes Tab go from a widget through a form that was made later, which Qt would put last."""
    for widget in container.findChildren(QWidget):
        if isinstance(widget, QAbstractButton | QComboBox | QLineEdit):
            QWidget.setTabOrder(before, widget)
            before = widget


def empty(layout: QLayout) -> None:
    while (item := layout.takeAt(0)) is not None:
        if (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()
        elif (inner := item.layout()) is not None:
            empty(inner)
            inner.deleteLater()


class Banner(QFrame):
    """A message that needs attention, with the buttons that deal with it."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "warning")
        self.message, self.buttons = label(), row()
        self.setLayout(stretching(row(self.message, self.buttons, margin=8), 0))
        self.hide()

    def say(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        self.message.setText(text)
        empty(self.buttons)
        for name, action in actions:
            self.buttons.addWidget(button(literal(name), action))
        self.setVisible(bool(text))
