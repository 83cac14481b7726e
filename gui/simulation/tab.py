"""The Simulation tab: a design beside its results."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from engine.core.errors import InputError
from engine.core.progress import Progress
from engine.core.words import counted, duration
from engine.report.content import Report
from engine.results.phrases import named
from engine.results.results import Results
from engine.simulation.design import Study
from engine.simulation.like_mine import study_like
from engine.simulation.report import build_study_report, cases, measure_chart, measures
from engine.simulation.run import StudyResults, estimate_seconds, run_study
from engine.simulation.text import measure_name
from engine.steps.fits.result import Fits
from gui.charts.plot import ChartView
from gui.files.exporting import Exports, format_menu
from gui.project.jobs import Jobs
from gui.results.report_view import Pages, ReportView
from gui.simulation.design_form import DesignForm
from gui.widgets.basic import button, column, combo, fill, label, panel, row, scrolling, set_message, stretching

WAITING = "Choose a design on the left, and press Run simulation."
RUNNING = "Progress and Cancel are in the status bar. The other tabs stay usable."


class PlotsPage(QWidget):
    def __init__(self, exports: Exports, results: StudyResults) -> None:
        super().__init__()
        self._results, self.view = results, ChartView(exports)
        self.case, self.measure = combo(((case, case) for case in cases(results)), self._on_case), combo((), self._draw)
        self.case.setMinimumContentsLength(30)
        self.measure.setMinimumContentsLength(24)
        self.setLayout(stretching(column(row(self.measure, self.case, None), self.view, margin=14), 1))
        self.case.setVisible(self.case.count() > 1)
        self._on_case(self.case.currentData())

    def _on_case(self, case: str) -> None:
        fill(
            self.measure,
            ((measure_name(key), key) for key in measures(self._results, case)),
            self.measure.currentData(),
        )
        self._draw(self.measure.currentData())

    def _draw(self, key: str) -> None:
        self.view.show_chart(measure_chart(self._results, self.case.currentData(), key))


class SimulationTab(QWidget):
    def __init__(self, jobs: Jobs, exports: Exports) -> None:
        super().__init__()
        self._jobs = jobs
        self.results: StudyResults | None = None
        self._report: Report | None = None
        self._purpose = ""  # of the simulation that is running
        self._of_data = False  # the latest one imitates the open project's data
        self.design, self.cost = DesignForm(exports), label(look="warning")
        self.run_button, export = button("Run simulation", self.run, "primary"), QPushButton("Export ")
        self.export_menu = format_menu(
            self, "Export", lambda suffix: exports.study_report(self._report, suffix) if self._report else None
        )
        export.setMenu(self.export_menu)
        self._side = panel(
            stretching(
                column(
                    scrolling(column(label("Study", "heading"), self.design, self.cost, None, margin=12)),
                    row(None, self.run_button, margin=12),
                    spacing=0,
                ),
                0,
            ),
            "card",
        )
        self._side.setFixedWidth(self.fontMetrics().averageCharWidth() * 54)
        self._fold = button("", lambda: self._show_design(self._side.isHidden()))
        self.view, self.title, self.waiting = ReportView(exports), label(look="heading"), label(WAITING, "muted")
        self.waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.waiting)
        self._stack.addWidget(
            panel(stretching(column(stretching(row(self._fold, 4, self.title, export), 2), self.view), 1))
        )
        self.setLayout(stretching(row(self._side, self._stack, margin=12, spacing=12), 1))
        self.cost.hide()
        self.design.cost_changed.connect(self._estimate)
        jobs.changed.connect(self._on_jobs)

    def _show_design(self, shown: bool) -> None:
        self._side.setVisible(shown)
        self._fold.setText("Hide the design" if shown else "Change the design")

    def _on_jobs(self) -> None:
        running = self._jobs.running("simulation")
        self.run_button.setEnabled(not running)
        self.waiting.setText(f"{self._purpose}\n\n{RUNNING}" if running else WAITING)
        if self.results is None and not running:
            self._show_design(True)
        self._stack.setCurrentIndex(int(self.results is not None and not running))

    def _estimate(self) -> None:
        self._jobs.drop("estimate")
        set_message(self.cost, "Estimating the time…" if self.design.nested.isChecked() else "")
        if self.design.nested.isChecked():
            try:
                work = partial(estimate_seconds, self.design.study())
            except InputError as error:
                self.cost.setText(str(error))
                return
            self._jobs.start(
                "estimate",
                "",
                work,
                lambda seconds: self.cost.setText(f"This will take about {duration(seconds)}."),
                lambda error: self.cost.setText(str(error)),
            )

    def run(self) -> None:
        try:
            study = self.design.study()
        except InputError as error:
            self._jobs.failed.emit(error)
        else:
            self._purpose, self._of_data = "Simulating.", False
            self._start(lambda: study)

    def check_like(self, results: Results, group: int) -> None:
        own = results[Fits].groups[group]
        name = named(results, own) if len(results.groups) > 1 else ""
        self._purpose = (
            f"Making many imaginary studies like yours, of {counted(own.sample.n, 'patient')} each.\n"
            "Their true curves are known, so they show which of your methods comes closest."
        )
        self._of_data = True
        self._start(partial(study_like, own, results.plan.seed, results.plan.level, name))
        self._show_design(False)

    def forget_data(self) -> None:
        """A check of one project's data must not pass for advice on the next."""
        if self._of_data:
            self.results, self._report, self._of_data = None, None, False
            self._jobs.drop("simulation")
            self._on_jobs()

    def _start(self, study: Callable[[], Study]) -> None:
        def work(progress: Progress) -> tuple[StudyResults, Report]:
            results = run_study(study(), progress, in_background=True)
            return results, build_study_report(results)

        self._jobs.start("simulation", "Simulating", work, self._show)

    def _show(self, outcome: tuple[StudyResults, Report]) -> None:
        self.results, self._report = results, report = outcome
        self.title.setText(f"{report.title}: {report.subtitle}")
        sections = self.view.section_pages(report)
        plots: Pages = {"Plots": partial(PlotsPage, self.view.exports, results)} if results.sums else {}
        self.view.set_pages({"Summary": sections["Summary"]} | plots | sections, "Summary")
        self._show_design(not results.sums)
        self._on_jobs()
