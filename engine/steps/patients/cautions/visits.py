"""Follow-up that is lost in a file with a row for each visit, whether the rows are merged or not."""

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.identifiers import cell_keys, patient_numbers
from engine.cohort.status import Meaning, status_key, status_meanings
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.table.dates import read_dates
from engine.table.numbers import rough_values


def stranded_rows(cohort: Cohort) -> Array:
    """Unusable rows that tell of the outcome of a patient who is analysed from another row."""
    table, roles = cohort.table, cohort.roles
    rows = np.searchsorted(table.rows, [problem.row for problem in cohort.excluded if problem.row not in table.off])
    if not rows.size or roles.repeats or roles.entry or cohort.repeats.restarts_with:
        return rows[:0]
    patient = patient_numbers(table, roles)[0]
    analysed = np.full(len(table), -1)
    analysed[patient[cohort.table_rows]] = cohort.table_rows
    rows = rows[analysed[patient[rows]] >= 0]
    tells = np.zeros(rows.size, bool)
    for name in {*roles.time_columns, roles.event} - {"", roles.start} if rows.size else ():
        keys = cell_keys(table.column(name))
        tells |= (keys[rows] >= 0) & (keys[rows] != keys[analysed[patient[rows]]])
    return rows[tells]


def _progress(cohort: Cohort, name: str) -> Array:
    """A number that should not fall from one visit to the next; NaN where the cell gives none."""
    table, roles = cohort.table, cohort.roles
    column = table.column(name)
    if name == roles.event:
        values = status_meanings(table, roles, table.active, table.active)
        ended = {key: value.meaning is not Meaning.CENSORED for key, value in values.items() if value.meaning}
        return column.map(lambda cell: ended.get(status_key(cell), np.nan), float)
    if not roles.uses_dates:
        return rough_values(column)
    try:
        return read_dates(table, [table.find(roles.start), table.find(name)], roles.date_order)[0][1]
    except InputError:
        return np.full(len(table), np.nan)


def overwritten_rows(cohort: Cohort) -> tuple[str, Array]:
    """A column in which merging lost an event or a later time, and the rows that had them."""
    table, roles = cohort.table, cohort.roles
    patient = patient_numbers(table, roles)[0]
    for name in filter(None, (roles.event, roles.time, roles.or_time, *roles.ends)):
        values = _progress(cohort, name)
        rows = np.flatnonzero(table.active & ~np.isnan(values) & np.isin(patient, patient[cohort.table_rows]))
        last = np.zeros(len(table), int)
        np.maximum.at(last, patient[rows], rows)
        if (lost := rows[values[rows] > values[last[patient[rows]]]]).size:
            return name, lost
    return "", np.zeros(0, int)
