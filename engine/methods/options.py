"""A method's declared options. Forms, the command line and project files all read these."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from engine.core.errors import InputError
from engine.core.words import listed, quoted

Options = Mapping[str, Any]


class Scale(Enum):
    """How an option that is stated in time follows a change of unit."""

    LINEAR = auto()
    LOG = auto()
    POWER_OF_SHAPE = auto()


@dataclass(frozen=True)
class Option:
    """A choice if it has `choices`, otherwise a number. A default of None means "not given"."""

    key: str
    label: str
    help: str
    default: str | float | None = None
    choices: tuple[str, ...] = ()
    positive: bool = True
    whole: bool = False
    advanced: bool = False
    time: Scale | None = None

    def parse(self, given: Any, owner: str) -> str | float | None:
        where = f"It is the option {self.key} of {owner}."
        text = "" if given is None else str(given).strip().lower()
        if not text:
            return self.default
        if self.choices:
            if text not in self.choices:
                raise InputError(
                    f"{self.label} cannot be {quoted(given)}. Choose {listed(self.choices, last='or')}.", hint=where
                )
            return text
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value) or (self.positive and value <= 0) or (self.whole and value != int(value)):
            kind = "a whole number" if self.whole else "a number"
            if self.positive:
                kind += " above 0"
            raise InputError(
                f"{self.label} cannot be {quoted(given)}. Enter {kind}, with a point for decimals.", hint=where
            )
        return int(value) if self.whole else value


def parse_specification(text: str) -> tuple[str, dict[str, str]]:
    """Splits `name:key=value,key=value`."""
    name, _, rest = text.partition(":")
    settings: dict[str, str] = {}
    for item in filter(str.strip, rest.split(",")):
        key, equals, value = (part.strip() for part in item.rpartition("="))
        if not (key and equals and value):
            raise InputError(
                f"{quoted(item)} in {quoted(text)} is not a setting. Write settings as name:key=value,key=value."
            )
        if key in settings:
            raise InputError(f"{quoted(text)} sets {key} twice. Keep one.")
        settings[key] = value
    return name.strip().lower(), settings
