"""The main plot, with the choice of what it shows."""

from dataclasses import dataclass, field

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine.report.curve_charts import KINDS, curve_chart, drawable
from engine.results import Fit, GroupResults, Results
from gui.plot import ChartView
from gui.widgets import column, combo, literal, row, select, stretching

ALL_GROUPS = -1
MOST_FITS_AT_FIRST = 4


@dataclass
class Viewing:
    """What the user chose to see, kept while the page is rebuilt."""

    kind: str = KINDS[0]
    group: int = ALL_GROUPS
    fits: set[str] | None = field(default=None)  # labels; None shows each group's featured fits


class CurvesPanel(QWidget):
    def __init__(self, results: Results, viewing: Viewing) -> None:
        super().__init__()
        self._results, self._viewing = results, viewing
        self.view = ChartView()
        self.kind = combo(((kind, kind) for kind in KINDS), lambda _: self._redraw())
        self.kind.setMinimumContentsLength(16)
        self.group = combo(
            (("All groups", ALL_GROUPS), *((group.name, at) for at, group in enumerate(results.groups))),
            lambda _: self._redraw(),
        )
        self.group.setMinimumContentsLength(12)
        self.kind.setAccessibleName("Plot")
        self.group.setAccessibleName("Group")
        select(self.kind, viewing.kind)
        select(self.group, viewing.group)
        self.menu, chooser = QMenu(self), QPushButton("Fits shown ")
        chooser.setMenu(self.menu)
        for name in dict.fromkeys(fit.label for group in results.groups for fit in drawable(group)):
            action = self.menu.addAction(literal(name))
            action.setCheckable(True)
            action.setData(name)
        self.menu.triggered.connect(self._on_fit_ticked)
        self.setLayout(stretching(column(row(self.kind, self.group, None, chooser), self.view), 1))
        self.group.setVisible(len(results.groups) > 1)
        chooser.setVisible(not self.menu.isEmpty())
        self._redraw()

    def _fits(self, group: GroupResults, alone: bool) -> list[Fit]:
        if self._viewing.fits is not None:
            return [fit for fit in drawable(group) if fit.label in self._viewing.fits]
        return [fit for fit in drawable(group) if fit in group.featured][-(MOST_FITS_AT_FIRST if alone else 1) :]

    def _on_fit_ticked(self) -> None:
        self._viewing.fits = {action.data() for action in self.menu.actions() if action.isChecked()}
        self._redraw()

    def _redraw(self) -> None:
        viewing = self._viewing
        viewing.kind, viewing.group = self.kind.currentData(), self.group.currentData()
        if viewing.kind == "Probability plot" and viewing.group == ALL_GROUPS:
            select(self.group, 0)  # it holds one group only
        groups = (
            self._results.groups
            if self.group.currentData() == ALL_GROUPS
            else [self._results.groups[self.group.currentData()]]
        )
        shown = [(group, self._fits(group, len(groups) == 1)) for group in groups]
        for action in self.menu.actions():
            action.setChecked(any(fit.label == action.data() for _, fits in shown for fit in fits))
        self.view.show_chart(curve_chart(self._results, viewing.kind, shown))
