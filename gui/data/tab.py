"""The Data tab: a welcome until there is data, then the grid beside its roles and problems."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QListWidget, QListWidgetItem, QStackedWidget, QWidget

from engine.core.errors import Question
from engine.core.words import counted
from engine.project.examples import EXAMPLES
from engine.version import PRODUCT
from gui.data.grid import DataGrid
from gui.data.roles_panel import RolesPanel
from gui.document import Document
from gui.opening import Files
from gui.widgets import Banner, button, column, label, panel, row, scrolling, set_message, stretching, tooltip

MOST_PROBLEMS_LISTED = 300


def _welcome(files: Files) -> QWidget:
    examples = QGridLayout()
    examples.setSpacing(10)
    for at, (name, example) in enumerate(EXAMPLES.items()):
        opener = button(example.title, partial(files.open_example, name), "link")
        summary = label(example.summary, "muted", wrap=False)
        summary.setIndent(5)
        card = panel(column(opener, summary, margin=10, spacing=0), "card")
        card.setToolTip(tooltip(example.credit))
        examples.addWidget(card, at // 3, at % 3)
    actions = row(
        button("Open a file…", files.choose, "primary"),
        button("Paste from Excel", files.paste),
        button("Type it in", files.type_in),
        None,
    )
    intro = (
        "Open or drop a spreadsheet with one row per patient: a follow-up time (or two dates), and whether the event "
        "happened. Then press Run."
    )
    formats = label(
        "Excel, OpenDocument and text files are read. Your file is never changed, and nothing leaves this computer.",
        "muted",
    )
    body = column(
        None,
        label(PRODUCT, "title"),
        label(intro),
        6,
        actions,
        formats,
        24,
        label("Or try an example", "heading"),
        examples,
        None,
        None,
        spacing=10,
    )
    return panel(row(None, body, None))


class DataTab(QStackedWidget):
    def __init__(self, document: Document, files: Files) -> None:
        super().__init__()
        self._document = document
        self.grid, self.roles, self.banner = DataGrid(document, files.paste), RolesPanel(document), Banner()
        self.headline, self.source, self.notes = label(look="heading"), label(look="muted"), label(look="muted")
        self.layout_button = button("Sheet and header row…", files.change_layout)
        self.problems_title, self.problems = label(look="heading"), QListWidget()
        self.problems.setWordWrap(True)
        self.problems.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.problems.setAlternatingRowColors(True)
        for signal in (self.problems.itemClicked, self.problems.itemActivated):
            signal.connect(lambda item: self.show_row(item.data(Qt.ItemDataRole.UserRole)))

        side = panel(
            column(scrolling(column(label("Column roles", "heading"), self.roles, 4, self.notes, None, margin=12))),
            "card",
        )
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 50)
        top = stretching(row(column(self.headline, self.source, spacing=0), self.layout_button), 0)
        main = stretching(column(top, self.banner, self.grid, self.problems_title, self.problems), 2)
        self.addWidget(_welcome(files))
        self.addWidget(panel(stretching(row(main, side, margin=12, spacing=12), 0)))
        document.opened.connect(self._on_opened)
        document.inspected.connect(self._on_inspected)
        document.data_changed.connect(self._on_data)
        self._fresh = False

    def _on_opened(self) -> None:
        document = self._document
        source = document.project.table.source
        self.source.setText(source.name + (f", sheet {source.sheet}" if source.sheet else ""))
        self.headline.setText("Checking the data…")
        self.layout_button.setVisible(document.origin.spreadsheet is not None)
        self.banner.say("")
        self._list_problems()
        self.setCurrentIndex(1)
        self._fresh = True

    def _on_data(self) -> None:
        if self._fresh:
            self._fresh = False
            self.grid.fit_columns()
            self.grid.show_cell(0, 0)

    def _on_inspected(self) -> None:
        inspection = self._document.inspection
        cohort, error = inspection.cohort, inspection.error
        groups = f", in {len(cohort.group_names)} groups" if cohort and len(cohort.group_names) > 1 else ""
        self.headline.setText(cohort.headline + groups if cohort else "Not ready to run yet")
        set_message(self.notes, "\n\n".join(cohort.notes if cohort else self._document.project.table.source.notes))
        if isinstance(error, Question) and error.topic in ("decimal", "date_order", "unit"):
            self.banner.say(
                str(error),
                *(
                    (preview, partial(self.roles.change, **{error.topic: value}))
                    for value, preview in error.answers.items()
                ),
            )
        elif isinstance(error, Question) and inspection.suggest_dates and error.topic == "time":
            self.banner.say(
                "Choose the start date and the end date on the right. If the end is spread over two columns, such as "
                'death and last seen, choose the second under "If empty, use".'
            )
        elif isinstance(error, Question):
            self.banner.say(
                f"{error} {'Tick them' if error.topic == 'event_values' else 'Set it'} under Column roles, on the "
                "right."
            )
        else:
            self.banner.say(str(error or ""))
        self._list_problems()

    def _list_problems(self) -> None:
        cohort = self._document.inspection.cohort
        excluded = cohort.excluded if cohort else ()
        self.problems.clear()
        for problem in excluded[:MOST_PROBLEMS_LISTED]:
            item = QListWidgetItem(f"Row {problem.row}. {problem.reason}", self.problems)
            item.setData(Qt.ItemDataRole.UserRole, problem.row)
        more = f"; the first {MOST_PROBLEMS_LISTED} are listed" if len(excluded) > MOST_PROBLEMS_LISTED else ""
        set_message(
            self.problems_title,
            f"{counted(len(excluded), 'row')} left out{more} (click to go to the cell)" if excluded else "",
        )
        self.problems.setVisible(bool(excluded))
        self.problems.setFixedHeight(min(len(excluded) + 1, 6) * (self.fontMetrics().height() + 2) + 4)

    def show_row(self, number: int) -> None:
        """Goes to the row's problem if it has one, and otherwise to its time."""
        table, inspection = self._document.project.table, self._document.inspection
        roles = inspection.cohort.roles if inspection.cohort else self._document.analysis.roles
        name = roles.time or next(iter(roles.ends), "")
        index = (
            inspection.problems[number][0]
            if number in inspection.problems
            else table.names.index(name)
            if name in table.names
            else 0
        )
        if number in table.rows:
            self.grid.show_cell(int(np.searchsorted(table.rows, number)), index)
