"""The analysis in the order of a clinician's questions."""

from typing import Any

from PySide6.QtCore import QEvent, Signal
from PySide6.QtWidgets import QApplication, QComboBox, QWidget

from gui.project.document import Document
from gui.roles.controls import first_control, tab_through
from gui.roles.groups import GroupsSection
from gui.roles.outcome import OutcomeSection
from gui.roles.patients import PatientsSection
from gui.roles.settings import Settings
from gui.widgets.basic import column


class RolesPanel(QWidget):
    control_wanted = Signal(QWidget)  # for whoever scrolls the panel

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.settings = Settings(document)
        self.outcome = OutcomeSection(self.settings)
        self.patients = PatientsSection(self.settings)
        self.groups = GroupsSection(self.settings)
        self._sections = (self.outcome, self.patients, self.groups)
        self.setLayout(column(*self._sections, spacing=8))
        captions = [caption for section in self._sections for caption in section.captions.values()]
        widest = max(caption.sizeHint().width() for caption in captions)
        for caption in captions:
            caption.setMinimumWidth(widest)
        self.outcome.meanings.align(widest)
        for section in self._sections:
            section.refresh()  # or every row would show until the data have been checked
        document.changed.connect(self._refresh)
        document.inspected.connect(self._refresh)

    def change(self, **roles: Any) -> None:
        self.outcome.change(**roles)

    def _refresh(self) -> None:
        for section in self._sections:
            section.show_typed()
            section.refresh_if_settled()
        tab_through(self.outcome.kind, self)

    def has_control(self, setting: str) -> bool:
        return any(setting in section.controls for section in self._sections)

    def go_to(self, setting: str) -> None:
        """Brings up the control for a setting, and opens it if it is a list."""
        section = next(section for section in self._sections if setting in section.controls)
        section.unfold(section.controls[setting])
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # so that it has its place to scroll to
        control = first_control(section.controls[setting])
        control.setFocus()
        self.control_wanted.emit(control)
        if isinstance(control, QComboBox):
            control.showPopup()
