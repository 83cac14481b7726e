"""The statistical items of STROBE (von Elm et al. 2007) and REMARK (McShane et al. 2005), in our own short words."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from engine.core.words import listed
from engine.report.content import Block, Field, grid
from engine.results.results import Results
from engine.steps.curves.result import Curves

Locate = Callable[[Results, str], str]  # a section's title from its id; empty if the analysis has none


@dataclass(frozen=True)
class Item:
    number: str
    topic: str
    sections: tuple[str, ...] = ()  # their ids
    author: str = ""  # what only the author can supply
    applies: Callable[[Results], bool] = lambda results: True  # whether those sections answer it here
    otherwise: str = ""  # what to do where they do not


def _grouped(results: Results) -> bool:
    return bool(results.others)


def _has_median_follow_up(results: Results) -> bool:
    return (curves := results.get(Curves)) is not None and curves.median_follow_up.value > 0


_ADD_BASELINE = "Choose columns for the baseline table."
_ADD_TERMS = "Add terms to the Cox model, or say why none is needed."
_NO_SUBGROUPS = "No subgroups were analysed."
_GIVE_RANGE = "The median is not estimable: give the range of follow-up."
_GROUP_BY_MARKER = "Choose the marker as the group, with a baseline table."
_EARLIER_STAGES = "The stages before the file was made"
_if_adjusted = partial(Item, applies=lambda results: results.adjusts, otherwise=_ADD_TERMS)
_if_subgroups = partial(Item, applies=lambda results: bool(results.cohort.subgroups), otherwise=_NO_SUBGROUPS)

STROBE = (
    Item("7", "Definitions of the outcome, exposure and confounders", ("methods",), "Their clinical definitions"),
    Item("9", "What was done about bias", author="All of it; the cautions are a start"),
    Item("10", "How the study's size was reached", author="All of it"),
    Item("11", "How numbers were handled or banded", ("methods",), "Why those cuts were chosen"),
    Item("12a", "Statistical methods, with control of confounding", ("methods",), "How the confounders were chosen"),
    _if_subgroups("12b", "Methods for subgroups and interactions", ("methods",), "Whether they were planned"),
    Item("12c", "Missing data", ("patients", "methods"), "Why values are missing"),
    Item("12d", "Loss to follow-up", ("methods",), "How many of the censored were lost, and why"),
    Item("12e", "Sensitivity analyses", author="Which analyses serve as such"),
    Item("13a", "Numbers at each stage", ("patients",), _EARLIER_STAGES),
    Item("13b", "Reasons for leaving at each stage", ("patients",), "Reasons for not taking part"),
    Item("13c", "A flow diagram", ("patients",), "The drawing, from these counts"),
    Item("14a", "Characteristics of the participants", ("baseline",), otherwise=_ADD_BASELINE),
    Item("14b", "Missing values of each variable", ("baseline",), otherwise=_ADD_BASELINE),
    Item("14c", "Length of follow-up", ("summary",), applies=_has_median_follow_up, otherwise=_GIVE_RANGE),
    Item("15", "Events, and the outcome over time", ("summary", "survival")),
    _if_adjusted("16a", "Unadjusted and adjusted estimates, with intervals", ("cox",), "Why each term was included"),
    Item("16b", "The boundaries of banded numbers", ("methods",), "Those of any column that came already banded"),
    Item("16c", "Absolute risk over a meaningful time", ("survival",)),
    _if_subgroups("17", "Other analyses", ("subgroups",), "Any that were tried and are not shown"),
)
REMARK = (
    Item("6", "Design, and length of follow-up", ("summary",), "How cases were chosen, and the dates of the study"),
    Item("7", "Definitions of the endpoints", ("methods",), "Their clinical definitions"),
    Item("8", "Every variable that was considered", author="The list, with those that were dropped"),
    Item("9", "The reason for the sample's size", author="All of it"),
    Item("10", "Statistical methods, checks of assumptions, missing data", ("methods",), "How terms were selected"),
    Item("11", "How the marker's values were handled", ("methods",), "How any cut point was chosen"),
    Item("12", "Flow of patients, with the numbers in each analysis", ("patients",), _EARLIER_STAGES),
    Item("13", "Characteristics, with missing values", ("baseline",), otherwise=_ADD_BASELINE),
    Item("14", "The marker against the standard factors", ("baseline",), applies=_grouped, otherwise=_GROUP_BY_MARKER),
    Item("15", "Univariable results, with curves", ("summary", "cox"), "", _grouped, "Choose the marker as the group."),
    _if_adjusted("16", "Multivariable effects, with intervals", ("cox",)),
    _if_adjusted(
        "17",
        "The marker's effect beside the standard factors",
        ("cox",),
        "That the standard factors are all in the model",
    ),
    Item("18", "Checks of assumptions, and validation", ("review",), "Any sensitivity analysis or validation"),
)


def _where(item: Item, results: Results, locate: Locate) -> str:
    titles = [title for section in item.sections if item.applies(results) and (title := locate(results, section))]
    return listed(titles) if titles else item.otherwise or "Only the author can answer."


def checklists(results: Results, locate: Locate) -> list[Block]:
    fields = (Field("Item"), Field("Topic"), Field("Where it is answered"), Field("Only the author can supply"))
    lists = (
        ("STROBE", STROBE, "For cohort studies (von Elm et al. 2007)."),
        ("REMARK", REMARK, "For studies of prognostic markers (McShane et al. 2005)."),
    )
    tables: list[Block] = []
    for name, items, source in lists:
        rows = [(item.number, item.topic, _where(item, results, locate), item.author) for item in items]
        note = f"{source} The topics are shortened, and the other items are the author's: see the checklist itself."
        tables += grid(results.wording.titled(f"statistical items of {name}"), "Checklists", fields, rows, note)
    return tables
