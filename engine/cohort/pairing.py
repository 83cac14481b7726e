"""Which status belongs with which time, in a file with several endpoints."""

import re
from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from engine.cohort.endpoint_words import DEATH, OVERALL, PLAIN_EVENTS, Endpoint, endpoint_of, go_together, split_header
from engine.cohort.status import status_key
from engine.table.headers import (
    FILLER_WORDS,
    STATUS_WORDS,
    TIME_WORDS,
    columns_matching,
    holds_dates,
    spaced,
    status_candidates,
    time_candidates,
    without_brackets,
)
from engine.table.numbers import UNIT_WORDS, parse_number
from engine.table.table import Table

_SAYS_TIME = frozenset(("time", "times", "duration", "t")) | {word for word in UNIT_WORDS if len(word) > 1}
_SAYS_STATUS = STATUS_WORDS | {"stat", "ind", "indicator", "flag", "yn"}
_PADDING = {"interval", "from", "m", "s", "recode", "demographic"}
_SAYS_NOTHING = _SAYS_TIME | _SAYS_STATUS | TIME_WORDS | FILLER_WORDS | _PADDING
# The Genomic Data Commons and its mirrors put the record's kind before or after the name.
_KIND = r"(?:gdc|cases|patient|demographic|diagnoses|follow ups|\d+)"
_SPAN = r"(?:days|months|years|time)"
_TO_DEATH, _TO_LAST_SEEN = (
    re.compile(rf"(?:{_KIND} )*(?:{_SPAN} to (?:{end})|(?:{end}) days to)(?: {_KIND}| {_SPAN})?")
    for end in ("death", "last (?:follow ?up|fu|contact|known alive)")
)


class _Role(Enum):
    TIME = auto()
    STATUS = auto()


@dataclass(frozen=True)
class Outcomes:
    """The columns that could be a time or a status. A *stem* is what their headers say beyond that and the endpoint."""

    times: tuple[str, ...]
    statuses: tuple[str, ...]
    stems: dict[str, tuple[str, ...]]


def _stem(name: str) -> tuple[str, ...]:
    return tuple(word for word in split_header(without_brackets(name))[1] if word not in _SAYS_NOTHING)


def _is_status_like(table: Table, name: str) -> bool:
    keys = set(map(status_key, set(table.column(name).head()))) - {""}
    return 0 < len(keys) <= 6 and all(key in ("0", "1", "2", "3", "9") or not parse_number(key) for key in keys)


def _holds_times(table: Table, name: str) -> bool:
    head = table.column(name).head(20)
    return any(map(parse_number, head)) and not holds_dates(table.column(name))


def _role(table: Table, name: str) -> _Role | None:
    endpoint = endpoint_of(table, name)
    words = {word for header in table.names_of(name)[:2] for word in split_header(header)[1]}
    if "date" in words or "age" in words:
        return None
    numbered_unit = any(word.isdecimal() for word in words) and "time" not in words  # "dead at 5 years"
    if words & _SAYS_TIME and not (numbered_unit and _is_status_like(table, name)):
        return _Role.TIME if _holds_times(table, name) else None
    if words & _SAYS_STATUS or endpoint:
        if _is_status_like(table, name) and not holds_dates(table.column(name)):
            return _Role.STATUS
        is_span = (endpoint and endpoint not in PLAIN_EVENTS) or spaced(name) in ("ttp", "ttr")
        return _Role.TIME if is_span and _holds_times(table, name) else None
    return None


def find_outcomes(table: Table) -> Outcomes:
    roles = {name: _role(table, name) for name in table.names}
    return Outcomes(
        times=tuple(name for name, role in roles.items() if role is _Role.TIME),
        statuses=tuple(name for name, role in roles.items() if role is _Role.STATUS),
        stems={name: _stem(name) for name, role in roles.items() if role},
    )


def vital_statuses(table: Table) -> list[str]:
    found = find_outcomes(table)
    return [name for name in found.statuses if endpoint_of(table, name) in (DEATH, OVERALL) and not found.stems[name]]


def _family(endpoint: Endpoint | None) -> Endpoint | None:
    return DEATH if endpoint is OVERALL else endpoint


