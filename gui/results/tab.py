"""The Results tab."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from engine.analysis.report import PARTS
from engine.core.errors import InputError
from engine.project.declaration import items_of
from engine.project.plan import Plan, parse_times
from engine.report.content import Block, Figure, Media, Section, Text
from engine.results.results import Results
from engine.steps.fits.charts import has_curves
from gui.files.exporting import Exports
from gui.project.document import Document
from gui.results.cautions import Cautions
from gui.results.curves_panel import ALL_GROUPS, CurvesPanel, Viewing
from gui.results.figure_page import FigurePage
from gui.results.first_page import summary_page
from gui.results.next_steps import next_steps
from gui.results.report_view import ReportView
from gui.widgets import dialogs
from gui.widgets.basic import Banner, button, column, label, line_edit, numbers_text, one_number, panel, row, stretching

SUMMARY, FIGURE, REVIEW, MODELS, DIAGNOSTICS = "summary", "figure", "review", "models", "diagnostics"
CURVES_HEIGHT = 420


class ResultsTab(QStackedWidget):
    row_chosen = Signal(int)
    check_wanted = Signal(int)
    run_wanted = Signal()
    step_chosen = Signal(object)  # a NextStep
    said = Signal(str)  # for the status bar

    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__()
        self._document, self._exports = document, exports
        self._viewing = Viewing()
        self._shown_for: Plan | None = None
        self._titles: dict[str, str] = {}  # of the pages, by id
        self._last_page = SUMMARY  # kept while an analysis with no results yet is on view
        self.cautions = Cautions(document, self.row_chosen.emit, self.said.emit)
        self.check_button = button("Check on data\nlike mine", self._check)
        self.check_button.setToolTip("Simulates studies of your size and censoring, and ranks the chosen methods")
        self.view, self.stale = ReportView(exports, self.check_button), Banner()
        self.view.row_chosen.connect(self.row_chosen)
        self._waiting = label(look="muted")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._waiting.setMargin(40)
        self.addWidget(self._waiting)
        self.addWidget(panel(stretching(column(self.stale, self.view, margin=12), 1)))
        document.results_changed.connect(self._show)
        document.changed.connect(self._mark_stale)
        document.inspected.connect(self._mark_stale)
        document.switched.connect(self._forget)
        document.opened.connect(self._on_opened)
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
        if self.page == FIGURE:
            return "reports.md"
        return (PARTS[self.page].manual if self.page else "") or "user-guide.md#results"

    def _forget(self) -> None:
        self._viewing, self._shown_for = Viewing(), None

    def _on_opened(self) -> None:
        self._forget()
        self._titles, self._last_page = {}, SUMMARY

    def _mark_stale(self) -> None:
        document = self._document
        error = document.obstacle or document.inspection.error
        if error:
            self._waiting.setText(f"There are no results yet. {error}")
        else:
            self._waiting.setText("Press Run for the results." if document.loaded else "Open your data and press Run.")
        why = f". {error}" if error else ": the data or the methods have changed."
        text = f"These results are out of date{why}" if document.stale and not document.updating else ""
        if text != self.stale.message.text():
            self.stale.say(text, ("Show me" if error else "Run again", self.run_wanted.emit))

    def _show(self) -> None:
        outcome, self._last_page = self._document.outcome, self.page or self._last_page
        self.setCurrentIndex(int(outcome is not None))
        self._mark_stale()
        if outcome is None:
            self._titles = {}
            self.view.set_pages({})
            return
        results, sections = outcome.results, {each.id: each for each in outcome.report.sections_for(Media.SCREEN)}
        if settings := sections.pop("settings", None):  # it shares the methods' page
            blocks = (*sections["methods"].blocks, *settings.blocks)
            sections["methods"] = replace(sections["methods"], title="Methods paragraph", blocks=blocks)
        if self._shown_for is None or self._shown_for.choices != results.plan.choices:
            self._viewing.fits = None
        count = len(results.review.cautions)
        self._titles = {SUMMARY: "Summary", FIGURE: "Figure", REVIEW: f"Review ({count})" if count else "Review"}
        others = sorted((key for key in sections if key not in self._titles), key=lambda key: PARTS[key].detail)
        self._titles |= {key: sections[key].title for key in others}
        headings = {sections[key].title: "More detail" if PARTS[key].detail else "For the paper" for key in others}
        makers = self._makers(results, sections)
        self.check_button.setVisible(has_curves(results))
        pages = {title: makers[key] for key, title in self._titles.items()}
        self.view.set_pages(pages, self._titles.get(self._last_page, "Summary"), headings)

    def _makers(self, results: Results, sections: dict[str, Section]) -> dict[str, Callable[[], QWidget]]:
        """Most pages show their section as it is."""
        own: dict[str, Callable[[Results, Sequence[Block]], QWidget]] = {
            "survival": partial(self._with_times_field, "times"),
            "restricted-mean": partial(self._with_times_field, "tau"),
            MODELS: partial(self._models, sections.get(DIAGNOSTICS)),
            "methods": self._methods,
        }
        return {
            **{key: partial(self.view.blocks_page, section.blocks) for key, section in sections.items()},
            **{key: partial(make, results, sections[key].blocks) for key, make in own.items() if key in sections},
            SUMMARY: partial(self._first_page, results),
            FIGURE: partial(FigurePage, self._document, self._exports, results),
            REVIEW: partial(self.cautions.page, self, results.review),
        }

    def _first_page(self, results: Results) -> QWidget:
        document = self._document
        roles = document.inspection.roles
        spare = set(document.project.table.names) - set(roles.columns)
        steps = next_steps(results, has_spare_columns=bool(spare) and not roles.wide)  # there each is a group
        links = [button(step.text, partial(self.step_chosen.emit, step), "link") for step in steps]
        # The figure's settings change without a new run.
        results = replace(results, analysis=replace(results.analysis, figure=document.analysis.figure))
        return summary_page(self.view, results, self.cautions, partial(self.show_page, REVIEW), links)

    def _show_what_was_asked(self) -> None:
        """After Run, and only then, the page may change."""
        assert self._document.outcome is not None
        plan, before = self._document.outcome.results.plan, self._shown_for
        self._shown_for = plan
        if before is None and not self._document.dirty:  # a reopened project starts at its first page
            return
        if plan.compare_wavelets and not (before and before.compare_wavelets):
            self.show_page(DIAGNOSTICS)
        elif before is not None and before.choices != plan.choices:
            self.show_page(SUMMARY)

    def _models(self, diagnostics: Section | None, results: Results, blocks: Sequence[Block]) -> QWidget:
        if not has_curves(results):
            return self.view.blocks_page(blocks)
        charts = [block.chart for block in (diagnostics.blocks if diagnostics else ()) if isinstance(block, Figure)]
        self.curves = CurvesPanel(self._exports, results, self._viewing, charts)
        self.curves.setFixedHeight(CURVES_HEIGHT)
        self.curves.view.row_chosen.connect(self.row_chosen)
        return self.view.blocks_page(blocks, self.curves, 6)

    def _with_times_field(self, setting: str, results: Results, blocks: Sequence[Block]) -> QWidget:
        """The times or the horizon, changed above the table that they shape."""

        def update() -> None:
            try:
                value = parse_times(field.text()) if several else one_number(field.text(), "The horizon")
                self._document.change_analysis(f"changing the {name.lower()}", **{setting: value})
            except InputError as error:
                dialogs.show_error(self, error)
            else:
                self._document.run()

        several, unit = setting == "times", results.cohort.unit
        name = "Times" if several else "Horizon"
        field = self.times = line_edit(numbers_text(*results.times) if several else "Automatic", width=260)
        field.setText(numbers_text(*items_of(getattr(results.plan, setting))))
        field.setAccessibleName(name)
        field.returnPressed.connect(update)
        above = row(label(f"{name}, in {unit}" if unit else name, wrap=False), field, button("Update", update), None)
        return self.view.blocks_page(blocks, above, 6)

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
