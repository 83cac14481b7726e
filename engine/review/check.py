"""One thing that a reviewer looks for."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.results.caution import Caution
from engine.results.results import Results


@dataclass(frozen=True)
class Check:
    code: str
    passed: str  # what the Review page says when it finds nothing
    find: Callable[[Results], list[Caution] | None]  # None where it does not apply to this analysis
