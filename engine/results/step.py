"""What a step declares. docs/architecture.md has a worked example."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from typing import Any

from engine.cohort.cohort import Cohort
from engine.core.chart import Chart
from engine.core.features import Feature, refusal
from engine.core.progress import Progress
from engine.project.plan import Plan
from engine.report.content import Block, Field, Value
from engine.report.json_values import Json
from engine.report.r_script import Script
from engine.results.caution import Caution
from engine.results.results import Finding, Group, Results


@dataclass(frozen=True, eq=False)
class Offer:
    """Something that a user can have, and the data for which it can be given. The window asks it too."""

    name: str  # after "There is no"
    handles: Feature
    reasons: Mapping[Feature, str] = field(default_factory=dict)  # where there is more to say than the plain one
    lacks: Callable[[Cohort], str] = lambda cohort: ""  # any other reason, such as having no groups
    asked: Callable[[Cohort, Plan], object] = lambda cohort, plan: False  # if so, the report says why it is declined

    def obstacle(self, cohort: Cohort) -> str:
        return self.lacks(cohort) or refusal(self.name, cohort.features, self.handles, self.reasons)

    def granted(self, results: Results) -> bool:
        return bool(self.asked(results.cohort, results.plan)) and not self.obstacle(results.cohort)


class Place(IntEnum):
    """Where a section stands in a report. Those of one place follow the steps' order."""

    PAPER = auto()
    CHECKS = auto()
    RECORD = auto()


@dataclass(frozen=True)
class Part:
    """A kind of section. Steps that give the same id share one."""

    id: str  # projects and the command line hold it, so it never changes
    title: str  # short: it names a page in the window too
    blocks: Callable[[Results], Sequence[Block]]
    in_short_report: Callable[[Results], bool] = lambda results: True
    place: Place = Place.PAPER
    manual: str = ""  # the page that F1 shows
    detail: bool = False  # few papers quote it, so the window lists it late
    on_request: bool = False  # it appears only once it is ticked, even in the window and a workbook
    always: bool = False  # it cannot be left out of a report


@dataclass
class FirstPage:
    """The answer. Each step in turn adds to it."""

    title: str = ""  # of its table, which has a row for each group
    columns: list[tuple[Field, Callable[[Group], Value]]] = field(default_factory=list)
    table_notes: list[str] = field(default_factory=list)
    opening: list[str] = field(default_factory=list)  # the sentences of the first paragraph
    level_stated: bool = False  # one of them has said "95% CI"
    paragraphs: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    figure: Callable[[Results], Chart] | None = None


class Topic(IntEnum):
    """The outline of the methods paragraph."""

    PATIENTS = auto()
    CURVES = auto()
    FOLLOW_UP = auto()
    COMPARISON = auto()
    HAZARDS = auto()
    SUBDISTRIBUTION = auto()
    FURTHER = auto()


@dataclass(frozen=True)
class Sentence:
    topic: Topic
    text: str
    section: str = ""  # left out with this section, unless the section is one for the short report


def about(topic: Topic, texts: Iterable[str], section: str = "") -> list[Sentence]:
    return [Sentence(topic, text, section) for text in texts]


class Harm(IntEnum):
    """Cautions are listed in this order, and then in that of the steps."""

    WRONG = auto()  # the numbers are wrong, or answer another question
    MISLEADING = auto()  # the main answer is biased, or says less than it seems to
    FRAGILE = auto()
    THIN = auto()  # only some figures rest on few patients


@dataclass(frozen=True)
class Check:
    """One thing that a reviewer looks for."""

    code: str
    harm: Harm
    passed: str  # what the Review page says when it finds nothing
    find: Callable[[Results], list[Caution] | None]  # None where it does not apply to this analysis
    silences: tuple[str, ...] = ()  # while it is open, these would only describe its bias
    always: bool = False  # it concerns another step too, so it is made even where its own has not run

    def __call__(self, results: Results) -> list[Caution] | None:
        found = self.find(results)
        return found and [replace(caution, code=self.code) for caution in found]


def check(code: str, harm: Harm, passed: str, **more: Any) -> Callable[[Callable[..., Any]], Check]:
    return lambda find: Check(code, harm, passed, find, **more)


@dataclass(frozen=True, kw_only=True)
class Step:
    """All that is about one thing that a user asks for.

    `json` is called for every analysis, since the JSON's names never vary. The rest is called only where it has run.
    """

    finding: type[Finding]
    offer: Offer
    run: Callable[[Results, Progress], Finding]  # the results hold the findings of the steps before it
    json: Callable[[Results], Json]
    unasked: bool = True  # it runs wherever it can, and not only when its offer is asked for
    options: tuple[Offer, ...] = ()  # what can be asked for within it
    needs: tuple[type[Finding], ...] = ()
    slow: Callable[[Plan], bool] = lambda plan: False  # too slow for the window to run unasked
    finish: Callable[[Results, Progress], Finding] | None = None
    first_page: Callable[[Results, FirstPage], None] = lambda results, page: None
    parts: tuple[Part, ...] = ()
    methods: Callable[[Results], Iterable[Sentence]] = lambda results: ()
    facts: Callable[[Results], Iterable[tuple[str, str]]] = lambda results: ()  # for the table of settings
    script: Callable[[Results, Script], None] = lambda results, script: None
    checks: tuple[Check, ...] = ()
