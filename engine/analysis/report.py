"""Assembles the report of one or more analyses."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from engine.analysis.checklists import checklists
from engine.analysis.first_page import SUMMARY
from engine.analysis.methods_text import SETTINGS, methods_blocks
from engine.analysis.review import REVIEW
from engine.core.words import inline
from engine.project.report_settings import ReportSettings
from engine.report.content import Block, Media, Report, Section
from engine.results.results import Results
from engine.results.step import Part
from engine.steps.registry import STEPS, steps_of


def _shared(part: Part) -> Part:
    """The section that all the steps with this id make between them, of those that ran."""

    def shares(results: Results) -> list[Part]:
        own = (each for step in steps_of(results) for each in step.parts if each.id == part.id)
        return sorted(own, key=lambda each: each.place)

    def blocks(results: Results) -> list[Block]:
        return [block for each in shares(results) for block in each.blocks(results)]

    def in_short_report(results: Results) -> bool:
        return any(each.in_short_report(results) for each in shares(results))

    return replace(part, blocks=blocks, in_short_report=in_short_report)


def _media(part: Part, results: Results) -> Media:
    """The window shows a section whether or not the export will."""
    ticked = results.report.sections
    if part.on_request and part.id not in (ticked or ()):
        return Media(0)
    if ticked is not None:
        return Media.ALL if part.always or part.id in ticked else Media.SCREEN
    return Media.ALL if part.in_short_report(results) else Media.NOT_PRINT


def _locate(results: Results, section: str) -> str:
    part = PARTS[section]
    if not part.blocks(results):
        return ""
    return part.title if Media.PRINT in _media(part, results) else f"{part.title} (a section to tick)"


_OF_STEPS = sorted((part for step in STEPS for part in step.parts), key=lambda part: part.place)
# Every kind of section, in the order of a report.
PARTS: dict[str, Part] = {
    part.id: part
    for part in (
        SUMMARY,
        *map(_shared, _OF_STEPS),
        REVIEW,
        Part("methods", "Methods", lambda results: methods_blocks(results, PARTS)),
        SETTINGS,
        Part("checklists", "Checklists", partial(checklists, locate=_locate), detail=True, on_request=True),
    )
}


def build_report(analyses: Sequence[Results], settings: ReportSettings = ReportSettings()) -> Report:
    several, first = len(analyses) > 1, analyses[0]
    sections = tuple(
        Section(part.title, tuple(part.blocks(results)), part.id, results.analysis.title if several else "", media)
        for results in (replace(each, report=settings) for each in analyses)
        for part in PARTS.values()
        if (media := _media(part, results))
    )
    source = inline(first.cohort.source.name)
    if several:
        return Report("Survival analyses", f"{source}: {len(analyses)} analyses", sections)
    return Report(first.analysis.title, f"{source}: {first.cohort.headline}", sections)
