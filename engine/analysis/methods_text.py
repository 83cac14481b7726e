"""How the analysis was done: a paragraph for a paper, and the settings behind it."""

from collections.abc import Collection, Mapping

from engine.core.words import level_percent
from engine.report.content import Block, Field, Grid, Media, Text
from engine.results.cohort_words import facts
from engine.results.results import Results
from engine.results.step import Part
from engine.steps.registry import steps_of
from engine.version import PRODUCT, VERSION

CONVENTIONS = (
    (
        "Ties",
        "Times that agree to 1 part in 100,000,000 count as equal. "
        "A patient censored at an event's time is still at risk for it.",
    ),
    (
        "Median",
        "The first time with survival at or under 50%, or the midpoint where it stays at 50%. "
        "Its limits are where the band crosses 50%.",
    ),
)


def methods_blocks(results: Results, parts: Mapping[str, Part]) -> list[Block]:
    sentences = [each for step in steps_of(results) for each in step.methods(results)]
    sentences.sort(key=lambda each: each.topic)
    closing = (
        f"Intervals are at the {level_percent(results.plan.level)} level, and p-values are two-sided.",
        f"The analysis used {PRODUCT} {VERSION}.",
    )

    def paragraph(ticked: Collection[str]) -> str:
        said = (
            each.text
            for each in sentences
            if not each.section or each.section in ticked or parts[each.section].in_short_report(results)
        )
        return " ".join((*dict.fromkeys(said), *closing))

    ticked, notes = results.report.sections, " ".join(results.cohort.notes)
    return [
        Text(paragraph(ticked or ()), media=Media.SCREEN | Media.PRINT),
        Text(paragraph(parts if ticked is None else ticked), media=Media.EXCEL),
        *([Text(f"How the file was read. {notes}", media=Media.PRINT)] if notes else ()),
    ]


def _settings(results: Results) -> list[Block]:
    cohort, source = results.cohort, results.cohort.source
    listed = [
        ("Input", source.name + (", edited since it was read" if source.edited and source.checksum else "")),
        ("Sheet", source.sheet),
        ("SHA-256 of the input", source.checksum),
        *facts(results),
        *(("Note on the data", note) for note in cohort.notes),
        ("Confidence level", level_percent(results.plan.level)),
        ("Seed", str(results.plan.seed)),
        ("Version", f"{PRODUCT} {VERSION}"),
        *(fact for step in steps_of(results) for fact in step.facts(results)),
        *CONVENTIONS,
    ]
    title, rows = results.wording.titled("settings and conventions"), [row for row in listed if row[1]]
    return [Grid(title, "Methods", (Field("Item"), Field("Value")), rows, media=Media.NOT_TEXT)]


SETTINGS = Part("settings", "Settings", _settings, lambda results: False)
