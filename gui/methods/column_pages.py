"""The pages on which columns are ticked."""

from dataclasses import replace

from PySide6.QtWidgets import QLayout

from engine.cohort.cohort import Covariate
from engine.core.words import counted
from engine.project.roles import Roles
from gui.methods.column_list import ColumnList
from gui.methods.entry import EntryPage
from gui.roles.bands import put_in_bands, wants_bands, why_bands
from gui.roles.controls import narrow_label
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, label, row, set_message, wrappable


class ColumnsPage(EntryPage):
    """The list of columns, beside the details of the current one."""

    def __init__(self, settings: Settings, name: str) -> None:
        super().__init__(settings)
        self.columns = ColumnList(name)
        self.columns.ticked.connect(self._on_ticked)
        self.columns.moved.connect(self._on_moved)
        self.current, self.problem = narrow_label("heading"), narrow_label("warning")

    def lay_out(self, *details: QLayout) -> None:
        beside = row(self.columns, column(self.problem, *details, None), spacing=12)
        beside.setStretch(0, 4)
        beside.setStretch(1, 5)
        self.setLayout(beside)

    def chosen(self) -> dict[str, str]:
        """The ticked columns, each with a word on how it is used."""
        raise NotImplementedError

    def tick(self, name: str, ticked: bool) -> None:
        raise NotImplementedError

    def also_taken(self, roles: Roles) -> tuple[str, ...]:
        """Columns that cannot serve here, beyond those of the outcome."""
        return (roles.group,)

    def show_details(self, name: str) -> None:
        pass

    def show_name(self, name: str) -> None:
        self.current.setText(wrappable(self.settings.document.project.labels.column(name)))

    def _on_ticked(self, name: str, ticked: bool) -> None:
        self.tick(name, ticked)
        self.refresh()

    def _on_moved(self) -> None:
        self.show_details(self.columns.current)

    def refresh(self) -> None:
        settings, chosen = self.settings, self.chosen()
        roles, labels = settings.used, settings.document.project.labels
        of_outcome = replace(roles, group="", terms=(), strata=(), described=(), subgroups=()).columns
        taken = {*of_outcome, *self.also_taken(roles)}
        names = [name for name in settings.names if name in chosen or name not in taken]
        self.columns.show_columns({name: labels.column(name) for name in names}, chosen)
        set_message(self.problem, self._obstacle() if chosen else "")
        self.show_details(self.columns.current)

    def _obstacle(self) -> str:
        """Its cause may lie on another page."""
        roles, error = self.settings.used, self.settings.inspection.error
        if error is None:
            return ""
        many = wants_bands(self.settings, (roles.group, *roles.strata, *roles.subgroups))
        return f"The analysis cannot run yet. {why_bands(roles, many) if many else error}"


def read_as(covariates: tuple[Covariate, ...], name: str) -> Covariate | None:
    return next((covariate for covariate in covariates if covariate.name == name), None)


class CategoriesPage(ColumnsPage):
    """Columns that split the patients. A number with many values must be put in bands first."""

    role = ""
    title = ""
    advice = ""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, self.title)
        self.bands = button("Put it in bands…", self._band)
        self.lay_out(row(self.bands, None), column(label(self.advice, "muted")))

    @property
    def _names(self) -> tuple[str, ...]:
        return getattr(self.settings.roles, self.role)

    def chosen(self) -> dict[str, str]:
        read = {each.name: counted(len(each.levels), "level") for each in getattr(self.settings.cohort, self.role, ())}
        return {name: read.get(name, "") for name in self._names}

    def tick(self, name: str, ticked: bool) -> None:
        others = tuple(other for other in self._names if other != name)
        self.settings.change(f"changing the {self.role}", **{self.role: (*others, name) if ticked else others})

    def _band(self) -> None:
        put_in_bands(self, self.settings, wants_bands(self.settings, self._names))

    def show_details(self, name: str) -> None:
        many = wants_bands(self.settings, self._names)
        self.bands.setVisible(bool(many))
        if many:
            set_message(self.problem, why_bands(self.settings.used, many))
