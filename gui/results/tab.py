"""The Results tab."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from engine.core.errors import InputError
from engine.project.plan import Plan, parse_times
from engine.report.content import Block, Figure, Media, Section, Text
from engine.report.figures.curve_charts import has_curves
from engine.results.results import Results
from gui import dialogs
from gui.document import Document
from gui.exporting import Exports
from gui.results.cautions import Cautions
from gui.results.curves_panel import ALL_GROUPS, CurvesPanel, Viewing
from gui.results.figure_page import FigurePage
from gui.results.first_page import first_page
from gui.results.report_view import ReportView
from gui.widgets import Banner, button, column, label, line_edit, numbers_text, panel, row, stretching

SUMMARY, FIGURE, REVIEW, MODELS, DIAGNOSTICS = "summary", "figure", "review", "models", "diagnostics"
HELP = {
    SUMMARY: "comparing.md#the-first-page",
    FIGURE: "reports.md",
    REVIEW: "review.md",
    "baseline": "comparing.md#the-baseline-table",
    "survival": "comparing.md#at-chosen-times",
    "comparison": "comparing.md#tests-between-groups",
    "restricted-mean": "comparing.md#restricted-mean",
    "cox": "regression.md#cox-regression",
    "forest": "regression.md#cox-regression",
    "adjusted": "regression.md#adjusted-curves",
    "subgroups": "regression.md#subgroups",
    "cox-checks": "regression.md#proportional-hazards",
    MODELS: "methods.md",
    "patients": "outcomes.md",
}
CURVES_HEIGHT = 420


class ResultsTab(QStackedWidget):
    row_chosen = Signal(int)
    check_wanted = Signal(int)

    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__()
        self._document, self._exports = document, exports
        self._viewing = Viewing()
        self._shown_for: Plan | None = None
        self._titles: dict[str, str] = {}  # of the pages, by id
        self.cautions = Cautions(document, self.row_chosen.emit)
        self.check_button = button("Check on data\nlike mine", self._check)
        self.check_button.setToolTip("Simulates studies of your size and censoring, and ranks the chosen methods")
        self.view, self.stale = ReportView(self.check_button), Banner()
        self.view.row_chosen.connect(self.row_chosen)
        waiting = label("There are no results yet. Open your data and press Run.", "muted")
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(waiting)
        self.addWidget(panel(stretching(column(self.stale, self.view, margin=12), 1)))
        document.results_changed.connect(self._show)
        document.changed.connect(self._mark_stale)
        document.switched.connect(self._forget)
        document.opened.connect(self._forget)
        document.analysed.connect(self._show_what_was_asked)
        self._show()
        if document.outcome:  # the run that made this tab
            self._show_what_was_asked()

    @property
    def page(self) -> str:
        """The id of the page on view."""
        return next(iter(list(self._titles)[max(0, self.view.navigation.currentRow()) :]), "")

    def show_page(self, page: str) -> None:
        if page in self._titles:
            self.view.show_page(self._titles[page])

    def help_topic(self) -> str:
        return HELP.get(self.page, "user-guide.md#results")

    def _forget(self) -> None:
        self._viewing, self._shown_for = Viewing(), None

    def _mark_stale(self) -> None:
        stale = self._document.stale and not self._document.updating
        if stale == self.stale.isHidden():
            self.stale.say(
                "These results are out of date: the data or the methods have changed." * stale,
                ("Run again", self._document.run),
            )

    def _show(self) -> None:
        outcome, page = self._document.outcome, self.page
        self.setCurrentIndex(int(outcome is not None))
        self._mark_stale()
        if outcome is None:
            self._titles = {}
            self.view.set_pages({})
            return
        results, sections = outcome.results, {each.id: each for each in outcome.report.sections_for(Media.SCREEN)}
        if settings := sections.pop("settings", None):  # it shares the methods' page
            sections["methods"] = replace(sections["methods"], blocks=(*sections["methods"].blocks, *settings.blocks))
        if self._shown_for is None or self._shown_for.choices != results.plan.choices:
            self._viewing.fits = None
        count = len(results.review.cautions)
        self._titles = {SUMMARY: "Summary", FIGURE: "Figure", REVIEW: f"Review ({count})" if count else "Review"}
        self._titles |= {key: section.title for key, section in sections.items() if key not in self._titles}
        makers = self._makers(results, sections)
        self.check_button.setVisible(has_curves(results))
        self.view.set_pages(
            {title: makers[key] for key, title in self._titles.items()}, self._titles.get(page, "Summary")
        )

    def _makers(self, results: Results, sections: dict[str, Section]) -> dict[str, Callable[[], QWidget]]:
        """Most pages show their section as it is."""
        own: dict[str, Callable[[Results, Sequence[Block]], QWidget]] = {
            "survival": self._at_times,
            MODELS: partial(self._models, sections.get(DIAGNOSTICS)),
            "methods": self._methods,
        }
        return {
            **{
                key: partial(own[key], results, section.blocks)
                if key in own
                else partial(self.view.blocks_page, section.blocks)
                for key, section in sections.items()
            },
            SUMMARY: lambda: first_page(
                self.view, self._with_figure(results), self.cautions, partial(self.show_page, REVIEW)
            ),
            FIGURE: partial(FigurePage, self._document, results),
            REVIEW: partial(self.cautions.page, self, results.review),
        }

    def _with_figure(self, results: Results) -> Results:
        """The figure's settings change without a new run."""
        return replace(results, analysis=replace(results.analysis, figure=self._document.analysis.figure))

    def _show_what_was_asked(self) -> None:
        """After Run, and only then, the page may change."""
        assert self._document.outcome is not None
        plan, before = self._document.outcome.results.plan, self._shown_for
        self._shown_for = plan
        if plan.compare_wavelets and not (before and before.compare_wavelets):
            self.show_page(DIAGNOSTICS)
        elif before is not None and before.choices != plan.choices:
            self.show_page(SUMMARY)

    def _models(self, diagnostics: Section | None, results: Results, blocks: Sequence[Block]) -> QWidget:
        if not has_curves(results):
            return self.view.blocks_page(blocks)
        charts = [block.chart for block in (diagnostics.blocks if diagnostics else ()) if isinstance(block, Figure)]
        self.curves = CurvesPanel(results, self._viewing, charts)
        self.curves.setFixedHeight(CURVES_HEIGHT)
        self.curves.view.row_chosen.connect(self.row_chosen)
        return self.view.blocks_page(blocks, self.curves, 6)

    def _at_times(self, results: Results, blocks: Sequence[Block]) -> QWidget:
        self.times = line_edit(numbers_text(*results.times), width=260)
        self.times.setText(numbers_text(*results.plan.times))
        self.times.setAccessibleName("Times")
        self.times.returnPressed.connect(self._set_times)
        title = label(f"Times, in {results.cohort.unit}" if results.cohort.unit else "Times", wrap=False)
        return self.view.blocks_page(blocks, row(title, self.times, button("Update", self._set_times), None), 6)

    def _set_times(self) -> None:
        try:
            self._document.set_times(parse_times(self.times.text()))
        except InputError as error:
            dialogs.show_error(self, error)

    def _methods(self, results: Results, blocks: Sequence[Block]) -> QWidget:
        paragraph, *rest = blocks
        assert isinstance(paragraph, Text)
        copy = button("Copy", lambda: QApplication.clipboard().setText(paragraph.text), "link")
        heading = stretching(row(label("A methods paragraph for your paper", "heading"), copy), 0)
        return self.view.blocks_page(rest, heading, label(paragraph.text), 10)

    def _check(self) -> None:
        """For the group on view, or else the smallest, where the choice of method matters most."""
        assert self._document.outcome is not None
        groups, viewed = self._document.outcome.results.groups, self._viewing.group
        self.check_wanted.emit(
            viewed if ALL_GROUPS < viewed < len(groups) else min(range(len(groups)), key=lambda at: groups[at].sample.n)
        )
