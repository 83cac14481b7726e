"""What each value of a status column means: the event, a competing event, or censored."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from engine.cohort.problems import Findings, describe
from engine.core.errors import InputError, Question
from engine.core.estimate import Array
from engine.core.words import counted, listed, quoted
from engine.project.roles import Roles
from engine.table.cells import bare, fold, has_no_value, is_blank, is_empty, natural_key, tidy
from engine.table.column import Cell, Column
from engine.table.legends import coding_in_doubt, usual_coding
from engine.table.table import Table

MOST_VALUES = 30


def _meanings(event: str, censored: str) -> dict[str, bool]:
    return {bare(word): meaning for words, meaning in ((event, True), (censored, False)) for word in words.split(",")}


# Flags answer the header's question, so a header such as "alive" turns them round. Words speak for themselves.
_FLAGS = _meanings("1,yes,y,true,oui,ja,sí,vrai,wahr,نعم", "0,no,n,false,non,nein,faux,falsch,لا")
_WORDS = _meanings(
    "dead,died,death,deceased,expired,event,failed,failure,décédé,décédée,mort,muerto,fallecido,tot,verstorben,متوفى,متوفاة,ميت,توفي,وفاة,"
    "morto,deceduto,óbito,overleden,умер,умерла,死亡,사망",
    "alive,living,survived,censored,no event,lost,lost to follow-up,lost to follow up,ltfu,vivant,vivante,censuré,"
    "vivo,lebt,lebend,حي,حية,على قيد الحياة,in leven,жив,жива,存活,生存,생존",
)
# A relapse is the event only if no rival event, such as death, is in the column too.
_OTHER_EVENTS = _meanings(
    "relapse,relapsed,recurrence,recurred,progression,progressed,recurred/progressed",
    "remission,in remission,no relapse,not relapsed,no recurrence,not recurred,no progression,not progressed,ned,"
    "diseasefree,disease free,disease-free,progressionfree,progression free,progression-free",
)


_CODED = re.compile(r"(\d+)(?: ?[:=-] ?|[,.] )([^\W\d].*)")  # such as 1:DECEASED, or 1 - Dead


class Meaning(Enum):
    EVENT = auto()
    COMPETING = auto()
    CENSORED = auto()


class StatusValue(NamedTuple):
    text: str  # as the file spells it
    rows: int
    meaning: Meaning | None = None  # None while it is in doubt


@dataclass(frozen=True, eq=False)
class Outcome:
    """The arrays have a value for each row of the table."""

    event: Array
    competing: Array | None = None  # numbered from 1, or 0
    competing_names: tuple[str, ...] = ()
    event_values: tuple[str, ...] = ()
    censored_values: tuple[str, ...] = ()


def status_word(cell: Cell) -> str:
    """Without the code that may lead it."""
    coded = _CODED.fullmatch(text := bare(cell))
    return coded[2] if coded else text


def is_plain_word(cell: Cell) -> bool:
    return status_word(cell) in _WORDS


def is_flag(cell: Cell) -> bool:
    return bare(status_key(cell)) in _FLAGS


def says_no_event(cell: Cell) -> bool:
    """For a cell where the event's date would be."""
    word = bare(cell)
    return _WORDS.get(word) is False or word == "never" or (word != "0" and _FLAGS.get(word) is False)


def says_unknown(cell: Cell) -> bool:
    """For a cell where the event's date would be: not empty, as "no event" is, but a sign of not knowing."""
    return (is_empty(cell) and not is_blank(cell)) or fold(cell).startswith(("?", "؟", "unk", "not known", "غير"))


def status_key(cell: Cell) -> str:
    """Equal for 1, "1", "1.0" and "01", and for a word in any case. Empty where the status is unknown."""
    if has_no_value(cell):
        return ""
    text = fold(cell)
    if text.startswith("n/a "):  # SEER gives the reason, as in "N/A not first tumor"
        return ""
    whole = re.fullmatch(r"'?0*(\d+)(?:[.,]0*)?", text)
    return whole[1] if whole else text


