"""The forms of the curves' tables."""

from engine.cohort.cohort import Cohort
from engine.steps.curves.result import LIFE_TABLE, RATES
from gui.methods.entry import Entry, TimesPage, how_many
from gui.methods.headings import DESCRIBE

_TIMES = "Such as 1, 3, 5. Empty takes round times over the follow-up."
_CUTS = "One width, such as 12, or the cut points, such as 6, 12, 24."


def _needs_competing_events(cohort: Cohort) -> str:
    if cohort.competing_names:
        return ""
    return 'There are no competing events. To have one, set its status value to "Competing event" on the Data tab.'


ENTRIES = (
    Entry(
        key="incidence",
        name="Cumulative incidence",
        heading=DESCRIBE,
        advice="The share of patients who have had the event, where something else can rule it out, as death rules "
        "out relapse. With competing events it takes the place of Kaplan-Meier, and needs no tick.",
        obstacle=_needs_competing_events,
    ),
    Entry(
        key="times",
        name="Survival at chosen times",
        heading=DESCRIBE,
        advice="The table of survival in each group at set times, such as 1, 3 and 5 years. It is always given.",
        page=lambda settings: TimesPage(settings, "times", "Survival at", _TIMES, "changing the table's times"),
        state=lambda analysis: how_many(analysis.plan.times, "time"),
    ),
    Entry(
        key="life_table",
        name="Life table",
        heading=DESCRIBE,
        advice="Survival in fixed intervals, such as year by year, by the actuarial method.",
        page=lambda settings: TimesPage(
            settings, "life_table", "Interval", _CUTS, "changing the life table", "No life table"
        ),
        switch=True,
        obstacle=LIFE_TABLE.obstacle,
    ),
    Entry(
        key="rates",
        name="Events per person-time",
        heading=DESCRIBE,
        advice="Each group's events divided by its total follow-up, with an exact interval. One rate sums up a group "
        "well only if its risk is about steady over time.",
        switch=True,
        obstacle=RATES.obstacle,
    ),
)
