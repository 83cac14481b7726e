"""Asks what an analysis and its event are called."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.editing import unused_name
from engine.results.wording import Wording
from engine.table.cells import fold
from gui.widgets.basic import column, combo, form, label, line_edit, set_message
from gui.widgets.dialogs import ok_or_cancel


class NameDialog(QDialog):
    """`starts` are the analyses to start from, each with its text in a list. One alone needs no list.

    `evident` is what the data call the event.
    """

    def __init__(
        self, parent: QWidget, title: str, starts: Sequence[tuple[str, Analysis]], taken: Collection[str], evident: str
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._starts, self._taken, self._evident = [start for _, start in starts], taken, evident
        self.endpoint = combo(((text, at) for at, (text, _) in enumerate(starts)), self._start_from)
        self.name = line_edit("Such as Overall survival", self._check)
        self.event_name = line_edit(evident or "Such as death, or relapse", self._check)
        self.sample, self.problem = label(look="muted"), label(look="warning")
        self.buttons = ok_or_cancel(self)
        fields = form(("&Outcome", self.endpoint), ("&Name", self.name), ("The &event is", self.event_name))
        fields.setRowVisible(self.endpoint, len(starts) > 1)
        self.setLayout(column(fields, self.sample, self.problem, None, self.buttons, margin=14, spacing=10))
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 70)
        self._start_from(0)
        (self.endpoint if len(starts) > 1 else self.name).setFocus()

    @property
    def analysis(self) -> Analysis:
        name, event = (" ".join(field.text().split()) for field in (self.name, self.event_name))
        return replace(self._starts[self.endpoint.currentIndex()], name=name, event_name=event)

    def _start_from(self, at: int) -> None:
        start = self._starts[at]
        self.name.setText(unused_name(start.title, self._taken))
        self.name.selectAll()
        self.event_name.setText(start.event_name)
        self._check()

    def _check(self) -> None:
        analysis = self.analysis
        clash = fold(analysis.title) in map(fold, self._taken)
        objection = f"Another analysis is called {quoted(analysis.title)}. Choose another name."
        set_message(self.problem, objection if clash else "")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(analysis.name) and not clash)
        words = Wording(analysis.name, analysis.event_name or self._evident)
        self.sample.setText(f'Reports will say "median {words.duration}" and "the hazard of {words.event}".')
