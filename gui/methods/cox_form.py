"""The choice of terms for Cox regression."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QWidget

from engine.project.roles import Term
from gui.document import Document
from gui.widgets import column, combo, fill, label, literal, row, select, set_message, show_in_place

MOST_COLUMNS_OFFERED = 200


class CoxForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        cohort, project = document.inspection.cohort, document.project
        roles = cohort.roles if cohort else document.analysis.roles
        taken = replace(roles, terms=(), group="").columns
        self.rows: dict[str, tuple[QCheckBox, QComboBox, QComboBox]] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(18)
        for at, title in enumerate(("Column", "Treated as", "Reference level")):
            grid.addWidget(label(title, "muted"), 0, at)
        for name in [name for name in project.table.names if name not in taken and document.loaded][
            :MOST_COLUMNS_OFFERED
        ]:
            used, kind = (
                QCheckBox(literal(name)),
                combo((("A number", False), ("Categories", True)), partial(self._set_kind, name)),
            )
            self.rows[name] = used, kind, combo((), partial(self._set_reference, name))
            self.rows[name][2].setMinimumContentsLength(16)
            used.clicked.connect(partial(self._set_used, name))
            for at, widget in enumerate(self.rows[name]):
                grid.addWidget(widget, len(self.rows), at)
        self.problem = label(look="warning")
        self.setLayout(column(self.problem, row(grid, None), None))
        document.inspected.connect(self._refresh)
        self._refresh()

    def _set_terms(self, terms: list[Term]) -> None:
        self._document.edit("changing the Cox terms", roles=replace(self._document.analysis.roles, terms=tuple(terms)))

    def _set_used(self, name: str, *_: object) -> None:
        others = [term for term in self._document.analysis.roles.terms if term.column != name]
        self._set_terms([*others, Term(name)] if self.rows[name][0].isChecked() else others)

    def _swap(self, new: Term) -> None:
        self._set_terms([new if term.column == new.column else term for term in self._document.analysis.roles.terms])

    def _set_kind(self, name: str, categorical: bool) -> None:
        self._swap(Term(name, categorical))
        self._refresh()

    def _set_reference(self, name: str, level: str) -> None:
        self._swap(Term(name, True, level))

    def _refresh(self) -> None:
        inspection = self._document.inspection
        terms = {term.column: term for term in self._document.analysis.roles.terms}
        read = {covariate.name: covariate for covariate in inspection.cohort.covariates} if inspection.cohort else {}
        for name, (used, kind, reference) in self.rows.items():
            levels = read[name].levels if name in read else ()
            used.setChecked(name in terms)
            select(kind, bool(levels) or (name in terms and terms[name].categorical))
            fill(reference, ((level, level) for level in levels), levels[read[name].reference] if levels else None)
            show_in_place(kind, name in terms)
            show_in_place(reference, bool(levels))
        set_message(self.problem, str(inspection.error or "") if terms else "")
