"""The two units: the one that the file's times are in, and the one that results are shown in."""

from engine.core.errors import InputError
from engine.core.words import number
from engine.table.headers import holds_dates, unit_in
from engine.table.numbers import DAYS_IN
from gui.analyses.units import file_unit, shown_in, with_file_unit
from gui.roles.controls import offer
from gui.roles.section import RolesSection
from gui.widgets import dialogs
from gui.widgets.basic import button, column, combo, label, panel, select

UNITS = sorted(DAYS_IN, key=DAYS_IN.__getitem__)


class UnitRows:
    """The longest follow-up stands under them, so that a wrong unit shows at once."""

    def __init__(self, section: RolesSection) -> None:
        self._section, self._settings = section, section.settings
        stated = (("Unit not stated", ""), *((f"In {unit}", unit) for unit in UNITS))
        self.file = section.add(
            "unit",
            "File's times are",
            combo(stated, self._set_file_unit),
            "What the numbers in your file are. This converts nothing.",
        )
        self.report = section.add(
            "report_unit",
            "Show results",
            combo((), self._set_report_unit),
            "Converts the results, and the times that you have already set. It needs the file's unit.",
        )
        self._longest, self._doubt, self._mend = label(look="muted"), label(), button("", self._keep_header, "link")
        self._warning = panel(column(self._doubt, self._mend, margin=6, spacing=2), "warning")
        section.form.addRow(self._longest)
        section.form.addRow(self._warning)

    def _set_file_unit(self, unit: str) -> None:
        document, time = self._settings.document, self._settings.used.time
        document.change("changing the unit", with_file_unit(document.project, document.index, time, unit))
        self._section.refresh_if_settled()

    def _set_report_unit(self, unit: str) -> None:
        from engine.analysis.units import with_report_unit  # it loads SciPy

        settings = self._settings
        document, shown = settings.document, unit or settings.data_unit
        try:
            own = with_report_unit(settings.analysis, unit, settings.data_unit)
            project = document.project.with_analysis(document.index, own)
            for at, other in enumerate(project.analyses):
                theirs = other.scope.report_unit or file_unit(settings.table, other.roles)
                if at != document.index and theirs == settings.unit:
                    project = project.with_analysis(at, shown_in(other, shown, settings.table))
            document.change("changing the unit", project)
        except InputError as error:
            dialogs.show_error(self._section, error)
        self._section.refresh_if_settled()

    def _keep_header(self) -> None:
        """The file's unit was changed where the report's was meant. Times already set were shown in that one."""
        self._settings.change("changing the unit", unit="", report_unit=self._settings.unit)

    def refresh(self, dates: bool) -> None:
        settings = self._settings
        own, report, cohort, used = settings.data_unit, settings.scope.report_unit, settings.cohort, settings.used
        if own:
            choices = [(f"In {unit}", "" if unit == own else unit) for unit in UNITS]
        else:  # nothing can be converted yet
            choices = [("As in the file", ""), *([(f"In {report}", report)] if report else [])]
        select(self.file, own)
        offer(self.report, choices, "" if report == own else report)
        self.report.setEnabled(bool(own or report))
        if cohort:
            self._longest.setText(f"The longest follow-up is {number(cohort.sample.last_time)} {cohort.unit}.")
        in_header = unit_in(used.time)
        self._doubt.setText(f"The header says {in_header}, but each number is now read as {own}.")
        self._mend.setText(f"Keep {in_header}, show results in {settings.unit}")
        # Dates have no unit to state, unless some other column holds plain times.
        others = [name for name in (used.entry, used.exposure) if name in settings.names]
        has_numbers = not dates or any(not holds_dates(settings.table.column(name)) for name in others)
        self._section.show_rows(
            {
                self.file: has_numbers,
                self.report: own or has_numbers,
                self._longest: cohort and cohort.unit,
                self._warning: in_header and used.unit and in_header != used.unit,
            }
        )
