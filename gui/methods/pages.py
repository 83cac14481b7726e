"""The small pages of the Methods tab: those with a field or two, or none."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QWidget

from gui.columns.labels import edit_labels
from gui.roles.controls import TimesField, narrow_label, only
from gui.roles.settings import Settings
from gui.widgets.basic import button, column, combo, form, label, row, select, set_message


class EntryPage(QWidget):
    """A page is made once, so that it keeps the user's place, and shows the analysis anew on `refresh`."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings

    def refresh(self) -> None:
        pass

    def plan_box(self, text: str, setting: str) -> QCheckBox:
        box = QCheckBox(text)
        box.clicked.connect(lambda ticked: self.settings.change_plan("changing the methods", **{setting: ticked}))
        return box


class TimesPage(EntryPage):
    def __init__(
        self, settings: Settings, name: str, advice: str, typed: Callable[[tuple[float, ...]], object], **kind: bool
    ) -> None:
        super().__init__(settings)
        self.field = TimesField(settings, name, "Automatic", typed, **kind)
        self.setLayout(column(form((name, self.field)), label(advice, "muted"), None))


class TableTimesPage(TimesPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(
            settings,
            "Survival at",
            "Such as 1, 3, 5. Empty takes round times over the follow-up.",
            lambda times: settings.change_plan("changing the table's times", times=times),
            several=True,
            zero=True,
        )

    def refresh(self) -> None:
        self.field.show_values(self.settings.plan.times, self.settings.unit)


class LifeTablePage(TimesPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(
            settings,
            "Interval",
            "One width, such as 12, or the cut points, such as 6, 12, 24.",
            lambda cuts: settings.change_plan("changing the life table", life_table=cuts),
            several=True,
            zero=True,
        )
        self.field.editor.setPlaceholderText("No life table")

    def refresh(self) -> None:
        self.field.show_values(self.settings.plan.life_table, self.settings.unit)


class HorizonPage(TimesPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(
            settings,
            "Horizon",
            "Choose it before looking at the curves, at a time when every group still has patients at risk. Empty "
            "goes as far as the groups' follow-up allows.",
            lambda horizon: settings.change_plan("changing the horizon", tau=only(horizon)),
        )

    def refresh(self) -> None:
        self.field.show_values([self.settings.plan.tau], self.settings.unit)


class TrendPage(EntryPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.order = narrow_label()
        self.reorder = button(
            "Change the order…", lambda: edit_labels(self, settings.document, settings.used.group), "link"
        )
        self.setLayout(column(self.order, row(self.reorder, None), None))

    def refresh(self) -> None:
        cohort = self.settings.cohort
        groups = [cohort.group_label(name) for name in cohort.group_names] if cohort else []
        set_message(self.order, f"The order is: {', then '.join(groups)}." if len(groups) > 1 else "")
        self.reorder.setVisible(len(groups) > 1 and bool(self.settings.used.group))


class FittingPage(EntryPage):
    """How a Cox model is fitted."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.ties = combo(
            (("Efron, as in R", "efron"), ("Breslow, as in SPSS", "breslow")),
            lambda ties: settings.change_plan("changing the handling of ties", ties=ties),
        )
        self.ties.setAccessibleName("Tied times")
        self.ties.setMinimumContentsLength(20)
        self.firth, self.problem = self.plan_box("Use Firth's penalty", "firth"), label(look="warning")
        self.setLayout(
            column(
                row(label("Tied times", wrap=False), self.ties, None),
                label(
                    "Efron's is the more accurate when patients share an event time. Breslow's gives the number that "
                    "SPSS gives.",
                    "muted",
                ),
                6,
                self.firth,
                self.problem,
                label(
                    "For when a level has no events, so that its hazard ratio runs off to 0 or infinity. The penalty "
                    "keeps it finite. It always uses Breslow's ties.",
                    "muted",
                ),
                None,
            )
        )

    def refresh(self) -> None:
        plan = self.settings.plan
        select(self.ties, "breslow" if plan.firth else plan.ties)
        self.ties.setEnabled(not plan.firth)
        self.firth.setChecked(plan.firth)
        clustered = self.settings.cohort is not None and self.settings.cohort.sample.clustered
        self.firth.setEnabled(plan.firth or not clustered)
        set_message(self.problem, "The penalty cannot allow for several outcomes for a patient." if clustered else "")


class WaveletsPage(EntryPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.setLayout(column(row(button("Compare now", self._compare), None), None))

    def _compare(self) -> None:
        self.settings.change_plan("changing the methods", compare_wavelets=True)
        if self.settings.document.loaded:
            self.settings.document.run()
