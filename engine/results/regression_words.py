"""What a regression's columns, levels, periods and ratios are called."""

import math

from engine.core.words import inline, number
from engine.results.phrases import ci, column_noun, moment, name_and_unit, strata_text
from engine.results.results import Results
from engine.statistics.regression.model import CoxTerm, Period

REFERENCE = "1 (reference)"


def column_label(results: Results, column: str) -> str:
    return inline(results.cohort.labels.column(column))


def column_name(results: Results, column: str) -> str:
    """Inside a sentence."""
    return column_noun(results.cohort.labels, column)


def level_label(results: Results, column: str, level: str) -> str:
    return inline(results.cohort.labels.level(column, level))


def period_label(results: Results, period: Period) -> str:
    if not period.start:
        return f"up to {moment(results, period.end)}"
    if math.isinf(period.end):
        return f"after {moment(results, period.start)}"
    start = number(period.start, 4) if results.cohort.unit else moment(results, period.start)
    return f"from {start} to {moment(results, period.end)}"


def split_unit(results: Results, column: str) -> tuple[str, str]:
    """A label such as "Age, years" holds its column's unit."""
    name, unit = name_and_unit(results.cohort.labels.of(column).label)
    return inline(name or column), inline(unit) or "units"


def step_label(results: Results, column: str, per: float) -> str:
    _, unit = split_unit(results, column)
    if per != 1:
        return f"per {number(per, 6)} {unit}"
    return f"per {unit.removesuffix('s') if unit.isalpha() and len(unit) > 3 else unit}"


def contrast_label(results: Results, term: CoxTerm) -> str:
    """Within its column: such as "poor against well", or "per 10 units"."""
    if term.bend is not None:
        return f"bend {term.bend}" if term.bend else "straight part"
    if not term.level:
        return step_label(results, term.covariate, term.per)
    return " against ".join(level_label(results, term.covariate, level) for level in (term.level, term.reference))


def strata_clause(results: Results) -> str:
    return f", stratified by {strata_text(results)}" if results.cohort.strata else ""


def ratio_noun(results: Results, subdistribution: bool = False) -> str:
    kind = "subdistribution " if subdistribution else "cause-specific " if results.cohort.competing_names else ""
    return f"{kind}hazard ratio"


def with_interval(results: Results, heading: str) -> str:
    return f"{heading} ({ci(results)})"


def is_chief(results: Results, column: str) -> bool:
    """The group or the exposure: what the analysis is about."""
    return column in (results.cohort.group_column, results.cohort.roles.exposure)
