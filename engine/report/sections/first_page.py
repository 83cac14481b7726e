"""The answer: its table, a few sentences, the gravest cautions, and the curve."""

from engine.report.content import Block, Figure, Media, Text
from engine.report.figures.survival_figure import report_figure
from engine.report.part import Part
from engine.report.sections import summary
from engine.report.sections.cohort_text import columns_used
from engine.report.sections.main_table import main_table
from engine.results.results import Results

MOST_CAUTIONS = 3


def _blocks(results: Results) -> list[Block]:
    cautions, in_files = results.review.cautions, Media.ALL & ~Media.TEXT  # a terminal has them on standard error
    return [
        *main_table(results),
        *map(Text, summary.paragraphs(results)),
        Figure(report_figure(results), Media.PRINT | Media.EXCEL),
        *(Text(f"Caution. {caution.text}", warning=True, media=in_files) for caution in cautions[:MOST_CAUTIONS]),
        *(Text(text, media=in_files) for text in summary.warnings(results)),
        Text(columns_used(results.cohort)),
    ]


PART = Part("summary", "Summary", _blocks)
