"""The Data tab: a welcome until there is data, then the grid beside its roles and problems."""

from functools import cached_property

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QStackedWidget

from engine.cohort.inspection import Inspection
from engine.core.words import counted
from gui.data.column_commands import ColumnCommands
from gui.data.find_bar import FindBar
from gui.data.grid import DataGrid
from gui.data.welcome import Welcome
from gui.files.opening import Files
from gui.project.document import Document
from gui.roles.controls import narrow_label
from gui.roles.panel import RolesPanel
from gui.roles.questions import QuestionBanner
from gui.widgets.basic import (
    button,
    column,
    label,
    panel,
    row,
    scrolling,
    set_message,
    shortened,
    stretching,
    tooltip,
    wrappable,
)

MOST_PROBLEMS_LISTED = 300


def _headline(inspection: Inspection) -> str:
    if (cohort := inspection.cohort) is None:
        return "Not ready to run yet"
    groups = f", in {len(cohort.group_names)} groups" if len(cohort.group_names) > 1 else ""
    if inspection.repeats and not inspection.roles.repeats:  # the rows cannot be called patients yet
        return f"{counted(cohort.everyone.n, 'row')}, {counted(cohort.everyone.events, 'event')}{groups}"
    return cohort.headline + groups


class DataTab(QStackedWidget):
    def __init__(self, document: Document, files: Files) -> None:
        super().__init__()
        self._document = document
        self._opened_checksum = ""  # of the spreadsheet; an update brings another
        self.welcome = Welcome(files)
        self.grid = DataGrid(document, files.paste)
        self._roles_place, self._banner_place = column(), column()
        self.columns, self.finder = ColumnCommands(document, self.grid), FindBar(document, self.grid)
        self.headline, self.notes = label(look="heading"), narrow_label("muted")
        self.source = label(look="muted", wrap=False)
        self.layout_button = button("Sheet and header…", files.change_layout, "link")
        self.update_button = button("Update from file…", files.choose_update, "link")
        self.update_button.setToolTip("Reads a newer copy of your spreadsheet, and keeps every analysis")
        self.problems_title, self.problems = label(look="heading"), QListWidget()
        self.problems.setWordWrap(True)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setAlternatingRowColors(True)
        for signal in (self.problems.itemClicked, self.problems.itemActivated):
            signal.connect(lambda item: self.show_row(item.data(Qt.ItemDataRole.UserRole)))

        self.problems.setMinimumHeight(2 * self.fontMetrics().height() + 8)

        self._side = scrolling(column(self._roles_place, 4, self.notes, None, margin=12))
        side = panel(column(self._side), "card")
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 54)
        tools = row(
            button("New column…", self.columns.new, "link"),
            button("Labels…", self.columns.labels, "link"),
            button("Find", self.finder.begin, "link"),
            None,
            self.layout_button,
            self.update_button,
            spacing=2,
        )
        top = column(stretching(row(self.headline, self.source), 0), tools, spacing=0)
        main = column(top, self._banner_place, self.finder, self.grid, self.problems_title, self.problems, spacing=6)
        main.setStretchFactor(self.grid, 3)
        main.setStretchFactor(self.problems, 1)
        both = stretching(row(main, side, spacing=12), 0)
        both.setContentsMargins(12, 8, 12, 8)
        self.addWidget(self.welcome)
        self.addWidget(panel(both))
        QShortcut(QKeySequence.StandardKey.Paste, self.welcome, files.paste)
        document.opened.connect(self._on_opened)
        document.switched.connect(self._await_inspection)
        document.inspected.connect(self._on_inspected)

    # The questions would delay the start page, so they are made when first needed.

    @cached_property
    def roles(self) -> RolesPanel:
        self._roles_place.addWidget(roles := RolesPanel(self._document))
        roles.control_wanted.connect(self._side.ensureWidgetVisible)
        return roles

    @cached_property
    def banner(self) -> QuestionBanner:
        self._banner_place.addWidget(banner := QuestionBanner(self.roles))
        return banner

    def _on_opened(self) -> None:
        self.banner.hide()
        self._opened_checksum = self._document.project.table.source.checksum
        self._await_inspection()
        self.setCurrentIndex(1)
        self.grid.setFocus()

    def _await_inspection(self) -> None:
        self.headline.setText("Checking the data…")
        self._name_source()
        self._list_problems()

    def _name_source(self) -> None:
        source, spreadsheet = self._document.project.table.source, self._document.origin.spreadsheet
        name = source.name + (f", sheet {source.sheet}" if source.sheet else "")
        self.source.setText(shortened(self, name, self.fontMetrics().averageCharWidth() * 36))
        self.source.setToolTip(tooltip(name))
        self.layout_button.setVisible(spreadsheet is not None and source.checksum == self._opened_checksum)

    def _on_inspected(self) -> None:
        cohort = self._document.inspection.cohort
        self.headline.setText(_headline(self._document.inspection))
        notes = cohort.notes if cohort else self._document.project.table.source.notes
        set_message(self.notes, wrappable("\n\n".join(notes)))
        self._name_source()
        self._list_problems()

    def _list_problems(self) -> None:
        cohort = self._document.inspection.cohort
        excluded = cohort.excluded if cohort else ()
        self.problems.clear()
        for problem in excluded[:MOST_PROBLEMS_LISTED]:
            item = QListWidgetItem(f"Row {problem.row}. {problem.reason}", self.problems)
            item.setData(Qt.ItemDataRole.UserRole, problem.row)
        more = f"; the first {MOST_PROBLEMS_LISTED} are listed" if len(excluded) > MOST_PROBLEMS_LISTED else ""
        title = f"{counted(len(excluded), 'row')} left out{more} (click to go to the cell)"
        set_message(self.problems_title, title if excluded else "")
        self.problems.setVisible(bool(excluded))
        self.problems.setMaximumHeight(min(len(excluded) + 1, 6) * (self.fontMetrics().height() + 2) + 4)

    def answers_to(self, error: Exception) -> list[QPushButton]:
        """The banner's buttons, if it is this error that they settle."""
        blocking = self._document.inspection.error
        return self.banner.answers.buttons if blocking and str(blocking) == str(error) else []

    def show_row(self, number: int) -> None:
        """Goes to the row's problem if it has one, and otherwise to its time."""
        table, inspection = self.grid.cells.shown, self._document.inspection
        name = inspection.roles.time or next(iter(inspection.roles.ends), "")
        index = table.names.index(name) if name in table.names else 0
        if number in inspection.problems:
            index = inspection.problems[number][0]
        if number in table.rows:
            self.grid.show_cell(int(np.searchsorted(table.rows, number)), index)

    def help_topic(self) -> str:
        focused = self.window().focusWidget()
        if not self._document.loaded:
            return "user-guide.md"
        if focused and (self.roles.isAncestorOf(focused) or self.banner.isAncestorOf(focused)):
            return "outcomes.md"
        return "columns.md" if self.grid.cells.is_new(self.grid.current_column) else "user-guide.md#data"
