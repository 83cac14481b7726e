"""Cautions with the buttons that mend or dismiss them, and the Review page."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.analysis.review import LIMIT
from engine.core.words import counted
from engine.project.analysis import Dismissal
from engine.results.caution import Caution, Remedy, Review
from gui.project.document import Document
from gui.widgets import dialogs
from gui.widgets.basic import Item, button, column, label, literal, panel, row, scrolling, tooltip
from gui.widgets.wrapping_row import WrappingRow

ASK_REASON = "Why does this caution not apply? The project keeps your reason, and the report prints it."
WIDEST_LABEL = 56  # in letters of average width


class Cautions:
    def __init__(self, document: Document, show_row: Callable[[int], object], say: Callable[[str], object]) -> None:
        self._document, self._show_row, self._say = document, show_row, say

    def mend(self, remedy: Remedy) -> None:
        self._document.change_analysis(f'"{remedy.label}"', **remedy.changes)
        self._document.run()
        self._say(f"Done: {remedy.label}. Undo (Ctrl+Z) takes it back.")

    def _others_than(self, caution: Caution) -> tuple[Dismissal, ...]:
        dismissed = self._document.analysis.dismissed
        return tuple(each for each in dismissed if (each.code, each.subject) != (caution.code, caution.subject))

    def dismiss(self, parent: QWidget, caution: Caution) -> None:
        prompt = ASK_REASON
        while (reason := dialogs.ask_text(parent, prompt, "")) is not None and not reason.strip():
            prompt = f"A reason is needed. {ASK_REASON}"
        if reason:
            dismissal = Dismissal(caution.code, caution.subject, " ".join(reason.split()))
            self._document.change_analysis("dismissing a caution", dismissed=(*self._others_than(caution), dismissal))

    def restore(self, caution: Caution) -> None:
        self._document.change_analysis("restoring a caution", dismissed=self._others_than(caution))

    def _button(self, parent: QWidget, remedy: Remedy) -> QWidget:
        """A long header in its label must not widen the page."""
        metrics = parent.fontMetrics()
        text = metrics.elidedText(remedy.label, Qt.TextElideMode.ElideMiddle, WIDEST_LABEL * metrics.averageCharWidth())
        widget = button(literal(text), partial(self.mend, remedy))
        widget.setAccessibleName(remedy.label)
        widget.setToolTip(tooltip(remedy.label) if text != remedy.label else "")
        return widget

    def _entry(self, parent: QWidget, caution: Caution) -> list[Item]:
        remedies = [self._button(parent, remedy) for remedy in caution.remedies]
        links = [button("Dismiss…", partial(self.dismiss, parent, caution), "link")]
        if caution.rows:
            links.insert(0, button(f"Go to row {caution.rows[0]}", partial(self._show_row, caution.rows[0]), "link"))
        return [label(caution.text), WrappingRow(*remedies, *links)]

    def box(self, parent: QWidget, cautions: Sequence[Caution], *under: Item) -> QWidget:
        """One box, however many there are."""
        entries = (column(*self._entry(parent, caution), spacing=4) for caution in cautions)
        return panel(column(*entries, *under, margin=10, spacing=14), "warning")

    def page(self, parent: QWidget, review: Review) -> QWidget:
        count = len(review.cautions)
        title = counted(count, "caution") if count else "No cautions"
        if count > 1:
            title += ", the most harmful first"
        items: list[Item] = [label(title, "heading")]
        if review.cautions:
            items.append(self.box(parent, review.cautions))
        if review.dismissed:
            items += [10, label("Dismissed", "heading")]
        for caution, reason in review.dismissed:
            restore = button("Restore", partial(self.restore, caution), "link")
            items += [label(caution.text, "muted"), label(f"Your reason: {reason}"), row(restore, None)]
        if review.passed:
            passed = column(*(label(f"✓ {text}") for text in review.passed), spacing=3)
            items += [10, label("Checks that passed", "heading"), passed]
        limit = label(LIMIT, "muted")
        return scrolling(column(*items, 6, limit, None, margin=16))
