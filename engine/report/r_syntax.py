"""Values as R source. A user's text enters a script only through `string` and `name`."""

import re
import textwrap
import unicodedata
from collections.abc import Collection, Iterable

# R's own words, and the names that the scripts use.
RESERVED = frozenset(
    (
        *("if", "else", "repeat", "while", "function", "for", "next", "break", "in"),
        *("TRUE", "FALSE", "NULL", "Inf", "NaN", "NA", "T", "F"),
        *("d", "m", "time", "status", "event", "entry", "id", "count"),
    )
)


def string(text: str) -> str:
    """In plain ASCII, which reads the same in every locale."""

    def escaped(letter: str) -> str:
        if letter in '"\\':
            return f"\\{letter}"
        if " " <= letter <= "~":
            return letter
        code = 0xFFFD if letter == "\0" or "\ud800" <= letter <= "\udfff" else ord(letter)
        return f"\\U{{{code:x}}}" if code > 0xFFFF else f"\\u{{{code:x}}}"

    return f'"{"".join(map(escaped, text))}"'


def name(text: str, taken: Collection[str]) -> str:
    """A variable's name, as like the text as letters, digits and underscores allow."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    stem = re.sub(r"[^A-Za-z0-9]+", "_", plain).strip("_")[:30] or "column"
    stem = stem if stem[0].isalpha() and not stem.startswith("NA_") else f"x_{stem}"
    candidates = (stem if copy == 1 else f"{stem}_{copy}" for copy in range(1, len(taken) + 3))
    return next(each for each in candidates if each not in taken and each not in RESERVED)


def number(value: float) -> str:
    return f"{value:.15g}"


def vector(items: Iterable[str]) -> str:
    texts = list(items)
    return texts[0] if len(texts) == 1 else f"c({', '.join(texts)})"


def numbers(values: Iterable[float]) -> str:
    return vector(map(number, values))


def comment(text: str) -> list[str]:
    """For our own words only."""
    return [f"# {line}" for line in textwrap.wrap(text, 100)]
