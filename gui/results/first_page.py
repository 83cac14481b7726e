"""The first page of the results: the table of the answer over its sentences, cautions and curve."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.report.figures.survival_figure import report_figure
from engine.report.sections import summary
from engine.report.sections.cohort_text import columns_used
from engine.report.sections.first_page import MOST_CAUTIONS
from engine.report.sections.main_table import main_table
from engine.results.results import Results
from gui.plot import ChartView
from gui.results.cautions import Cautions
from gui.results.report_view import ReportView
from gui.widgets import Item, button, column, label, row, scrolling

LEAST_CURVE_HEIGHT = 300


def first_page(view: ReportView, results: Results, cautions: Cautions, show_review: Callable[[], object]) -> QWidget:
    curve, found = ChartView(), results.review.cautions
    curve.show_chart(report_figure(results))
    curve.setMinimumHeight(LEAST_CURVE_HEIGHT)
    words: list[Item] = [*map(label, summary.paragraphs(results))]
    if found:
        further = len(found) - MOST_CAUTIONS
        more = [row(button(f"{further} more on the Review page", show_review, "link"), None)] if further > 0 else []
        words.append(cautions.box(view, found[:MOST_CAUTIONS], *more))
    words += [label(text, "muted") for text in (*summary.warnings(results), columns_used(results.cohort))]
    both = row(column(*words, None), curve, spacing=16)
    both.setStretch(0, 40)
    both.setStretch(1, 60)
    table = view.blocks_layout(main_table(results))
    table.setContentsMargins(0, 0, 0, 0)
    table.takeAt(table.count() - 1)  # its stretch: the spare room goes to the curve
    page = column(table, both, margin=16, spacing=0)
    page.setStretch(1, 1)
    return scrolling(page)
