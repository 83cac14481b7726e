"""What an analysis's outcome is called, so that relapse is never called survival."""

import re
from dataclasses import dataclass

from engine.core.words import capitalised, in_a_sentence, inline

_NAMES_A_CURVE = re.compile(
    r"([\w -]*?\bsurvival|[\w -]*?[- ]free|freedom from [\w -]+)(?= ?[,;:(]|$| in | by | with )", re.I
)
_ABBREVIATION = re.compile(r"(OS|[DEPRM]FS|DSS|CSS|DMFS|LFS)\b")
LONGEST_AXIS = 36  # characters; the caption has the name too
_PLAIN_SURVIVAL = ("survival", "overall survival", "OS")
_DEATH = re.compile(r"(all-cause )?(deaths?|died|dead|mortality)( from any cause)?", re.I)


@dataclass(frozen=True)
class Wording:
    name: str  # of the analysis; may be empty
    event_name: str  # may be empty

    @property
    def event(self) -> str:
        """A noun, as in "the hazard of relapse"."""
        return inline(in_a_sentence(self.event_name)) or "the event"

    @property
    def _named_curve(self) -> str:
        if found := _ABBREVIATION.match(self.name) or _NAMES_A_CURVE.match(self.name):
            curve = in_a_sentence(found[1])
            if curve in _PLAIN_SURVIVAL and self.event_name and not self.is_death:  # a copy whose outcome was changed
                return ""
            return f"{curve} survival" if curve.lower().endswith("free") else curve
        return ""

    @property
    def is_death(self) -> bool:
        return _DEATH.fullmatch(self.event_name) is not None

    @property
    def curve(self) -> str:
        """The share still without the event, as in "overall survival at 5 years"."""
        plain = "survival" if self.is_death or not self.event_name else f"freedom from {self.event}"
        return self._named_curve or plain

    @property
    def duration(self) -> str:
        """The time until the event, as in "median time to relapse"."""
        return f"time to {self.event}" if self.curve.startswith("freedom from") else self.curve

    @property
    def incidence(self) -> str:
        return f"cumulative incidence of {self.event}"

    @property
    def axis(self) -> str:
        """For the vertical axis of a survival curve."""
        if self._named_curve:
            return inline(self.name)
        return text if len(text := self.titled(self.curve)) <= LONGEST_AXIS else capitalised(self.curve)

    def titled(self, text: str) -> str:
        """A title or caption, led by the analysis's name unless it holds that already."""
        if not self.name or self.name.casefold() in text.casefold():
            return capitalised(text)
        if self.name.casefold().startswith(self.curve.casefold()) and text.startswith(self.curve):
            return inline(self.name) + text.removeprefix(self.curve)
        return f"{inline(self.name)}: {text}"
