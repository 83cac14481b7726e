"""The table and the forest plot of a Cox or Fine-Gray model."""

from engine.core.journal import ratio_text
from engine.core.words import capitalised, counted, listed
from engine.report.content import Block, Field, Figure, Grid, Text, Value, grid
from engine.report.forest import ForestRow, forest_chart
from engine.results.fields import P
from engine.results.regression.words import REFERENCE, column_name, limits_notes, ratio_noun, with_interval, within
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit
from engine.steps.cox.charts import curve_chart
from engine.steps.cox.lines import AT_REFERENCE, Line, RatioCell, table_lines
from engine.steps.cox.result import Cox, Regression

SHEET = "Cox regression"


def _name(model: Regression) -> str:
    return f"cause-specific {model.name}" if model.fit.conventions.cause_specific else model.name


def _values(cell: RatioCell) -> tuple[Value, Value]:
    ratio = REFERENCE if cell.ratio is AT_REFERENCE else cell.ratio or ""
    return ratio, "" if cell.p is None else cell.p


def _counts(line: Line, clustered: bool) -> tuple[Value, ...]:
    return (line.count.n, line.count.rows if clustered else "", line.count.events) if line.count else ("", "", "")


def _who(results: Results, model: Regression) -> str:
    fit = model.fit
    rows = f" on {counted(fit.rows, 'row')}" if fit.conventions.clustered else ""
    text = f"{counted(fit.n, 'patient')}{rows} and {counted(fit.events, 'event')}{within(results, fit)}"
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


def _note(results: Results, model: Regression) -> str:
    fit, cohort = model.fit, results.cohort
    sentences = [_who(results, model)]
    if cohort.sample.patient_count < cohort.sample.n and not cohort.sample.clustered:
        sentences.append("A patient is counted at each level that they passed through.")
    sentences += limits_notes(fit, several_ratios=any(len(each.terms) > 1 for each in model.univariable))
    sentences += [
        f"One step of {column_name(results, term.covariate)} is too large to give a ratio: choose a smaller one."
        for term in fit.terms
        if term.step_too_large
    ]
    sentences += [f"Alone: {each.message}" for each in model.univariable if each.message not in ("", fit.message)]
    return " ".join(dict.fromkeys([*sentences, *fit.notes]))


def _table(results: Results, model: Regression) -> list[Grid]:
    whole, noun = [model.fit] * len(model.univariable), ratio_noun(model.fit)
    columns = {noun: whole}
    if len(whole) > 1:
        columns = {f"univariable {noun}": list(model.univariable)}
        columns |= {f"adjusted {noun}": whole} if model.fit.terms else {}
    if not any(fit.terms for fits in columns.values() for fit in fits):
        return []
    lines = table_lines(results, *columns.values())
    fields = (
        Field("Term"),
        *(Field(title, "count") for title in ("Patients", "Rows", "Events")),
        *(field for title in columns for field in (Field(with_interval(results, capitalised(title)), "ratio"), P)),
    )
    clustered = model.fit.conventions.clustered
    rows = [
        (line.label, *_counts(line, clustered), *(value for cell in line.cells for value in _values(cell)))
        for line in lines
    ]
    indented = [at for at, line in enumerate(lines) if line.indented]
    return grid(results.wording.titled(_name(model)), SHEET, fields, rows, _note(results, model), indented=indented)


def _adjusted(fit: CoxFit) -> str:
    return f"adjusted {ratio_noun(fit)}" if len(fit.columns) > 1 else ratio_noun(fit)


def _which_question(results: Results) -> str:
    event = results.wording.event
    return (
        f"The cause-specific ratio says how a term changes the rate of {event} among those still free of every event, "
        "which suits a question about causes; Fine and Gray's says how it changes the share who go on to have it, "
        "which suits a question about prognosis."
    )


def blocks(results: Results) -> list[Block]:
    found = results[Cox]
    shown: list[Block] = [Text(_which_question(results))] if found.subdistribution else []
    for model in found.models:
        if model.fit.message:
            adjusted = "The adjusted model of " if any(each.terms for each in model.univariable) else ""
            failure = capitalised(f"{adjusted}{_name(model)} was not fitted. {model.fit.message}")
            shown.append(Text(failure, warning=True))
        shown += _table(results, model)
        curved = [column for column in model.fit.columns if column.curve]
        shown += (Figure(curve_chart(results, model.fit, column, _adjusted(model.fit))) for column in curved)
    return shown


def _forest_row(line: Line) -> ForestRow:
    ratio, p = line.cells[0].ratio, line.cells[0].p
    texts = (
        f"{line.count.events:,} / {line.count.rows:,}" if line.count else "",
        REFERENCE if ratio is AT_REFERENCE else ratio_text(ratio) if ratio else "",
        "" if p is None else P.text(p),
    )
    return ForestRow(line.label, ratio, texts, heading=not line.indented)


def _forest(results: Results, model: Regression) -> Figure:
    fit, done = model.fit, model.fit.conventions
    measure = f"{'risk' if done.subdistribution else 'rate'} of {results.wording.event}"
    title = results.wording.titled(f"{_adjusted(fit)}s")
    headers = (f"Events / {'rows' if done.clustered else 'patients'}", with_interval(results, "Hazard ratio"), "p")
    rows = [_forest_row(line) for line in table_lines(results, [fit] * len(model.univariable))]
    caption = f"Right of the line at 1, the {measure} is higher; left of it, lower."
    return Figure(forest_chart(title, capitalised(ratio_noun(fit)), headers, rows, caption))


def forests(results: Results) -> list[Block]:
    return [_forest(results, model) for model in results[Cox].models if model.fit.terms]
