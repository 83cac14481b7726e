"""The form of the subgroups."""

from engine.steps.subgroups.result import WITHIN_SUBGROUPS
from gui.methods.column_pages import CategoriesPage
from gui.methods.entry import Entry, how_many
from gui.methods.headings import COMPARE


class SubgroupsPage(CategoriesPage):
    role = "subgroups"
    title = "Subgroups"
    advice = (
        "Go by the interaction test, not by each subgroup's own interval. Among many subgroups one will look "
        "different by chance, so tick those that you planned beforehand."
    )


ENTRIES = (
    Entry(
        key="subgroups",
        name="Subgroups",
        heading=COMPARE,
        advice="A forest plot of the groups' hazard ratio within each level of the ticked columns.",
        page=SubgroupsPage,
        state=lambda analysis: how_many(analysis.roles.subgroups, "column"),
        obstacle=WITHIN_SUBGROUPS.obstacle,
    ),
)
