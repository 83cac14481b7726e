"""What a statistician would check in a regression: proportional hazards, and the coefficients behind the ratios."""

from engine.core.words import capitalised, counted, p_value
from engine.report.content import Block, Field, Figure, Grid, Media, grid
from engine.report.figures.cox_charts import log_log_chart, schoenfeld_chart
from engine.report.sections.fields import TEST_FIELDS
from engine.results.regression_words import (
    column_label,
    contrast_label,
    period_label,
    ratio_noun,
    with_interval,
)
from engine.results.regressions import COX, FINE_GRAY
from engine.results.results import Results
from engine.review.regression import non_proportional
from engine.statistics.regression.departures import Departure
from engine.statistics.regression.fit import CoxFit

SHEET = "Regression checks"
MOST_PLOTTED = 3


def _tests(results: Results, cox: CoxFit) -> list[Grid]:
    tests = [(column_label(results, column.name), column.proportional) for column in cox.columns]
    tests += [("All terms together", cox.proportional)] * (len(tests) > 1)
    fields = (Field("Term"), *TEST_FIELDS)
    note = (
        "A small p suggests that the hazard ratio changes over time. A term is looked at more closely if its p is "
        "small allowing for the number of terms, and its ratio changes by over 30% between early and late follow-up."
    )
    if any(term.period for term in cox.terms):
        note += " A term with periods is tested for change within them."
    if results.regressions.fine_gray and results.regressions.fine_gray.terms:
        note += " This tests the cause-specific model; Fine and Gray's is not tested."
    rows = [(name, test.statistic, test.df, test.p) for name, test in tests]
    return grid(results.wording.titled("test of proportional hazards"), SHEET, fields, rows, note)


def _by_period(results: Results) -> list[Grid]:
    fields = (
        Field("Term"),
        Field("Contrast"),
        Field("Period"),
        Field(with_interval(results, capitalised(ratio_noun(results))), "ratio"),
    )
    rows = [
        (
            column_label(results, term.covariate),
            contrast_label(results, term),
            period_label(results, term.period),
            term.hazard_ratio,
        )
        for departure in results.regressions.departures
        for term in sorted(departure.by_period, key=lambda term: term.level)
        if term.period
    ]
    note = "From the same model, with one term at a time cut where about half of the events have occurred."
    return grid(
        results.wording.titled("ratios by period, for the terms that are not proportional"), SHEET, fields, rows, note
    )


def _plots(results: Results, departure: Departure, media: Media) -> list[Figure]:
    return [Figure(chart(results, departure), media) for chart in (schoenfeld_chart, log_log_chart)]


def _coefficients(results: Results, name: str, fit: CoxFit) -> list[Grid]:
    fields = (
        Field("Term"),
        Field("Contrast"),
        Field("Period"),
        Field("Coefficient", "number"),
        Field("Standard error", "number"),
        Field("p", "p"),
    )
    rows = [
        (
            column_label(results, term.covariate),
            contrast_label(results, term),
            period_label(results, term.period) if term.period else "",
            term.coefficient.value,
            term.coefficient.se,
            term.p,
        )
        for term in fit.terms
    ]
    test = (
        "robust score test"
        if results.cohort.sample.clustered
        else "Wald test"
        if fit.conventions.robust
        else "likelihood-ratio test"
    )
    note = (
        f"Log {'penalised ' * fit.conventions.penalised}partial likelihood {fit.loglik:.2f}; "
        f"{test} {fit.overall.statistic:.2f} on "
        f"{counted(fit.overall.df, 'degree')} of freedom, {p_value(fit.overall.p)}."
        if fit.overall.df
        else ""
    )
    if fit.concordance >= 0:
        note = f"Concordance {fit.concordance:.3f} (0.5 is chance, 1 is perfect). {note}"
    return grid(results.wording.titled(f"coefficients of {name}"), SHEET, fields, rows, note, Media.ALL & ~Media.PRINT)


def has_open_departure(results: Results) -> bool:
    return any(caution.code == non_proportional.CODE for caution in results.review.cautions)


def check_blocks(results: Results) -> list[Block]:
    found = results.regressions
    if not (found.cox and found.cox.terms):
        return []
    blocks: list[Block] = [*_tests(results, found.cox), *_by_period(results)]
    for rank, departure in enumerate(found.departures):
        blocks += _plots(results, departure, Media.SCREEN | Media.PRINT if rank < MOST_PLOTTED else Media.SCREEN)
    blocks += _coefficients(results, COX, found.cox)
    return blocks + (_coefficients(results, FINE_GRAY, found.fine_gray) if found.fine_gray else [])
