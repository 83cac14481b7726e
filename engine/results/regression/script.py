"""A regression in R, as it was really fitted: with the knots, periods, reference and conventions that it used."""

import math
from collections.abc import Sequence

from engine.cohort.cohort import Covariate
from engine.report.r_script import Script
from engine.report.r_syntax import number, numbers, string
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm


def _in_period(name: str, term: CoxTerm) -> str:
    assert term.period is not None
    value = f"({name} == {string(term.level)})" if term.level else f"{name} / {number(term.per)}"
    limits = [f"time > {number(term.period.start)}"] if term.period.start else []
    if math.isfinite(term.period.end):
        limits.append(f"time <= {number(term.period.end)}")
    return f"I({value} * ({' & '.join(limits)}))"


def _term(script: Script, covariate: Covariate, fit: CoxFit) -> str:
    name, terms, column = script.name(covariate), fit.terms_of(covariate.name), fit.column(covariate.name)
    if column and column.curve:
        first, *inner, last = column.curve.knots.tolist()
        return f"splines::ns({name}, knots = {numbers(inner)}, Boundary.knots = {numbers((first, last))})"
    if terms[0].period:
        return " + ".join(_in_period(name, term) for term in terms)
    if covariate.levels:
        return name if terms[0].reference == covariate.levels[0] else f"relevel({name}, {string(terms[0].reference)})"
    return name if terms[0].per == 1 else f"I({name} / {number(terms[0].per)})"


def formula(script: Script, covariates: Sequence[Covariate], fit: CoxFit) -> str:
    return " + ".join(_term(script, covariate, fit) for covariate in covariates)


def coxph(script: Script, right: str, fit: CoxFit, data: str = "d") -> str:
    left, cuts = script.outcome, fit.model.design.cuts.tolist() if fit.model else []
    if cuts:
        start = "" if script.has_entry else ', start = "entry", zero = -1'
        data, left = f"survSplit({left} ~ ., {data}, cut = {numbers(cuts)}{start})", "Surv(entry, time, event)"
    cluster = ", cluster = id" if fit.conventions.clustered else ""
    return f'coxph({left} ~ {right}{script.strata_term}, {data}, ties = "{fit.conventions.ties}"{cluster})'


def can_repeat(script: Script, fit: CoxFit) -> bool:
    """Where R's packages cannot fit it, the script says why."""
    done = fit.conventions
    if done.penalised:
        script.omit("the models with Firth's penalty, which survival lacks and the coxphf package has")
    elif done.subdistribution and (done.strata or done.clustered):
        script.omit("Fine and Gray's model, since crr has neither strata nor clusters")
    else:
        return bool(fit.terms)
    return False


def fitted(script: Script, name: str, covariates: Sequence[Covariate], fit: CoxFit) -> list[str]:
    """The lines that fit a model under this name, and print it."""
    right = formula(script, covariates, fit)
    shown = f"print(summary({name}, conf.int = {number(fit.conventions.level)}))"
    if not fit.conventions.subdistribution:
        return [f"{name} <- {coxph(script, right, fit)}", shown]
    return [
        f"m <- droplevels({script.complete_cases(covariates)})",
        f"{name} <- cmprsk::crr(m$time, m$status, model.matrix(~ {right}, m)[, -1])",
        shown,
    ]