def status_values(column: Column, rows: Array) -> dict[str, StatusValue]:
    """By key, in natural order. It stops at one more than a status can have."""
    spelling: dict[str, str] = {}
    rows_with: Counter[str] = Counter()
    counts = np.bincount(column.codes[rows])
    for code in np.flatnonzero(counts).tolist():
        if key := status_key(cell := column.value(code)):
            spelling.setdefault(key, key if key.isdecimal() else tidy(cell))
            rows_with[key] += int(counts[code])
            if len(spelling) > MOST_VALUES:
                break
    return {key: StatusValue(spelling[key], rows_with[key]) for key in sorted(spelling, key=natural_key)}


def _flags_in_doubt(table: Table, name: str, keys: list[str]) -> bool:
    return table.source.reversed_legend or any(coding_in_doubt(header, keys) for header in table.names_of(name))


def evident_events(table: Table, name: str, keys: list[str]) -> set[str] | None:
    """The keys that mean the event, or None where that would be a guess."""
    if "cnsr" in map(fold, table.names_of(name)) and all(key.isdecimal() for key in keys):
        return {"0"}  # CDISC's rule: any positive code is a reason for censoring
    for known in (
        _WORDS if _flags_in_doubt(table, name, keys) else _WORDS | _FLAGS,
        {word: event for word, event in _WORDS.items() if not event} | _OTHER_EVENTS,
    ):
        if all(status_word(key) in known for key in keys):
            return {key for key in keys if known[status_word(key)]}
    coded = [_CODED.fullmatch(key) for key in keys]
    if all(match and usual_coding(match[1], match[2]) for match in coded):
        return {match[0] for match in coded if match and match[1] == "1"}
    return None


def _keys_for(table: Table, name: str, value: str, keys: list[str]) -> set[str]:
    """The keys that a value from the user names. 1:DECEASED answers to either of its parts."""
    key = status_key(table.shown_as(name, value))
    parts = {own for own in keys if (coded := _CODED.fullmatch(own)) and key in coded.groups()}
    return {key} if key in keys or not parts else parts


def status_meanings(table: Table, roles: Roles, rows: Array, all_rows: Array) -> dict[str, StatusValue]:
    """The values in `rows`, by key. `all_rows` also has those that a condition set aside."""
    name, column = roles.event, table.column(roles.event)
    values = status_values(column, rows)

    def named(chosen: tuple[str, ...]) -> set[str]:
        return {key for value in chosen for key in _keys_for(table, name, value, list(values))}

    competing = named(roles.competing_values)
    events: set[str] | None = named(roles.event_values)
    if not events:
        keys = [key for key in values if key not in competing]
        if len(keys) == 1 and keys[0].isdecimal():
            # Patients who all have 1 may be the survivors of a column coded 1 and 2.
            keys = [key for key in status_values(column, all_rows) if key.isdecimal() and key not in competing]
        events = evident_events(table, name, keys)

    def meaning(key: str) -> Meaning | None:
        if key in competing:
            return Meaning.COMPETING
        return None if events is None else Meaning.EVENT if key in events else Meaning.CENSORED

    return {key: value._replace(meaning=meaning(key)) for key, value in values.items()}


def _question(name: str, values: dict[str, StatusValue], message: str, topic: str = "event_values") -> Question:
    shown = listed(f"{quoted(value.text)} ({counted(value.rows, 'row')})" for value in values.values())
    option = "--event-value" if topic == "event_values" else "--competing-value"
    likely = [value for key, value in values.items() if _WORDS.get(status_word(key)) is not False]
    return Question(
        f"The status column {quoted(name)} {message.replace('VALUES', shown, 1)}",
        topic=topic,
        hint=f"Name each with {option}.",
        answers={value.text: counted(value.rows, "row") for value in likely or values.values()},
    )


