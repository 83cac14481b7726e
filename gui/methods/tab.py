"""The Methods tab: the picker, kept in step with the analysis on view."""

from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QWidget

from engine.core.chart import round_step
from engine.core.errors import InputError
from engine.core.words import counted
from engine.methods.registry import METHODS, resolve
from engine.project.plan import Choice, Plan
from gui.files.exporting import Exports
from gui.methods.entry import EntryPage, method_obstacle
from gui.methods.picker import MethodPicker
from gui.project.document import Document
from gui.roles.controls import TimesField, explained, first_mistyped
from gui.roles.settings import Settings
from gui.steps.registry import ENTRIES
from gui.widgets.basic import button, column, label, row, stretching
from gui.widgets.help import method_topic, slug

LARGEST_SEED = 2**31 - 1


def _in_list_order(choices: tuple[Choice, ...]) -> tuple[Choice, ...]:
    return tuple(choice for key in METHODS for choice in choices if choice.method == key)


class MethodsTab(QWidget):
    def __init__(self, document: Document, exports: Exports) -> None:
        super().__init__()
        self._settings = Settings(document)
        self._entries = {entry.key: entry for entry in ENTRIES}
        self._pages: dict[str, EntryPage] = {}
        self._obstacles: dict[str, str] = {}
        self._unit = ""
        self.picker = MethodPicker(exports)
        for entry in ENTRIES:
            self.picker.add_entry(entry.key, entry.name, entry.heading, entry.advice, tickable=entry.switch)
        self.count = label(look="muted", wrap=False)
        self.level = QDoubleSpinBox(minimum=50, maximum=99.9, decimals=1, suffix="%")
        self.seed = explained(
            QSpinBox(maximum=LARGEST_SEED), "The same seed gives the same bootstrap intervals and samples."
        )
        self.level.setAccessibleName("Confidence level")
        self.seed.setAccessibleName("Seed")
        change = self._settings.change
        self.level.valueChanged.connect(
            lambda percent: change("changing the confidence level", level=round(percent / 100, 6))
        )
        self.seed.valueChanged.connect(lambda seed: change("changing the seed", seed=seed))
        reset = button("Tick only the default methods", self._reset, "link")
        level, seed = label("Confidence level", wrap=False), label("Seed", wrap=False)
        footer = row(self.count, reset, None, level, self.level, 12, seed, self.seed)
        self.setLayout(stretching(column(self.picker, footer, margin=10, spacing=6), 0))
        self.picker.changed.connect(lambda: change("changing the methods", choices=self.picker.choices))
        self.picker.extra_ticked.connect(self._on_switch)
        self.picker.extra_chosen.connect(self._show_entry)
        self._settings.on_other_analysis(self._start_afresh)
        document.inspected.connect(self._on_inspected)
        document.changed.connect(self._follow)
        self._start_afresh()
        self._on_inspected()

    def _show_entry(self, key: str) -> None:
        if key not in self._pages:
            self._pages[key] = self._entries[key].page(self._settings)
        self.picker.show_page(self._pages[key])
        self._refresh_page()

    def _refresh_page(self) -> None:
        if (entry := self._entries.get(self.picker.current)) is None:
            return
        page, settings = self._pages[entry.key], self._settings
        in_use = getattr(settings.plan, entry.key) if entry.switch else entry.state(settings.analysis)
        page.setEnabled(bool(in_use or not self._obstacles.get(entry.key)))
        page.refresh()

    def _on_switch(self, key: str, ticked: bool) -> None:
        for field in self._pages[key].findChildren(TimesField):
            field.forget()
        value: object = ticked
        if key == "life_table":
            cohort = self._settings.cohort
            value = (round_step(cohort.sample.last_time, 10) if cohort else 1.0,) if ticked else ()
        self._settings.change("changing the methods", **{key: value})

    def _reset(self) -> None:
        """Only the ticks. A prior or other option stays in its form, ready to be ticked again."""
        defaults = Plan()
        switches = {entry.key: getattr(defaults, entry.key) for entry in ENTRIES if entry.switch}
        self._settings.change("changing the methods", choices=defaults.choices, **switches)

    def _start_afresh(self) -> None:
        self._obstacles = {}
        self.picker.set_data({}, "", {})
        self.picker.set_choices(self._settings.plan.choices, forget=True)

    def _follow(self) -> None:
        analysis, plan = self._settings.analysis, self._settings.plan
        if _in_list_order(plan.choices) != self.picker.choices:
            self.picker.set_choices(plan.choices)
        for entry in ENTRIES:
            self.picker.show_state(entry.key, entry.state(analysis))
            if entry.switch:
                self.picker.tick(entry.key, bool(getattr(plan, entry.key)))
        for box, value in ((self.level, 100 * plan.level), (self.seed, min(plan.seed, LARGEST_SEED))):
            if abs(box.value() - value) > 1e-6:
                box.blockSignals(True)
                box.setValue(value)
                box.blockSignals(False)
        self.count.setText(f"{counted(len(plan.choices), 'method')} chosen")
        self._refresh_page()

    def _on_inspected(self) -> None:
        cohort, unit = self._settings.cohort, self._settings.unit
        if unit != self._unit:  # a prior that is only remembered was not converted with the rest
            self._unit = unit
            self.picker.set_choices(self._settings.plan.choices, forget=True)
        if cohort is not None:
            self._obstacles = {key: method_obstacle(key, cohort) for key in METHODS}
            self._obstacles |= {entry.key: entry.obstacle(cohort) for entry in ENTRIES}
            groups = {name: cohort.group_label(name) for name in cohort.group_names}
            self.picker.set_data(groups, unit, self._obstacles)
        self._follow()

    def problem(self) -> InputError | None:
        """What must be put right before a run. The form concerned is brought up."""
        for key, page in self._pages.items():
            if field := first_mistyped(page):
                self.picker.choose(key)
                return field.error
        cohort = self._settings.cohort
        if cohort is None or not self._settings.settled:
            return None
        for choice in self._settings.plan.choices:
            try:
                resolve(choice, cohort.group_names)
            except InputError as error:
                self.picker.choose(choice.method if choice.method in METHODS else "km")
                return error
        return None

    def help_topic(self) -> str:
        key = self.picker.current
        if (entry := self._entries.get(key)) is None:
            return method_topic(key)
        return entry.topic or f"choosing-a-method.md#{slug(entry.heading)}"
