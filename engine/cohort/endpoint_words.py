"""The endpoints that headers name, in their short and long forms."""

import re
from dataclasses import dataclass
from functools import lru_cache

from engine.table.headers import spaced
from engine.table.table import Table


@dataclass(frozen=True)
class Endpoint:
    title: str  # for an analysis
    event: str  # a noun
    words: str  # a pattern for a header in its `spaced` form
    rests_on: tuple["Endpoint", ...] = ()  # the plain events whose column may serve as its status
    or_death: bool = False  # by the usual definition, a death counts too


def _free_of(events: str) -> str:
    return rf"(?:{events}) free(?: surv\w*)?|(?:{events}) or death|death or (?:{events})"


DEATH = Endpoint("Overall survival", "death", "deaths?|dead|died|deceased|vital|mortality|alive|deces")
RELAPSE = Endpoint("Time to relapse", "relapse", "relapsed?|ttr")
RECURRENCE = Endpoint("Time to recurrence", "recurrence", "recur|recurred|recurrence")
PROGRESSION = Endpoint("Time to progression", "progression", "progress(?:ion|ed)|ttp")
METASTASIS = Endpoint("Time to metastasis", "metastasis", "metastas[ie]s")
_RETURN = (RELAPSE, RECURRENCE, PROGRESSION)
PLAIN_EVENTS = (DEATH, *_RETURN, METASTASIS)
OVERALL = Endpoint("Overall survival", "death", r"os|overall surv\w*|all cause (?:death|mortality)", (DEATH,))
# The first that matches is meant, so the longer phrases come first.
ENDPOINTS = (
    OVERALL,
    Endpoint(
        "Disease-specific survival",
        "death from the disease",
        r"dss|b?css|(?:disease|(?:breast )?cancer|cause) specific(?: surv\w*| death| mortality)?",
        (DEATH,),
    ),
    Endpoint("Progression-free interval", "progression", r"pfi|progress\w* free interval", _RETURN),
    Endpoint("Disease-free interval", "recurrence", "dfi|disease free interval", _RETURN),
    Endpoint("Progression-free survival", "progression", "pfs|" + _free_of(r"progress\w*"), _RETURN, or_death=True),
    Endpoint(
        "Disease-free survival", "recurrence", "i?dfs|" + _free_of("(?:invasive )?disease"), _RETURN, or_death=True
    ),
    Endpoint(
        "Local recurrence-free survival", "local recurrence", "lrfs|" + _free_of(r"local re\w+"), _RETURN, or_death=True
    ),
    Endpoint("Relapse-free survival", "relapse", "rfs|" + _free_of("relapse|recurrence"), _RETURN, or_death=True),
    Endpoint("Leukaemia-free survival", "relapse", "lfs|" + _free_of("leuka?emia"), _RETURN, or_death=True),
    Endpoint("Event-free survival", "a first event", "efs|" + _free_of("event"), _RETURN),
    Endpoint(
        "Metastasis-free survival",
        "metastasis",
        "d?mfs|" + _free_of(r"(?:distant )?metasta\w+"),
        (METASTASIS,),
        or_death=True,
    ),
    *PLAIN_EVENTS,
)
_GLUED = r"time|status|stat|event|months?|days?|years?|censor|cens|cnsr|ind"
# As in dtime and pstat.
_INITIALS = {"d": "death", "r": "relapse", "rl": "relapse", "p": "progression"}


@lru_cache(maxsize=8192)
def split_header(header: str) -> tuple[Endpoint | None, tuple[str, ...]]:
    """The endpoint that a header names, and its other words."""
    text = spaced(header)
    if (short := re.fullmatch(r"([a-z]{1,2})(time|stat|status)", text)) and short[1] in _INITIALS:
        text = f"{_INITIALS[short[1]]} {short[2]}"
    for endpoint in ENDPOINTS:
        if found := re.search(rf"\b(?:{endpoint.words})(?=\b|(?:{_GLUED})\b)", text):
            return endpoint, tuple(f"{text[: found.start()]} {text[found.end() :]}".split())
    return None, tuple(text.split())


def endpoint_in(header: str) -> Endpoint | None:
    """None for a header such as "death or last contact", which names no one endpoint."""
    endpoint, rest = split_header(header)
    return None if endpoint in PLAIN_EVENTS and {"or", "last"} & set(rest) else endpoint


def endpoint_of(table: Table, name: str) -> Endpoint | None:
    """A legend such as "(1 = dead)" describes the codes, and is passed over."""
    headers = [re.sub(r"[(\[][^)\]]*\d.*", "", header) for header in table.names_of(name)]
    return next(filter(None, map(endpoint_in, headers)), None)


def go_together(one: Endpoint | None, other: Endpoint | None) -> bool:
    """Whether a time and a status with these endpoints can be a pair."""
    if one is None or other is None or one is other:
        return True
    return one in other.rests_on or other in one.rests_on or (one in _RETURN and other in _RETURN)
