"""What a column's header and first cells say about its role."""

import re

from engine.table.cells import bare, fold, is_missing
from engine.table.column import Cell, Column
from engine.table.dates import parse_date
from engine.table.numbers import UNIT_WORDS, parse_number
from engine.table.table import Table


def _words(text: str) -> frozenset[str]:
    return frozenset(map(bare, text.split()))


_TIME = _words(
    "time times t survival surv duration followup follow fu futime os pfs dfs tte lifetime survtime stime days weeks "
    "months years hours "
    "durée temps survie suivi tiempo duración supervivencia tempo zeit dauer überlebenszeit المدة مدة الزمن زمن الوقت "
    "وقت البقاء"
)
_STATUS = _words(
    "status event events dead death died deceased outcome delta fustat censored censor censoring cens alive survived "
    "décès statut état événement estado evento ereignis الحالة حالة الوفاة الحدث النتيجة"
)
_WEAK_STATUS = _words("relapse relapsed recurrence progression failure failed observed living")
_FILLER = _words(
    "to of in at the until up last total overall free patient patients vital indicator flag code is remission de en "
    "المريض على قيد الحياة"
)
_DEATH = re.compile(r"death|died|dead|\bdod\b|event|relaps|recurr|progress|deces|وفاه")


def _tokens(header: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    return set(re.findall(r"[^\W\d_]+", re.sub(r"\(.*?\)|\[.*?\]", " ", bare(spaced))))


def _names_time(header: str) -> bool:
    tokens = _tokens(header)
    if tokens & _STATUS and not tokens & {"time", "to", "until"}:
        return False
    return bool(tokens & _TIME) and tokens <= _TIME | _FILLER | _STATUS | _WEAK_STATUS | UNIT_WORDS.keys()


def _names_status(header: str, words: frozenset[str]) -> bool:
    tokens = _tokens(header)
    return bool(tokens & words) and not _names_time(header) and tokens <= _STATUS | _WEAK_STATUS | _FILLER | _TIME


def names_a_role(header: str) -> bool:
    return _names_time(header) or (
        _names_status(header, _STATUS) and fold(header) not in ("dead", "died", "alive", "deceased")
    )


def names_the_event(header: str) -> bool:
    return _DEATH.search(bare(header)) is not None and not re.search(r"\bor\b|/|last|cens", bare(header))


def unit_in(header: str) -> str:
    text = bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
    words = re.findall(r"[^\W\d_]{2,}|(?<=[(\[])[hdwmy](?=[)\]])", text)
    units = {UNIT_WORDS[word] for word in words if word in UNIT_WORDS}
    return units.pop() if len(units) == 1 else ""


def looks_like_value(cell: Cell) -> bool:
    return not isinstance(cell, str) or parse_number(cell) is not None or parse_date(cell) is not None


def holds_dates(column: Column) -> bool:
    cells = [cell for cell in column.head() if not is_missing(cell)]
    dates = sum(isinstance(cell, str) and parse_number(cell) is None and parse_date(cell) is not None for cell in cells)
    return dates > len(cells) / 2


def is_binary(column: Column) -> bool:
    return set() < {fold(cell) for cell in column.head() if not is_missing(cell)} <= {"0", "1"}


def time_candidates(table: Table) -> list[str]:
    names = [name for name in table.names if _names_time(name) and not holds_dates(table.column(name))]
    # A 0/1 column called "OS" or "survival" is a status.
    return [name for name in names if "time" in _tokens(name) or unit_in(name) or not is_binary(table.column(name))]


def status_candidates(table: Table) -> list[str]:
    for words in (_STATUS, _WEAK_STATUS):
        if names := [
            name
            for name, column in zip(table.names, table.columns, strict=True)
            if _names_status(name, words) and not holds_dates(column)
        ]:
            return names
    return []
