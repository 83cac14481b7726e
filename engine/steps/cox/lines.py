"""The lines of a regression table, which its forest plot shares."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.estimate import Estimate
from engine.core.words import number
from engine.fitting.likelihood import from_log_scale
from engine.results.regression.words import column_label, level_label, period_label, split_unit, step_label
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit, LevelCount
from engine.statistics.regression.model import Period

AT_REFERENCE = Estimate(1.0)


@dataclass(frozen=True)
class RatioCell:
    """What one model puts on a line. None leaves its cell blank."""

    ratio: Estimate | None = None
    p: float | None = None


@dataclass(frozen=True)
class Line:
    label: str
    cells: tuple[RatioCell, ...]  # one for each model
    count: LevelCount | None = None
    indented: bool = False


def _p(fit: CoxFit, name: str) -> float | None:
    """One for each covariate. That of a single coefficient is the one that agrees with its interval."""
    terms, column = fit.terms_of(name), fit.column(name)
    if not (terms and column):
        return None
    return terms[0].p if len(terms) == 1 else column.test.p


def _ratio(fit: CoxFit, name: str, level: str = "", period: Period | None = None) -> Estimate:
    terms = fit.terms_of(name)
    if level and terms and terms[0].reference == level:
        return AT_REFERENCE
    return next((term.hazard_ratio for term in terms if (term.level, term.period) == (level, period)), Estimate())


def _ratios(fits: Sequence[CoxFit], name: str, level: str, period: Period | None = None) -> tuple[RatioCell, ...]:
    return tuple(RatioCell(_ratio(fit, name, level, period)) for fit in fits)


def _on_curve(fit: CoxFit, name: str, value: float, reference: float) -> Estimate:
    if not (fit.model and name in fit.model.design.shapes):
        return Estimate()
    if value == reference:
        return AT_REFERENCE
    return from_log_scale(fit.model.on_curve(name, np.array([value]), reference, fit.conventions.level)[0])


def _covariate_lines(results: Results, covariate: Covariate, fits: Sequence[CoxFit]) -> list[Line]:
    """The last of `fits` is the one whose patients are counted."""
    name, counted = covariate.name, fits[-1]
    estimated = next((fit for fit in reversed(fits) if fit.terms), counted)
    terms, column, own = estimated.terms_of(name), estimated.column(name), counted.column(name)
    label, everyone = column_label(results, name), LevelCount("", counted.n, counted.rows, counted.events)
    periods = list(dict.fromkeys(term.period for term in terms if term.period))
    tests = tuple(RatioCell(p=_p(fit, name)) for fit in fits)

    if column and column.curve:
        median, lines = column.curve.median, [Line(f"{label} (curved)", tests, everyone)]
        for value in np.union1d(column.curve.knots, median).tolist():
            cells = tuple(RatioCell(_on_curve(fit, name, value, median)) for fit in fits)
            lines.append(Line(f"at {number(value)}", cells, indented=True))
        return lines
    if not covariate.levels:
        per = covariate.term.per if covariate.term else 1
        label = f"{split_unit(results, name)[0]}, {step_label(results, name, per)}"
        if not periods:
            return [Line(label, tuple(RatioCell(_ratio(fit, name), _p(fit, name)) for fit in fits), everyone)]
        return [Line(label, tests, everyone)] + [
            Line(period_label(results, period), _ratios(fits, name, "", period), indented=True) for period in periods
        ]
    lines = [Line(label, tests)]
    reference = terms[0].reference if terms else ""
    for count in sorted(own.levels if own else (), key=lambda count: count.level != reference):
        lines += _level_lines(results, name, count, periods, fits)
    return lines


def _level_lines(
    results: Results, name: str, count: LevelCount, periods: list[Period], fits: Sequence[CoxFit]
) -> list[Line]:
    label = level_label(results, name, count.level)
    whole = _ratios(fits, name, count.level)
    if not periods or RatioCell(AT_REFERENCE) in whole:
        return [Line(label, whole, count, indented=True)]
    return [Line(label, (RatioCell(),) * len(fits), count, indented=True)] + [
        Line(f"{label}, {period_label(results, period)}", _ratios(fits, name, count.level, period), indented=True)
        for period in periods
    ]


def table_lines(results: Results, *models: Sequence[CoxFit]) -> list[Line]:
    """Each of `models` is a column of ratios, given as the fit to read each covariate from."""
    return [
        line
        for covariate, *fits in zip(results.cohort.covariates, *models, strict=True)
        for line in _covariate_lines(results, covariate, fits)
    ]
