"""Regression models in sentences: what they found, and how they were fitted."""

import math
from collections.abc import Iterator, Sequence

from engine.core.journal import interval_text, ratio_text
from engine.core.words import capitalised, counted, listed, number, p_value
from engine.results.phrases import first_ci, label_of, moment
from engine.results.regression import words
from engine.results.results import Results
from engine.results.step import FirstPage, Sentence, Topic, about
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm
from engine.steps.cox.adjusted import are_wanted, group_has_periods
from engine.steps.cox.cautions import constant_term
from engine.steps.cox.result import Cox

MOST_RATIOS = 4  # in a summary with no group


def _quoted_columns(results: Results, fit: CoxFit) -> list[str]:
    """The group and any exposure. Failing those, every term if they are few, or else the first."""
    names = [column.name for column in fit.columns]
    chief = [name for name in names if words.is_chief(results, name)]
    chief.sort(key=lambda name: name != results.cohort.group_column)
    return chief or (names if len(fit.terms) <= MOST_RATIOS else names[:1])


def _contrast(results: Results, term: CoxTerm, with_reference: bool) -> str:
    contrast, column = words.contrast_label(results, term), words.column_name(results, term.covariate)
    when = f" {words.period_label(results, term.period)}" if term.period else ""
    if not term.level:
        return f"{contrast} of {column}{when}"
    if term.covariate == results.cohort.group_column:
        against = f" against {label_of(results, term.reference)}" if with_reference else ""
        return f"for {label_of(results, term.level)}{against}{when}"
    return f"for {contrast}{when}" if words.is_chief(results, term.covariate) else f"for {column} {contrast}{when}"


def _ratios(results: Results, terms: Sequence[CoxTerm]) -> str:
    ratios = (
        f"{ratio_text(term.hazard_ratio, first_ci(results, at == 0))} {_contrast(results, term, at == 0)}"
        for at, term in enumerate(terms)
    )
    return listed(ratios, limit=100)


def _findings(results: Results, fit: CoxFit) -> Iterator[str]:
    fine_gray = results[Cox].subdistribution
    quoted = _quoted_columns(results, fit)
    others = [words.column_name(results, column.name) for column in fit.columns if column.name not in quoted]
    model_name = "multivariable Cox" if len(quoted) > 1 else "Cox"
    setting = f"adjusted for {listed(others, 8)}" if others else f"in {model_name} regression"
    setting += words.within(results, fit) + (f" ({counted(fit.n, 'patient')})" if fit.dropped else "")

    def straight(model: CoxFit) -> list[CoxTerm]:
        return [term for name in quoted for term in model.terms_of(name) if term.bend is None]

    for_event = f" for {results.wording.event}" if results.wording.event_name else ""
    if terms := straight(fit):
        yield capitalised(f"{setting}, the {words.ratio_noun(fit)}{for_event} was {_ratios(results, terms)}.")
    if terms and fine_gray:
        ratios = _ratios(results, straight(fine_gray))
        yield f"With the same terms, Fine and Gray's {words.ratio_noun(fine_gray)} was {ratios}."
    for column in fit.columns:
        if column.curve and column.name in quoted:
            yield capitalised(
                f"{'' if terms else f'{setting}, '}{words.column_name(results, column.name)} was fitted as a curve "
                f"({p_value(column.test.p)} for any effect, {p_value(column.nonlinear.p)} against a straight line)."
            )


def _adjusted_means(results: Results) -> Iterator[str]:
    cohort = results.cohort
    gaps = [
        f"{interval_text(curve.mean_difference, unit=cohort.unit)} for " + label_of(results, curve.group)
        for curve in results[Cox].adjusted
        if math.isfinite(curve.mean_difference.se)
    ]
    if gaps:
        horizon, control = moment(results, results.tau), label_of(results, results.control.name)
        yield f"Up to {horizon}, the adjusted restricted mean differed from that for {control} by {listed(gaps)}."


def first_page(results: Results, page: FirstPage) -> None:
    """One paragraph at most. A model of the group alone says nothing that the comparison of the groups has not."""
    fit = results[Cox].fit
    if fit.message:
        explained = fit.separated or results.review.raises(constant_term.code)
        page.paragraphs.append(f"The Cox model could not be fitted. {'' if explained else fit.message}".strip())
    elif not results.others or any(term.covariate != results.cohort.group_column or term.period for term in fit.terms):
        means = _adjusted_means(results) if results.plan.tau and group_has_periods(results) else ()
        page.paragraphs.append(" ".join([*_findings(results, fit), *means]))


def _term_methods(results: Results, fit: CoxFit) -> Iterator[str]:
    cohort = results.cohort
    names = listed((words.column_name(results, column.name) for column in fit.columns), 100)
    complete = f", in the {counted(fit.n, 'patient')} with complete data" if fit.dropped else ""
    if len(fit.columns) > 1:
        yield f"The terms were {names}, each fitted alone and then all together{complete}."
    elif fit.columns[0].name != cohort.group_column:
        yield f"The term was {names}{complete}."
    for column in fit.columns:
        label, terms = words.column_name(results, column.name), fit.terms_of(column.name)
        if column.curve:
            knots = listed(map(number, column.curve.knots.tolist()))
            yield f"The effect of {label} was a restricted cubic spline with knots at {knots}."
        if periods := list(dict.fromkeys(words.period_label(results, term.period) for term in terms if term.period)):
            yield f"The ratio for {label} was estimated separately {listed(periods)}."
    yield from words.joint_test_sentence(fit)
    if fit.proportional.df:
        yield "Proportional hazards were assessed by Grambsch and Therneau's score test."


def methods(results: Results) -> Iterator[Sentence]:
    found = results[Cox]
    first_fitted = next((fit for fit in (found.fit, *found.main.univariable) if fit.terms), None)
    yield from words.fitting_sentences(results, first_fitted)
    if found.fit.terms:
        yield from about(Topic.HAZARDS, _term_methods(results, found.fit))
    yield from words.fitting_sentences(results, found.subdistribution)
    if found.adjusted and are_wanted(results):
        yield Sentence(
            Topic.FURTHER,
            "Adjusted curves were the average of the model's predictions with every patient in each group in turn, "
            "with limits by the delta method.",
        )
