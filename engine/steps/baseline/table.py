"""The table of patients at baseline."""

import math
from collections import defaultdict

from engine.core.estimate import Array
from engine.core.journal import decimals_for, fixed
from engine.core.words import inline, listed, percent
from engine.report.content import Block, Compound, Field, Numbers, Value, grid, under_headings
from engine.results.fields import P_OR_BLANK, count_cell
from engine.results.phrases import column_noun
from engine.results.results import Results
from engine.steps.baseline.result import Baseline, BaselineColumn, summarise


def _with_overall(baseline: Baseline, by_group: Array) -> list[Array]:
    """The last axis is the groups'."""
    return [*(by_group.T if baseline.groups else ()), by_group.sum(axis=-1)]


def _share(count: int, known: int) -> Value:
    share = count / known if known else math.nan
    shown = percent(share, under="<", over=">")
    return Compound(f"{count:,} ({shown})" if known else "0", (("n", "count", count), ("share", "share", share)))


def _numbers(baseline: Baseline, column: BaselineColumn) -> list[Value]:
    summaries = [summarise(column.values, counts) for counts in _with_overall(baseline, column.counts)]
    cells: list[Value] = []
    if column.as_mean:
        decimals = decimals_for(number for each in summaries for number in (each.mean, each.sd))
        for each in summaries:
            text = f"{fixed(each.mean, decimals)} ({fixed(each.sd, decimals)})"
            cells.append(Compound(text, (("mean", "number", each.mean), ("SD", "number", each.sd))))
    else:
        decimals = decimals_for(number for each in summaries for number in (each.median, each.q1, each.q3))
        for each in summaries:
            median, q1, q3 = (fixed(number, decimals) for number in (each.median, each.q1, each.q3))
            numbers: Numbers = (("median", "number", each.median), ("Q1", "number", each.q1), ("Q3", "number", each.q3))
            cells.append(Compound(f"{median} ({q1} to {q3})", numbers))
    return [cell if math.isfinite(each.mean) else "no values" for cell, each in zip(cells, summaries, strict=True)]


def _rows(results: Results, baseline: Baseline, column: BaselineColumn) -> list[list[Value]]:
    """The first is the column's heading."""
    labels, counts = results.cohort.labels, _with_overall(baseline, column.counts)
    name, p = inline(labels.column(column.name)), column.test.p if baseline.with_p and baseline.groups else math.nan
    rows: list[list[Value]]
    if column.levels:
        rows = [[f"{name}, n (%)", *[""] * len(counts), p]]
        for at, level in enumerate(column.levels):
            shares = (_share(int(each[at]), int(each.sum())) for each in counts)
            rows.append([labels.level(column.name, level), *shares, ""])
    else:
        rows = [[f"{name}, {'mean (SD)' if column.as_mean else 'median (quartiles)'}", *_numbers(baseline, column), p]]
    if column.missing.any():
        missing = map(int, _with_overall(baseline, column.missing))
        rows.append(["Missing", *map(count_cell, missing), ""])
    return rows


def tests_used(results: Results) -> str:
    """Such as "the chi-square test for sex"; empty if no p is printed."""
    baseline, columns = results[Baseline], defaultdict(list)
    for column in baseline.columns if baseline.with_p and baseline.groups else ():
        if column.test.name:
            columns[column.test.name].append(column_noun(results.cohort.labels, column.name))
    return "; ".join(f"{test} for {listed(names, 50)}" for test, names in columns.items())


def _note(results: Results, baseline: Baseline) -> str:
    cohort, parts = results.cohort, []
    if any(column.levels and column.missing.any() for column in baseline.columns):
        parts.append("Percentages are of those with a value.")
    if cohort.groups_change:
        parts.append("Patients change group during follow-up, so the table is not divided by group.")
    if int(baseline.sizes.sum()) != cohort.sample.patient_count:
        parts.append("It counts rows, of which a patient may have several.")
    if tests := tests_used(results):
        parts.append(f"p is from: {tests}.")
    elif baseline.with_p:
        parts.append("There are no p-values: they need groups of different patients.")
    return " ".join(parts)


def blocks(results: Results) -> list[Block]:
    baseline = results[Baseline]
    names = [*map(results.cohort.group_label, baseline.groups), "Overall"]
    sizes = map(int, _with_overall(baseline, baseline.sizes))
    fields = (
        Field("Characteristic"),
        *(Field(f"{inline(name)} (n = {size:,})", "number") for name, size in zip(names, sizes, strict=True)),
        P_OR_BLANK,
    )
    rows, indented = under_headings(_rows(results, baseline, column) for column in baseline.columns)
    places = [results.groups.index(group) + 1 for group in results.shown_groups] if baseline.groups else []
    order = [0, *places, len(fields) - 2, len(fields) - 1]
    fields, rows = tuple(fields[at] for at in order), [[row[at] for at in order] for row in rows]
    title = results.wording.titled("patients at baseline")
    return [*grid(title, "Baseline", fields, rows, _note(results, baseline), indented=indented)]
