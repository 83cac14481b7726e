"""Making, changing and deleting a new column."""

from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.columns.live import full_table, marks_of
from engine.columns.preview import ColumnPreview, preview
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.editing import (
    analyses_using,
    column_names,
    delete_new_column,
    unused_name,
    with_new_column,
    without_dependents,
)
from engine.project.new_columns import Bands, NewColumn, in_place
from gui.columns.dialog import Listing, PreviewDialog, lined_up
from gui.columns.recipe_forms import FORMS, BandsForm, RecipeForm
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import button, column, combo, empty, label, line_edit, row, select, stretching, tab_into


class NewColumnDialog(PreviewDialog):
    def __init__(
        self, parent: QWidget, document: Document, existing: NewColumn | None = None, draft: NewColumn | None = None
    ) -> None:
        """A `draft` fills in the form for a column that is yet to be made."""
        super().__init__(parent, document, "New column", "Add", "muted")
        self.made = ""  # the name of the column that was made or changed
        recipes = document.project.columns
        self.which = combo(
            [("A new one", -1), *((recipe.name, at) for at, recipe in enumerate(recipes))],
            lambda at: self._start(recipes[at] if at >= 0 else None),
        )
        self.kind = combo(((kind.title, at) for at, kind in enumerate(FORMS)), lambda _: self._show_kind())
        self.name = line_edit(edited=self._refresh)
        self.listing = Listing("Preview")
        self.delete_button = button("&Delete", self._delete)
        self._holder = column()
        top = lined_up(("&Column", self.which), ("&Kind", self.kind))
        top.setRowVisible(self.which, bool(recipes) and draft is None)
        self.why = label(look="heading")
        self.why.setVisible(draft is not None)
        left = stretching(column(top, self._holder, lined_up(("&Name", self.name))), 1)
        body = row(left, stretching(column(self.listing, self.remarks), 0), spacing=18)
        body.setStretch(0, 4)
        body.setStretch(1, 3)
        self.lay_out(stretching(column(self.why, body), 1), self.delete_button)
        self.resize(720, 400)
        select(self.which, recipes.index(existing) if existing else -1)
        self._start(existing, draft)

    def _start(self, existing: NewColumn | None, draft: NewColumn | None = None) -> None:
        self._existing, shown = existing, existing or draft
        project = without_dependents(self.document.project, existing)
        table = full_table(project)
        empty(self._holder)
        self._pages = QStackedWidget()
        self._holder.addWidget(self._pages)
        for at, kind in enumerate(FORMS):
            page = kind(table, marks_of(project))
            self._pages.addWidget(page)
            if shown and isinstance(shown, kind.kind):
                page.show_recipe(shown)
                select(self.kind, at)
            page.changed.connect(self._refresh)
        self.name.setText(existing.name if existing else "")
        for widget in (self.kind, self.name):
            widget.setEnabled(not (existing and in_place(existing)))
        self.delete_button.setVisible(existing is not None)
        self.accept_button.setText("Change" if existing else "Add")
        self.setWindowTitle("Change a column" if existing else "New column")
        QWidget.setTabOrder(self.which, self.kind)
        tab_into(self.kind, self._pages)
        self._show_kind()

    @property
    def page(self) -> RecipeForm:
        page = self._pages.currentWidget()
        assert isinstance(page, RecipeForm)
        return page

    def _show_kind(self) -> None:
        self._pages.setCurrentIndex(self.kind.currentData())
        self._refresh()

    def _recipe(self) -> NewColumn:
        recipe = self.page.recipe(" ".join(self.name.text().split()) or self.name.placeholderText())
        if in_place(recipe) and not (self._existing and in_place(self._existing)):
            raise InputError("Each column needs a name of its own. Choose another.")
        return recipe

    def _refresh(self) -> None:
        project, existing, suggestion = self.document.project, self._existing, self.page.suggested_name()
        self.name.setPlaceholderText(suggestion and unused_name(suggestion, column_names(project)))
        self.work_out(self._recipe, lambda recipe: preview(project, recipe, existing), self._show_preview)

    def _show_preview(self, found: ColumnPreview) -> None:
        self.listing.fill(found.headers, found.lines)
        self.show_remarks(" ".join(found.notes))

    def show_obstacle(self, error: InputError) -> None:
        self.listing.fill(("Level", "Rows"), ())
        super().show_obstacle(error)

    def apply(self) -> None:
        project, recipe = self.document.project, self._recipe()
        changed = with_new_column(project, recipe, self._existing)
        preview(project, recipe, self._existing)  # raises its fault
        self.document.change("changing a column" if self._existing else "adding a column", changed)
        self.made = recipe.name

    def _delete(self) -> None:
        project, existing = self.document.project, self._existing
        assert existing is not None
        try:
            changed = delete_new_column(project, existing)
        except InputError as error:
            self.show_fault(error)
            return
        if users := [quoted(analysis.title) for analysis in analyses_using(project, existing.name)]:
            question = f"{quoted(existing.name)} is used in {listed(users)}, whose results will change. Delete it?"
            if dialogs.ask(self, question, ("Delete", "Cancel")) != "Delete":
                return
        self.document.change("deleting a column", changed)
        self.accept()


def offer_bands(parent: QWidget, document: Document, column: str) -> str:
    """The name of the bands, for the caller to use in the column's place."""
    dialog = NewColumnDialog(parent, document, draft=Bands("", column))
    dialog.why.setText(f"{quoted(column)} has too many values to make groups of. Cut it into bands?")
    if isinstance(dialog.page, BandsForm):
        dialog.page.cuts.setFocus()
    dialogs.accepted(dialog)
    return dialog.made
