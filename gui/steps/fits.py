"""The checks of the fitted curves. The methods' own forms are made from their options."""

from engine.cohort.cohort import Cohort
from engine.methods.goodness import p_value_obstacle
from engine.methods.registry import METHODS
from gui.methods.entry import Entry, EntryPage, method_obstacle, obstacle_to_all
from gui.methods.headings import FIT, heading_of
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, row

WAVELET_METHOD = METHODS["weibull-wavelet"]
SIMPLEST_FIT = "exponential-mle"  # where it cannot run, no distribution can


class WaveletsPage(EntryPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.setLayout(column(row(button("Compare now", self._compare), None), None))

    def _compare(self) -> None:
        self.settings.change("changing the methods", compare_wavelets=True)
        if self.settings.document.loaded:
            self.settings.document.run()


def _p_values_obstacle(cohort: Cohort) -> str:
    reason = obstacle_to_all(p_value_obstacle, cohort)
    return method_obstacle(SIMPLEST_FIT, cohort) or (reason and f"There are no p-values: {reason}.")


ENTRIES = (
    Entry(
        key="goodness_p",
        name="Goodness-of-fit p-values",
        heading=FIT,
        advice="Tests each fitted distribution by a bootstrap. It runs after the first results are shown.",
        topic="methods.md#goodness-of-fit",
        switch=True,
        obstacle=_p_values_obstacle,
    ),
    Entry(
        key="compare_wavelets",
        name="Compare nine wavelet settings",
        heading=heading_of(WAVELET_METHOD),
        advice="Fits the paper's three wavelets and three thresholds beside the plain Weibull fit, and judges each "
        "against the original times.",
        topic="methods.md#wavelet-shrinkage",
        page=WaveletsPage,
        switch=True,
        obstacle=lambda cohort: method_obstacle(WAVELET_METHOD.id, cohort),
    ),
)
