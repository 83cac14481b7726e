"""The answer: its table, a few sentences, the gravest cautions, and the curve."""

from dataclasses import replace

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.report.content import Block, Figure, Media, Text
from engine.report.figures.survival_figure import survival_figure
from engine.report.part import Part
from engine.report.sections import summary
from engine.report.sections.main_table import main_table
from engine.results.results import Results

MOST_CAUTIONS = 3


def figure_and_remarks(results: Results) -> tuple[Chart, list[str]]:
    remarks, settings = summary.warnings(results), results.analysis.figure
    try:
        return survival_figure(results, settings), remarks
    except InputError as error:
        automatic = replace(settings, x_min=0, x_max=None, x_step=None, y_min=0)
        return survival_figure(results, automatic), [*remarks, f"The figure is drawn with automatic axes. {error}"]


def _blocks(results: Results) -> list[Block]:
    chart, remarks = figure_and_remarks(results)
    cautions, in_files = results.review.cautions, Media.ALL & ~Media.TEXT  # a terminal has them on standard error
    return [
        *main_table(results),
        *map(Text, summary.paragraphs(results)),
        Figure(chart, Media.PRINT | Media.EXCEL),
        *(Text(f"Caution. {caution.text}", warning=True, media=in_files) for caution in cautions[:MOST_CAUTIONS]),
        *(Text(text, media=in_files) for text in remarks),
    ]


PART = Part("summary", "Summary", _blocks)
