"""The calls for the regression tables."""

import math
from collections.abc import Iterator, Sequence

from engine.cohort.cohort import Covariate
from engine.report.r_script.curves import outcome, strata
from engine.report.r_script.frame import Frame
from engine.report.r_script.syntax import comment, number, numbers, string
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm


def _in_period(name: str, term: CoxTerm) -> str:
    assert term.period is not None
    value = f"({name} == {string(term.level)})" if term.level else f"{name} / {number(term.per)}"
    limits = [f"time > {number(term.period.start)}"] * bool(term.period.start)
    limits += [f"time <= {number(term.period.end)}"] * math.isfinite(term.period.end)
    return f"I({value} * ({' & '.join(limits)}))"


def _term(frame: Frame, covariate: Covariate, fit: CoxFit) -> str:
    """As the model was really fitted: with the knots, periods and reference that it used."""
    name, terms, column = frame.name(covariate), fit.terms_of(covariate.name), fit.column(covariate.name)
    if column and column.curve:
        first, *inner, last = column.curve.shape.knots.tolist()
        return f"splines::ns({name}, knots = {numbers(inner)}, Boundary.knots = {numbers((first, last))})"
    if terms[0].period:
        return " + ".join(_in_period(name, term) for term in terms)
    if covariate.levels:
        return name if terms[0].reference == covariate.levels[0] else f"relevel({name}, {string(terms[0].reference)})"
    return name if terms[0].per == 1 else f"I({name} / {number(terms[0].per)})"


def _terms(frame: Frame, covariates: Sequence[Covariate], fit: CoxFit) -> str:
    return " + ".join(_term(frame, covariate, fit) for covariate in covariates)


def _coxph(frame: Frame, right: str, fit: CoxFit, data: str = "d") -> str:
    left, cuts = outcome(frame), sorted({term.period.start for term in fit.terms if term.period and term.period.start})
    if cuts:
        start = "" if frame.has_entry else ', start = "entry", zero = -1'
        data, left = f"survSplit({left} ~ ., {data}, cut = {numbers(cuts)}{start})", "Surv(entry, time, event)"
    cluster = ", cluster = id" * frame.cohort.sample.clustered
    return f'coxph({left} ~ {right}{strata(frame)}, {data}, ties = "{fit.conventions.ties}"{cluster})'


def _shown(results: Results, model: str) -> str:
    return f"print(summary({model}, conf.int = {number(results.plan.level)}))"


def group_ratios(results: Results, frame: Frame) -> Iterator[str]:
    fit = results.regressions.group_ratios
    if fit and fit.terms and not (fit.message or fit.conventions.penalised):
        yield from comment("The groups' hazard ratios")
        yield f"groups <- {_coxph(frame, _term(frame, results.cohort.group_covariate, fit), fit)}"
        yield _shown(results, "groups")


def cox(results: Results, frame: Frame) -> Iterator[str]:
    fit, covariates = results.regressions.cox, results.cohort.covariates
    if not (fit and fit.terms) or fit.conventions.penalised:
        return
    yield from comment("Cox regression, and the test of proportional hazards")
    yield f"cox <- {_coxph(frame, _terms(frame, covariates, fit), fit)}"
    yield _shown(results, "cox")
    if fit.proportional.df and not (fit.conventions.robust or any(term.period for term in fit.terms)):
        yield "print(cox.zph(cox))"
    alone = [pair for pair in zip(covariates, results.regressions.univariable, strict=True) if pair[1].terms]
    if len(covariates) > 1 and alone:
        yield "univariable <- list("
        yield ",\n".join(f"  {_coxph(frame, _term(frame, covariate, own), own)}" for covariate, own in alone)
        yield ")"
        yield f"for (m in univariable) print(summary(m, conf.int = {number(results.plan.level)})$conf.int)"


def crr_can_fit(results: Results) -> bool:
    return not (results.cohort.strata or results.cohort.sample.clustered)


def fine_gray(results: Results, frame: Frame) -> Iterator[str]:
    cohort, found = results.cohort, results.regressions
    models = (
        ("groups_fine_gray", found.group_subdistribution, [cohort.group_covariate]),
        ("fine_gray", found.fine_gray, cohort.covariates),
    )
    for name, fit, covariates in models if crr_can_fit(results) else ():
        if fit and fit.terms and not fit.message:
            yield from comment("Fine and Gray's model")
            complete = ", ".join(f"d${frame.name(covariate)}" for covariate in covariates)
            yield f"m <- droplevels(d[complete.cases({complete}), ])"
            yield f"{name} <- cmprsk::crr(m$time, m$status, model.matrix(~ {_terms(frame, covariates, fit)}, m)[, -1])"
            yield _shown(results, name)


def adjusted_is_simple(results: Results) -> bool:
    fit, cohort = results.regressions.cox, results.cohort
    return not (cohort.strata or fit is None or fit.conventions.penalised or any(term.period for term in fit.terms))


def adjusted(results: Results, frame: Frame) -> Iterator[str]:
    if not results.regressions.adjusted or not adjusted_is_simple(results):
        return
    cohort = results.cohort
    group = frame.name(next(each for each in cohort.covariates if each.name == cohort.group_column))
    complete = ", ".join(f"d${frame.name(covariate)}" for covariate in cohort.covariates)
    times = numbers(sorted(results.times))
    yield from comment("Adjusted survival: every patient is given each group in turn, and the curves are averaged")
    yield f"adjusted <- sapply(levels(d${group}), function(level) {{"
    yield f"  m <- d[complete.cases({complete}), ]"
    yield f"  m${group}[] <- level"
    yield f"  rowMeans(rbind(summary(survfit(cox, m, se.fit = FALSE), times = {times}, extend = TRUE)$surv))"
    yield "})"
    yield "print(adjusted)"


def subgroups(results: Results, frame: Frame) -> Iterator[str]:
    fit = results.regressions.group_ratios
    if not (results.regressions.subgroups and fit and fit.terms) or fit.conventions.penalised:
        return
    group = _term(frame, results.cohort.group_covariate, fit)
    yield from comment("Subgroups, each with its test of interaction over all the groups")
    for name in map(frame.name, results.cohort.subgroups):
        yield f"print(by(d, d${name}, function(m) try(summary({_coxph(frame, group, fit, 'm')})$conf.int)))"
        both = _coxph(frame, f"{group} * {name}", fit)
        yield (
            f"print({both})"
            if fit.conventions.robust
            else f"print(anova({_coxph(frame, f'{group} + {name}', fit)}, {both}))"
        )
