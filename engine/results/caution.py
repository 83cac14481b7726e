"""What a statistical reviewer would raise, as data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Remedy:
    label: str  # for a button, such as "Stratify by sex"
    changes: Mapping[str, Any]  # the settings of the analysis to change, by name


@dataclass(frozen=True)
class Caution:
    text: str  # two sentences: what was seen here and why it matters; what to do
    remedies: tuple[Remedy, ...] = ()
    rows: tuple[int, ...] = ()
    subject: str = ""  # the column or group concerned, which tells apart cautions of one code
    code: str = ""  # that of the check that found it


@dataclass(frozen=True)
class Review:
    cautions: tuple[Caution, ...] = ()  # the most harmful first
    dismissed: tuple[tuple[Caution, str], ...] = ()  # each with the user's reason
    passed: tuple[str, ...] = ()  # a sentence for each check that applied and found nothing

    def raises(self, *codes: str) -> bool:
        return any(caution.code in codes for caution in self.cautions)
