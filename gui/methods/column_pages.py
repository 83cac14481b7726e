"""The pages on which columns are ticked: the baseline table, strata and subgroups."""

from dataclasses import replace

from PySide6.QtWidgets import QLayout

from engine.cohort.cohort import Covariate
from engine.core.words import counted, quoted
from engine.project.roles import Described, Roles
from gui.methods.column_list import ColumnList
from gui.methods.pages import EntryPage
from gui.roles.bands import put_in_bands, wants_bands
from gui.roles.controls import narrow_label
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, combo, label, panel, row, select, set_message, wrappable

SUMMARIES = {"": "Automatic", "median": "Median (quartiles)", "mean": "Mean (SD)", "categories": "Categories, n (%)"}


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
        set_message(self.problem, str(settings.inspection.error or "") if chosen else "")
        self.show_details(self.columns.current)


def read_as(covariates: tuple[Covariate, ...], name: str) -> Covariate | None:
    return next((covariate for covariate in covariates if covariate.name == name), None)


class BaselinePage(ColumnsPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "Columns of the baseline table")
        self.summary = combo(((text, summary) for summary, text in SUMMARIES.items()), self._set_summary)
        self.summary.setAccessibleName("Shown as")
        self.details = panel(column(self.current, row(label("Shown as", wrap=False), self.summary), 8))
        self.summary.setMinimumContentsLength(16)
        self.p_values = self.plan_box("Add p-values", "baseline_p")
        advice = label("Leave them out for a randomised trial: its arms differ at baseline only by chance.", "muted")
        self.lay_out(column(self.details, self.p_values, advice))

    def chosen(self) -> dict[str, str]:
        cohort = self.settings.cohort

        def summary(described: Described) -> str:
            read = read_as(cohort.described, described.column) if cohort else None
            return described.summary or ("" if read is None else "categories" if read.levels else "median")

        return {described.column: summary(described) for described in self.settings.roles.described}

    def tick(self, name: str, ticked: bool) -> None:
        others = tuple(described for described in self.settings.roles.described if described.column != name)
        self.settings.change_roles(
            "changing the baseline table", described=(*others, Described(name)) if ticked else others
        )

    def _set_summary(self, summary: str) -> None:
        new = Described(self.columns.current, summary)
        described = tuple(new if old.column == new.column else old for old in self.settings.roles.described)
        self.settings.change_roles("changing the baseline table", described=described)

    def show_details(self, name: str) -> None:
        described = next((each for each in self.settings.roles.described if each.column == name), None)
        self.details.setVisible(described is not None)
        self.show_name(name)
        select(self.summary, described.summary if described else "")
        self.p_values.setChecked(self.settings.plan.baseline_p)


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
        self.settings.change_roles(f"changing the {self.role}", **{self.role: (*others, name) if ticked else others})

    def _band(self) -> None:
        put_in_bands(self, self.settings, wants_bands(self.settings, self._names))

    def show_details(self, name: str) -> None:
        many = wants_bands(self.settings, self._names)
        self.bands.setVisible(bool(many))
        if many:
            set_message(self.problem, f"{quoted(many)} is a number with many values, each of which would be a level.")


class StrataPage(CategoriesPage):
    role = "strata"
    title = "Strata"
    advice = (
        "Use the factors that randomisation was stratified by, or the centre. They apply to the rank tests, the "
        "groups' hazard ratios and the Cox model.\n\nA stratum has no hazard ratio of its own, so a column that is a "
        "term of the Cox model is not listed."
    )

    def also_taken(self, roles: Roles) -> tuple[str, ...]:
        return (roles.group, *(term.column for term in roles.terms))


class SubgroupsPage(CategoriesPage):
    role = "subgroups"
    title = "Subgroups"
    advice = (
        "Go by the interaction test, not by each subgroup's own interval. Among many subgroups one will look "
        "different by chance, so tick those that you planned beforehand."
    )