def _check_named_values(findings: Findings, roles: Roles, values: dict[str, StatusValue]) -> None:
    """A value that never occurs is a slip, unless it is the plain opposite of the only one that does."""
    table, name = findings.table, roles.event
    in_file = list(values | status_values(table.column(name), findings.switched_on))
    named = {value: _keys_for(table, name, value, in_file) for value in (*roles.event_values, *roles.competing_values)}
    if {""} in named.values():
        raise InputError("A missing value cannot mean that an event happened. Choose another value.")
    for value in roles.competing_values:
        if any(named[value] & named[event] for event in roles.event_values):
            raise InputError(f"{quoted(value)} cannot be both the event and a competing event. Keep one.")
    absent = [value for value, keys in named.items() if keys.isdisjoint(in_file)]
    slips = [value for value in absent if bare(value) not in _WORDS | _FLAGS or value in roles.competing_values]
    if set(roles.event_values) <= set(absent) and (len(in_file) > 1 or evident_events(table, name, in_file)):
        slips = slips or list(roles.event_values)
    if slips and values:
        raise _question(
            name,
            values,
            f"holds VALUES, and has no value {listed(map(quoted, slips), last='or')}. Choose from those that it holds.",
            "competing_values" if slips[0] in roles.competing_values else "event_values",
        )


def in_doubt(values: dict[str, StatusValue]) -> bool:
    return any(value.meaning is None for value in values.values())


def event_rows(column: Column, values: dict[str, StatusValue]) -> Array:
    events = {key for key, value in values.items() if value.meaning is Meaning.EVENT}
    return column.map(lambda cell: status_key(cell) in events, bool)


def reject_unknown_status(findings: Findings, name: str, needed: Array, role: str) -> None:
    unknown = findings.table.column(name).map(lambda cell: not status_key(cell), bool)
    findings.reject(needed & unknown, findings.table.find(name), lambda cell: describe(role, cell, ""))


def texts_meaning(values: dict[str, StatusValue], meaning: Meaning) -> tuple[str, ...]:
    return tuple(value.text for value in values.values() if value.meaning is meaning)


def _competing(findings: Findings, roles: Roles) -> tuple[Array, tuple[str, ...]]:
    table, column = findings.table, findings.table.column(roles.event)
    in_file = status_values(column, findings.switched_on) | status_values(column, findings.usable)
    keys = dict.fromkeys(
        key for value in roles.competing_values for key in sorted(_keys_for(table, roles.event, value, list(in_file)))
    )
    causes = {key: at for at, key in enumerate(keys, 1)}
    names = tuple(in_file[key].text if key in in_file else key for key in causes)
    return column.map(lambda cell: causes.get(status_key(cell), 0), np.int8), names


def read_status(findings: Findings, roles: Roles, marked_censored: Array) -> Outcome:
    table, name = findings.table, roles.event
    index, column = table.find(name), table.column(name)
    values = status_meanings(table, roles, findings.usable, findings.switched_on)
    if len(values) > MOST_VALUES:
        raise Question(
            f"The column {quoted(name)} has over {MOST_VALUES} different values, so it is no status. Choose another.",
            topic="event",
            hint="Name it with --event.",
        )
    if roles.event_values or roles.competing_values:
        _check_named_values(findings, roles, values)
    if in_doubt(values):
        may_be_reversed = _flags_in_doubt(table, name, list(values))
        doubt = ", and the file's wording suggests that the usual coding may be reversed" if may_be_reversed else ""
        raise _question(name, values, f"holds VALUES{doubt}. Which values mean that the event happened?")

    reject_unknown_status(findings, name, ~marked_censored, "status")
    event = event_rows(column, values)
    competing, competing_names = _competing(findings, roles) if roles.competing_values else (None, ())
    findings.reject(
        (event if competing is None else event | (competing > 0)) & marked_censored,
        index,
        lambda cell: f"the status {quoted(cell)} is an event, but the time is marked as censored. Correct one of them.",
    )
    words = {Meaning.EVENT: "the event", Meaning.COMPETING: "a competing event", Meaning.CENSORED: "censored"}
    if sentences := [
        f"{listed(map(quoted, texts), MOST_VALUES, 'or')} means {word}"
        for meaning, word in words.items()
        if (texts := texts_meaning(values, meaning))
    ]:
        findings.note(f"In {quoted(name)}, {listed(sentences)}.")
    return Outcome(
        event=event,
        competing=competing,
        competing_names=competing_names,
        event_values=texts_meaning(values, Meaning.EVENT),
        censored_values=texts_meaning(values, Meaning.CENSORED),
    )
