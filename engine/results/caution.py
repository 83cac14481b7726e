"""What a statistical reviewer would raise, as data."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from engine.project.analysis import Analysis


@dataclass(frozen=True)
class Remedy:
    """A change to the analysis: the fields to set in its roles, scope and plan."""

    label: str  # for a button, such as "Stratify by sex"
    option: str = ""  # the same on the command line, such as "--strata sex"
    roles: Mapping[str, Any] = field(default_factory=dict)
    scope: Mapping[str, Any] = field(default_factory=dict)
    plan: Mapping[str, Any] = field(default_factory=dict)

    def applied(self, analysis: Analysis) -> Analysis:
        return replace(
            analysis,
            roles=replace(analysis.roles, **self.roles),
            scope=replace(analysis.scope, **self.scope),
            plan=replace(analysis.plan, **self.plan),
        )


@dataclass(frozen=True)
class Caution:
    code: str
    text: str  # two sentences: what was seen here and why it matters; what to do
    remedies: tuple[Remedy, ...] = ()
    rows: tuple[int, ...] = ()
    subject: str = ""  # the column or group concerned, which tells apart cautions of one code


@dataclass(frozen=True)
class Review:
    cautions: tuple[Caution, ...] = ()  # the most harmful first
    dismissed: tuple[tuple[Caution, str], ...] = ()  # each with the user's reason
    passed: tuple[str, ...] = ()  # a sentence for each check that applied and found nothing
