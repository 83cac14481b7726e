"""A column's levels, each with a field for another name."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QScrollArea, QToolButton, QWidget

from gui.widgets.basic import column, empty, label, line_edit, panel, shortened


class LevelFields(QScrollArea):
    edited = Signal()
    moved = Signal()

    def __init__(self, heading: str, after: QWidget, movable: bool = False) -> None:
        """Tab reaches the fields from `after`."""
        super().__init__()
        self._heading, self._after, self._movable = heading, after, movable
        self._counts: Mapping[str, int] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self.fields: dict[str, QLineEdit] = {}
        self.arrows: dict[tuple[str, int], QToolButton] = {}
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(panel(column(self._grid, None), "page"))

    @property
    def names(self) -> dict[str, str]:
        """What is typed for each level, in the order shown."""
        return {level: " ".join(field.text().split()) for level, field in self.fields.items()}

    def fill(self, counts: Mapping[str, int], names: Mapping[str, str]) -> None:
        empty(self._grid)
        self._counts, self.fields, self.arrows = counts, {}, {}
        for place, text in enumerate(("Level", "Rows", self._heading) if counts else ()):
            self._grid.addWidget(label(text, "muted", wrap=False), 0, place)
        self._grid.setColumnStretch(2, 1)
        before = self._after
        for at, (level, rows) in enumerate(counts.items(), 1):
            field = self.fields[level] = line_edit(level, self.edited.emit)
            field.setText(names.get(level, ""))
            field.setAccessibleName(f"{self._heading} of {level}")
            name = label(shortened(self, level, 150), wrap=False)
            self._grid.addWidget(name, at, 0)
            self._grid.addWidget(label(f"{rows:,}", "muted", wrap=False), at, 1, Qt.AlignmentFlag.AlignRight)
            arrows = [self._arrow(level, step) for step in (-1, 1) if self._movable]
            for place, widget in enumerate((field, *arrows), 2):
                self._grid.addWidget(widget, at, place)
                QWidget.setTabOrder(before, widget)
                widget.show()
                before = widget

    def _arrow(self, level: str, step: int) -> QToolButton:
        arrow = self.arrows[level, step] = QToolButton()
        arrow.setArrowType(Qt.ArrowType.UpArrow if step < 0 else Qt.ArrowType.DownArrow)
        arrow.setAccessibleName(f"Move {level} {'up' if step < 0 else 'down'}")
        arrow.setToolTip("Move up" if step < 0 else "Move down")
        arrow.clicked.connect(partial(self._move, level, step))
        return arrow

    def _move(self, level: str, step: int) -> None:
        order = list(self._counts)
        at = order.index(level)
        if 0 <= at + step < len(order):
            order.insert(at + step, order.pop(at))
            self.fill({own: self._counts[own] for own in order}, self.names)
            self.arrows[level, step].setFocus()
            self.moved.emit()
