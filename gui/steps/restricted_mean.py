"""The form of the restricted mean."""

from engine.steps.restricted_mean.result import MEANS
from gui.methods.entry import Entry, TimesPage
from gui.methods.headings import COMPARE
from gui.roles.controls import only
from gui.roles.settings import Settings


class HorizonPage(TimesPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(
            settings,
            "Horizon",
            "Choose it before looking at the curves, at a time when every group still has patients at risk. Empty "
            "goes as far as the groups' follow-up allows.",
            lambda horizon: settings.change_plan("changing the horizon", tau=only(horizon)),
        )

    def refresh(self) -> None:
        self.field.show_values([self.settings.plan.tau], self.settings.unit)


ENTRIES = (
    Entry(
        key="tau",
        name="Restricted mean",
        heading=COMPARE,
        advice="The average time without the event up to a horizon, and so the time that one group gains over "
        "another. It holds even where the curves cross, and needs no tick.",
        page=HorizonPage,
        state=lambda analysis: f"to {analysis.plan.tau:.6g}" if analysis.plan.tau else "",
        obstacle=MEANS.obstacle,
    ),
)
