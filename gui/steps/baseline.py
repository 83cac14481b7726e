"""The form of the baseline table."""

from engine.project.roles import Described
from engine.steps.baseline.result import TABLE
from gui.methods.column_pages import ColumnsPage, read_as
from gui.methods.entry import Entry, how_many
from gui.methods.headings import DESCRIBE
from gui.roles.settings import Settings
from gui.widgets.basic import column, combo, label, panel, row, select

SUMMARIES = {"": "Automatic", "median": "Median (quartiles)", "mean": "Mean (SD)", "categories": "Categories, n (%)"}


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
        self.settings.change("changing the baseline table", described=(*others, Described(name)) if ticked else others)

    def _set_summary(self, summary: str) -> None:
        new = Described(self.columns.current, summary)
        described = tuple(new if old.column == new.column else old for old in self.settings.roles.described)
        self.settings.change("changing the baseline table", described=described)

    def show_details(self, name: str) -> None:
        described = next((each for each in self.settings.roles.described if each.column == name), None)
        self.details.setVisible(described is not None)
        self.show_name(name)
        select(self.summary, described.summary if described else "")
        self.p_values.setChecked(self.settings.plan.baseline_p)


ENTRIES = (
    Entry(
        key="described",
        name="Baseline table",
        heading=DESCRIBE,
        advice='A paper\'s "Table 1": who the patients were, by group and overall. Tick a column for each row.',
        page=BaselinePage,
        state=lambda analysis: how_many(analysis.roles.described, "column"),
        obstacle=TABLE.obstacle,
    ),
)
