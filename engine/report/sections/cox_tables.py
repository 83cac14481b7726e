"""The table of a Cox or Fine-Gray model, and the list of the regression sections."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.core.journal import ratio_text
from engine.core.words import capitalised, counted, listed
from engine.report.content import Block, Field, Figure, Grid, Text, Value, grid
from engine.report.figures.cox_charts import curve_chart
from engine.report.figures.forest import ForestRow, forest_chart
from engine.report.part import Part
from engine.report.sections.cox_adjusted import adjusted_blocks, wants_adjusted
from engine.report.sections.cox_checks import check_blocks, has_open_departure
from engine.report.sections.cox_lines import AT_REFERENCE, Finding, Line, table_lines
from engine.report.sections.cox_subgroups import subgroup_blocks
from engine.results.regression_words import REFERENCE, column_name, ratio_noun, strata_clause, with_interval
from engine.results.regressions import COX, FINE_GRAY
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit

P = Field("p", "p")


@dataclass(frozen=True)
class _Shown:
    name: str
    noun: str
    measure: str  # what its ratios are about
    fit: CoxFit
    univariable: Sequence[CoxFit]


def _models(results: Results) -> list[_Shown]:
    found, cohort = results.regressions, results.cohort
    name = f"cause-specific {COX}" if cohort.competing_names else COX
    cox = [_Shown(name, ratio_noun(results), "rate", found.cox, found.univariable)] if found.cox else []
    if found.fine_gray is None:
        return cox
    return [*cox, _Shown(FINE_GRAY, ratio_noun(results, True), "risk", found.fine_gray, found.fine_gray_univariable)]


def _cells(finding: Finding) -> tuple[Value, Value]:
    ratio = REFERENCE if finding.ratio is AT_REFERENCE else finding.ratio or ""
    return ratio, "" if finding.p is None else finding.p


def _counts(line: Line, clustered: bool) -> tuple[Value, ...]:
    return (line.count.n, line.count.rows if clustered else "", line.count.events) if line.count else ("", "", "")


def _who(results: Results, model: _Shown) -> str:
    fit, cohort = model.fit, results.cohort
    rows = f" on {counted(fit.rows, 'row')}" if cohort.sample.clustered else ""
    text = f"{counted(fit.n, 'patient')}{rows} and {counted(fit.events, 'event')}{strata_clause(results)}"
    if fit.dropped:
        lacking = listed((column_name(results, name) for name, _ in fit.missing), last="or")
        text += f"; {fit.dropped:,} more lacked {lacking}"
    if len(model.univariable) == 1:
        return f"{text}."
    text += ". Adjusted ratios allow for all the other terms." if fit.terms else "."
    if not fit.dropped:
        return text
    sizes = sorted({each.n for each in model.univariable})
    used = f"{sizes[0]:,} to {sizes[-1]:,}" if len(sizes) > 1 else f"{sizes[0]:,}"
    return f"{text} Each univariable model uses all who have its term ({used} patients)."


def _note(results: Results, model: _Shown) -> str:
    fit, cohort = model.fit, results.cohort
    sentences = [_who(results, model)]
    if cohort.sample.patient_count < cohort.sample.n and not cohort.sample.clustered:
        sentences.append("A patient is counted at each level that they passed through.")
    if any(len(each.terms) > 1 for each in model.univariable) and not fit.conventions.penalised:
        test = "a Wald test" if fit.conventions.robust else "a likelihood-ratio test"
        sentences.append(f"For a term with several ratios, p is {test} of them all.")
    if fit.conventions.penalised:
        sentences.append("With Firth's penalty and Breslow's ties: limits and p are from the penalised likelihood.")
    if fit.conventions.penalised and any(column.curve for column in fit.columns):
        sentences.append("The limits of a curve are Wald's.")
    if cohort.sample.clustered:
        sentences.append("Limits and p allow for the rows of one patient being alike.")
    sentences += [
        f"One step of {column_name(results, term.covariate)} is too large to give a ratio: choose a smaller one."
        for term in fit.terms
        if term.step_too_large
    ]
    sentences += [f"Alone: {each.message}" for each in model.univariable if each.message not in ("", fit.message)]
    return " ".join(dict.fromkeys([*sentences, *fit.notes]))


def _table(results: Results, model: _Shown) -> list[Grid]:
    whole = [model.fit] * len(model.univariable)
    columns = {model.noun: whole}
    if len(whole) > 1:
        columns = {f"univariable {model.noun}": list(model.univariable)}
        columns |= {f"adjusted {model.noun}": whole} if model.fit.terms else {}
    if not any(fit.terms for fits in columns.values() for fit in fits):
        return []
    lines = table_lines(results, *columns.values())
    fields = (
        Field("Term"),
        *(Field(title, "count") for title in ("Patients", "Rows", "Events")),
        *(field for noun in columns for field in (Field(with_interval(results, capitalised(noun)), "ratio"), P)),
    )
    clustered = results.cohort.sample.clustered
    rows = [
        (line.label, *_counts(line, clustered), *(cell for finding in line.findings for cell in _cells(finding)))
        for line in lines
    ]
    indented = [at for at, line in enumerate(lines) if line.indented]
    return grid(results.wording.titled(model.name), COX, fields, rows, _note(results, model), indented=indented)


def _adjusted(results: Results, noun: str) -> str:
    return f"adjusted {noun}" if len(results.cohort.covariates) > 1 else noun


def _which_question(results: Results) -> str:
    event = results.wording.event
    return (
        f"The cause-specific ratio says how a term changes the rate of {event} among those still free of every event, "
        "which suits a question about causes; Fine and Gray's says how it changes the share who go on to have it, "
        "which suits a question about prognosis."
    )


def _blocks(results: Results) -> list[Block]:
    found = results.regressions
    blocks: list[Block] = [Text(_which_question(results))] if found.fine_gray and found.fine_gray.terms else []
    for model in _models(results):
        if model.fit.message:
            adjusted = "The adjusted model of " * any(each.terms for each in model.univariable)
            blocks.append(
                Text(capitalised(f"{adjusted}{model.name} was not fitted. {model.fit.message}"), warning=True)
            )
        blocks += _table(results, model)
        blocks += [
            Figure(curve_chart(results, column, _adjusted(results, model.noun)))
            for column in model.fit.columns
            if column.curve
        ]
    return blocks


def _forest_row(line: Line) -> ForestRow:
    ratio, p = line.findings[0].ratio, line.findings[0].p
    texts = (
        f"{line.count.events:,} / {line.count.rows:,}" if line.count else "",
        REFERENCE if ratio is AT_REFERENCE else ratio_text(ratio) if ratio else "",
        "" if p is None else P.text(p),
    )
    return ForestRow(line.label, ratio, texts, heading=not line.indented)


def _forests(results: Results) -> list[Block]:
    counted_as = "rows" if results.cohort.sample.clustered else "patients"
    return [
        Figure(
            forest_chart(
                results.wording.titled(f"{_adjusted(results, model.noun)}s"),
                capitalised(model.noun),
                (f"Events / {counted_as}", with_interval(results, "Hazard ratio"), "p"),
                [_forest_row(line) for line in table_lines(results, [model.fit] * len(model.univariable))],
                f"Right of the line at 1, the {model.measure} of {results.wording.event} is higher; left of it, lower.",
            )
        )
        for model in _models(results)
        if model.fit.terms
    ]


PARTS = (
    Part("cox", COX, _blocks),
    Part("forest", "Forest plot", _forests, lambda results: False),
    Part("adjusted", "Adjusted curves", adjusted_blocks, wants_adjusted),
    Part("subgroups", "Subgroups", subgroup_blocks),
    Part("cox-checks", "Regression checks", check_blocks, has_open_departure),
)
