"""Regression models in sentences: what they found, and how they were fitted."""

import math
from collections.abc import Iterator, Sequence

from engine.core.journal import interval_text, ratio_text
from engine.core.sample import Feature
from engine.core.words import capitalised, counted, listed, number, p_value
from engine.report.sections.cox_adjusted import group_has_periods, wants_adjusted
from engine.results.phrases import ci, label_of, moment
from engine.results.regression_words import (
    column_name,
    contrast_label,
    is_chief,
    period_label,
    ratio_noun,
    strata_clause,
)
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm

MOST_RATIOS = 4  # in a summary with no group


def _quoted_columns(results: Results, fit: CoxFit) -> list[str]:
    """The group and any exposure. Failing those, every term if they are few, or else the first."""
    names = [column.name for column in fit.columns]
    chief = sorted(
        (name for name in names if is_chief(results, name)), key=lambda name: name != results.cohort.group_column
    )
    return chief or (names if len(fit.terms) <= MOST_RATIOS else names[:1])


def _contrast(results: Results, term: CoxTerm, with_reference: bool) -> str:
    contrast, column = contrast_label(results, term), column_name(results, term.covariate)
    when = f" {period_label(results, term.period)}" if term.period else ""
    if not term.level:
        return f"{contrast} of {column}{when}"
    if term.covariate == results.cohort.group_column:
        against = f" against {label_of(results, term.reference)}" if with_reference else ""
        return f"for {label_of(results, term.level)}{against}{when}"
    return f"for {contrast}{when}" if is_chief(results, term.covariate) else f"for {column} {contrast}{when}"


def _ratios(results: Results, terms: Sequence[CoxTerm]) -> str:
    lead = f"{ci(results)} "
    return listed(
        (
            f"{ratio_text(term.hazard_ratio, '' if at else lead)} {_contrast(results, term, at == 0)}"
            for at, term in enumerate(terms)
        ),
        limit=100,
    )


def _findings(results: Results, fit: CoxFit) -> Iterator[str]:
    fine_gray = results.regressions.fine_gray
    quoted = _quoted_columns(results, fit)
    others = [column_name(results, column.name) for column in fit.columns if column.name not in quoted]
    setting = (
        f"adjusted for {listed(others, 8)}" if others else f"in {'multivariable ' * (len(quoted) > 1)}Cox regression"
    )
    setting += strata_clause(results) + f" ({counted(fit.n, 'patient')})" * bool(fit.dropped)

    def straight(model: CoxFit) -> list[CoxTerm]:
        return [term for name in quoted for term in model.terms_of(name) if term.bend is None]

    for_event = f" for {results.wording.event}" if results.wording.event_name else ""
    if terms := straight(fit):
        yield capitalised(f"{setting}, the {ratio_noun(results)}{for_event} was {_ratios(results, terms)}.")
    if terms and fine_gray and fine_gray.terms:
        ratios = _ratios(results, straight(fine_gray))
        yield f"With the same terms, Fine and Gray's {ratio_noun(results, True)} was {ratios}."
    for column in fit.columns:
        if column.curve and column.name in quoted:
            yield capitalised(
                f"{'' if terms else f'{setting}, '}{column_name(results, column.name)} was fitted as a curve "
                f"({p_value(column.test.p)} for any effect, {p_value(column.nonlinear.p)} against a straight line)."
            )


def _adjusted_means(results: Results) -> Iterator[str]:
    cohort = results.cohort
    gaps = [
        f"{interval_text(curve.mean_difference, unit=cohort.unit)} for " + label_of(results, curve.group)
        for curve in results.regressions.adjusted
        if math.isfinite(curve.mean_difference.se)
    ]
    if gaps:
        yield (
            f"Up to {moment(results, results.tau)}, the adjusted restricted mean differed from that for "
            f"{label_of(results, results.control.name)} by {listed(gaps)}."
        )


