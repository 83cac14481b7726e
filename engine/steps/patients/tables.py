"""The flow of patients, the rows left out, and the data that were analysed."""

import numpy as np

from engine.cohort.cohort import Cohort, Covariate
from engine.cohort.flow import Loss
from engine.core.estimate import Array
from engine.core.words import counted, inline
from engine.report.content import ArrayRows, Block, Field, Grid, Media, Text, Value
from engine.results.cohort_words import columns_used
from engine.results.results import Results, Subset
from engine.results.step import Part, Place
from engine.table.column import cell_text

LEFT_OUT = "Rows left out"
MOST_PRINTED_ROWS = 2000
MOST_IN_SHORT_REPORT = 10


def _subsets(results: Results) -> list[Subset]:
    return [subset for finding in results.found.values() for subset in finding.subsets]


def flow_table(results: Results) -> Grid:
    cohort, flow = results.cohort, results.cohort.flow
    patients = cohort.sample.patient_count
    # Each line is a step, with its rows and its patients.
    lines: list[tuple[str, Value, Value]] = [("In the file", flow.rows_in_file, "")]
    lines += [(step.text, step.rows, "") for step in flow.steps]
    lines.append(("Analysed", flow.rows_analysed, patients))
    indented = set(range(1, len(lines) - 1))
    if len(cohort.groups) > 1:
        column = inline(cohort.labels.column(cohort.group_column))
        indented |= set(range(len(lines), len(lines) + len(cohort.groups)))
        for name, sample in cohort.groups.items():
            lines.append((f"{column}: {inline(cohort.group_label(name))}", "", sample.patient_count))
    for subset in _subsets(results):
        if subset.dropped:
            lines.append((f"{subset.name}: dropped for a missing value", "", subset.dropped))
        lines.append((f"{subset.name}: analysed", "", subset.analysed))
    note = columns_used(cohort)
    if cohort.groups_change:
        note += " A patient who changes group during follow-up counts in each."
    if flow.rows_analysed == patients:
        fields = (Field("Step"), Field("Rows" if flow.lost(Loss.REPEAT) else "Patients", "count"))
        rows: list[tuple[Value, ...]] = [(text, people if own == "" else own) for text, own, people in lines]
        return Grid("Flow of patients", "Flow", fields, rows, note, indented=frozenset(indented))
    both = (Field("Step"), Field("Rows", "count"), Field("Patients", "count"))
    return Grid("Flow of patients", "Flow", both, lines, note, indented=frozenset(indented))


def _column(cohort: Cohort, covariate: Covariate) -> tuple[Field, Array]:
    title = cohort.labels.column(covariate.name)
    if not covariate.levels:
        return Field(title, "time", "missing"), covariate.values
    names = [*(cohort.labels.level(covariate.name, level) for level in covariate.levels), "missing"]
    return Field(title), np.array(names, object)[np.nan_to_num(covariate.values, nan=-1).astype(int)]


def data_used(cohort: Cohort, identifiers: bool) -> Grid:
    """Only what was analysed, so that no name or identifier travels with a report unless it is asked for."""
    sample, roles = cohort.sample, cohort.roles
    columns = [(Field("Row", "row"), sample.rows)]
    if identifiers and roles.id:
        cells = cohort.table.column(roles.id).take(cohort.table_rows).map(cell_text)
        columns.append((Field(cohort.labels.column(roles.id)), cells))
    if sample.patient is not None:
        columns.append((Field("Patient (renumbered)", "row"), np.unique(sample.patient, return_inverse=True)[1] + 1))
    if sample.entry is not None:
        title = f"At risk from ({cohort.unit})" if cohort.unit else "At risk from"
        columns.append((Field(title, "time"), sample.entry))
    columns.append((Field(cohort.time_label, "time"), sample.time))
    other = "censored" if sample.competing is None else "not"
    columns.append((Field(f"Event (1) or {other} (0)", "count"), sample.event.astype(int)))
    if sample.competing is not None:
        causes = np.array(["", *map(cohort.competing_label, cohort.competing_names)], object)
        columns.append((Field("Competing event"), causes[sample.competing]))
    if roles.count:
        columns.append((Field(cohort.labels.column(roles.count), "count"), sample.count))
    group = [cohort.group_covariate] if cohort.group_column else []
    covariates: dict[str, Covariate] = {}
    for covariate in (*group, *cohort.strata, *cohort.covariates, *cohort.subgroups, *cohort.described):
        # Matched sets may be stratified by the identifier itself.
        hidden = covariate.name == roles.id and covariate.levels and not identifiers
        covariates.setdefault(covariate.name, Covariate(covariate.name, covariate.values + 1) if hidden else covariate)
    columns += [_column(cohort, covariate) for covariate in covariates.values()]
    is_cut = cohort.exposure and (np.diff(sample.rows) == 0).any()
    note = "A row of the file is cut in two where its exposure begins." if is_cut else ""
    fields, arrays = zip(*columns, strict=True)
    return Grid("Data used", "Data used", fields, ArrayRows(*arrays), note, Media.EXCEL)


def _left_out(results: Results) -> list[Block]:
    cohort = results.cohort
    fields, rows = (Field("Row", "row"), Field("Reason")), [(each.row, each.reason) for each in cohort.excluded]
    if not rows:
        whole = cohort.flow.rows_analysed == cohort.flow.rows_in_file
        whole = whole and not any(subset.dropped for subset in _subsets(results))
        text = "No row was left out." if whole else "No row was unusable; the flow of patients counts the other losses."
        return [Grid(LEFT_OUT, "Left out", fields, rows, text, Media.EXCEL)]
    everywhere = Grid(LEFT_OUT, "Left out", fields, rows, media=Media.SCREEN | Media.EXCEL)
    if len(rows) > MOST_IN_SHORT_REPORT and results.report.sections is None:
        text = f"The Excel report gives the reason for each of the {counted(len(rows), 'row')} that could not be used."
        return [everywhere, Text(text, media=Media.PRINT)]
    cut = f"These are the first {MOST_PRINTED_ROWS:,} of {len(rows):,}; the Excel report lists them all."
    printed = rows[:MOST_PRINTED_ROWS]
    return [everywhere, Grid(LEFT_OUT, "", fields, printed, cut if len(printed) < len(rows) else "", Media.PRINT)]


def _blocks(results: Results) -> list[Block]:
    return [flow_table(results), *_left_out(results), data_used(results.cohort, results.report.identifiers)]


PART = Part("patients", "Patients", _blocks, place=Place.RECORD, manual="outcomes.md")
