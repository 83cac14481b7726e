"""An entry of the Methods tab that is no estimator, and the plainest kinds of page."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.cohort.cohort import Cohort
from engine.core.sample import Sample
from engine.core.words import counted
from engine.methods.registry import METHODS
from engine.project.analysis import Analysis
from gui.roles.controls import SettingField
from gui.roles.settings import Settings
from gui.widgets.basic import column, form, label


class EntryPage(QWidget):
    """A page is made once, so that it keeps the user's place, and shows the analysis anew on `refresh`."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings

    def refresh(self) -> None:
        pass

    def plan_box(self, text: str, setting: str) -> QCheckBox:
        box = QCheckBox(text)
        box.clicked.connect(lambda ticked: self.settings.change("changing the methods", **{setting: ticked}))
        return box


class TimesPage(EntryPage):
    def __init__(self, settings: Settings, setting: str, name: str, advice: str, step: str, empty: str = "Automatic"):
        super().__init__(settings)
        self.field = SettingField(settings, setting, name, empty, step)
        self.setLayout(column(form((name, self.field)), label(advice, "muted"), None))

    def refresh(self) -> None:
        self.field.refresh()


@dataclass(frozen=True)
class Entry:
    key: str
    name: str
    heading: str
    advice: str
    page: Callable[[Settings], EntryPage] = EntryPage
    switch: bool = False  # it has a tick, which stands for the plan's field of the same key
    state: Callable[[Analysis], str] = lambda analysis: ""  # a word or two on what is set
    obstacle: Callable[[Cohort], str] = lambda cohort: ""  # that of the step's offer
    topic: str = ""  # in the manual; default: its heading's


def obstacle_to_all(obstacle: Callable[[Sample], str], cohort: Cohort) -> str:
    """Empty if some group has none."""
    largest_first = sorted(cohort.groups.values(), key=lambda sample: -sample.events)
    reasons = [obstacle(sample) for sample in largest_first]
    return reasons[0] if all(reasons) else ""


def method_obstacle(key: str, cohort: Cohort) -> str:
    return obstacle_to_all(METHODS[key].obstacle, cohort)


def how_many(things: tuple[object, ...], noun: str) -> str:
    return counted(len(things), noun) if things else ""
