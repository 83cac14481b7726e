"""What becomes of a patient who is on several rows."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Repeats
from engine.cohort.flow import Loss
from engine.cohort.identifiers import cell_keys, first_places
from engine.cohort.problems import Findings, narrowed
from engine.cohort.stretches import Stretches, beyond
from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import quoted, row_list
from engine.project.roles import Roles
from engine.table.headers import names_an_arm
from engine.table.numbers import rough_values
from engine.table.table import Table

CHOICES = {
    "first": "Keep each patient's first row",
    "merge": "Merge each patient's rows, such as visits",
    "cluster": "Keep all as one patient's outcomes, such as two eyes",
    "separate": "They are different people",
}


def count_repeats(patient: Array) -> Repeats:
    rows = np.bincount(patient)
    return Repeats(patients=int(np.count_nonzero(rows > 1)), rows=int(rows.sum(where=rows > 1)))


def _later_rows(findings: Findings, patient: Array) -> Array:
    rows, later = np.flatnonzero(findings.usable), np.zeros(patient.size, bool)
    later[rows] = first_places(patient[rows]) != np.arange(rows.size)
    return later


def keep_first_rows(findings: Findings, patient: Array) -> None:
    findings.set_aside(_later_rows(findings, patient), Loss.REPEAT, "Further rows of a patient, after the first")


def merge_rows(findings: Findings, patient: Array, roles: Roles, names: set[str]) -> None:
    """Each patient's first row takes the last filled value of each of these columns."""
    table, columns = findings.table, list(findings.table.columns)
    for index in map(table.find, names):
        column, keys = columns[index], cell_keys(columns[index])
        filled = np.flatnonzero(findings.usable & (keys >= 0))
        last = np.full(patient.size, -1)
        np.maximum.at(last, patient[filled], filled)
        if table.names[index] == roles.entry and (keys[filled] != keys[last[patient[filled]]]).any():
            raise Question(
                f"A patient's rows have different entries in {quoted(roles.entry)}, so merging them would lose the "
                "earlier follow-up. Start-stop rows are joined without merging: take that choice back.",
                topic="repeats",
                hint="Leave out --repeats merge.",
            )
        columns[index] = column.with_codes(np.where(last[patient] < 0, column.codes, column.codes[last[patient]]))
    findings.table = narrowed(replace(table, columns=tuple(columns)), table.active)
    findings.set_aside(_later_rows(findings, patient), Loss.REPEAT, "Further rows of a patient, merged into one")


def check_not_scattered(findings: Findings, roles: Roles, patient: Array) -> None:
    """With a row for each visit, the start may be on one row and the end on another, so that no row has both."""
    if not findings.usable.any() and (found := count_repeats(patient[findings.table.active])).patients:
        raise Question(
            f"No row can be used by itself. {min(findings.problems).reason} But by {quoted(roles.id)}, "
            f"{found.in_words}: are they visits, to be merged?",
            topic="repeats",
            hint="Use --repeats merge.",
            answers={"merge": CHOICES["merge"]},
        )


def _agree(table: Table, names: set[str], stretches: Stretches, first: Array) -> bool:
    parsed = (stretches.time, stretches.event, stretches.competing, stretches.entry, stretches.exposed_from)
    if not all((values == values[first]).all() for values in parsed if values is not None):
        return False
    keys = (cell_keys(table.column(name).take(stretches.source)) for name in names)
    return all((values == values[first]).all() for values in keys)


def _restarts_with(table: Table, roles: Roles) -> str:
    """The column with whose levels the numbering starts again: 1, 2, 3 in one arm and 1, 2 in the next."""
    rows = np.flatnonzero(table.active)
    if not np.array_equal(rough_values(table.column(roles.id).take(rows[:2])), (1, 2)):
        return ""
    numbers = rough_values(table.column(roles.id).take(rows))
    fresh = np.append(True, ~(np.diff(numbers) > 0))
    starts = np.flatnonzero(fresh)
    if (numbers[starts] != 1).any() or starts.size > np.sqrt(rows.size) + 1:
        return ""
    # Equal runs may be the same patients' left and right eyes, and runs with gaps their second infections.
    plainly_new = np.unique(numbers[starts - 1]).size > 1 and (np.diff(numbers) == 1)[~fresh[1:]].all()
    for name in table.names:
        if name in (roles.id, *roles.time_columns, roles.entry) or not (plainly_new or names_an_arm(name)):
            continue
        keys = cell_keys(table.column(name).take(rows))
        if np.unique(keys[starts]).size == starts.size and (np.diff(keys) == 0)[~fresh[1:]].all():
            return name
    return ""


