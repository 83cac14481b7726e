"""The Results tab."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from engine.core.errors import InputError
from engine.project.plan import Choice, Plan, parse_times
from engine.report import analysis_report as pages
from engine.report.content import Block, Figure, Media, Text
from engine.report.sections.model_text import suspect_warnings
from engine.results.results import Results
from gui import dialogs
from gui.document import Document
from gui.exporting import Exports
from gui.results.curves_panel import ALL_GROUPS, CurvesPanel, Viewing
from gui.results.figure_page import FigurePage
from gui.results.report_view import Pages, ReportView
from gui.widgets import Banner, Item, button, column, label, line_edit, numbers_text, panel, row, scrolling, stretching

FIGURE = "Figure"


class ResultsTab(QStackedWidget):
    row_chosen = Signal(int)
    check_wanted = Signal(int)

    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__()
        self._document, self._exports = document, exports
        self._viewing = Viewing()
        self._shown_for: Plan | None = None
        self.check_button = button("Check on data\nlike mine", self._check)
        self.check_button.setToolTip("Simulates studies of your size and censoring, and ranks the chosen methods")
        self.view, self.stale, self.suspects = ReportView(self.check_button), Banner(), Banner()
        self.view.row_chosen.connect(self.row_chosen)
        waiting = label("There are no results yet. Open your data and press Run.", "muted")
        waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.addWidget(waiting)
        self.addWidget(panel(stretching(column(self.stale, self.suspects, self.view, margin=12), 2)))
        document.results_changed.connect(self._show)
        document.changed.connect(self._mark_stale)
        self._show()

    def _mark_stale(self) -> None:
        if self._document.stale == self.stale.isHidden():
            self.stale.say(
                "These results are out of date: the data or the methods have changed." * self._document.stale,
                ("Run again", self._document.run),
            )

    def _show(self) -> None:
        outcome = self._document.outcome
        self.setCurrentIndex(int(outcome is not None))
        self._mark_stale()
        if outcome is None:
            self._viewing = Viewing()
            self.view.set_pages({}, pages.SUMMARY)
            self._shown_for = None
            return
        results, before, self._shown_for = outcome.results, self._shown_for, outcome.results.plan
        page = ""
        if before is None or before.choices != results.plan.choices:
            self._viewing.fits, page = None, pages.SUMMARY
        if results.plan.compare_wavelets and not (before and before.compare_wavelets):
            page = pages.DIAGNOSTICS
        blocks = {section.title: section.blocks for section in outcome.report.sections_for(Media.SCREEN)}
        own: Pages = {
            pages.SUMMARY: partial(self._summary, results, blocks[pages.SUMMARY], blocks.get(pages.DIAGNOSTICS, ())),
            FIGURE: partial(FigurePage, self._document, results, self._exports),
        }
        changed: Pages = {
            pages.SURVIVAL: partial(self._survival, results, blocks[pages.SURVIVAL]),
            pages.METHODS: partial(self._methods, blocks[pages.METHODS]),
        }
        # `own` comes first to lead the list, and again to replace the report's plain pages.
        self.view.set_pages(own | self.view.section_pages(outcome.report) | own | changed, page)
        found = [group.suspects for group in results.groups if group.suspects]
        self.suspects.say(
            " ".join(suspect_warnings(results, with_remedy=False)[:3]),
            ("Show them", partial(self.view.show_page, pages.DIAGNOSTICS)),
            ("Fit without their pull", lambda: self._add_method(found[0].method)),
        )

    def _add_method(self, method: str) -> None:
        plan = self._document.analysis.plan
        if all(choice.method != method for choice in plan.choices):
            self._document.set_plan(replace(plan, choices=(*plan.choices, Choice(method))))
        self._document.run()

    def _summary(self, results: Results, blocks: Sequence[Block], diagnostics: Sequence[Block]) -> QWidget:
        in_banner = suspect_warnings(results)
        texts = [block for block in blocks if isinstance(block, Text) and block.text not in in_banner]
        flagged = any(fit.model and fit.model.outlier_rows for group in results.groups for fit in group.fits)
        layout = self.view.blocks_layout(texts, label("Summary", "heading"))
        if flagged:
            layout.insertLayout(
                layout.count() - 1,
                row(button("Show the flagged rows", partial(self.view.show_page, pages.DIAGNOSTICS), "link"), None),
            )
        charts = [block.chart for block in diagnostics if isinstance(block, Figure)]
        words, self.curves = scrolling(layout), CurvesPanel(results, self._viewing, charts)
        self.curves.view.row_chosen.connect(self.row_chosen)
        both = row(words, column(self.curves, margin=14), spacing=0)
        both.setStretch(0, 35)
        both.setStretch(1, 65)
        return panel(both)

    def _survival(self, results: Results, blocks: Sequence[Block]) -> QWidget:
        self.times = line_edit(numbers_text(*results.times), width=340)
        self.times.setText(numbers_text(*results.plan.times))
        self.times.setAccessibleName("Times")
        self.times.returnPressed.connect(self._set_times)
        lead: Item = row(
            label(f"Show survival at{f' ({results.cohort.unit})' if results.cohort.unit else ''}", wrap=False),
            self.times,
            button("Update", self._set_times),
            None,
        )
        return self.view.blocks_page(blocks, lead, 6)

    def _set_times(self) -> None:
        try:
            self._document.set_times(parse_times(self.times.text()))
        except InputError as error:
            dialogs.show_error(self, error)

    def _methods(self, blocks: Sequence[Block]) -> QWidget:
        paragraph, *rest = blocks
        assert isinstance(paragraph, Text)
        copy = button("Copy", lambda: QApplication.clipboard().setText(paragraph.text), "link")
        return self.view.blocks_page(
            rest,
            stretching(row(label("A methods paragraph for your paper", "heading"), copy), 0),
            label(paragraph.text),
            10,
        )

    def _check(self) -> None:
        """For the group on view, or else the smallest, where the choice of method matters most."""
        assert self._document.outcome is not None
        groups, viewed = self._document.outcome.results.groups, self._viewing.group
        self.check_wanted.emit(
            viewed if ALL_GROUPS < viewed < len(groups) else min(range(len(groups)), key=lambda at: groups[at].sample.n)
        )
