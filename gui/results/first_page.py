"""The first page of the results: the table of the answer over its cautions, sentences and curve."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QScrollArea, QWidget

from engine.analysis.first_page import first_page, main_table
from engine.analysis.review import MOST_ON_THE_FIRST_PAGE
from engine.results.cohort_words import columns_used
from engine.results.results import Results
from gui.charts.plot import ChartView
from gui.results.cautions import Cautions
from gui.results.report_view import ReportView
from gui.widgets.basic import Item, button, column, label, row, scrolling
from gui.widgets.wrapping_row import WrappingRow

LEAST_CURVE_HEIGHT = 300
MARGIN = 16


class _CurveInView(QObject):
    """Gives the curve the room that is on view under the table, however long the words beside it are."""

    def __init__(self, page: QScrollArea, curve: ChartView) -> None:
        super().__init__(curve)
        self._page, self._curve = page, curve
        page.installEventFilter(self)
        curve.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            room = self._page.height() - 2 * self._page.frameWidth() - self._curve.y() - MARGIN
            self._curve.setFixedHeight(max(room, LEAST_CURVE_HEIGHT, self._curve.minimumSizeHint().height()))
        return False


def summary_page(
    view: ReportView,
    results: Results,
    cautions: Cautions,
    show_review: Callable[[], object],
    next_steps: Sequence[QWidget],
) -> QWidget:
    answer = first_page(results)
    curve, found = ChartView(view.exports), results.review.cautions
    if answer.figure:
        curve.show_chart(answer.figure(results))
    words: list[Item] = []
    if found:  # before the sentences, which a reader may otherwise quote without scrolling to them
        further = len(found) - MOST_ON_THE_FIRST_PAGE
        more = [row(button(f"{further} more on the Review page", show_review, "link"), None)] if further > 0 else []
        words.append(cautions.box(view, found[:MOST_ON_THE_FIRST_PAGE], *more))
    words += map(label, answer.paragraphs)
    words += [label(text, "muted") for text in (*answer.warnings, columns_used(results.cohort))]
    if next_steps:
        words += [4, WrappingRow(label("Next:", "muted", wrap=False), *next_steps)]
    both = row(column(*words, None), column(curve, None, spacing=0), spacing=16)
    both.setStretch(0, 40)
    both.setStretch(1, 60)
    table = view.blocks_layout(main_table(results, answer))
    table.setContentsMargins(0, 0, 0, 0)
    table.takeAt(table.count() - 1)  # its stretch: the spare room goes to the curve
    layout = column(table, both, margin=MARGIN, spacing=0)
    layout.setStretch(1, 1)
    page = scrolling(layout)
    _CurveInView(page, curve)
    return page
