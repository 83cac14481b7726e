"""The commands that add, rename, label and remove the grid's columns."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex, QObject

from engine.core.errors import InputError
from engine.project import editing
from engine.project.new_columns import NewColumn
from gui.data.edits import with_typed_group
from gui.data.grid import DataGrid
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import command


class ColumnCommands(QObject):
    """The dialogs are imported when first opened, which keeps them out of the program's start."""

    def __init__(self, document: Document, grid: DataGrid) -> None:
        super().__init__(grid)
        self._document, self._grid = document, grid
        self._wanted = ""  # a column to bring into view once it has been worked out
        line = grid.separate()
        new = command(grid, "&New column from others…", self.new)
        self._edit = command(grid, "Change or delete this new col&umn…", self.edit)
        grid.column_actions += [
            line,
            new,
            self._edit,
            command(grid, "Add an empt&y column", self.add_empty),
            command(grid, "Rena&me this column…", self.rename),
            command(grid, "La&bels, order and control group…", self.labels),
        ]
        grid.doubleClicked.connect(self._on_double_click)
        grid.selectionModel().currentColumnChanged.connect(self._offer)
        document.inspected.connect(self._on_inspected)
        self._offer()

    @property
    def _name(self) -> str:
        column = self._grid.current_column
        return self._grid.cells.shown.names[column] if column >= 0 else ""

    @property
    def _recipe(self) -> NewColumn | None:
        return next((recipe for recipe in self._document.project.columns if recipe.name == self._name), None)

    def _offer(self) -> None:
        self._edit.setVisible(self._recipe is not None)

    def _on_inspected(self) -> None:
        names, wanted, self._wanted = self._grid.cells.shown.names, self._wanted, ""
        if wanted in names:
            self._grid.show_place(0, names.index(wanted))
        self._offer()

    def _on_double_click(self, index: QModelIndex) -> None:
        if self._grid.cells.is_new(index.column() - 1):
            self.edit()

    def _ask(self, existing: NewColumn | None) -> None:
        from gui.columns.new_column import NewColumnDialog

        dialog = NewColumnDialog(self._grid, self._document, existing)
        self._wanted = dialog.made if dialogs.accepted(dialog) else ""

    def new(self) -> None:
        self._ask(None)

    def edit(self) -> None:
        if recipe := self._recipe:
            self._ask(recipe)

    def add_empty(self) -> None:
        table = self._document.project.table.with_new_column()
        self._wanted = table.names[-1]
        self._document.edit("adding a column", table)

    def rename(self) -> None:
        document, old = self._document, self._name
        if not old or (name := dialogs.ask_text(self._grid, "Name of the column:", old)) in (None, old):
            return
        try:
            project = editing.rename_column(document.project, old, name or "")
        except InputError as error:
            dialogs.show_error(self._grid, error)
            return
        analysis = project.analyses[document.index]
        roles = with_typed_group(analysis.roles, document.project.table, project.table)
        document.change("renaming a column", project.with_analysis(document.index, replace(analysis, roles=roles)))

    def labels(self) -> None:
        from gui.columns.labels import edit_labels

        roles = self._document.inspection.roles  # the cursor starts on the identifier, which no table shows
        edit_labels(self._grid, self._document, roles.group if self._name == roles.id else self._name)
