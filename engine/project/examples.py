"""The bundled data sets, with their roles and credit."""

from dataclasses import dataclass, replace
from pathlib import Path

import resources
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis, Dismissal
from engine.project.figure import FigureSettings
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Bands, NewColumn
from engine.project.plan import Choice, Plan
from engine.project.project import Project
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Scope
from engine.reading.reader import read_table


@dataclass(frozen=True)
class Example:
    title: str
    summary: str
    credit: str
    analyses: tuple[Analysis, ...]
    labels: Labels = Labels()
    columns: tuple[NewColumn, ...] = ()


def _only(roles: Roles, plan: Plan = Plan()) -> tuple[Analysis, ...]:
    return (Analysis(roles=roles, plan=plan),)


def _complete(unit: str, plan: Plan = Plan()) -> tuple[Analysis, ...]:
    return _only(Roles(time="time", all_events=True, unit=unit), plan)


_PAPER_PRIOR = Choice("weibull-robust-bayes", {"shape": 2, "n0_low": 6, "n0_high": 8, "y0_low": 16, "y0_high": 20})

_KAPLAN_MEIER = (Choice("km"),)
_FROM_R = "as distributed with R's survival package"

_COLON_SURVIVAL = Analysis(
    name="Overall survival",
    event_name="death",
    roles=Roles(
        time="os_days",
        event="os_event",
        unit="days",
        id="id",
        group="arm",
        described=tuple(map(Described, ("age", "sex", "nodes group", "grade", "extent"))),
        terms=(
            Term("arm"),
            Term("age", per=10),
            Term("sex"),
            Term("nodes group"),
            Term("grade", categorical=True),
            Term("extent", categorical=True),
        ),
    ),
    scope=Scope(report_unit="years"),
    plan=Plan(_KAPLAN_MEIER, times=(1, 3, 5)),
    figure=FigureSettings(x_max=8, x_step=1),
    dismissed=(
        Dismissal(
            "non-proportional",
            "grade",
            "Differentiation is there only for adjustment, and stratifying by it moves no treatment's hazard ratio by "
            "more than 0.02.",
        ),
    ),
)
_COLON_ANALYSES = (
    _COLON_SURVIVAL,
    replace(
        _COLON_SURVIVAL,
        name="Relapse-free survival",
        event_name="relapse or death",
        roles=replace(_COLON_SURVIVAL.roles, time="rfs_days", event="rfs_event", described=()),
    ),
)
_COLON_LABELS = {
    "arm": ColumnLabels(
        "Treatment",
        {"Obs": "Observation", "Lev": "Levamisole", "Lev+5FU": "Levamisole + 5-FU"},
        order=("Obs", "Lev", "Lev+5FU"),
        control="Obs",
    ),
    "age": ColumnLabels("Age (years)"),
    "sex": ColumnLabels("Sex", {"female": "Female", "male": "Male"}),
    "nodes": ColumnLabels("Number of positive lymph nodes"),
    "nodes group": ColumnLabels("Positive lymph nodes", {"<5": "4 or fewer", "≥5": "More than 4"}),
    "grade": ColumnLabels("Differentiation", {"1": "Well", "2": "Moderate", "3": "Poor"}),
    "extent": ColumnLabels(
        "Local spread", {"1": "Submucosa", "2": "Muscle", "3": "Serosa", "4": "Adjacent structures"}, control="3"
    ),
}

_MGUS = Analysis(
    name="Progression",
    event_name="progression",
    roles=Roles(
        time="time",
        event="status",
        event_values=("progression",),
        competing_values=("died",),
        unit="months",
        group="sex",
        terms=(Term("sex"), Term("age", per=10)),
    ),
    scope=Scope(report_unit="years"),
    plan=Plan(_KAPLAN_MEIER, times=(5, 10, 20)),
    figure=FigureSettings(x_max=25, x_step=5),
)
_MGUS_LABELS = {
    "sex": ColumnLabels("Sex", {"F": "Women", "M": "Men"}),
    "age": ColumnLabels("Age (years)"),
    "status": ColumnLabels(levels={"died": "death without progression"}),
}

_TRANSPLANTS = Analysis(
    name="Overall survival",
    event_name="death",
    roles=Roles(time="time", event="status", unit="days", exposure="days_to_transplant", terms=(Term("age", per=10),)),
    plan=Plan(_KAPLAN_MEIER, times=(30, 90, 180)),
)
_TRANSPLANT_LABELS = {
    "days_to_transplant": ColumnLabels("Transplant", {"not exposed": "Waiting", "exposed": "Transplanted"}),
    "age": ColumnLabels("Age (years)"),
}

EXAMPLES = {
    "colon-trial": Example(
        "Colon cancer trial",
        "929 patients, three arms, two endpoints",
        f"Adjuvant therapy of colon cancer (Moertel et al. 1990), {_FROM_R}",
        _COLON_ANALYSES,
        Labels(_COLON_LABELS),
        (Bands("nodes group", "nodes", (5,)),),
    ),
    "mgus": Example(
        "Competing risks",
        "1,384 patients, progression or death",
        f"Monoclonal gammopathy of undetermined significance (Kyle et al. 2002), {_FROM_R}",
        (_MGUS,),
        Labels(_MGUS_LABELS),
    ),
    "transplants": Example(
        "Heart transplants",
        "102 patients, treated during follow-up",
        f"Stanford heart transplant programme (Crowley and Hu 1977), less one death on day 0, {_FROM_R}",
        (_TRANSPLANTS,),
        Labels(_TRANSPLANT_LABELS),
    ),
    "veteran": Example(
        "Lung cancer trial",
        "137 patients, two treatments, risk factors",
        f"Veterans' Administration lung cancer trial (Kalbfleisch and Prentice 1980), {_FROM_R}",
        _only(
            Roles(
                time="time",
                event="status",
                group="trt",
                terms=(Term("trt"), Term("celltype"), Term("karno")),
                unit="days",
            )
        ),
    ),
    "leukaemia": Example(
        "Leukaemia remission",
        "42 patients, 6-MP against placebo",
        "Freireich et al. (1963), as distributed with R's MASS package",
        _only(Roles(time="time", event="status", group="arm", unit="weeks")),
    ),
    "kidney": Example(
        "Kidney failure",
        "48 patients, rounded times",
        "Sedeeq (2023), appendix; the paper gives no unit",
        _complete(""),
    ),
    "heart-attack": Example(
        "Heart attack",
        "15 patients, with a range of priors",
        "Al-Doori and Mannaa: days from admission to death, Najaf, 2018",
        _complete("days", Plan((*Plan().choices, _PAPER_PRIOR), times=(1, 2, 3, 7, 10))),
    ),
    "thalassemia": Example(
        "Thalassemia",
        "60 patients, skewed times",
        "Noaman and Mahmoud (2025), table 8: years to death, Diyala",
        _complete("years"),
    ),
    "life-test": Example(
        "Life test", "14 units, hours to failure", "ReliaSoft, Life Data Analysis Reference", _complete("hours")
    ),
}


def example_path(name: str) -> Path:
    return resources.FOLDER / "examples" / f"{name}.csv"


def open_example(name: str) -> Project:
    if name not in EXAMPLES:
        raise InputError(f"There is no example {quoted(name)}. Choose {listed(EXAMPLES, last='or')}.")
    example, table = EXAMPLES[name], read_table(example_path(name))
    source = replace(table.source, notes=(f"Example data: {example.credit}.",))
    return Project(replace(table, source=source), example.analyses, example.labels, columns=example.columns)
