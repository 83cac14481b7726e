"""What a statistician would check in a regression: proportional hazards, and the coefficients behind the ratios."""

from engine.core.words import capitalised
from engine.report.content import Block, Field, Figure, Grid, Media, grid
from engine.results.fields import TEST_FIELDS, P
from engine.results.regression import words
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.model import CoxTerm
from engine.steps.cox.charts import log_log_chart, schoenfeld_chart
from engine.steps.cox.result import Cox

SHEET = "Regression checks"
MOST_PLOTTED = 3
_TERM_FIELDS = (Field("Term"), Field("Contrast"), Field("Period"))


def _tests(results: Results, cox: CoxFit) -> list[Grid]:
    tests = [(words.column_label(results, column.name), column.proportional) for column in cox.columns]
    if len(tests) > 1:
        tests.append(("All terms together", cox.proportional))
    fields = (Field("Term"), *TEST_FIELDS)
    note = (
        "A small p suggests that the hazard ratio changes over time. A term is looked at more closely if its p is "
        "small allowing for the number of terms, and its ratio changes by over 30% between early and late follow-up."
    )
    if any(term.period for term in cox.terms):
        note += " A term with periods is tested for change within them."
    if results[Cox].subdistribution:
        note += " This tests the cause-specific model; Fine and Gray's is not tested."
    rows = [(name, test.statistic, test.df, test.p) for name, test in tests]
    return grid(results.wording.titled("test of proportional hazards"), SHEET, fields, rows, note)


def _term_cells(results: Results, term: CoxTerm) -> tuple[str, str, str]:
    period = words.period_label(results, term.period) if term.period else ""
    return words.column_label(results, term.covariate), words.contrast_label(results, term), period


def _by_period(results: Results) -> list[Grid]:
    ratio = words.with_interval(results, capitalised(words.ratio_noun(results[Cox].fit)))
    rows = [
        (*_term_cells(results, term), term.hazard_ratio)
        for departure in results[Cox].departures
        for term in sorted(departure.by_period, key=lambda term: term.level)
        if term.period
    ]
    note = "From the same model, with one term at a time cut where about half of the events have occurred."
    title = results.wording.titled("ratios by period, for the terms that are not proportional")
    return grid(title, SHEET, (*_TERM_FIELDS, Field(ratio, "ratio")), rows, note)


def _coefficients(results: Results, name: str, fit: CoxFit) -> list[Grid]:
    fields = (*_TERM_FIELDS, Field("Coefficient", "number"), Field("Standard error", "number"), P)
    rows = [(*_term_cells(results, term), term.coefficient.value, term.coefficient.se, term.p) for term in fit.terms]
    note = words.likelihood_note(fit)
    if fit.concordance >= 0:
        note = f"Concordance {fit.concordance:.3f} (0.5 is chance, 1 is perfect). {note}"
    return grid(results.wording.titled(f"coefficients of {name}"), SHEET, fields, rows, note, Media.NOT_PRINT)


def blocks(results: Results) -> list[Block]:
    found = results[Cox]
    if not found.fit.terms:
        return []
    shown: list[Block] = [*_tests(results, found.fit), *_by_period(results)]
    for rank, departure in enumerate(found.departures):
        media = Media.SCREEN | Media.PRINT if rank < MOST_PLOTTED else Media.SCREEN
        shown += (Figure(chart(results, departure), media) for chart in (schoenfeld_chart, log_log_chart))
    return [*shown, *(table for model in found.models for table in _coefficients(results, model.name, model.fit))]
