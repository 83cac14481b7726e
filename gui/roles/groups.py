"""Which groups: by a column, by a column for each, or by an exposure that begins during follow-up."""

from dataclasses import replace

from engine.project.editing import with_column_labels
from engine.table.categories import level_key
from gui.columns.labels import edit_labels
from gui.roles.controls import offer, offer_unchecked
from gui.roles.outcome import NO_STATUS
from gui.roles.section import Rare, RolesSection
from gui.roles.settings import Settings
from gui.widgets.basic import button, combo, row

COLUMN_FOR_EACH = "\0wide"


class GroupsSection(RolesSection):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "Which groups?")
        self.group = self.add(
            "group",
            "Group",
            combo((), self._set_group),
            "Something known when the clock starts, such as the arm or the stage. A number can be put in bands.",
        )
        self.controls["wide"] = self.group
        self.control = self.add(
            "control",
            "Control",
            combo((), self._set_control),
            "The group that the others are compared with, in every analysis of this column.",
        )
        self.labels = button(
            "Name and order the groups…", lambda: edit_labels(self, settings.document, settings.used.group), "link"
        )
        self._labels_row = row(self.labels, None)
        self.form.addRow(self._labels_row)
        self.exposure = self.add_column(
            "exposure",
            "Exposed from",
            "None",
            "For something that begins during follow-up, such as a transplant or a response: the column that says "
            "when, and is empty if never. Using it as a Group would credit it with the time spent waiting for it.",
            self._set_exposure,
        )
        self.landmark = self.add_time(
            "landmark",
            "Landmark at",
            "None",
            "changing the landmark",
            "Starts the clock again at this time, for those still followed. With an exposure, the groups are those "
            "exposed by then and those not.",
        )

    def _set_group(self, name: str) -> None:
        roles = self.settings.roles
        if name == COLUMN_FOR_EACH:
            self.change(wide=True, group="", control="", id="", repeats="", **NO_STATUS)
        elif name != roles.group or roles.wide:
            self.change(
                group=name,
                wide=False,
                control="",
                strata=tuple(other for other in roles.strata if other != name),
                subgroups=tuple(other for other in roles.subgroups if other != name),
            )

    def _set_control(self, level: str) -> None:
        """It is set once for the project, unless this analysis has no group column or lacks the project's control."""
        document, group, cohort = self.settings.document, self.settings.used.group, self.settings.cohort
        labels = document.project.labels.of(group)
        present = {"", *map(level_key, cohort.group_names if cohort else ())}
        if not group or not level or level_key(labels.control) not in present:
            self.change(control=level)
            return
        project = document.project.with_analysis(document.index, document.analysis.changed(control=""))
        document.change("choosing the control", with_column_labels(project, group, replace(labels, control=level)))

    def _set_exposure(self, name: str) -> None:
        roles = self.settings.roles
        self.change(exposure=name, control=roles.control if roles.group or roles.wide else "")

    def show_typed(self) -> None:
        self.landmark.refresh()

    def refresh(self) -> None:
        settings = self.settings
        used, cohort = settings.used, settings.cohort
        nothing = "Exposed or not" if used.exposure else "None"
        choices = [(nothing, ""), *settings.columns, ("A column for each group", COLUMN_FOR_EACH)]
        offer(self.group, choices, COLUMN_FOR_EACH if used.wide else used.group)
        self.show_columns()
        grouped = cohort is not None and len(cohort.group_names) > 1
        if cohort and grouped:
            levels = [(cohort.group_label(name), name) for name in cohort.group_names]
            offer(self.control, levels, cohort.group_names[cohort.control])
        else:
            offer_unchecked(self.control, used.control)
        self.show_rows({self.control: grouped or used.control})
        self.form.setRowVisible(self._labels_row, grouped and bool(used.group))
        self.show_rare(
            Rare(self.exposure, "later exposure", used.exposure),
            Rare(self.landmark, "landmark", settings.scope.landmark is not None or self.landmark.error),
        )
