"""What the user has asked for. Plain values only, so that the window can start without the statistics."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.core.errors import InputError
from engine.core.words import quoted
from engine.project.declaration import TIME, Declared, Rule, above_zero, not_negative, setting
from engine.table.cells import fold, tidy

DEFAULT_SEED = 1
METHOD_FORM = "ID[:key=value,...]"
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


_LEVEL = Rule("The confidence level must be at least 0.5 and under 1, such as 0.95", lambda level: 0.5 <= level < 1)


@dataclass(frozen=True)
class Plan(Declared):
    choices: tuple[Choice, ...] = setting(
        tuple(map(Choice, DEFAULT_METHODS)), "--method", "default: km and the standard families", form=METHOD_FORM
    )
    times: tuple[float, ...] = setting((), "--at", "times of the survival table", TIME, rule=not_negative("A time"))
    tau: float | None = setting(
        None, "--tau", "horizon of the restricted mean", TIME, rule=above_zero("The horizon of the restricted mean")
    )
    life_table: tuple[float, ...] = setting(
        (), "--life-table", "a life table with this interval, or these cuts", TIME, rule=not_negative("A cut")
    )
    level: float = setting(0.95, "--level", "confidence level (default 0.95)", rule=_LEVEL)
    seed: int = setting(DEFAULT_SEED, "--seed", "of everything random (default 1)", rule=not_negative("The seed"))
    goodness_p: bool = setting(False, "--gof", "test each fit by a parametric bootstrap")
    compare_wavelets: bool = setting(False, "--compare-wavelets", "compare the paper's nine wavelet combinations")
    trend: bool = setting(False, "--trend", "test for a trend over the groups in their order")
    ties: str = setting("efron", "--ties", "default: efron", choices=("efron", "breslow"))
    firth: bool = setting(False, "--firth", "Firth's penalty, for a model that separates")
    baseline_p: bool = setting(False, "--baseline-p", "print p-values in the baseline table")
    rates: bool = setting(False, "--rates", "events per person-time")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.life_table == (0,):
            raise InputError("A life-table interval must be longer than 0.", hint="Correct --life-table.")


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
