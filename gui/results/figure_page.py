"""The journal figure: its settings beside a preview of exactly what is saved."""

from dataclasses import replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.columns.live import full_labels
from engine.core.chart import Chart
from engine.project.figure import FigureSettings
from engine.report.formats.print_layout import POINTS_PER_MM
from engine.results.drawing import drawn_groups
from engine.results.results import Results
from engine.steps.curves.figure import report_figure
from gui.charts.figure_actions import FigureActions
from gui.drawing.chart import ChartPainter
from gui.drawing.files import figure_size
from gui.drawing.letters import font_warnings
from gui.files.exporting import Exports
from gui.project.document import Document
from gui.results.figure_form import FigureForm
from gui.results.figure_groups import GroupList
from gui.results.report_view import LivePage
from gui.widgets.basic import column, label, row, scrolling, set_message, stretching
from gui.widgets.theme import colours


class FigurePreview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.setMinimumSize(160, 110)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.chart is None:
            return
        page = QRectF(0, 0, *(side * POINTS_PER_MM for side in figure_size(self.chart)))
        frame = page.adjusted(-6, -6, 6, 6)
        scale = min((self.width() - 2) / frame.width(), (self.height() - 2) / frame.height())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setLayoutDirection(Qt.LayoutDirection.LeftToRight)
            painter.translate(self.width() / 2, self.height() / 2)
            painter.scale(scale, scale)
            painter.translate(-page.center())
            painter.fillRect(frame, Qt.GlobalColor.white)
            painter.setPen(QColor(colours().line))
            painter.drawRect(frame)
            ChartPainter(self.chart, page).paint(painter)


class FigurePage(LivePage):
    def __init__(self, document: Document, exports: Exports, results: Results) -> None:
        super().__init__()
        self._document, self._results = document, results
        self.preview, self.problem = FigurePreview(), label(look="warning")
        self.groups = GroupList(document)
        self.form = FigureForm(self.groups)
        self.figure_actions = FigureActions(exports, lambda: self.preview.chart)
        side = scrolling(column(self.form, None, margin=12))
        side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 46)
        actions = stretching(row(label("Reports use this figure too.", "muted"), self.figure_actions), 0)
        shown = stretching(column(actions, self.problem, self.preview, margin=12), 2)
        self.setLayout(stretching(row(side, shown, spacing=0), 1))
        self._drawn_for: tuple[object, ...] = ()
        self.form.edited.connect(self._on_edited)
        document.changed.connect(self._draw)
        document.results_changed.connect(self._draw)
        document.restored.connect(self._refill)
        document.switched.connect(self._refill)
        self._refill()

    @property
    def _settings(self) -> FigureSettings:
        return self._document.analysis.figure

    def _refill(self) -> None:
        self.form.fill(self._settings)
        self._drawn_for = ()
        self._draw()

    def _on_edited(self) -> None:
        self._document.set_figure(self.form.read(self._settings))
        self._draw()

    def _draw(self) -> None:
        """With the labels as they stand, which results that wait for Run do not have yet."""
        document, settings, labels = self._document, self._settings, full_labels(self._document.project)
        results = self._results = document.outcome.results if document.outcome else self._results
        wanted = (results, settings, labels, self.form.mistake)
        if wanted == self._drawn_for:
            return
        self._drawn_for = wanted
        cohort = results.cohort if results.cohort.labels == labels else replace(results.cohort, labels=labels)
        results = replace(results, cohort=cohort, analysis=replace(results.analysis, figure=settings))
        chart = self.preview.chart = report_figure(results)
        self.preview.update()
        self.form.offer(results, chart)
        self.groups.show_groups(cohort.group_column, drawn_groups(results, settings))
        set_message(
            self.problem, " ".join(filter(None, (self.form.mistake, *chart.notices, *font_warnings(chart.texts()))))
        )