def own_partners(table: Table, name: str, others: tuple[str, ...]) -> list[str]:
    """Those named for the same thing as this column; the closest kind of match that there is."""
    endpoint, stem = endpoint_of(table, name), _stem(name)
    if not endpoint and not stem:
        return []
    alike = {other: endpoint_of(table, other) for other in others if other != name and _stem(other) == stem}
    same = [other for other, theirs in alike.items() if theirs is endpoint]
    akin = [other for other, theirs in alike.items() if endpoint and theirs and go_together(endpoint, theirs)]
    return same or [other for other in akin if _family(alike[other]) is _family(endpoint)] or akin


def namesakes(table: Table, time: str, found: Outcomes) -> list[str]:
    """Flags such as "stroke" beside "time to stroke", in a file that has another time for its usual status."""
    if not _stem(time) or not {*found.times, *time_candidates(table)} - {time}:
        return []
    others = tuple(name for name in table.names if name not in found.stems)
    return [name for name in own_partners(table, time, others) if _is_status_like(table, name)]


def sole(names: list[str]) -> str:
    return names[0] if len(names) == 1 else ""


def _is_spoken_for(table: Table, name: str, partners: tuple[str, ...], asker: str) -> bool:
    """It has a partner of its own, and that is another column."""
    own = own_partners(table, name, partners)
    return bool(own) and asker not in own


def _sole_free(table: Table, names: list[str], partners: tuple[str, ...], asker: str) -> str:
    """The only one; or of several, the only one that has no partner of its own."""
    return sole(names) or sole([name for name in names if not _is_spoken_for(table, name, partners, asker)])


def partner_status(table: Table, time: str, taken: tuple[str, ...] = ()) -> str:
    """The status that evidently goes with this time, if there is one."""
    found, endpoint = find_outcomes(table), endpoint_of(table, time)
    usual = _sole_free(
        table, [name for name in status_candidates(table) if name not in (time, *taken)], found.times, time
    )
    if usual and _family(endpoint) is DEATH and _family(endpoint_of(table, usual)) is DEATH:
        return usual
    own = own_partners(table, time, tuple(name for name in found.statuses if name not in taken))
    if own and _family(endpoint_of(table, own[0])) is _family(endpoint):
        return sole(own)
    if flags := [name for name in namesakes(table, time, found) if name not in taken]:
        # Beside "treatment time", "treatment" may be the arm.
        return sole(flags) if "to" in spaced(time).split() else ""
    if not usual or endpoint is None:
        return usual or sole(own)
    if (theirs := endpoint_of(table, usual)) is not None:
        return usual if go_together(endpoint, theirs) else sole(own)
    # A plain "status" is the vital status if the file also has a time of death, or a plain time.
    others = [name for name in (*found.times, *time_candidates(table)) if name != time and not _stem(name)]
    is_vital = any(_family(endpoint_of(table, name)) in (DEATH, None) for name in others)
    return sole(own) if is_vital and _family(endpoint) is not DEATH else usual


def partner_time(table: Table, status: str, taken: tuple[str, ...] = ()) -> str:
    """The time that evidently goes with this status, if there is one."""
    found = find_outcomes(table)
    named = [name for name in time_candidates(table) if name not in (status, *taken)]
    usual = sole(named) or _sole_free(
        table, [name for name in named if covers(table, name, status)], found.statuses, status
    )
    times = tuple(name for name in found.times if name not in taken and (name == usual or covers(table, name, status)))
    if own := own_partners(table, status, times):
        return usual if usual in own else sole(own)
    if not usual or not go_together(endpoint_of(table, usual), endpoint_of(table, status)):
        return ""
    return "" if _stem(status) and _is_spoken_for(table, usual, found.statuses, status) else usual


def covers(table: Table, time: str, status: str) -> bool:
    """Not a time that is filled only for those who had the event, or only for the others."""
    statuses, times = table.column(status), table.column(time)
    rows = [row for row in np.flatnonzero(table.active[:2000])[:200].tolist() if status_key(statuses[row])]
    filled: dict[str, list[bool]] = defaultdict(list)
    for row in rows:
        filled[status_key(statuses[row])].append(parse_number(times[row]) is not None)
    return sum(len(each) for each in filled.values() if sum(each) <= len(each) / 2) <= len(rows) / 20


def split_time(table: Table) -> tuple[str, str] | None:
    """The time to death and the time to the last contact, where a file keeps them apart."""
    to_death, to_last_seen = (columns_matching(table, pattern) for pattern in (_TO_DEATH, _TO_LAST_SEEN))
    if len(to_death) != 1 or not to_last_seen:
        return None
    # "Last known alive" is seldom filled beside "last follow-up".
    return to_death[0], min(to_last_seen, key=lambda name: "alive" in name.lower())
