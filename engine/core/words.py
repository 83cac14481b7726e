"""Numbers and names as they appear in sentences."""

import math
import re
from collections.abc import Iterable

NOT_ESTIMABLE = "not estimable"
NOT_REACHED = "not reached"
_EPONYM = re.compile(
    r"(Ann Arbor|Apgar|Barthel|Binet|Breslow|Charlson|Child.Pugh|Clark|Dukes|Fuhrman|Glasgow|Gleason|Hodgkin|Karnofsky"
    r"|Ki.?67|Killip|Lansky|Lauren|Nottingham|Rai|Rankin)\b"
)
RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")


def number(value: float, digits: int = 3) -> str:
    """`digits` significant figures, but never fewer than the whole part has."""
    if not math.isfinite(value):
        return NOT_ESTIMABLE
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    # Trailing zeros show precision, so they go only from a value that is exact without them.
    exact = math.isclose(float(text.replace(",", "")), value, rel_tol=1e-9)
    return text.rstrip("0").rstrip(".") if exact and "." in text else text


def percent(share: float, under: str = "under ", over: str = "over ") -> str:
    """Whole percents, except where rounding would claim nobody or everybody."""
    if not math.isfinite(share):
        return NOT_ESTIMABLE
    if 0 < share < 0.005:
        return f"{under}1%"
    return f"{over}99%" if 0.995 <= share < 1 else f"{share:.0%}"


def level_percent(level: float) -> str:
    return f"{100 * level:.6g}%"


def p_text(p: float) -> str:
    """Such as 0.27 and 0.032, and never rounded onto 0, 0.05 or 1."""
    decimals = 3 if p < 0.0995 else 2
    if p < 0.001:
        return "<0.001"
    if round(p, decimals) == 1:
        return f">0.{'9' * decimals}"
    while round(p, decimals) == 0.05 != p and decimals < 6:
        decimals += 1
    return f"{p:.{decimals}f}"


def p_value(p: float) -> str:
    if not math.isfinite(p):
        return f"p {NOT_ESTIMABLE}"
    text = p_text(p)
    return f"p = {text}" if text[0].isdigit() else f"p {text[0]} {text[1:]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun if count == 1 else noun + 's'}"


def was_or_were(count: int) -> str:
    return "was" if count == 1 else "were"


def listed(items: Iterable[object], limit: int = 12, last: str = "and") -> str:
    texts = [str(item) for item in items]
    if len(texts) > limit:
        return f"{', '.join(texts[:limit])} and {len(texts) - limit:,} more"
    return f"{', '.join(texts[:-1])} {last} {texts[-1]}" if len(texts) > 1 else "".join(texts)


def row_list(rows: Iterable[int]) -> str:
    numbers = list(rows)
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers)}"


def inline(name: str) -> str:
    """A user's text for an English sentence. The marks stop Arabic from reordering the numbers beside it."""
    return f"\u200e{name}\u200e" if RIGHT_TO_LEFT.search(name) else name


def quoted(text: object) -> str:
    shown = " ".join(str(text).split())
    return f'"{inline(shown if len(shown) <= 60 else shown[:57] + "...")}"'


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def in_a_sentence(title: str) -> str:
    """Without its leading capital, unless the first word is a name, or an abbreviation such as ECOG, HbA1c or T."""
    word = re.match(r"[^\W_]*", title)
    ordinary = word and word[0][1:].isalpha() and word[0][1:].islower() and not _EPONYM.match(title)
    return title[:1].lower() + title[1:] if ordinary else title


def duration(seconds: float) -> str:
    if seconds < 90:
        return counted(max(1, round(seconds)), "second")
    return counted(round(seconds / 60), "minute") if seconds < 5400 else f"{seconds / 3600:.1f} hours"
