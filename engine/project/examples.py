"""The bundled data sets, with their roles and credit."""

from dataclasses import dataclass, replace
from pathlib import Path

import resources
from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.plan import Choice, Plan
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.reading.reader import read_table


@dataclass(frozen=True)
class Example:
    title: str
    summary: str
    credit: str
    roles: Roles
    plan: Plan = Plan()


def _complete(unit: str) -> Roles:
    return Roles(time="time", all_events=True, unit=unit)


_PAPER_PRIOR = Choice("weibull-robust-bayes", {"shape": 2, "n0_low": 6, "n0_high": 8, "y0_low": 16, "y0_high": 20})

EXAMPLES = {
    "veteran": Example(
        "Lung cancer trial",
        "137 patients, two treatments, risk factors",
        "Veterans' Administration lung cancer trial (Kalbfleisch and Prentice 1980), as distributed with R's survival "
        "package",
        Roles(
            time="time", event="status", group="trt", terms=(Term("trt"), Term("celltype"), Term("karno")), unit="days"
        ),
    ),
    "leukaemia": Example(
        "Leukaemia remission",
        "42 patients, 6-MP against placebo",
        "Freireich et al. (1963), as distributed with R's MASS package",
        Roles(time="time", event="status", group="arm", unit="weeks"),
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
        _complete("days"),
        Plan((*Plan().choices, _PAPER_PRIOR), times=(1, 2, 3, 7, 10)),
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
    return Project(replace(table, source=source), (Analysis(roles=example.roles, plan=example.plan),))
