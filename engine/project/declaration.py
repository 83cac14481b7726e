"""Each setting is declared once, on its field.

Its option, its check, how it overrides a saved one, its renaming, its change of unit and a remedy's arguments are all
read from there.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import Enum, auto
from typing import Any, TypeVar

from engine.core.errors import InputError
from engine.core.words import listed, quoted

Record = TypeVar("Record")


class Holds(Enum):
    OTHER = auto()
    COLUMN = auto()  # a column's name, so it follows a renaming
    TIME = auto()  # in the report's unit, so it follows a change of unit


COLUMN, TIME = Holds.COLUMN, Holds.TIME


@dataclass(frozen=True)
class Rule:
    """What a number must be, or each of several."""

    text: str
    allows: Callable[[float], bool]


def above_zero(name: str) -> Rule:
    return Rule(f"{name} must be a number above 0", lambda value: 0 < value < math.inf)


def not_negative(name: str) -> Rule:
    return Rule(f"{name} must be 0 or more", lambda value: 0 <= value < math.inf)


def items_of(value: Any) -> tuple[Any, ...]:
    """A setting's values, however many it has."""
    if isinstance(value, tuple):
        return value
    return () if value is None or value == "" else (value,)


@dataclass(frozen=True)
class Setting:
    option: str = ""  # scripts depend on these: add to them, and rename none
    help: str = ""
    holds: Holds = Holds.OTHER
    form: str = ""  # how its value is written, such as COL=N, where the type does not say
    choices: tuple[str, ...] = ()
    rule: Rule | None = None
    of_outcome: bool = False  # it says what the outcome is, so it cannot hold for several analyses at once
    replaces: tuple[str, ...] = ()  # the saved settings that give way to a value for its option
    takes_along: tuple[str, ...] = ()  # those that go when its option empties it

    def check(self, value: Any) -> None:
        hint = f"Correct {self.option}." if self.option else ""
        for item in items_of(value):
            if self.choices and item not in self.choices:
                raise InputError(f"{quoted(item)} is none of {listed(self.choices, last='or')}.", hint=hint)
            if self.rule and not self.rule.allows(item):
                raise InputError(f"{self.rule.text}; it is {item:g}.", hint=hint)


def setting(default: Any, option: str = "", help: str = "", holds: Holds = Holds.OTHER, **more: Any) -> Any:
    """A field of a `Declared` record. `more` is the rest of its `Setting`."""
    return field(default=default, metadata={"setting": Setting(option, help, holds, **more)})


def settings_of(kind: Any) -> dict[str, Setting]:
    """Of a record, or of its class."""
    return {each.name: each.metadata["setting"] for each in fields(kind) if each.metadata}


class Declared:
    """A record that cannot hold a value which its declarations forbid, whether typed, saved or set by a remedy."""

    def __post_init__(self) -> None:
        for name, declared in settings_of(self).items():
            declared.check(getattr(self, name))


def held_in(record: Any, holds: Holds) -> Iterator[Any]:
    """Every column, or every time, that a record's settings hold, at any depth."""
    declared = settings_of(record)
    for name, value in vars(record).items():
        for item in items_of(value):
            if is_dataclass(item):
                yield from held_in(item, holds)
            elif name in declared and declared[name].holds is holds:
                yield item


def with_each(record: Record, holds: Holds, change: Callable[[Any], Any]) -> Record:
    """With every column, or every time, changed. A column changed to "" leaves its list, as does a record of it."""
    declared = settings_of(record)

    def changed(name: str, value: Any) -> Any:
        if isinstance(value, tuple):
            items = (changed(name, item) for item in value)
            return tuple(item for item in items if holds is not COLUMN or getattr(item, "column", item) != "")
        if is_dataclass(value):
            return with_each(value, holds, change)
        return change(value) if name in declared and declared[name].holds is holds and items_of(value) else value

    return replace(record, **{name: changed(name, value) for name, value in vars(record).items()})  # type: ignore[type-var]
