"""The form for a published study, or for a design of one's own."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QLineEdit, QSpinBox, QWidget

from engine.core.errors import InputError
from engine.core.words import capitalised, listed
from engine.distributions import FAMILIES, GOMPERTZ
from engine.distributions.family import Family
from engine.methods import cure
from engine.methods.registry import METHODS
from engine.project.plan import DEFAULT_SEED, Choice, parse_times
from engine.simulation.design import (
    CENSORING,
    CONTAMINATION,
    MOST_REPLICATES,
    Censoring,
    Contamination,
    Study,
    own_study,
)
from engine.simulation.studies import CENSORABLE, PRESETS, published_study
from engine.simulation.truth import Mixture, Single, family_options
from gui.files.exporting import Exports
from gui.methods.picker import MethodPicker
from gui.widgets import dialogs
from gui.widgets.basic import (
    button,
    column,
    combo,
    empty,
    form,
    label,
    line_edit,
    panel,
    row,
    select,
    stretching,
    tooltip,
)

OWN_DESIGN = "Draws many samples from a known truth, and measures how close each method gets."
PLATEAU_CENSORED = 50  # percent
EXAMPLE_VALUES = {
    "cured": "0.35",
    "shape": "1.5",
    "scale": "10",
    "rate": "0.1",
    "mu": "2",
    "sigma": "0.5",
    "q": "0.5",
    "location": "5",
    "alpha": "0.5",
    "theta": "0.8",
    "lambda": "0.1",
    "gamma": "0.5",
}


def _percent_box(value: int) -> QSpinBox:
    box = QSpinBox(minimum=1, maximum=99, suffix="%")
    box.setValue(value)
    return box


def _truth_name(family: Family) -> str:
    return f"{capitalised(family.uncured.name)} with a plateau" if family.uncured else capitalised(family.name)


class FamilyForm(QWidget):
    def __init__(self, family: str) -> None:
        super().__init__()
        self.family = combo(((_truth_name(each), key) for key, each in FAMILIES.items()), self._list_parameters)
        self.values: dict[str, QLineEdit] = {}
        self._rows = column(spacing=4)
        self.setLayout(column(self.family, self._rows, spacing=4))
        select(self.family, family)
        self._list_parameters(family)

    def _list_parameters(self, family: str) -> None:
        empty(self._rows)
        self.values, widgets = {}, []
        for option in family_options(family):
            editor = self.values[option.key] = line_edit()
            editor.setText("0.1" if FAMILIES[family] is GOMPERTZ else EXAMPLE_VALUES.get(option.key, "1"))
            editor.setToolTip(tooltip(option.help))
            editor.setAccessibleName(option.key)
            widgets += [label(option.key, wrap=False), editor]
        for start in range(0, len(widgets), 4):
            self._rows.addLayout(row(*widgets[start : start + 4], spacing=6))

    def truth(self) -> Single:
        given = {key: editor.text().strip() for key, editor in self.values.items()}
        return Single.parse(self.family.currentData(), given)


class DesignForm(QWidget):
    cost_changed = Signal()

    def __init__(self, exports: Exports) -> None:
        super().__init__()
        self._exports = exports
        self.choices = tuple(Choice(method) for method in ("km", "weibull-mle", "weibull-robust"))
        self.preset = combo(
            (("My own design", ""), *((preset.title, name) for name, preset in PRESETS.items())), self._refresh
        )
        self.preset.view().setMinimumWidth(self.preset.view().sizeHintForColumn(0) + 30)
        self.about = label(look="muted")
        self.first, self.second = FamilyForm("weibull"), FamilyForm("lognormal")
        self.mixed, self.share = QCheckBox("Mix in a second kind:"), _percent_box(50)
        self.first.family.currentIndexChanged.connect(self._on_truth)
        self.mixed.toggled.connect(self._refresh)
        self.sizes = line_edit("such as 20, 50, 100")
        self.sizes.setText("20, 50, 100")
        self.sizes.editingFinished.connect(self.cost_changed)
        self.censoring = combo((("None", ""), *((text, kind) for kind, text in CENSORING.items())), self._refresh)
        self.censored = _percent_box(30)
        self.contamination = combo(
            (("None", ""), *((text, kind) for kind, (text, _) in CONTAMINATION.items())), self._on_contamination
        )
        self.contaminated, self.strength, self.strength_name = _percent_box(10), line_edit(), label(wrap=False)
        self.methods = label()
        self.replicates = QSpinBox(minimum=2, maximum=MOST_REPLICATES, singleStep=100)
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.replicates.setValue(1000)
        self.replicates.editingFinished.connect(self.cost_changed)
        self.seed.setValue(DEFAULT_SEED)
        self.nested = QCheckBox("Coverage of bootstrap intervals (slow)")
        self.nested.toggled.connect(self._refresh)

        self._mixing = panel(row(self.mixed, self.share))
        self._censoring = panel(stretching(row(self.censoring, self.censored, spacing=4), 0))
        self._amount = panel(row(self.contaminated, self.strength_name, self.strength, spacing=6))
        self._methods = panel(row(button("Choose…", self._choose_methods), None))
        self._form = form(
            ("Truth", self.first),
            ("", self._mixing),
            ("", self.second),
            ("Patients", self.sizes),
            ("Censoring", self._censoring),
            ("Errors", self.contamination),
            ("", self._amount),
            ("Methods", self.methods),
            ("", self._methods),
            ("Replicates", self.replicates),
            ("Seed", self.seed),
        )
        self.setLayout(column(self.preset, self.about, self._form, self.nested))
        self._refresh()

    def _on_truth(self) -> None:
        """Long-term survivors must be censored in the end, so a plateau brings its censoring, and its own model."""
        if method := cure.BY_FAMILY.get(FAMILIES[self.first.family.currentData()]):
            if not any(METHODS[choice.method].follows_plateau for choice in self.choices):
                self.choices += (Choice(method.id),)
            select(self.censoring, self.censoring.currentData() or "uniform")
            self.censored.setValue(max(self.censored.value(), PLATEAU_CENSORED))
            self._refresh()

    def _on_contamination(self, kind: str) -> None:
        self.strength_name.setText("scale" if kind == "cauchy" else "factor")
        self.strength.setText("0.5" if kind == "cauchy" else "10")
        self._refresh()

    def _refresh(self, *_: object) -> None:
        preset, contamination = self.preset.currentData(), self.contamination.currentData()
        for field in (self.first, self._mixing, self.sizes, self.contamination, self.methods, self._methods):
            self._form.setRowVisible(field, not preset)
        self._form.setRowVisible(self.second, not preset and self.mixed.isChecked())
        self._form.setRowVisible(self._amount, not preset and bool(contamination))
        self._form.setRowVisible(self._censoring, preset in ("", CENSORABLE))
        self.about.setText(PRESETS[preset].note if preset else OWN_DESIGN)
        self.share.setEnabled(self.mixed.isChecked())
        self.censored.setEnabled(bool(self.censoring.currentData()))
        for widget in (self.strength, self.strength_name):
            widget.setEnabled(contamination != "noise")
        self.methods.setText(listed((METHODS[choice.method].name for choice in self.choices), 4) or "None")
        self.cost_changed.emit()

    def _choose_methods(self) -> None:
        dialog, picker = QDialog(self), MethodPicker(self._exports)
        dialog.setWindowTitle("Methods to simulate")
        picker.set_choices(self.choices)
        dialog.setLayout(column(picker, dialogs.ok_or_cancel(dialog), margin=12))
        dialog.resize(1080, 620)
        if dialogs.accepted(dialog):
            self.choices = picker.choices
            self._refresh()

    def _own(self, censoring: Censoring | None) -> Study:
        first = self.first.truth()
        truth = Mixture(first, self.second.truth(), self.share.value() / 100) if self.mixed.isChecked() else first
        sizes, kind = parse_times(self.sizes.text()), self.contamination.currentData()
        if any(size != int(size) for size in sizes):
            raise InputError("The numbers of patients must be whole, such as 20, 50, 100.")
        settings: dict[str, float | str] = {"fraction": self.contaminated.value() / 100}
        if kind != "noise":
            settings[self.strength_name.text()] = self.strength.text()
        contamination = Contamination.parse(kind, settings) if kind else None
        return own_study(truth, [int(size) for size in sizes], self.choices, censoring, contamination)

    def study(self) -> Study:
        preset, kind = self.preset.currentData(), self.censoring.currentData()
        censoring = Censoring(kind, self.censored.value() / 100) if kind and preset in ("", CENSORABLE) else None
        study = published_study(preset, censoring) if preset else self._own(censoring)
        return replace(
            study, replicates=self.replicates.value(), seed=self.seed.value(), nested_bootstrap=self.nested.isChecked()
        )
