"""Which rows belong to one patient."""

import re
from itertools import islice

import numpy as np

from engine.cohort.status import is_flag
from engine.core.estimate import Array
from engine.core.words import quoted
from engine.project.roles import Roles
from engine.table.cells import bare, fold, has_no_value
from engine.table.column import Column
from engine.table.headers import columns_matching
from engine.table.table import Table

MOST_TIDIED = 5000  # distinct values; a longer list comes from a database, which spells each one way
WRITTEN_ONCE = 0.3  # of the rows; fewer empty identifiers are likelier to have been forgotten
_PATIENT = r"(?:patient(?:en)?|pat|pt|subject|subj|participant|person|paciente|paziente|пациента|المريض|患者|病人|환자)"
_NUMBER = r"(?:id|uuid|identifier|no|nr|num|number|nummer|numero|code|codice|barcode|номер|编号|番号|번호)"
# From the surest to the least sure: a file may number its samples or rows as well as its patients.
_HEADERS = tuple(
    re.compile(bare(pattern))
    for pattern in (
        r"usubjid|unique subject identifier",
        rf"(?:patient )?(?:bcr |cases )?{_PATIENT} ?{_NUMBER}|(?:{_NUMBER}|n) (?:of |du |de |del )?{_PATIENT}|mrn|"
        "رقم المريض",
        rf"(?:cases? )?(?:submitter|hospital|file|chart|nhs|medical record|症例) ?{_NUMBER}|"
        "patient|subject|participant|paciente|pid|eid|住院号|病案号",
        r"id|identifier|id num(?:ber)?",
        rf"(?:cases )?(?:case|record) ?{_NUMBER}|study id|case",  # beside an id, it may number matched sets
    )
)


def _could_identify(column: Column) -> bool:
    """Not a flag, a constant or a handful of categories."""
    head = column.head()
    distinct = list(islice((cell for cell in dict.fromkeys(head) if not has_no_value(cell)), 10))
    return len(distinct) > max(1, len(head) // 50) and not all(map(is_flag, distinct))


def identifier_column(table: Table, taken: tuple[str, ...] = ()) -> str:
    for pattern in _HEADERS:
        for name in columns_matching(table, pattern):
            if name not in taken and _could_identify(table.column(name)):
                return name
    return ""


def _tidied_keys(column: Column, used: Array) -> Array:
    seen: dict[str, int] = {}
    cells = map(column.value, used.tolist())
    return np.array([-1 if has_no_value(cell) else seen.setdefault(fold(cell), len(seen)) for cell in cells], int)


def _exact_keys(column: Column, used: Array) -> Array:
    numbers = column.numbers[used]
    is_text = np.isnan(numbers)
    keys = np.empty(used.size, np.int64)
    keys[~is_text] = np.unique(numbers[~is_text], return_inverse=True)[1]
    texts = column.texts[used[is_text]].tolist()
    # Hashes sort far faster than text, and two of two million collide once in ten million files.
    _, first, same = np.unique(
        np.fromiter(map(hash, texts), np.int64, len(texts)), return_index=True, return_inverse=True
    )
    rows = np.bincount(same, np.bincount(column.codes, minlength=column.value_count)[used[is_text]])
    # Only a value that repeats can join rows, so only those need to be checked for meaning "missing".
    gaps = [at for at in np.argsort(-rows)[:MOST_TIDIED].tolist() if rows[at] > 1 and has_no_value(texts[first[at]])]
    keys[is_text] = np.where(np.isin(same, gaps), -1, used.size + first[same])
    return keys


def cell_keys(column: Column) -> Array:
    """For each row, a number that is equal for equal cells; -1 where the cell is empty or missing."""
    used = column.used_codes()
    keys = np.full(column.value_count, -1)
    keys[used] = _tidied_keys(column, used) if used.size <= MOST_TIDIED else _exact_keys(column, used)
    return keys[column.codes]


def _surely_distinct(column: Column) -> bool:
    """A quick proof that no identifier repeats, as in most files. False only means that it takes a closer look."""
    if len(column) > MOST_TIDIED:
        return column.surely_all_differ()
    return len({fold(column.value(code)) for code in column.codes.tolist()}) == len(column)


def first_places(patient: Array) -> Array:
    """For each entry, the place of its patient's first."""
    first = np.full(patient.max(initial=0) + 1, patient.size)
    np.minimum.at(first, patient, np.arange(patient.size))
    return first[patient]


def _numbers(column: Column) -> Array:
    """For each row, the first row with its identifier. A row without one stands alone."""
    own = np.arange(len(column))
    if _surely_distinct(column):
        return own
    keys = cell_keys(column)
    return np.where(keys < 0, own, first_places(keys + 1))


def _is_written_once(table: Table, roles: Roles, empty: Array) -> bool:
    """As merged cells leave an identifier in a text file: on each patient's first row, and empty below."""
    rows = np.flatnonzero(empty)
    if rows.size < 2 or not table.column(roles.id).filled[0] or (np.diff(rows) == 1).all():
        return False
    if rows.size >= WRITTEN_ONCE * table.active.sum():
        return True
    times = [table.column(name) for name in roles.time_columns]
    return bool(times) and all(column[row] == column[row - 1] for column in times for row in rows[:200].tolist())


def patient_numbers(table: Table, roles: Roles) -> tuple[Array, str]:
    """For each row, the first row of its patient; and a note on the rows with an empty identifier."""
    column, name = table.column(roles.id), quoted(roles.id)
    numbers, empty = _numbers(column), table.active & ~column.filled
    if not empty.any() or roles.repeats == "separate":
        return numbers, ""
    own = np.arange(len(table))
    if (numbers != own).any():
        return numbers, f"Where {name} is empty, the row counts as a patient of its own."
    if _is_written_once(table, roles, empty):
        above = np.maximum.accumulate(np.where(column.filled, own, 0))
        return above, f"Where {name} is empty, the row was taken to belong to the patient above."
    return numbers, ""
