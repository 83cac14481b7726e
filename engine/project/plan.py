"""What the user has asked for. Plain values only, so that the window can start without the statistics."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.core.errors import InputError
from engine.core.words import quoted
from engine.table.cells import fold, tidy

DEFAULT_SEED = 1
TIES = ("efron", "breslow")
DEFAULT_METHODS = (
    "km",
    "exponential-mle",
    "weibull-mle",
    "lognormal-mle",
    "loglogistic-mle",
    "gamma-mle",
    "gompertz-mle",
    "gengamma-mle",
)


@dataclass(frozen=True)
class Choice:
    method: str
    options: Mapping[str, Any] = field(default_factory=dict)
    by_group: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # laid over `options`

    def options_for(self, group: str) -> dict[str, Any]:
        own = next((options for name, options in self.by_group.items() if fold(name) == fold(group)), {})
        return {**self.options, **own}


@dataclass(frozen=True)
class Plan:
    choices: tuple[Choice, ...] = tuple(Choice(method) for method in DEFAULT_METHODS)
    times: tuple[float, ...] = ()  # default: round times over the follow-up
    tau: float | None = None
    life_table: tuple[float, ...] = ()  # one width, or several cut points; empty for none
    level: float = 0.95
    seed: int = DEFAULT_SEED
    goodness_p: bool = False
    compare_wavelets: bool = False
    trend: bool = False  # test for a trend over the groups in their order
    ties: str = "efron"  # one of TIES
    firth: bool = False
    baseline_p: bool = False  # print p-values in the baseline table
    rates: bool = False  # events per person-time

    def __post_init__(self) -> None:
        check_level_and_seed(self.level, self.seed)
        if self.tau is not None and not 0 < self.tau < math.inf:
            raise InputError("The horizon of the restricted mean must be a number above 0.", hint="Correct --tau.")
        if not all(0 <= time < math.inf for time in (*self.times, *self.life_table)) or self.life_table == (0,):
            raise InputError("Times cannot be negative, and a life-table interval must be longer than 0.")


def check_level_and_seed(level: float, seed: int) -> None:
    if not 0.5 <= level < 1:
        raise InputError(
            f"The confidence level must be at least 0.5 and under 1, such as 0.95; it is {level:g}.",
            hint="Correct --level.",
        )
    if seed < 0:
        raise InputError("The seed must be a whole number, 0 or more.", hint="Correct --seed.")


def parse_times(text: str) -> tuple[float, ...]:
    times = []
    if re.search(r"\d,0\d", text) or (re.search(r"\d,\d", text) and ", " in text):
        raise InputError(
            f"{quoted(text)} has a comma inside a number. Write 1000 for a thousand and 1.5 for one and a half."
        )
    for item in filter(None, re.split(r"[,;،\s]+", tidy(text))):
        try:
            times.append(abs(float(item)) if float(item) == 0 else float(item))
        except ValueError:
            times.append(math.nan)
        if not 0 <= times[-1] < math.inf:
            raise InputError(
                f"{quoted(item)} is not a time. Write numbers of 0 or more, separated by commas, such as 6, 12, 18.5."
            )
    return tuple(times)
