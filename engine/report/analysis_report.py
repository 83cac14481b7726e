"""Assembles the report of an analysis."""

from dataclasses import replace

from engine.core.errors import InputError
from engine.core.words import inline
from engine.project.figure import FigureSettings
from engine.report.content import Block, Figure, Media, Report, Section, Text
from engine.report.figures.curve_charts import drawable
from engine.report.figures.survival_figure import survival_figure
from engine.report.sections import comparison_tables, cox_tables, model_tables, summary, survival_tables
from engine.report.sections.methods_text import methods_blocks
from engine.report.sections.model_pages import diagnostics, fit_figures
from engine.report.sections.patients import LEFT_OUT, data_used, left_out
from engine.results.results import Results

SUMMARY = "Summary"
COMPARISON = "Group comparison"
COX = "Cox regression"
SURVIVAL = "Survival table"
MODELS = "Models"
PARAMETERS = "Parameters"
DIAGNOSTICS = "Diagnostics"
METHODS = "Methods used"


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
        fit_figures,
        model_tables.medians,
        model_tables.goodness_of_fit,
        model_tables.fit_warnings,
        model_tables.chi_square_bins,
    )
    sections: dict[str, list[Block]] = {
        SUMMARY: _summary(results, figure or FigureSettings()),
        COMPARISON: [*comparison_tables.group_tests(results), *means] if results.comparison else [],
        COX: cox_tables.cox_blocks(results),
        SURVIVAL: [*survival, *survival_tables.full_kaplan_meier(results)],
        MODELS: [block for blocks in models for block in blocks(results)]
        if any(drawable(group) or model_tables.failures(results) for group in results.groups)
        else [],
        PARAMETERS: [*model_tables.parameters(results)],
        DIAGNOSTICS: diagnostics(results),
        LEFT_OUT: [data_used(results.cohort), *left_out(results.cohort)],
        METHODS: methods_blocks(results),
    }
    subtitle = f"{inline(results.cohort.source.name)}: {results.cohort.headline}"
    return Report(
        "Survival analysis", subtitle, tuple(Section(title, tuple(blocks)) for title, blocks in sections.items())
    )
