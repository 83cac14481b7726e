"""Assembles the report of an analysis."""

from dataclasses import replace

import numpy as np

from engine.data.cohort import Cohort
from engine.errors import InputError
from engine.plan import FigureSettings
from engine.report import comparison_tables, model_tables, summary, survival_tables
from engine.report.content import ArrayRows, Block, Field, Figure, Grid, Media, Report, Section, Text
from engine.report.curve_charts import curve_chart, drawable
from engine.report.methods_text import methods_blocks
from engine.report.survival_figure import survival_figure
from engine.results import Results
from engine.words import inline

SUMMARY = "Summary"
COMPARISON = "Group comparison"
COX = "Cox regression"
SURVIVAL = "Survival table"
MODELS = "Models"
PARAMETERS = "Parameters"
DIAGNOSTICS = "Diagnostics"
LEFT_OUT = "Rows left out"
METHODS = "Methods used"
MOST_PRINTED_ROWS = 2000
MOST_GROUPS_DRAWN = 8


def _titled(results: Results, title: str, group: str) -> str:
    return f"{title}: {inline(group)}" if len(results.groups) > 1 else title


def _fit_figures(results: Results) -> list[Block]:
    shown = [
        (group, [fit for fit in drawable(group) if fit in group.featured][:6])
        for group in results.groups[:MOST_GROUPS_DRAWN]
    ]
    if not any(fits for _, fits in shown):
        return []
    if len(shown) <= 3 and all(len(fits) <= 1 for _, fits in shown):
        return [
            Figure(
                replace(curve_chart(results, "Survival", shown), title="The best fit over Kaplan-Meier", aspect=0.5),
                Media.PRINT,
            )
        ]
    return [
        Figure(
            replace(
                curve_chart(results, "Survival", [pair]), title=_titled(results, "Fits over Kaplan-Meier", pair[0].name)
            ),
            Media.PRINT,
        )
        for pair in shown
        if pair[1]
    ]


def _diagnostics(results: Results) -> list[Block]:
    figures = [
        Figure(replace(chart, title=_titled(results, f"{chart.title} ({fit.label})", group.name)))
        for group in results.groups[:MOST_GROUPS_DRAWN]
        for fit in group.fits
        if fit.model and fit.model.charts
        for chart in fit.model.charts(results.cohort.time_label)
    ]
    return [
        *model_tables.flagged_rows(results),
        *model_tables.wavelet_comparison(results),
        *figures,
        *model_tables.other_statistics(results),
    ]


def _data_used(cohort: Cohort) -> Grid:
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


def _left_out(cohort: Cohort) -> list[Block]:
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


def _summary(results: Results, figure: FigureSettings) -> list[Block]:
    cautions = summary.warnings(results)
    try:
        chart = survival_figure(results, figure)
    except InputError as error:
        chart = survival_figure(results, replace(figure, x_min=0, x_max=None, x_step=None, y_min=0))
        cautions.append(f"The figure is drawn with automatic axes. {error}")
    return [
        *map(Text, summary.paragraphs(results)),
        *(Text(text, True, Media.ALL & ~Media.TEXT) for text in cautions),
        *survival_tables.overview(results),
        Figure(chart, Media.PRINT | Media.EXCEL),
    ]


def build_report(results: Results, figure: FigureSettings | None = None) -> Report:
    means = comparison_tables.restricted_means(results)
    survival = [
        *survival_tables.at_chosen_times(results),
        *survival_tables.life_tables(results),
        *([] if results.comparison else means),
    ]
    models = (
        model_tables.ranking,
        model_tables.failures,
        _fit_figures,
        model_tables.medians,
        model_tables.goodness_of_fit,
        model_tables.fit_warnings,
        model_tables.chi_square_bins,
    )
    sections: dict[str, list[Block]] = {
        SUMMARY: _summary(results, figure or FigureSettings()),
        COMPARISON: [*comparison_tables.group_tests(results), *means] if results.comparison else [],
        COX: comparison_tables.cox_blocks(results),
        SURVIVAL: [*survival, *survival_tables.full_kaplan_meier(results)],
        MODELS: [block for blocks in models for block in blocks(results)]
        if any(drawable(group) or model_tables.failures(results) for group in results.groups)
        else [],
        PARAMETERS: [*model_tables.parameters(results)],
        DIAGNOSTICS: _diagnostics(results),
        LEFT_OUT: [_data_used(results.cohort), *_left_out(results.cohort)],
        METHODS: methods_blocks(results),
    }
    subtitle = f"{inline(results.cohort.source.name)}: {results.cohort.headline}"
    return Report(
        "Survival analysis", subtitle, tuple(Section(title, tuple(blocks)) for title, blocks in sections.items())
    )
