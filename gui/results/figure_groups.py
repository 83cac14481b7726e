"""Each group's label, colour and place in the figure."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog, QLineEdit, QToolButton, QWidget

from engine.project.figure import GroupStyle
from engine.results.drawing import DrawnGroup
from engine.table.cells import fold
from gui.project.document import Document
from gui.widgets.basic import column, empty, label, line_edit, row


class GroupList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._column = document, ""
        self._groups: list[DrawnGroup] = []
        self.names: list[QLineEdit] = []
        self._swatches: list[QToolButton] = []
        self.setLayout(rows := column(spacing=4))
        self._rows = rows
        document.restored.connect(self._forget_typing)
        document.switched.connect(self._forget_typing)

    def _forget_typing(self) -> None:
        for name in self.names:
            name.setModified(False)

    def _tool(self, tip: str, action: partial[None]) -> QToolButton:
        tool = QToolButton()
        tool.setToolTip(tip)
        tool.setAccessibleName(tip)
        tool.clicked.connect(lambda: action())
        return tool

    def _build(self, count: int) -> None:
        self._forget_typing()
        empty(self._rows)
        self._rows.addWidget(label("Groups" if count > 1 else "Colour", "heading"))
        self._swatches = [self._tool("Choose a colour", partial(self._choose_colour, at)) for at in range(count)]
        self.names = [line_edit() for _ in range(count)] if count > 1 else []
        for at, name in enumerate(self.names):
            name.setToolTip("The label holds in every table and figure of the project")
            name.editingFinished.connect(partial(self._rename, at))
            up = self._tool("Move up", partial(self.move_up, at))
            up.setArrowType(Qt.ArrowType.UpArrow)
            up.setEnabled(at > 0)
            self._rows.addLayout(row(self._swatches[at], name, up, spacing=4))
        if count == 1:
            self._rows.addLayout(row(self._swatches[0], None))

    def show_groups(self, group_column: str, groups: list[DrawnGroup]) -> None:
        """The rows stay where they can, so that the keyboard keeps its place."""
        if len(groups) != len(self._groups):
            self._build(len(groups))
        self._column, self._groups = group_column, groups
        for drawn, swatch in zip(groups, self._swatches, strict=True):
            patch = QPixmap(QSize(16, 16))
            patch.fill(QColor(drawn.colour))
            swatch.setIcon(QIcon(patch))
        for drawn, name in zip(groups, self.names, strict=False):
            name.setPlaceholderText(drawn.group.name)
            name.setAccessibleName(f"Label of {drawn.group.name}")
            if not name.isModified() and name.text() != drawn.label:
                name.setText(drawn.label)

    @property
    def _styles(self) -> list[GroupStyle]:
        saved = {style.group: style for style in self._document.analysis.figure.groups}
        return [saved.get(drawn.group.name, GroupStyle(drawn.group.name)) for drawn in self._groups]

    def _set_styles(self, styles: list[GroupStyle]) -> None:
        self._document.set_figure(replace(self._document.analysis.figure, groups=tuple(styles)))

    def _rename(self, at: int) -> None:
        """One step sets the project's label, and drops any that the figure alone had."""
        if not self.names[at].isModified():
            return
        self.names[at].setModified(False)
        document, level, text = self._document, self._groups[at].group.name, self.names[at].text().strip()
        project, figure = document.project, document.analysis.figure
        levels = {
            name: own for name, own in project.labels.of(self._column).levels.items() if fold(name) != fold(level)
        }
        labels = project.labels.changed(
            self._column, levels=levels | ({level: text} if text not in ("", level) else {})
        )
        styles = tuple(replace(style, label="") if style.group == level else style for style in figure.groups)
        analysis = replace(document.analysis, figure=replace(figure, groups=styles))
        document.change("renaming a group", replace(project.with_analysis(document.index, analysis), labels=labels))

    def _choose_colour(self, at: int) -> None:
        if (colour := QColorDialog.getColor(QColor(self._groups[at].colour), self)).isValid():
            styles = self._styles
            styles[at] = replace(styles[at], colour=colour.name())
            self._set_styles(styles)

    def move_up(self, at: int) -> None:
        for typed in range(len(self.names)):  # a click on the arrow does not leave the field
            self._rename(typed)
        styles = self._styles
        styles.insert(at - 1, styles.pop(at))
        self._set_styles(styles)
