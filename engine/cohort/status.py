"""Which values of a status column mean that the event happened."""

import re
from collections import Counter

import numpy as np

from engine.cohort.problems import Findings, describe
from engine.core.errors import InputError, Question
from engine.core.estimate import Array
from engine.core.words import counted, listed, quoted
from engine.table.cells import bare, fold, has_no_value, natural_key, tidy
from engine.table.column import Cell, Column
from engine.table.legends import coding_in_doubt
from engine.table.table import Table

MOST_VALUES = 30


def _meanings(event: str, censored: str) -> dict[str, bool]:
    return {bare(word): meaning for words, meaning in ((event, True), (censored, False)) for word in words.split(",")}


# Flags answer the header's question, so a header such as "alive" turns them round. Words speak for themselves.
_FLAGS = _meanings("1,yes,y,true,oui,ja,sí,vrai,wahr,نعم", "0,no,n,false,non,nein,faux,falsch,لا")
_WORDS = _meanings(
    "dead,died,death,deceased,expired,event,failed,failure,décédé,décédée,mort,muerto,fallecido,tot,verstorben,متوفى,متوفاة,ميت,توفي,وفاة",
    "alive,living,survived,censored,no event,lost,lost to follow-up,lost to follow up,ltfu,vivant,vivante,censuré,"
    "vivo,lebt,lebend,حي,حية,على قيد الحياة",
)
# A relapse is the event only if no rival event, such as death, is in the column too.
_OTHER_EVENTS = _meanings(
    "relapse,relapsed,recurrence,recurred,progression,progressed", "remission,in remission,no relapse"
)


def is_plain_word(cell: Cell) -> bool:
    return bare(cell) in _WORDS


def says_no_event(cell: Cell) -> bool:
    return _WORDS.get(bare(cell)) is False


def status_key(cell: Cell) -> str:
    """Equal for 1, "1", "1.0" and "01", and for a word in any case. Empty where the status is unknown."""
    if has_no_value(cell):
        return ""
    text = fold(cell)
    whole = re.fullmatch(r"'?0*(\d+)(?:[.,]0*)?", text)
    return whole[1] if whole else text


def status_values(column: Column, rows: Array) -> dict[str, tuple[str, int]]:
    """For each key, a spelling from the file and the number of rows, in natural order."""
    spelling: dict[str, str] = {}
    rows_with: Counter[str] = Counter()
    for code, count in zip(*np.unique(column.codes[rows], return_counts=True), strict=True):
        if key := status_key(cell := column.value(code)):
            spelling.setdefault(key, key if key.isdecimal() else tidy(cell))
            rows_with[key] += int(count)
            if len(spelling) > MOST_VALUES:
                break
    return {key: (spelling[key], rows_with[key]) for key in sorted(spelling, key=natural_key)}


def _flags_in_doubt(table: Table, header: str, keys: list[str]) -> bool:
    return table.source.reversed_legend or coding_in_doubt(header, keys)


def evident_events(table: Table, header: str, keys: list[str]) -> set[str] | None:
    """The keys that mean the event, or None where that would be a guess."""
    for known in (
        _WORDS if _flags_in_doubt(table, header, keys) else _WORDS | _FLAGS,
        {word: event for word, event in _WORDS.items() if not event} | _OTHER_EVENTS,
    ):
        if all(bare(key) in known for key in keys):
            return {key for key in keys if known[bare(key)]}
    return None


def read_status(findings: Findings, index: int, event_values: tuple[str, ...], marked_censored: Array) -> Array:
    table = findings.table
    name, column = table.names[index], table.columns[index]
    values = status_values(column, findings.usable)
    if len(values) > MOST_VALUES:
        raise Question(
            f"The column {quoted(name)} has over {MOST_VALUES} different values, so it is no status. Choose another.",
            topic="event",
            hint="Name it with --event.",
        )
    shown = listed(f"{quoted(text)} ({counted(rows, 'row')})" for text, rows in values.values())
    evident = evident_events(table, name, list(values))
    events = {status_key(value) for value in event_values} or evident
    answers = {text: counted(rows, "row") for text, rows in values.values()}
    if events is None:
        doubt = ", and the file's wording suggests that the usual coding may be reversed" * _flags_in_doubt(
            table, name, list(values)
        )
        raise Question(
            f"The status column {quoted(name)} holds {shown}{doubt}. Which values mean that the event happened?",
            topic="event_values",
            hint="Name each with --event-value.",
            answers=answers,
        )
    # A value that never occurs is a slip, unless it is the plain opposite of the only one that does.
    absent = [
        value
        for value in event_values
        if status_key(value) not in values and (_WORDS | _FLAGS).get(bare(value)) is None
    ]
    if values and event_values and (absent or (not events & values.keys() and (len(values) > 1 or evident))):
        message = (
            f"The status column {quoted(name)} has no value {listed(map(quoted, absent or event_values), last='or')}. "
            f"It holds {shown}. Choose from those."
        )
        raise Question(message, topic="event_values", hint="Name each with --event-value.", answers=answers)
    if "" in events:
        raise InputError("A missing value cannot mean that the event happened. Choose another event value.")

    findings.reject(
        column.map(lambda cell: not status_key(cell), bool) & ~marked_censored,
        index,
        lambda cell: describe("status", cell, ""),
    )
    event = column.map(lambda cell: status_key(cell) in events, bool)
    findings.reject(
        event & marked_censored,
        index,
        lambda cell: f"the status {quoted(cell)} is an event, but the time is marked as censored. Correct one of them.",
    )
    sides = [
        listed((quoted(text) for key, (text, _) in values.items() if (key in events) == side), MOST_VALUES, "or")
        for side in (True, False)
    ]
    meanings = [
        f"{texts} means {meaning}" for texts, meaning in zip(sides, ("the event", "censored"), strict=True) if texts
    ]
    if meanings:
        findings.note(f"In {quoted(name)}, {listed(meanings)}.")
    return event