def _start_stop(
    findings: Findings, roles: Roles, stretches: Stretches, patient: Array, found: Repeats
) -> tuple[Stretches, Repeats]:
    """Rows that do not overlap are one follow-up in pieces."""
    order, same, overlapping = stretches.in_sequence(patient)
    before, after = order[:-1], order[1:]
    joined = same & ~overlapping[after]
    # How many of the patient's stretches ended in an event before each began.
    ended = np.append(0, np.cumsum(stretches.ended[before]))
    past_event = np.zeros(patient.size, bool)
    past_event[order] = ended > np.maximum.accumulate(np.where(np.append(True, ~same), ended, 0))
    past_event &= ~overlapping
    rows = findings.table.rows[stretches.source]
    if joined.any():
        findings.note(f"The rows of one {quoted(roles.id)} that do not overlap are one patient's follow-up.")
    if (gaps := after[joined & beyond(stretches.start[after], stretches.time[before])]).size:
        findings.note(
            f"Follow-up has a gap before {row_list(np.sort(rows[gaps]))}, in which the patient is not at risk."
        )
    found = replace(found, in_pieces=bool(joined.any()))
    if roles.repeats == "cluster":
        return replace(stretches, patient=patient), replace(found, recurrent=bool(past_event.any()))
    if roles.repeats == "first":
        further = past_event | (overlapping & (first_places(patient) != np.arange(patient.size)))
        stretches = replace(stretches, patient=patient)
        return _drop(findings, stretches, further, "Further rows of a patient, after the first outcome"), found
    doubtful = overlapping | np.isin(patient, patient[past_event])
    recurrent = bool(past_event.any() and not overlapping.any())
    found = replace(found, in_doubt=tuple(rows[doubtful].tolist()), recurrent=recurrent)
    return replace(stretches, patient=np.where(overlapping, len(findings.table) + stretches.source, patient)), found


def _drop(findings: Findings, stretches: Stretches, further: Array, text: str) -> Stretches:
    rows = np.zeros(len(findings.table), bool)
    rows[stretches.source[further]] = True
    findings.set_aside(rows, Loss.REPEAT, text)
    return stretches.take(~further)


def settle_repeats(findings: Findings, roles: Roles, stretches: Stretches, patient: Array) -> tuple[Stretches, Repeats]:
    """For the rows that remain once their cells are read. `patient` has a value for each stretch."""
    table, found = findings.table, count_repeats(patient)
    if roles.repeats == "cluster" and not (found.patients and roles.entry):
        return replace(stretches, patient=patient), found
    if not found.patients or roles.repeats == "separate":
        return stretches, found
    first = first_places(patient)
    further = first != np.arange(first.size)
    if not roles.repeats:
        others = set(roles.columns) - {*roles.time_columns, roles.id, roles.event, roles.entry, roles.exposure}
        agreed = _agree(table, others, stretches, first)
        # A few namesakes in two arms can share a time by chance; many with different times cannot.
        beyond_chance = agreed and np.unique(stretches.time[further][:1000]).size >= 3
        if not beyond_chance and (arm := _restarts_with(table, roles)):
            findings.note(
                f"The numbers in {quoted(roles.id)} start again with each {quoted(arm)}, so each row was taken to be a "
                "different patient."
            )
            return stretches, replace(found, restarts_with=arm)
        if agreed:
            findings.note(
                f"By {quoted(roles.id)}, {found.in_words}. "
                "Their rows agree in every column used, so each patient counts once."
            )
            kept = _drop(findings, stretches, further, "Further rows of a patient, all alike")
            return kept, replace(found, agreed=True)
    if roles.entry:
        return _start_stop(findings, roles, stretches, patient, found)
    repeated = np.bincount(patient)[patient] > 1
    return stretches, replace(found, in_doubt=tuple(table.rows[stretches.source[repeated]].tolist()))
