"""A noun for the event, where the file makes it evident."""

import re

import numpy as np

from engine.cohort.endpoint_rows import cdisc_column, endpoint_levels, long_name
from engine.cohort.endpoint_words import DEATH, PLAIN_EVENTS, Endpoint, endpoint_in, endpoint_of
from engine.cohort.pairing import vital_statuses
from engine.cohort.status import Outcome, event_rows, in_doubt, status_key, status_meanings
from engine.core.estimate import Array
from engine.core.words import listed
from engine.project.roles import Roles
from engine.table.cells import bare
from engine.table.headers import spaced, without_brackets
from engine.table.table import Table

_NOUNS = {
    "death": re.compile(
        bare(
            r"\b(?:deaths?|dead|died|deceased|expired|dod|décès|décédée?|mort[oe]?|muerto|fallecido|tot|verstorben|"
            r"deceduto|óbito|overleden|умер(?:ла)?)\b|متوف|ميت|توفي|وفاة|死亡|사망"
        )
    ),
    "relapse": re.compile(r"\brelaps"),
    "recurrence": re.compile(r"\brecur"),
    "progression": re.compile(r"\bprogress"),
    "metastasis": re.compile(r"\bmetasta"),
    "transplant": re.compile(r"\btransplant"),
    "discharge": re.compile(r"\bdischarge"),
    "infection": re.compile(r"\binfect"),
}
_NEGATED = re.compile(r"\b(?:no|non|not|without|free)\b")


def nouns_in(text: str) -> list[str]:
    """The events that a status value or a header names. "Died without relapse" names only death."""
    words = spaced(text)
    if negated := _NEGATED.search(words):
        words = "" if negated[0] == "free" else words[: negated.start()]
    return [noun for noun, pattern in _NOUNS.items() if pattern.search(words)]


def _named_by(texts: tuple[str, ...]) -> str:
    """Nothing unless each names an event. Death comes last, as in "progression or death"."""
    found = [nouns_in(text) for text in texts]
    # In one text, as in "died of relapse", the death is the event.
    nouns = dict.fromkeys(noun for each in found for noun in (["death"] if "death" in each else each))
    return listed(sorted(nouns, key=lambda noun: noun == "death"), last="or") if all(found) else ""


def event_in_header(table: Table, name: str) -> str:
    endpoint = endpoint_of(table, name)
    return _named_by((name,)) or (endpoint.event if endpoint and not endpoint.or_death else "")


def event_of_rows(table: Table, name: str, level: str) -> str:
    """For the rows that a column such as PARAMCD gives this level."""
    title = long_name(table, name, level)
    if endpoint := endpoint_in(level) or endpoint_in(title):
        return event_of(endpoint, table, "")
    until = re.fullmatch(r"time to (.+)", without_brackets(title).strip(), re.IGNORECASE)
    if until:
        return " ".join(word if word.isupper() else word.lower() for word in until[1].split())
    return listed(nouns_in(level), last="or")


def had_the_event(table: Table, status: str, rows: Array) -> Array | None:
    """For these rows, by another column than the analysis's; None unless its coding is evident."""
    values = status_meanings(table, Roles(event=status), table.active, table.active)
    return None if not values or in_doubt(values) else event_rows(table.column(status).take(rows), values)


def event_of(endpoint: Endpoint, table: Table, status: str, event: Array | None = None) -> str:
    """Some studies censor the deaths that an endpoint usually counts, which their vital status shows."""
    if not endpoint.or_death:
        return endpoint.event
    for vital in vital_statuses(table)[:1] if status else ():
        rows = np.flatnonzero(table.active)[:2000]
        rows = rows[table.column(status).take(rows).map(lambda cell: bool(status_key(cell)), bool)]
        had = had_the_event(table, status, rows) if event is None else event[rows]
        died = had_the_event(table, vital, rows)
        if died is not None and had is not None and (died & ~had).sum() > 0.02 * died.sum():
            return endpoint.event
    return f"{endpoint.event} or death"


def evident_event_name(table: Table, roles: Roles, outcome: Outcome) -> str:
    if roles.event_dates:
        return _named_by(roles.event_dates)
    if not roles.event:
        several = (roles.time, roles.or_time) if roles.or_time else roles.ends
        if len(several) > 1:
            return _named_by(several[:1])
    in_header = endpoint_of(table, roles.event) if roles.event else None
    if not in_header and (name := cdisc_column(table)) and len(levels := endpoint_levels(table, name)) == 1:
        return event_of_rows(table, name, levels[0])
    endpoint = in_header or (endpoint_of(table, roles.time) if roles.time else None)
    by_values = _named_by(outcome.event_values)
    # Some deaths count and others do not: a cause of death, which only the user can name.
    rivals = (*outcome.censored_values, *outcome.competing_names)
    if "death" in by_values and any("death" in nouns_in(text) for text in rivals):
        is_specific = endpoint is not None and DEATH in endpoint.rests_on and endpoint.event != DEATH.event
        return endpoint.event if endpoint and is_specific else "death from the chosen cause"
    # Under a header such as PFS, a lone "Progressed" is shorthand for whatever that endpoint counts.
    is_shorthand = len(outcome.event_values) == len(outcome.censored_values) == 1 and not roles.competing_values
    if by_values and not (in_header and in_header not in PLAIN_EVENTS and is_shorthand):
        return by_values
    if endpoint is None:
        return listed(nouns_in(roles.event)[::-1], last="or") if " or " in spaced(roles.event) else ""
    if roles.competing_event and not roles.competing_values:
        return endpoint.event
    if outcome.competing_names and (endpoint.event == DEATH.event or endpoint.or_death):
        return ""  # the codes may be causes of death
    return event_of(endpoint, table, roles.event, outcome.event)
