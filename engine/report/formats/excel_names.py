"""Names for sheets, within Excel's rules."""

import re
from itertools import count

from engine.report.content import printable

LONGEST_NAME, LONGEST_TAG = 31, 10
_FORBIDDEN = re.compile(r"[\[\]:*?/\\'\s]+")


def _units(text: str) -> int:
    """Excel counts in UTF-16."""
    return len(text.encode("utf-16-le")) // 2


def chapter_tag(number: int, chapter: str) -> str:
    """Such as "1 OS" for Overall survival, or "2 Relapse"."""
    words = re.findall(r"\w+", chapter)
    initials = "".join(word if word.isupper() else word[0].upper() for word in words) if len(words) > 1 else chapter
    return f"{number} {(chapter if len(chapter) <= LONGEST_TAG else initials)[:LONGEST_TAG]}"


class SheetNames:
    def __init__(self) -> None:
        self._taken = {"history"}  # Excel keeps that one for itself

    def take(self, wanted: str) -> str:
        """A name that is taken gets a number."""
        wanted = _FORBIDDEN.sub(" ", printable(wanted)).strip() or "Sheet"
        for number in count(1):
            stem, ending = wanted, f" {number}" if number > 1 else ""
            while _units(stem + ending) > LONGEST_NAME:
                stem = stem[:-1]
            if (name := stem.rstrip() + ending).casefold() not in self._taken:
                break
        self._taken.add(name.casefold())
        return name
