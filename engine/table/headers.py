"""What a column's header and first cells say about its role."""

import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache, partial

from engine.table.cells import bare, fold, is_missing, tidy
from engine.table.column import Cell, Column
from engine.table.dates import parse_date
from engine.table.numbers import UNIT_WORDS, parse_number
from engine.table.table import Table


def _words(text: str) -> frozenset[str]:
    return frozenset(map(bare, text.split()))


TIME_WORDS = _words(
    "time times t survival surv duration followup follow fu futime os pfs dfs tte lifetime survtime stime days weeks "
    "months years hours aval "
    "durée temps survie suivi tiempo duración supervivencia tempo zeit dauer überlebenszeit المدة مدة الزمن زمن الوقت "
    "وقت البقاء"
)
STATUS_WORDS = _words(
    "status event events dead death died deceased outcome delta fustat censored censor censoring cens alive "
    "survived cnsr "
    "décès statut état événement estado evento ereignis الحالة حالة الوفاة الحدث النتيجة"
)
_WEAK_STATUS = _words("relapse relapsed recurrence progression failure failed observed living")
FILLER_WORDS = _words(
    "to of in at the until up last total overall free patient patients vital indicator flag code is remission elapsed "
    "de en المريض على قيد الحياة"
)
_DEATH = re.compile(r"death|died|dead|\bdod\b|event|relaps|recurr|progress|deces|وفاه")


_ARM = re.compile(
    bare(
        "(?:treatment |study |trial |randomi[sz]ed )?(?:groups?|arm)|trt ?(?:01 ?)?p|groupe|gruppe|grupo|gruppo|bras|"
        "المجموعة|مجموعة|组别|分组|группа"
    )
)
_PLAIN_NUMBER = re.compile(r"-?\d*[.,]?\d*")
_PLACE = re.compile(r"cent(?:er|re)|site|hospital|cohort|study|trial|batch|experiment")


@lru_cache(maxsize=8192)
def spaced(header: str) -> str:
    """Its words and numbers in lower case, with one space between them."""
    return " ".join(re.findall(r"[^\W\d_]+|\d+", bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))))


def without_brackets(header: str) -> str:
    return re.sub(r"\(.*?\)|\[.*?\]", " ", header)


@lru_cache(maxsize=8192)
def _tokens(header: str) -> frozenset[str]:
    return frozenset(word for word in spaced(without_brackets(header)).split() if not word.isdecimal())


def names_a_group(header: str) -> bool:
    return _ARM.fullmatch(spaced(without_brackets(header))) is not None


def names_an_arm(header: str) -> bool:
    """Or another set of patients within which they may be numbered, such as a centre."""
    return names_a_group(header) or _PLACE.fullmatch(spaced(header)) is not None


def _names_time(header: str) -> bool:
    tokens = _tokens(header)
    if tokens & STATUS_WORDS and not tokens & {"time", "to", "until"}:
        return False
    return (
        bool(tokens & TIME_WORDS)
        and tokens <= TIME_WORDS | FILLER_WORDS | STATUS_WORDS | _WEAK_STATUS | UNIT_WORDS.keys()
    )


def _names_status(header: str, words: frozenset[str]) -> bool:
    tokens = _tokens(header)
    return (
        bool(tokens & words)
        and not _names_time(header)
        and tokens <= STATUS_WORDS | _WEAK_STATUS | FILLER_WORDS | TIME_WORDS
    )


def names_a_role(header: str) -> bool:
    return _names_time(header) or (
        _names_status(header, STATUS_WORDS) and fold(header) not in ("dead", "died", "alive", "deceased")
    )


def names_last_contact(header: str) -> bool:
    return re.search(r"last|follow|\bfu|contact|seen|cens|visit|alive|dernier|اخر", spaced(header)) is not None


def names_the_event(header: str) -> bool:
    return _DEATH.search(bare(header)) is not None and not re.search(r"\bor\b|/|last|cens", bare(header))


@lru_cache(maxsize=8192)
def unit_in(header: str) -> str:
    text = bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    words = re.findall(r"[^\W\d_]{2,}|(?<=[(\[])[hdwmy](?=[)\]])", text)
    units = {UNIT_WORDS[word] for word in words if word in UNIT_WORDS}
    return units.pop() if len(units) == 1 else ""


def stated_unit(table: Table, name: str) -> str:
    """The unit in a column's header or aliases. CDISC keeps that of AVAL in the column AVALU, or else in PARAM."""
    if unit := next(filter(None, map(unit_in, table.names_of(name))), ""):
        return unit
    others = {fold(other): other for other in table.names} if fold(name) == "aval" else {}
    if not (beside := others.get("avalu") or others.get("param")):
        return ""
    column = table.column(beside)
    texts = [tidy(column.value(code)) for code in column.take(table.active & column.filled).used_codes()[:20]]
    if "avalu" not in others:  # as in "Overall Survival (days)", but not in "Death within 2 years"
        texts = [" ".join(re.findall(r"\(\D*\)", text)) for text in texts]
    units = set(map(unit_in, texts))
    return units.pop() if len(units) == 1 else ""


def looks_like_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or parse_number(cell) is not None or parse_date(cell) is not None


def mostly_values(cells: list[Cell]) -> bool:
    return sum(map(looks_like_value, cells)) > len(cells) / 2


def holds_dates(column: Column) -> bool:
    head = column.head()
    possible = [cell for cell in head if isinstance(cell, str) and len(cell) > 5 and not _PLAIN_NUMBER.fullmatch(cell)]
    if not any(map(parse_date, set(possible))):
        return False
    cells = Counter(head)
    dates = sum(rows for cell, rows in cells.items() if parse_number(cell) is None and parse_date(cell) is not None)
    return dates > 0 and dates > sum(rows for cell, rows in cells.items() if not is_missing(cell)) / 2


def is_binary(column: Column) -> bool:
    cells = set(column.head())
    return all(fold(cell) in ("0", "1") or is_missing(cell) for cell in cells) and not all(map(is_missing, cells))


def named_columns(table: Table, fits: Callable[[str], object]) -> list[str]:
    """The columns whose header fits; failing those, the ones with an alias that does."""
    return [name for name in table.names if fits(name)] or [
        name for name in table.names if any(map(fits, table.source.aliases.get(name, ())))
    ]


def columns_matching(table: Table, pattern: re.Pattern[str]) -> list[str]:
    """The pattern is for a whole header, in its `spaced` form."""
    return named_columns(table, lambda header: pattern.fullmatch(spaced(header)))


def time_candidates(table: Table) -> list[str]:
    names = [name for name in named_columns(table, _names_time) if not holds_dates(table.column(name))]
    if len(names) > 1:  # such as "Survival months flag", which holds words
        names = [name for name in names if any(map(parse_number, table.column(name).head()))] or names
    # A 0/1 column called "OS" or "survival" is a status.
    return [name for name in names if "time" in _tokens(name) or unit_in(name) or not is_binary(table.column(name))]


def status_candidates(table: Table) -> list[str]:
    for words in (STATUS_WORDS, _WEAK_STATUS):
        named = named_columns(table, partial(_names_status, words=words))
        if names := [name for name in named if not holds_dates(table.column(name))]:
            return names
    return []
