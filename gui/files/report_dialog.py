"""Asks which analyses and sections an export holds."""

from collections.abc import Iterable

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QRadioButton, QWidget

from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from gui.widgets.basic import column, combo, label, row, set_message, within_screen
from gui.widgets.tick_list import TickList


class ReportDialog(QDialog):
    def __init__(
        self, parent: QWidget, project: Project, sections: Iterable[tuple[str, str, bool]], formats: dict[str, str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("What the report holds")
        settings, titles = project.report, [analysis.title for analysis in project.analyses]
        self.suffix = ""  # of the export that is wanted at once
        self.analyses = TickList("Analyses", ((name, name, name not in settings.left_out) for name in titles))
        self.sections = TickList("Sections", sections)
        self.usual = QRadioButton("&Usual: a short document, or a whole workbook")
        self.chosen = QRadioButton("&Ticked below, wherever an analysis has them")
        (self.usual if settings.sections is None else self.chosen).setChecked(True)
        self.identifiers = QCheckBox("List each patient's &identifier beside the data used")
        self.identifiers.setChecked(settings.identifiers)
        self.format = combo((kind, suffix) for suffix, kind in formats.items())
        self.format.setAccessibleName("Format")
        self.format.setMinimumContentsLength(16)
        self.problem = label(look="warning")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.export = self.buttons.addButton("&Export…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.keep = self.buttons.addButton("&Keep for later", QDialogButtonBox.ButtonRole.AcceptRole)
        self.export.setDefault(True)
        self.export.setProperty("look", "primary")
        self.buttons.clicked.connect(self._finish)
        self.analyses.itemChanged.connect(self._check)
        self.sections.itemChanged.connect(self._on_section)
        self.chosen.toggled.connect(self._check)

        lists = row(column(label("Sections", "heading"), self.usual, self.chosen, self.sections, spacing=4), spacing=14)
        if len(titles) > 1:
            lists.insertLayout(0, column(label("Analyses", "heading"), self.analyses, spacing=4))
        self.setLayout(column(lists, self.identifiers, self.problem, row(self.format, None, self.buttons), margin=14))
        within_screen(self, 680 if len(titles) > 1 else 480, 540)
        self._check()

    @property
    def settings(self) -> ReportSettings:
        return ReportSettings(
            sections=self.sections.keys(ticked=True) if self.chosen.isChecked() else None,
            left_out=self.analyses.keys(ticked=False) if self.analyses.count() > 1 else (),
            identifiers=self.identifiers.isChecked(),
        )

    def _on_section(self) -> None:
        self.chosen.setChecked(True)
        self._check()

    def _check(self) -> None:
        settings, problem = self.settings, ""
        if len(settings.left_out) == self.analyses.count():
            problem = "Tick at least one analysis."
        elif settings.sections == ():
            problem = "Tick at least one section."
        set_message(self.problem, problem)
        for each in (self.export, self.keep):
            each.setEnabled(not problem)

    def _finish(self, pressed: QWidget) -> None:
        self.suffix = self.format.currentData() if pressed is self.export else ""
        self.done(pressed in (self.export, self.keep))
