"""The rows that were analysed, and those that were not."""

import numpy as np

from engine.cohort.cohort import Cohort
from engine.project.report_settings import ReportSettings
from engine.report.content import ArrayRows, Block, Field, Grid, Media, Text
from engine.report.part import Part

LEFT_OUT = "Rows left out"
MOST_PRINTED_ROWS = 2000


def data_used(cohort: Cohort) -> Grid:
    """Only what was analysed, so that no name or identifier travels with a report."""
    sample = cohort.sample
    columns = [
        (Field("Row", "row"), sample.rows),
        (Field(cohort.time_label, "time"), sample.time),
        (Field("Event (1) or censored (0)", "count"), sample.event.astype(int)),
    ]
    if cohort.roles.group:
        columns.append((Field(cohort.roles.group), np.array(cohort.group_names, object)[cohort.group_codes]))
    if cohort.roles.count:
        columns.append((Field(cohort.roles.count, "count"), sample.count))
    for covariate in (covariate for covariate in cohort.covariates if covariate.name != cohort.roles.group):
        labels = (
            np.array([*covariate.levels, "missing"], object)[np.nan_to_num(covariate.values, nan=-1).astype(int)]
            if covariate.levels
            else covariate.values
        )
        columns.append((Field(covariate.name, "text" if covariate.levels else "time", "missing"), labels))
    return Grid(
        "Data used",
        "Data used",
        tuple(field for field, _ in columns),
        ArrayRows(*(values for _, values in columns)),
        media=Media.EXCEL,
    )


def left_out(cohort: Cohort) -> list[Block]:
    fields, rows = (
        (Field("Row", "row"), Field("Reason")),
        [(problem.row, problem.reason) for problem in cohort.excluded],
    )
    if not rows:
        return [
            Text("No row was left out.", media=Media.PRINT),
            Grid(LEFT_OUT, "Left out", fields, rows, "No row was left out.", Media.EXCEL),
        ]
    cut = (
        f"These are the first {MOST_PRINTED_ROWS:,} of {len(rows):,}; the Excel report lists them all."
        if len(rows) > MOST_PRINTED_ROWS
        else ""
    )
    return [
        Grid(LEFT_OUT, "Left out", fields, rows, media=Media.SCREEN | Media.EXCEL),
        Grid(LEFT_OUT, "", fields, rows[:MOST_PRINTED_ROWS], cut, Media.PRINT),
    ]


def parts(settings: ReportSettings) -> tuple[Part, ...]:
    return (Part("patients", LEFT_OUT, lambda results: [data_used(results.cohort), *left_out(results.cohort)]),)