def summary_sentences(results: Results) -> list[str]:
    """One paragraph at most. A model of the group alone says nothing that the comparison of the groups has not."""
    cox, cohort = results.regressions.cox, results.cohort
    if cox is None:
        return []
    if cox.message:
        explained = cox.separated or any(caution.code == "constant-term" for caution in results.review.cautions)
        return [f"The Cox model could not be fitted. {'' if explained else cox.message}".strip()]
    if len(results.groups) > 1 and all(term.covariate == cohort.group_column and not term.period for term in cox.terms):
        return []
    means = _adjusted_means(results) if results.plan.tau and group_has_periods(results) else ()
    return [" ".join([*_findings(results, cox), *means])]


def _cox_methods(results: Results, fit: CoxFit) -> Iterator[str]:
    cohort = results.cohort
    yield (
        f"{capitalised(ratio_noun(results))}s were estimated by Cox regression{strata_clause(results)}, with "
        f"{'Efron' if fit.conventions.ties == 'efron' else 'Breslow'}'s method for ties"
        f"{' and competing events censored' * bool(cohort.competing_names)}."
    )
    if Feature.LATE_ENTRY in cohort.sample.features and not cohort.exposure:  # an exposure has its own sentence
        yield "Patients were in its risk sets only while under observation."
    if fit.conventions.penalised:
        yield "Firth's penalty was applied, with limits and p-values from the profile of the penalised likelihood."
    if cohort.sample.clustered:
        yield "Variances were sandwich estimates, clustered by patient."


def _term_methods(results: Results, fit: CoxFit) -> Iterator[str]:
    cohort = results.cohort
    names = listed((column_name(results, column.name) for column in fit.columns), 100)
    complete = f", in the {counted(fit.n, 'patient')} with complete data" if fit.dropped else ""
    if len(fit.columns) > 1:
        yield f"The terms were {names}, each fitted alone and then all together{complete}."
    elif fit.columns[0].name != cohort.group_column:
        yield f"The term was {names}{complete}."
    for column in fit.columns:
        label, terms = column_name(results, column.name), fit.terms_of(column.name)
        if column.curve:
            knots = listed(map(number, column.curve.shape.knots.tolist()))
            yield f"The effect of {label} was a restricted cubic spline with knots at {knots}."
        if periods := list(dict.fromkeys(period_label(results, term.period) for term in terms if term.period)):
            yield f"The ratio for {label} was estimated separately {listed(periods)}."
    if any(len(fit.terms_of(column.name)) > 1 for column in fit.columns) and not fit.conventions.penalised:
        test = "Wald" if fit.conventions.robust else "the likelihood-ratio"
        yield f"A term with several coefficients was tested by {test} test."
    if fit.proportional.df:
        yield "Proportional hazards were assessed by Grambsch and Therneau's score test."


def methods_sentences(results: Results) -> list[str]:
    found = results.regressions
    sentences: list[str] = []
    if fit := next((each for each in (found.cox, found.group_ratios, *found.univariable) if each and each.terms), None):
        sentences += _cox_methods(results, fit)
    if found.cox and found.cox.terms:
        sentences += _term_methods(results, found.cox)
    if any(each and each.terms for each in (found.fine_gray, found.group_subdistribution)):
        sentences.append(
            f"Subdistribution hazard ratios were estimated by Fine and Gray's model{strata_clause(results)}, "
            "with Breslow's method for ties and a sandwich variance."
        )
    if found.adjusted and wants_adjusted(results):
        sentences.append(
            "Adjusted curves were the average of the model's predictions with every patient in each group in turn, "
            "with limits by the delta method."
        )
    if found.subgroups:
        test = "Wald" if results.cohort.sample.clustered else "likelihood-ratio"
        sentences.append(
            f"The groups were compared within subgroups of "
            f"{listed((column_name(results, each.column) for each in found.subgroups), 100)}, with {test} "
            "tests for interaction that were not adjusted for multiplicity."
        )
    return sentences
