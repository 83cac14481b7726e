"""The entries of the Methods tab that are parts of an analysis, and not estimators."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.analysis.groups import has_life_table
from engine.cohort.cohort import Cohort
from engine.core.words import counted
from engine.methods.registry import METHODS
from engine.project.analysis import Analysis
from gui.methods import column_pages, pages
from gui.methods.cox_form import CoxForm
from gui.methods.headings import ADJUST, COMPARE, DESCRIBE, FIT, heading_of
from gui.roles.settings import Settings

WAVELET_METHOD = METHODS["weibull-wavelet"]
SIMPLEST_FIT = "exponential-mle"  # where it cannot run, no distribution can
NO_GROUPS = "There are no groups to compare. Choose a Group column on the Data tab."


@dataclass(frozen=True)
class Entry:
    key: str
    name: str
    heading: str
    advice: str
    topic: str  # in the manual
    page: Callable[[Settings], pages.EntryPage] = pages.EntryPage
    switch: bool = False  # it has a tick, which stands for the plan's field of the same key
    state: Callable[[Analysis], str] = lambda analysis: ""  # a word or two on what is set
    obstacle: Callable[[Cohort], str] = lambda cohort: ""


def method_obstacle(key: str, cohort: Cohort) -> str:
    """Empty if the method can run on some group."""
    largest_first = sorted(cohort.groups.values(), key=lambda sample: -sample.events)
    reasons = [METHODS[key].obstacle(sample) for sample in largest_first]
    return reasons[0] if all(reasons) else ""


def _count(things: tuple[object, ...], noun: str) -> str:
    return counted(len(things), noun) if things else ""


def _needs_groups(cohort: Cohort) -> str:
    return "" if len(cohort.group_names) > 1 else NO_GROUPS


def _trend_obstacle(cohort: Cohort) -> str:
    if len(cohort.group_names) == 2:
        return "A trend needs three groups or more. With two, the log-rank test is the same test."
    if cohort.sample.clustered:
        return "It assumes one outcome for each patient."
    return _needs_groups(cohort)


def _life_table_obstacle(cohort: Cohort) -> str:
    return (
        ""
        if has_life_table(cohort)
        else "It cannot allow for late entry, competing events or several rows for a patient."
    )


def _mean_obstacle(cohort: Cohort) -> str:
    if cohort.competing_names:
        return "It would count the time after a competing event as time free of the event."
    if cohort.sample.recurrent or cohort.groups_change:
        return "It has no meaning where events repeat, or where patients change group."
    return ""


def _needs_competing_events(cohort: Cohort) -> str:
    if cohort.competing_names:
        return ""
    return 'There are no competing events. To have one, set its status value to "Competing event" on the Data tab.'


def _needs_groups_or_terms(cohort: Cohort) -> str:
    if cohort.covariates or len(cohort.group_names) > 1:
        return ""
    return "It needs groups or a Cox model. Choose a Group column on the Data tab, or terms under Cox regression."


def _fitting_state(analysis: Analysis) -> str:
    if analysis.plan.firth:
        return "Firth"
    return "Breslow" if analysis.plan.ties == "breslow" else ""


ENTRIES = (
    Entry(
        key="incidence",
        name="Cumulative incidence",
        heading=DESCRIBE,
        advice="The share of patients who have had the event, where something else can rule it out, as death rules "
        "out relapse. With competing events it takes the place of Kaplan-Meier, and needs no tick.",
        topic="choosing-a-method.md#describe",
        obstacle=_needs_competing_events,
    ),
    Entry(
        key="times",
        name="Survival at chosen times",
        heading=DESCRIBE,
        advice="The table of survival in each group at set times, such as 1, 3 and 5 years. It is always given.",
        topic="choosing-a-method.md#describe",
        page=pages.TableTimesPage,
        state=lambda analysis: _count(analysis.plan.times, "time"),
    ),
    Entry(
        key="described",
        name="Baseline table",
        heading=DESCRIBE,
        advice='A paper\'s "Table 1": who the patients were, by group and overall. Tick a column for each row.',
        topic="choosing-a-method.md#describe",
        page=column_pages.BaselinePage,
        state=lambda analysis: _count(analysis.roles.described, "column"),
    ),
    Entry(
        key="life_table",
        name="Life table",
        heading=DESCRIBE,
        advice="Survival in fixed intervals, such as year by year, by the actuarial method.",
        topic="choosing-a-method.md#describe",
        page=pages.LifeTablePage,
        obstacle=_life_table_obstacle,
        switch=True,
    ),
    Entry(
        key="rates",
        name="Events per person-time",
        heading=DESCRIBE,
        advice="Each group's events divided by its total follow-up, with an exact interval. One rate sums up a group "
        "well only if its risk is about steady over time.",
        topic="choosing-a-method.md#describe",
        switch=True,
    ),
    Entry(
        key="tests",
        name="Log-rank test and hazard ratio",
        heading=COMPARE,
        advice="Given whenever there are groups, with nothing to tick: the log-rank, Gehan and Tarone-Ware tests, and "
        "each group's hazard ratio and difference in survival against the control. With competing events, Gray's "
        "test is added.\n\nThe group and its control are chosen on the Data tab.",
        topic="choosing-a-method.md#compare-groups",
        obstacle=_needs_groups,
    ),
    Entry(
        key="tau",
        name="Restricted mean",
        heading=COMPARE,
        advice="The average time without the event up to a horizon, and so the time that one group gains over "
        "another. It holds even where the curves cross, and needs no tick.",
        topic="choosing-a-method.md#compare-groups",
        page=pages.HorizonPage,
        obstacle=_mean_obstacle,
        state=lambda analysis: f"to {analysis.plan.tau:.6g}" if analysis.plan.tau else "",
    ),
    Entry(
        key="strata",
        name="Strata",
        heading=COMPARE,
        advice="Compares like with like, within each level of the ticked columns, and pools the results.",
        topic="choosing-a-method.md#compare-groups",
        page=column_pages.StrataPage,
        state=lambda analysis: _count(analysis.roles.strata, "column"),
        obstacle=_needs_groups_or_terms,
    ),
    Entry(
        key="subgroups",
        name="Subgroups",
        heading=COMPARE,
        advice="A forest plot of the groups' hazard ratio within each level of the ticked columns.",
        topic="choosing-a-method.md#compare-groups",
        page=column_pages.SubgroupsPage,
        state=lambda analysis: _count(analysis.roles.subgroups, "column"),
        obstacle=_needs_groups,
    ),
    Entry(
        key="trend",
        name="Test for trend",
        heading=COMPARE,
        advice="For groups that have an order, such as stages or doses: does the risk rise or fall along it?",
        topic="choosing-a-method.md#compare-groups",
        page=pages.TrendPage,
        switch=True,
        obstacle=_trend_obstacle,
    ),
    Entry(
        key="cox",
        name="Cox regression",
        heading=ADJUST,
        advice="Each ticked column's hazard ratio, alone and adjusted for the others. Allow ten events per term.",
        topic="choosing-a-method.md#adjust-for-other-factors",
        page=CoxForm,
        state=lambda analysis: _count(analysis.roles.terms, "term"),
    ),
    Entry(
        key="fitting",
        name="Ties and Firth's penalty",
        heading=ADJUST,
        advice="How the hazard ratios are estimated. Most analyses need no change here.",
        topic="choosing-a-method.md#adjust-for-other-factors",
        page=pages.FittingPage,
        obstacle=_needs_groups_or_terms,
        state=_fitting_state,
    ),
    Entry(
        key="goodness_p",
        name="Goodness-of-fit p-values",
        heading=FIT,
        advice="Tests each fitted distribution by a bootstrap. It runs after the first results are shown.",
        topic="methods.md#goodness-of-fit",
        switch=True,
        obstacle=lambda cohort: method_obstacle(SIMPLEST_FIT, cohort),
    ),
    Entry(
        key="compare_wavelets",
        name="Compare nine wavelet settings",
        heading=heading_of(WAVELET_METHOD),
        advice="Fits the paper's three wavelets and three thresholds beside the plain Weibull fit, and judges each "
        "against the original times.",
        topic="methods.md#wavelet-shrinkage",
        page=pages.WaveletsPage,
        switch=True,
        obstacle=lambda cohort: method_obstacle(WAVELET_METHOD.id, cohort),
    ),
)
