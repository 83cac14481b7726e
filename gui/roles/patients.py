"""Which patients: the conditions, and what a row stands for."""

from gui.columns.conditions import ConditionsEditor
from gui.roles.controls import offer
from gui.roles.section import Rare, RolesSection
from gui.roles.settings import Settings

REPEAT_WORDS = {
    "first": "Keep the first row",
    "merge": "Merge (such as visits)",
    "cluster": "Keep all (such as eyes)",
    "separate": "Different people",
}


class PatientsSection(RolesSection):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "Which patients?")
        self.conditions = self.controls["conditions"] = ConditionsEditor(settings.document)
        self.form.addRow(self.conditions)
        self.id = self.add_column(
            "id", "Patient ID", "None", "Tells which rows belong to one patient. It stays out of reports.", self._set_id
        )
        self.repeats = self.add_choice(
            "repeats",
            "Repeated rows",
            (),
            "What it means that an ID is on several rows. Merging takes each column's last filled value. Keeping all "
            "widens the intervals for outcomes that come from one patient.",
        )
        self.count = self.add_column(
            "count", "Count", "One patient per row", "A column that says how many patients each row stands for."
        )

    def _set_id(self, name: str) -> None:
        if name != self.settings.used.id:
            # An evident identifier would only be filled in again, so having none means that the rows are separate.
            self.change(id=name, repeats="" if name else "separate")

    def refresh(self) -> None:
        settings = self.settings
        used, repeated = settings.used, settings.inspection.repeats
        possible = [key for key in REPEAT_WORDS if not repeated or key in repeated.answers or key == used.repeats]
        unanswered = "Choose…" if repeated else "Automatic"
        offer(self.repeats, [(unanswered, ""), *((REPEAT_WORDS[key], key) for key in possible)], used.repeats)
        self.show_columns()
        self.show_rare(
            Rare(self.id, "patient ID", repeated or used.repeats),
            Rare(self.count, "counts", used.count),
            Rare(self.repeats, "repeated rows", repeated or used.repeats),
        )
