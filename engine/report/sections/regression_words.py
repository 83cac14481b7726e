"""What a regression's columns, levels, periods and ratios are called."""

import math

from engine.cohort.cohort import Cohort
from engine.core.words import inline, level_percent, listed, number
from engine.regression.fit import CoxTerm, Period
from engine.results.results import Results

REFERENCE = "1 (reference)"


def column_label(cohort: Cohort, column: str) -> str:
    return inline(cohort.labels.column(column))


def level_label(cohort: Cohort, column: str, level: str) -> str:
    return inline(cohort.labels.level(column, level))


def time_label(cohort: Cohort, time: float) -> str:
    text = number(time, 4)
    return f"{text} {cohort.unit.removesuffix('s') if time == 1 else cohort.unit}" if cohort.unit else f"time {text}"


def period_label(cohort: Cohort, period: Period) -> str:
    if not period.start:
        return f"up to {time_label(cohort, period.end)}"
    if math.isinf(period.end):
        return f"after {time_label(cohort, period.start)}"
    start = number(period.start, 4) if cohort.unit else time_label(cohort, period.start)
    return f"from {start} to {time_label(cohort, period.end)}"


def step_label(per: float) -> str:
    return "per unit" if per == 1 else f"per {number(per, 6)} units"


def contrast_label(cohort: Cohort, term: CoxTerm) -> str:
    """Within its column: such as "poor against well", or "per 10 units"."""
    if term.bend is not None:
        return f"bend {term.bend}" if term.bend else "straight part"
    if not term.level:
        return step_label(term.per)
    return " against ".join(level_label(cohort, term.covariate, level) for level in (term.level, term.reference))


def strata_clause(cohort: Cohort) -> str:
    return f", stratified by {listed(column_label(cohort, each.name) for each in cohort.strata)}" * bool(cohort.strata)


def ratio_noun(cohort: Cohort, subdistribution: bool = False) -> str:
    kind = "subdistribution " if subdistribution else "cause-specific " if cohort.competing_names else ""
    return f"{kind}hazard ratio"


def with_interval(results: Results, heading: str) -> str:
    return f"{heading} ({level_percent(results.plan.level)} CI)"
