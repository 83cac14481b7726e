"""The form of the restricted mean."""

from engine.steps.restricted_mean.result import MEANS
from gui.methods.entry import Entry, TimesPage
from gui.methods.headings import COMPARE

_ADVICE = (
    "Choose it before looking at the curves, at a time when every group still has patients at risk. Empty goes as far "
    "as the groups' follow-up allows."
)
ENTRIES = (
    Entry(
        key="tau",
        name="Restricted mean",
        heading=COMPARE,
        advice="The average time without the event up to a horizon, and so the time that one group gains over "
        "another. It holds even where the curves cross, and needs no tick.",
        page=lambda settings: TimesPage(settings, "tau", "Horizon", _ADVICE, "changing the horizon"),
        state=lambda analysis: f"to {analysis.plan.tau:.6g}" if analysis.plan.tau else "",
        obstacle=MEANS.obstacle,
    ),
)
