"""A noun for the event, where the file makes it evident."""

import re

from engine.cohort.endpoint_rows import cdisc_column, endpoint_levels, long_name
from engine.cohort.endpoint_words import DEATH, PLAIN_EVENTS, Endpoint, endpoint_in, endpoint_of
from engine.cohort.status import Outcome, is_flag, status_word
from engine.core.words import listed
from engine.project.roles import Roles
from engine.table.cells import bare
from engine.table.headers import spaced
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


def row_endpoint(table: Table) -> Endpoint | None:
    """Of the active rows, where a column such as PARAMCD gives them all one."""
    name = cdisc_column(table)
    levels = endpoint_levels(table, name) if name else ()
    return endpoint_in(levels[0]) or endpoint_in(long_name(table, name, levels[0])) if len(levels) == 1 else None


def evident_event_name(table: Table, roles: Roles, outcome: Outcome) -> str:
    if roles.event_dates:
        return _named_by(roles.event_dates)
    if not roles.event:
        several = (roles.time, roles.or_time) if roles.or_time else roles.ends
        if len(several) > 1:
            return _named_by(several[:1])
    in_header = endpoint_of(table, roles.event) if roles.event else None
    endpoint = in_header or row_endpoint(table) or (endpoint_of(table, roles.time) if roles.time else None)
    by_values = _named_by(outcome.event_values)
    # Some deaths count and others do not: a cause of death, which only the user can name.
    if "death" in by_values and any(
        "death" in nouns_in(text) for text in (*outcome.competing_names, *outcome.censored_values)
    ):
        is_specific = endpoint is not None and DEATH in endpoint.rests_on and endpoint.event != DEATH.event
        return endpoint.event if endpoint and is_specific else "death from the chosen cause"
    # A portal's "1:PROGRESSION" is shorthand for whatever its endpoint counts.
    is_shorthand = any(status_word(text) != bare(text) for text in outcome.event_values)
    if by_values and not (in_header and in_header not in PLAIN_EVENTS and (is_shorthand or by_values == DEATH.event)):
        return by_values
    if outcome.competing_names and not all(map(is_flag, outcome.event_values)):
        return ""
    return endpoint.event if endpoint else ""
