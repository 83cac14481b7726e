"""The Methods tab: the picker, plus the parts of an analysis that are not estimators."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from engine.analysis import runner
from engine.core.chart import round_step
from engine.core.errors import InputError
from engine.core.words import counted
from engine.methods.method import Purpose
from engine.methods.registry import METHODS
from engine.project.plan import Plan, parse_times
from gui.document import Document
from gui.help import method_topic
from gui.methods.cox_form import CoxForm
from gui.methods.picker import MethodPicker
from gui.widgets import button, column, label, line_edit, numbers_text, one_number, panel, row, set_message, stretching

COMPARE = "Compare groups"
EXTRA_TOPICS = {
    "life_table": "life-table",
    "goodness_p": "goodness-of-fit",
    "compare_wavelets": "wavelet-shrinkage",
    "tests": "comparing-groups",
    "cox": "cox-regression",
}


class MethodsTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._mistyped: dict[str, tuple[str, InputError]] = {}
        self._data: object = None
        self.picker = MethodPicker()
        self._add_extras()
        self.count = label(look="muted", wrap=False)
        self.level = QDoubleSpinBox(minimum=50, maximum=99.9, decimals=1, suffix="%")
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.seed.setToolTip("The same seed gives the same bootstrap intervals and samples")
        self.level.valueChanged.connect(lambda percent: self._change(level=round(percent / 100, 6)))
        self.seed.valueChanged.connect(lambda seed: self._change(seed=seed))
        defaults = button("Tick only the default methods", self._reset, "link")
        footer = row(
            self.count,
            defaults,
            None,
            label("Confidence level", wrap=False),
            self.level,
            12,
            label("Seed", wrap=False),
            self.seed,
        )
        self.setLayout(stretching(column(self.picker, footer, margin=12), 0))
        self.picker.changed.connect(lambda: self._change(choices=self.picker.choices))
        self.picker.extra_ticked.connect(self._on_extra)
        document.opened.connect(self._on_opened)
        document.changed.connect(self._follow)
        document.inspected.connect(self._on_inspected)
        self._on_opened()
        self._on_inspected()

    def _add_extras(self) -> None:
        add = self.picker.add_extra
        add(
            "life_table",
            "Life table",
            Purpose.DESCRIBE.value,
            "Survival in fixed intervals, such as year by year, by the actuarial method.",
            lambda: self._field(
                "life_table", "Interval", "One width, such as 12, or the cut points, such as 6, 12, 24.", parse_times
            ),
        )
        add(
            "goodness_p",
            "Goodness-of-fit p-values",
            Purpose.FIT.value,
            "Tests each fitted distribution by a bootstrap. It runs after the first results are shown.",
            QWidget,
        )
        add(
            "compare_wavelets",
            "Compare the nine wavelet combinations",
            Purpose.OUTLIERS.value,
            "Fits the paper's three wavelets and three thresholds beside the plain Weibull fit, and judges each "
            "against the original times.",
            lambda: panel(column(row(button("Compare now", self._compare_wavelets), None), None)),
        )
        add(
            "tests",
            "Log-rank tests and restricted mean",
            COMPARE,
            "Run whenever a Group column is chosen on the Data tab: "
            "log-rank, Gehan and Tarone-Ware tests, and differences in restricted mean survival.",
            lambda: self._field(
                "tau",
                "Horizon",
                "Of the restricted mean. Empty takes the smallest of the groups' last times.",
                lambda text: one_number(text, "The horizon"),
            ),
            tickable=False,
        )
        add(
            "cox",
            "Cox regression",
            COMPARE,
            "Hazard ratios for several factors at once. Tick the columns to include.",
            lambda: CoxForm(self._document),
            tickable=False,
        )

    @property
    def _plan(self) -> Plan:
        return self._document.analysis.plan

    def _change(self, **changes: Any) -> None:
        if (plan := replace(self._plan, **changes)) != self._plan:
            self._document.set_plan(plan)

    def _field(self, key: str, name: str, advice: str, parse: Callable[[str], Any]) -> QWidget:
        def edited() -> None:
            self._mistyped.pop(key, None)
            try:
                self._change(**{key: parse(editor.text())})
            except InputError as error:
                self._mistyped[key] = editor.text(), InputError(f"{name}, on the Methods tab: {error}")
                self._change(**{key: parse("")})  # not the part that was typed before the slip
            self._report_mistyped()
            set_message(problem, str(self._mistyped[key][1]) if key in self._mistyped else "")

        value, editor, problem = getattr(self._plan, key), line_edit("", edited, 160), label(look="warning")
        text, error = self._mistyped.get(key, (numbers_text(*(value if isinstance(value, tuple) else [value])), ""))
        editor.setText(text)
        editor.setAccessibleName(name)
        page = panel(column(stretching(row(label(name, wrap=False), editor, label(advice, "muted")), 2), problem, None))
        set_message(problem, str(error))
        return page

    def _report_mistyped(self) -> None:
        self._document.obstacle = next((error for _, error in self._mistyped.values()), None)

    def _on_extra(self, key: str, ticked: bool) -> None:
        self._mistyped.pop(key, None)
        self._report_mistyped()
        cohort = self._document.inspection.cohort
        width = round_step(cohort.sample.last_time, 10) if cohort else 1.0
        self._change(**{key: ((width,) if ticked else ()) if key == "life_table" else ticked})
        self.picker.show_current()

    def _compare_wavelets(self) -> None:
        self._change(compare_wavelets=True)
        if self._document.loaded:
            self._document.run()

    def _reset(self) -> None:
        """Only the ticks. A prior or other option stays in its form, ready to be ticked again."""
        self._change(choices=Plan().choices, life_table=(), goodness_p=False, compare_wavelets=False)
        self.picker.set_choices(self._plan.choices)

    def _on_opened(self) -> None:
        self._mistyped, self._data = {}, None
        self.picker.set_choices(self._plan.choices, forget=True)
        self._follow()

    def _follow(self) -> None:
        plan = self._plan
        if {choice.method for choice in plan.choices} != {choice.method for choice in self.picker.choices}:
            self.picker.set_choices(plan.choices)
        for key in ("life_table", "goodness_p", "compare_wavelets"):
            self.picker.tick(key, bool(getattr(plan, key)))
        for box, value in ((self.level, 100 * plan.level), (self.seed, min(plan.seed, 2**31 - 1))):
            if abs(box.value() - value) > 1e-6:
                box.blockSignals(True)
                box.setValue(value)  # type: ignore[arg-type]
                box.blockSignals(False)
        terms = len(self._document.analysis.roles.terms)
        self.picker.rename("cox", f"Cox regression ({counted(terms, 'term')})" if terms else "Cox regression")
        self.count.setText(f"{counted(len(plan.choices), 'method')} chosen")

    def _on_inspected(self) -> None:
        cohort = self._document.inspection.cohort
        if cohort is None:
            if self._data is None:
                self.picker.set_data((), "", {})
            return
        events = max(sample.events for sample in cohort.groups.values())
        data = (
            cohort.group_names,
            cohort.unit,
            events,
            self._document.project.table.names,
            replace(cohort.roles, terms=()),
        )
        if data != self._data:  # otherwise the form stays as it is, with the user's place in it
            self._data = data
            obstacles = {key: method.obstacle(events) for key, method in METHODS.items()}
            obstacles["compare_wavelets"] = obstacles["weibull-wavelet"]
            obstacles["tests"] = (
                ""
                if len(cohort.group_names) > 1
                else "There are no groups to compare. Choose a Group column on the Data tab."
            )
            self.picker.set_data(cohort.group_names, cohort.unit, obstacles)

    def problem(self) -> InputError | None:
        """What must be put right before a run. The form concerned is brought up."""
        cohort = self._document.inspection.cohort
        for key, (_, error) in self._mistyped.items():
            self.picker.tree.setCurrentItem(self.picker.items["tests" if key == "tau" else key])
            return error
        for choice in self._plan.choices if cohort and not self._document.jobs.running("inspection") else ():
            try:
                runner.resolve(choice, cohort)  # type: ignore[arg-type]
            except InputError as error:
                self.picker.tree.setCurrentItem(self.picker.items.get(choice.method, self.picker.items["km"]))
                return error
        return None

    def help_topic(self) -> str:
        key = self.picker.current
        return f"methods.md#{EXTRA_TOPICS[key]}" if key in EXTRA_TOPICS else method_topic(key)
