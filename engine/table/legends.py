"""Whether what a file says about its 0/1 or yes/no codes agrees with 1 meaning the event."""

import re
from collections.abc import Iterable

from engine.table.cells import bare

_CODE = r"(?<![\w.])(0|1|yes|no|true|false)(?![\w.])"
_PAIRS = (
    re.compile(rf"{_CODE} ?[=:-]? ?(?:for |is |means )?([^\W\d][^\d,;/()=]*)"),
    re.compile(rf"([^\W\d]+) ?[=:(] ?{_CODE}(?! ?[=:/])"),
)
_EVENT = re.compile(r"dead|death|died|deceased|expired|event|fail|relaps|recurr|progress|deces|decede|mort|متوف|وفاه")
_CENSORED = bare(
    "cens|cnsr|zens|cenz|sensur|tersensor|sansür|ucięt|obcięt|ценз|λογοκρ|kiểm duyệt|צנז|سانسور|مراقب|رقابة|مبتور|"
    "打ち切|打切|うちきり|センサ|删失|刪失|截尾|截删|设限|設限|절단|검열|เซ็นเซอร์|सेंसर|"
    "截断|失访|محجوب|مقطوع|(?<![a-z])cen(?![a-z])"
)
_ALIVE = bare(
    r"alive|living|vivant|vivo|lebend|lebt|in leven|levande|levende|\bi live\b|elossa|żyje|hayatta|^sağ$|^sống$|hidup|"
    r"الحياة|存活|在世|^生存$|^생존$|\bحي\b|\bжив"
)
# SEER's STAT_REC has 1 for alive.
_STILL_WELL = r"^no[nt]?[ _.-]|^no(?:event|death|relapse)|^(?:ned|csr|stat_rec)$|ongoing|without"
_NO_EVENT = re.compile(rf"{_CENSORED}|{_ALIVE}|surviv(?:ed|or|ing)|free|well|remission|lost|{_STILL_WELL}")
_YES, _NO = ("1", "yes", "true"), ("0", "no", "false")


def _stated(text: str, with_flags: bool) -> list[bool | None]:
    """For each pair such as "0 = alive", whether it is the usual way round; None where its words are unknown."""
    verdicts: list[bool | None] = []
    text = re.sub(r"\b(?:0 ?/ ?1|1 ?/ ?0|yes ?(?:/|or) ?no|true ?/ ?false)\b", "", bare(text))
    forward, backward = _PAIRS[0].findall(text), [pair[::-1] for pair in _PAIRS[1].findall(text)]
    for code, words in backward if backward and re.search(r"[^\W\d] ?(?:= ?[01]|\([01]\))", text) else forward:
        flag = words.split()[0] if with_flags else ""
        if _NO_EVENT.search(words.strip()) or flag in _NO:
            verdicts.append(code in _NO)
        else:
            verdicts.append(code in _YES if _EVENT.search(words) or flag in _YES else None)
    return verdicts


def usual_coding(code: str, words: str) -> bool:
    """Whether a value such as 1:Recurred or 0:DiseaseFree has 1 for an event and 0 for none."""
    if _NO_EVENT.search(bare(words)):
        return code == "0"
    return code == "1" and _EVENT.search(bare(words)) is not None


def names_censoring(header: str) -> bool:
    return re.search(_CENSORED, bare(header)) is not None


def reverses_status(text: str) -> bool:
    """For a title, a second header row or a footnote, which may be about any column."""
    return len(text) < 400 and False in _stated(text, with_flags=False)


def coding_in_doubt(header: str, keys: Iterable[str]) -> bool:
    """Whether 1 or yes under this header may mean that the event did not happen."""
    name = re.split(r"[(\[:]", bare(header))[0]
    if worded := _stated(header, with_flags=False):
        if all(worded):
            return False
        if not all(_stated(header, with_flags=True)):
            return True
    answers_yes_or_no = not all(key.isdecimal() for key in keys)
    return bool(_NO_EVENT.search(name if worded else bare(header))) or (
        "surviv" in name and (answers_yes_or_no or "status" not in name)
    )
