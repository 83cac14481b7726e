"""What taking the rows from a newer file would change, before it does."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.core.words import quoted
from gui.columns.dialog import Listing, ProjectDialog
from gui.project.document import Document
from gui.widgets.basic import column, label, scrolling, stretching

if TYPE_CHECKING:
    from engine.analysis.update import Counts, Update

MOST_LINES = 4


def _figures(counts: "Counts | None") -> tuple[str, str]:
    return (f"{counts.patients:,}", f"{counts.events:,}") if counts else ("cannot run", "")


class UpdateDialog(ProjectDialog):
    def __init__(self, parent: QWidget, document: Document, update: "Update") -> None:
        super().__init__(parent, document, "Update data from file", "Update")
        self._update = update
        self.listing = Listing("Patients and events")
        lines = []
        for effect in update.effects:
            (patients, events), (new_patients, new_events) = _figures(effect.before), _figures(effect.after)
            lines.append((effect.title, patients, new_patients, events, new_events))
        self.listing.fill(("Analysis", "Patients before", "Patients after", "Events before", "Events after"), lines)
        line_height = self.listing.verticalHeader().defaultSectionSize()
        header_height = self.listing.horizontalHeader().sizeHint().height()
        self.listing.setFixedHeight(header_height + line_height * min(len(lines), MOST_LINES) + 4)
        obstacles = [label(effect.text, "warning") for effect in update.effects if effect.after is None]
        changes = [label(change.text, "warning" if change.needs_a_look else "") for change in update.changes]
        remarks = scrolling(column(*obstacles, *changes, None, spacing=6))
        remarks.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        remarks.setAccessibleName("What changes")
        heading = label(f"Take the rows from {quoted(update.project.table.source.name)}?", "heading")
        kept = label("Every analysis, label and new column is kept. Undo brings back the earlier data.", "muted")
        self.lay_out(stretching(column(heading, self.listing, remarks, kept), 2))
        self.resize(700, 420)
        self.accept_button.setFocus()

    def apply(self) -> None:
        self.document.change("updating the data", self._update.project)
