"""The forms of the comparison of groups."""

from engine.project.roles import Roles
from engine.results.regression.setup import STRATA
from engine.steps.comparison.result import RANK_TESTS, TESTS, TREND
from gui.columns.labels import edit_labels
from gui.methods.column_pages import CategoriesPage
from gui.methods.entry import Entry, EntryPage, how_many
from gui.methods.headings import COMPARE
from gui.roles.controls import narrow_label
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, row, set_message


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


class ComparisonPage(EntryPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.problem = narrow_label("warning")
        self.setLayout(column(self.problem, None))

    def refresh(self) -> None:
        cohort = self.settings.cohort
        reason = RANK_TESTS.obstacle(cohort) if cohort and not TESTS.obstacle(cohort) else ""
        set_message(self.problem, reason and f"{reason} A cluster-robust test takes their place.")


class TrendPage(EntryPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.order = narrow_label()
        self.reorder = button(
            "Change the order…", lambda: edit_labels(self, settings.document, settings.used.group), "link"
        )
        self.setLayout(column(self.order, row(self.reorder, None), None))

    def refresh(self) -> None:
        cohort = self.settings.cohort
        groups = [cohort.group_label(name) for name in cohort.group_names] if cohort else []
        set_message(self.order, f"The order is: {', then '.join(groups)}." if len(groups) > 1 else "")
        self.reorder.setVisible(len(groups) > 1 and bool(self.settings.used.group))


ENTRIES = (
    Entry(
        key="tests",
        name="Log-rank test and hazard ratio",
        heading=COMPARE,
        advice="Given whenever there are groups, with nothing to tick: the log-rank, Gehan and Tarone-Ware tests, and "
        "each group's hazard ratio and difference in survival against the control. With competing events, Gray's "
        "test is added.\n\nThe group and its control are chosen on the Data tab.",
        page=ComparisonPage,
        obstacle=TESTS.obstacle,
    ),
    Entry(
        key="strata",
        name="Strata",
        heading=COMPARE,
        advice="Compares like with like, within each level of the ticked columns, and pools the results.",
        page=StrataPage,
        state=lambda analysis: how_many(analysis.roles.strata, "column"),
        obstacle=STRATA.obstacle,
    ),
    Entry(
        key="trend",
        name="Test for trend",
        heading=COMPARE,
        advice="For groups that have an order, such as stages or doses: does the risk rise or fall along it?",
        page=TrendPage,
        switch=True,
        obstacle=TREND.obstacle,
    ),
)
