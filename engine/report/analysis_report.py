"""Assembles the report of an analysis."""

from collections.abc import Sequence
from dataclasses import replace

from engine.core.errors import InputError
from engine.core.words import inline
from engine.project.report_settings import ReportSettings
from engine.report.content import Block, Figure, Media, Report, Section, Text
from engine.report.figures.survival_figure import survival_figure
from engine.report.part import Part
from engine.report.sections import (
    comparison_tables,
    cox_tables,
    model_pages,
    patients,
    summary,
    survival_tables,
)
from engine.report.sections.methods_text import methods_blocks
from engine.results.results import Results

SUMMARY = "Summary"
COMPARISON = "Group comparison"
COX = "Cox regression"
SURVIVAL = "Survival table"
MODELS = "Models"
PARAMETERS = "Parameters"
DIAGNOSTICS = "Diagnostics"
METHODS = "Methods used"


def _summary(results: Results) -> list[Block]:
    cautions, figure = summary.warnings(results), results.analysis.figure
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


def _comparison(results: Results) -> list[Block]:
    return (
        [*comparison_tables.group_tests(results), *comparison_tables.restricted_means(results)]
        if results.comparison
        else []
    )


def _survival(results: Results) -> list[Block]:
    means = [] if results.comparison else comparison_tables.restricted_means(results)
    return [
        *survival_tables.at_chosen_times(results),
        *survival_tables.life_tables(results),
        *means,
        *survival_tables.full_kaplan_meier(results),
    ]


def all_parts(settings: ReportSettings = ReportSettings()) -> tuple[Part, ...]:
    """Every kind of section, in the order of a report."""
    return (
        Part("summary", SUMMARY, _summary),
        Part("comparison", COMPARISON, _comparison),
        *cox_tables.PARTS,
        Part("survival", SURVIVAL, _survival),
        *model_pages.PARTS,
        *patients.parts(settings),
        Part("methods", METHODS, methods_blocks),
    )


def _media(part: Part, results: Results, settings: ReportSettings) -> Media:
    """The window shows every section."""
    if settings.sections is not None:
        return Media.ALL if part.id in settings.sections else Media.SCREEN
    return Media.ALL if part.in_short_report(results) else Media.ALL & ~Media.PRINT


def build_report(analyses: Sequence[Results], settings: ReportSettings = ReportSettings()) -> Report:
    several, first = len(analyses) > 1, analyses[0]
    sections = tuple(
        Section(
            part.title,
            tuple(part.blocks(results)),
            part.id,
            results.analysis.title * several,
            _media(part, results, settings),
        )
        for results in analyses
        for part in all_parts(settings)
    )
    source = inline(first.cohort.source.name)
    if several:
        return Report("Survival analyses", f"{source}: {len(analyses)} analyses", sections)
    return Report(first.analysis.title, f"{source}: {first.cohort.headline}", sections)
