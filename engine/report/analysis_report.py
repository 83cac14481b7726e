"""Assembles the report of one or more analyses."""

from collections.abc import Sequence
from functools import partial

from engine.core.words import inline
from engine.project.report_settings import ReportSettings
from engine.report.content import Media, Report, Section
from engine.report.part import Part
from engine.report.sections import (
    baseline_table,
    checklists,
    comparison_tables,
    cox_tables,
    curve_details,
    first_page,
    methods_text,
    model_pages,
    patients,
    review_page,
    survival_tables,
)
from engine.results.results import Results


def all_parts(settings: ReportSettings = ReportSettings()) -> tuple[Part, ...]:
    """Every kind of section, in the order of a report."""
    parts = (
        first_page.PART,
        baseline_table.PART,
        survival_tables.PART,
        *comparison_tables.parts(settings),
        *cox_tables.PARTS,
        *model_pages.PARTS,
        curve_details.PART,
        *patients.parts(settings),
        review_page.PART,
        *methods_text.parts(settings),
    )

    def locate(results: Results, section: str) -> str:
        part = next((part for part in parts if part.id == section), None)
        if part is None or not part.blocks(results):
            return ""
        return part.title if Media.PRINT in _media(part, results, settings) else f"{part.title} (a section to tick)"

    return (
        *parts,
        Part(
            "checklists",
            "Checklists",
            partial(checklists.checklists, locate=locate),
            lambda results: False,
            on_request=True,
        ),
    )


def _media(part: Part, results: Results, settings: ReportSettings) -> Media:
    """The window shows a section whether or not the export will."""
    if part.on_request and part.id not in (settings.sections or ()):
        return Media(0)
    if settings.sections is not None:
        return Media.ALL if part.always or part.id in settings.sections else Media.SCREEN
    return Media.ALL if part.in_short_report(results) else Media.ALL & ~Media.PRINT


def build_report(analyses: Sequence[Results], settings: ReportSettings = ReportSettings()) -> Report:
    several, first = len(analyses) > 1, analyses[0]
    sections = tuple(
        Section(
            title=part.title,
            blocks=tuple(part.blocks(results)),
            id=part.id,
            chapter=results.analysis.title if several else "",
            media=media,
        )
        for results in analyses
        for part in all_parts(settings)
        if (media := _media(part, results, settings))
    )
    source = inline(first.cohort.source.name)
    if several:
        return Report("Survival analyses", f"{source}: {len(analyses)} analyses", sections)
    return Report(first.analysis.title, f"{source}: {first.cohort.headline}", sections)
