"""What a regression's columns, levels, periods and ratios are called, and how it was fitted."""

import math
from collections.abc import Iterator

from engine.core.words import capitalised, counted, inline, number, p_value
from engine.report.json_values import Json, limits
from engine.results.phrases import ci, column_noun, moment, name_and_unit, stratified
from engine.results.results import Results
from engine.results.step import Sentence, Topic, about
from engine.statistics.regression.fit import CoxFit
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


def ratio_noun(fit: CoxFit) -> str:
    done = fit.conventions
    kind = "subdistribution " if done.subdistribution else "cause-specific " if done.cause_specific else ""
    return f"{kind}hazard ratio"


def within(results: Results, fit: CoxFit, lead: str = ", ") -> str:
    """Such as ", stratified by sex"."""
    return stratified(results, fit.conventions.strata, lead)


def with_interval(results: Results, heading: str) -> str:
    return f"{heading} ({ci(results)})"


def is_chief(results: Results, column: str) -> bool:
    """The group or the exposure: what the analysis is about."""
    return column in (results.cohort.group_column, results.cohort.roles.exposure)


def fitting_sentences(results: Results, fit: CoxFit | None) -> list[Sentence]:
    """How a model was fitted, for the methods paragraph."""
    if not (fit and fit.terms):
        return []
    done, ties = fit.conventions, f"{fit.conventions.ties.title()}'s method for ties"
    start = f"{capitalised(ratio_noun(fit))}s were estimated by"
    if done.subdistribution:
        text = f"{start} Fine and Gray's model{within(results, fit)}, with {ties} and a sandwich variance."
        return [Sentence(Topic.SUBDISTRIBUTION, text)]
    censored = " and competing events censored" if done.cause_specific else ""
    texts = [f"{start} Cox regression{within(results, fit)}, with {ties}{censored}."]
    if done.late_entry and not results.cohort.exposure:  # an exposure has its own sentence
        texts.append("Patients were in its risk sets only while under observation.")
    if done.penalised:
        texts.append(
            "Firth's penalty was applied, with limits and p-values from the profile of the penalised likelihood."
        )
    if done.clustered:
        texts.append("Variances were sandwich estimates, clustered by patient.")
    return about(Topic.HAZARDS, texts)


def joint_test(fit: CoxFit) -> str:
    """The kind of test of several coefficients at once."""
    return "Wald" if fit.conventions.robust else "likelihood-ratio"


def limits_notes(fit: CoxFit, several_ratios: bool) -> Iterator[str]:
    """Where a table's limits and p-values come from."""
    if fit.conventions.penalised:
        yield "With Firth's penalty and Breslow's ties: limits and p are from the penalised likelihood."
        if any(column.curve for column in fit.columns):
            yield "The limits of a curve are Wald's."
    elif several_ratios:
        yield f"For a term with several ratios, p is a {joint_test(fit)} test of them all."
    if fit.conventions.clustered:
        yield "Limits and p allow for the rows of one patient being alike."


def joint_test_sentence(fit: CoxFit) -> Iterator[str]:
    if any(len(fit.terms_of(column.name)) > 1 for column in fit.columns) and not fit.conventions.penalised:
        article = "" if fit.conventions.robust else "the "
        yield f"A term with several coefficients was tested by {article}{joint_test(fit)} test."


def likelihood_note(fit: CoxFit) -> str:
    done, overall = fit.conventions, fit.overall
    if not overall.df:
        return ""
    return (
        f"Log {'penalised partial' if done.penalised else 'partial'} likelihood {fit.loglik:.2f}; "
        f"{'robust score' if done.clustered else joint_test(fit)} test {overall.statistic:.2f} on "
        f"{counted(overall.df, 'degree')} of freedom, {p_value(overall.p)}."
    )


def prediction_caveat(fit: CoxFit) -> str:
    return " It is only a rough guide for a model that needs Firth's penalty." if fit.conventions.penalised else ""


def conventions_json(fit: CoxFit) -> Json:
    return {"ties": fit.conventions.ties, "firth": fit.conventions.penalised, "robust": fit.conventions.robust}


def ratio_json(term: CoxTerm) -> Json:
    return {"group": term.level, **limits(term.hazard_ratio), "p": term.p}
