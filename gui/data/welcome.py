"""The start page."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from engine.project.examples import EXAMPLES
from engine.project.storage import SUFFIX
from engine.version import PRODUCT
from gui.files import preferences
from gui.files.opening import Files
from gui.widgets.basic import button, column, empty, label, literal, panel, row, scrolling, shortened, tooltip

MOST_LISTED = 5
INTRO = (
    "Open or drop a spreadsheet of patients, with a follow-up time (or two dates) and whether the event happened. "
    "Then press Run."
)
ASSURANCE = (
    "Excel, text, SPSS, Stata and SAS files are read. Your file is never changed, and nothing leaves this computer."
)


def _examples(files: Files) -> QWidget:
    listed = QGridLayout()
    listed.setVerticalSpacing(2)
    for at, (name, example) in enumerate(EXAMPLES.items()):
        opener = button(literal(example.title), partial(files.open_example, name), "link")
        opener.setToolTip(tooltip(example.credit))
        listed.addWidget(opener, at, 0)
        listed.addWidget(label(example.summary, "muted", wrap=False), at, 1)
    heading = label("Or try an example", "heading")
    heading.setIndent(5)
    return panel(column(heading, listed, margin=14), "card")


class Welcome(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self._files = files
        self._recent = column(spacing=0)
        actions = row(
            button("Open a file…", files.choose, "primary"),
            button("Paste from Excel", files.paste),
            button("Type it in", files.type_in),
            None,
        )
        start = panel(
            column(label(PRODUCT, "title"), label(INTRO), 4, actions, label(ASSURANCE, "muted"), 8, self._recent, None)
        )
        start.setMaximumWidth(self.fontMetrics().averageCharWidth() * 66)
        both = row(None, start, 24, column(_examples(files), None), None)
        both.setStretchFactor(start, 100)
        self.setLayout(column(scrolling(column(None, both, None, None, margin=12))))

    def showEvent(self, event: QShowEvent) -> None:
        self.list_recent()

    def list_recent(self) -> None:
        """Projects come before spreadsheets, since they hold the work."""
        empty(self._recent)
        paths = sorted(preferences.recent_files(), key=lambda path: path.suffix.lower() != SUFFIX)[:MOST_LISTED]
        if paths:
            self._recent.addWidget(label("Recent", "heading"))
        for path in paths:
            self._list(path)

    def _list(self, path: Path) -> None:
        def short(text: str, letters: int) -> str:
            return shortened(self, text, self.fontMetrics().averageCharWidth() * letters)

        opener = button(literal(short(path.name, 34)), partial(self._files.open, path), "link")
        opener.setToolTip(tooltip(str(path)))
        self._recent.addLayout(row(opener, label(short(f"in {path.parent.name}", 20), "muted", wrap=False), None))
