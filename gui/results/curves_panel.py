"""The main plot, with the choice of what it shows."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.core.chart import Chart
from engine.results.results import Results
from engine.steps.fits.charts import KINDS, Plot, curve_chart, drawable
from engine.steps.fits.result import Fit, Fits, GroupFits
from gui.charts.plot import ChartView
from gui.files.exporting import Exports
from gui.widgets.basic import column, combo, literal, row, select, stretching

ALL_GROUPS = -1
MOST_FITS_AT_FIRST = 4


@dataclass
class Viewing:
    """What the user chose to see, kept while the page is rebuilt."""

    kind: str = KINDS[0]
    group: int = ALL_GROUPS
    fits: set[str] | None = None  # labels; None shows each group's featured fits


class CurvesPanel(QWidget):
    def __init__(self, exports: Exports, results: Results, viewing: Viewing, others: Sequence[Chart]) -> None:
        """`others` are the methods' own charts, offered after the standard ones."""
        super().__init__()
        self._results, self._viewing = results, viewing
        self.view = ChartView(exports)
        self._others = {chart.title: chart for chart in others}
        self.kind = combo(((kind, kind) for kind in (*KINDS, *self._others)), lambda _: self._redraw())
        self.kind.view().setMinimumWidth(self.kind.view().sizeHintForColumn(0) + 30)
        self.kind.setMinimumContentsLength(16)
        groups = [(results.cohort.group_label(group.name), at) for at, group in enumerate(results.groups)]
        self.group = combo([("All groups", ALL_GROUPS), *groups], lambda _: self._redraw())
        self.group.setMinimumContentsLength(12)
        self.kind.setAccessibleName("Plot")
        self.group.setAccessibleName("Group")
        select(self.kind, viewing.kind)
        select(self.group, viewing.group)
        self.menu, self._chooser = QMenu(self), QPushButton("Fits shown ")
        self._chooser.setMenu(self.menu)
        for name in dict.fromkeys(fit.label for group in results[Fits].groups for fit in drawable(group)):
            action = self.menu.addAction(literal(name))
            action.setCheckable(True)
            action.setData(name)
        self.menu.triggered.connect(self._on_fit_ticked)
        controls = row(self.kind, self.group, None, self._chooser)
        controls.setStretch(0, 100 if others else 0)  # their titles are long
        self.setLayout(stretching(column(controls, self.view), 1))
        self.group.setVisible(bool(results.others))
        self._chooser.setVisible(not self.menu.isEmpty())
        self._redraw()

    def _fits(self, group: GroupFits, alone: bool) -> list[Fit]:
        if self._viewing.fits is not None:
            return [fit for fit in drawable(group) if fit.label in self._viewing.fits]
        return [fit for fit in drawable(group) if fit in group.featured][-(MOST_FITS_AT_FIRST if alone else 1) :]

    def _on_fit_ticked(self) -> None:
        self._viewing.fits = {action.data() for action in self.menu.actions() if action.isChecked()}
        self._redraw()

    def _redraw(self) -> None:
        viewing = self._viewing
        viewing.kind, viewing.group = self.kind.currentData(), self.group.currentData()
        for control in (self.group, self._chooser):
            control.setEnabled(viewing.kind in KINDS)
        if viewing.kind not in KINDS:
            self.view.show_chart(self._others[viewing.kind])
            return
        if viewing.kind == Plot.PROBABILITY and viewing.group == ALL_GROUPS:
            select(self.group, 0)  # it holds one group only
        groups, viewed = self._results[Fits].groups, self.group.currentData()
        groups = groups if viewed == ALL_GROUPS else (groups[viewed],)
        shown = [(group, self._fits(group, len(groups) == 1)) for group in groups]
        for action in self.menu.actions():
            action.setChecked(any(fit.label == action.data() for _, fits in shown for fit in fits))
        self.view.show_chart(curve_chart(self._results, viewing.kind, shown))
