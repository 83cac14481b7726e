"""The settings of the survival figure. Those that mean nothing for the results on view are not shown."""

from dataclasses import replace
from typing import Any, cast

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QLabel, QSpinBox, QWidget

from engine.core.chart import Chart
from engine.core.errors import InputError
from engine.project.figure import FigureSettings
from engine.results.drawing import drawn_groups
from engine.results.results import Results
from engine.steps.curves.figure import is_stacked
from engine.steps.curves.result import Curves
from gui.drawing.files import SIZE_RANGE_MM
from gui.widgets.basic import column, combo, fill, form, label, line_edit, numbers_text, one_number, row

SWITCHES = {
    "rising": "Rising curves (1 − survival)",
    "stacked": "Stack the competing events",
    "p_value": "p-value",
    "hazard_ratio": "Hazard ratio",
    "medians": "Medians",
    "bands": "Confidence bands",
    "censor_marks": "Censor marks",
    "risk_table": "Table of those at risk",
    "risk_details": "Censored and events in the table",
    "dashed": "Dashed lines, for black and white",
    "percent": "Percent, not proportion",
}
TEXTS = ("title", "x_label", "y_label")
NUMBERS = {"x_min": 1, "x_max": 1, "x_step": 1, "y_min": 100, "y_max": 100}  # each as typed, over as saved


class _Side(QSpinBox):
    def __init__(self) -> None:
        super().__init__(minimum=SIZE_RANGE_MM[0], maximum=SIZE_RANGE_MM[1], suffix=" mm")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past must not change the figure."""
        event.ignore()


class FigureForm(QWidget):
    edited = Signal()

    def __init__(self, groups: QWidget) -> None:
        super().__init__()
        self.mistake = ""  # in what was last read
        self._groups = groups
        self._scales = dict(NUMBERS)
        self.fields = {key: line_edit("Auto" if key in NUMBERS else "", self.edited.emit) for key in (*TEXTS, *NUMBERS)}
        self.switches = {key: QCheckBox(text) for key, text in SWITCHES.items()}
        for key in ("rising", "stacked"):
            self.switches[key].clicked.connect(self._free_vertical_axis)
        for box in self.switches.values():
            box.clicked.connect(self.edited)
        self.stacked_group = combo((), lambda _: self.edited.emit())
        self.stacked_group.setAccessibleName("Whose events are stacked")
        self.sides = {key: _Side() for key in ("width_mm", "height_mm")}
        for side in self.sides.values():
            side.valueChanged.connect(self.edited)
        self._lay_out()

    def _lay_out(self) -> None:
        fields, (rising, stacked, *switches) = self.fields, self.switches.values()
        for field, name in (
            (fields["x_max"], "Time to"),
            (fields["y_max"], "Side axis to"),
            (self.sides["height_mm"], "Height"),
        ):
            field.setAccessibleName(name)
        vertical = row(fields["y_min"], label("to", wrap=False), fields["y_max"])
        rows = form(
            ("Title", fields["title"]),
            ("Time label", fields["x_label"]),
            ("Side label", fields["y_label"]),
            ("Time from", row(fields["x_min"], label("to", wrap=False), fields["x_max"])),
            ("Tick every", fields["x_step"]),
            ("% from", vertical),
            ("Size", row(self.sides["width_mm"], label("by", wrap=False), self.sides["height_mm"], spacing=4)),
        )
        self._range_label = cast(QLabel, rows.labelForField(vertical))
        shown = column(rising, stacked, self.stacked_group, *switches, spacing=3)
        self.setLayout(column(label("Show", "heading"), shown, self._groups, label("Axes and size", "heading"), rows))

    def _free_vertical_axis(self) -> None:
        """A range that suited the curves would hide them once they are turned over or stacked."""
        self.fields["y_min"].clear()
        self.fields["y_max"].clear()

    def fill(self, settings: FigureSettings) -> None:
        self.mistake = ""
        for key in TEXTS:
            self.fields[key].setText(getattr(settings, key))
        for key, scale in self._scales.items():
            value = settings.y_min or None if key == "y_min" else getattr(settings, key)
            self.fields[key].setText(numbers_text(None if value is None else scale * value))
        for key, box in self.switches.items():
            box.setChecked(getattr(settings, key))
        for key, side in self.sides.items():
            with QSignalBlocker(side):
                side.setValue(round(getattr(settings, key)))

    def offer(self, results: Results, chart: Chart) -> None:
        settings, curves, several = results.analysis.figure, results[Curves], bool(results.others)
        stacked, competing, recurrent = is_stacked(results, settings), curves.are_incidence, curves.are_counts
        applies = {
            "rising": not competing and not recurrent,
            "percent": not recurrent,
            "stacked": competing or settings.stacked,
            "p_value": several,
            "hazard_ratio": several and not stacked,
            "medians": settings.medians or curves.have_medians,
            "bands": not stacked,
            "censor_marks": not stacked,
            "dashed": several and not stacked,
        }
        if (scale := 1 if recurrent else 100) != self._scales["y_max"]:  # a count of events is no percentage
            self._scales |= {"y_min": scale, "y_max": scale}
            self._range_label.setText("Mean from" if recurrent else "% from")
            self.fill(settings)
        for key, shown in applies.items():
            self.switches[key].setVisible(shown)
        self.switches["risk_details"].setEnabled(settings.risk_table)
        self._groups.setVisible(not stacked)
        self.stacked_group.setVisible(stacked and several)
        groups = ((drawn.label, drawn.group.name) for drawn in drawn_groups(results, settings))
        fill(self.stacked_group, (("All patients", ""), *groups), settings.stacked_group)
        for key, text in zip(TEXTS, ("None", chart.x.label, chart.y.label), strict=True):
            self.fields[key].setPlaceholderText(text)

    def read(self, settings: FigureSettings) -> FigureSettings:
        self.mistake = ""
        changes: dict[str, Any] = {key: self.fields[key].text() for key in TEXTS}
        for key, scale in self._scales.items():
            try:
                value = one_number(self.fields[key].text(), "Each axis setting")
            except InputError as error:  # automatic, and not the part that was typed before the slip
                self.mistake, value = str(error), None
            changes[key] = None if value is None else value / scale
        changes["y_min"] = changes["y_min"] or 0.0
        changes |= {key: box.isChecked() for key, box in self.switches.items()}
        changes |= {key: float(side.value()) for key, side in self.sides.items()}
        return replace(settings, stacked_group=self.stacked_group.currentData(), **changes)
