"""A unit that contradicts the header, or gives an impossible life."""

from engine.cohort.cohort import Cohort
from engine.cohort.durations import conversion
from engine.core.estimate import Array
from engine.core.words import number, row_list
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import label
from engine.table.headers import stated_unit
from engine.table.numbers import rough_values

LONGEST_LIFE = 120  # years
FEW = 0.05  # of the rows: a slip, or a code such as 9999, and not the unit


def _remedy(unit: str) -> Remedy:
    return Remedy(f"The times are in {unit}", {"unit": unit})


def _years(cohort: Cohort) -> Array:
    if cohort.scope.censor_at is not None:  # it would hide the long times
        times = rough_values(cohort.table.column(cohort.roles.time))[cohort.table_rows]
        return times / conversion(cohort.data_unit, "years")
    return (cohort.sample.time + (cohort.scope.landmark or 0)) / conversion(cohort.unit, "years")


@check("unit-doubtful", Harm.WRONG, "The unit agrees with the header, and gives no time over 120 years.")
def doubtful_unit(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    name, unit = cohort.roles.time, cohort.data_unit
    if not name or not unit:
        return None
    if (stated := stated_unit(cohort.table, name)) not in ("", unit):
        text = (
            f"The header {label(cohort, name)} says {stated}, but its numbers are taken as {unit}, so every time "
            "reported may be in the wrong unit. Set the unit that the data are in; the report can still be in another."
        )
        changes = {"unit": stated, "report_unit": cohort.unit}
        convert = Remedy(f"Convert from {stated} to {cohort.unit}", changes)
        return [Caution(text, (convert, _remedy(stated)), subject=name)]
    years = _years(cohort)
    too_long = years > LONGEST_LIFE
    if not too_long.any():
        return []
    longest, rows = float(years[too_long].max()), tuple(dict.fromkeys(cohort.sample.rows[too_long].tolist()))
    seen = f"Read as {unit}, {label(cohort, name)} reaches {number(longest)} years"
    if too_long.mean() <= FEW:
        text = f"{seen}, which is longer than any life. Check the unit, and {row_list(rows)} for a slip or a code."
        return [Caution(text, rows=rows, subject=name)]
    possible = [each for each in ("months", "weeks", "days") if longest / conversion(each, unit) <= LONGEST_LIFE]
    text = f"{seen}, which is longer than any life. Set the unit that the data are in."
    return [Caution(text, tuple(map(_remedy, possible)), subject=name)]
