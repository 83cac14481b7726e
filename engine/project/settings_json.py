"""Rebuilds typed settings from JSON. What this version does not know is refused, never dropped."""

import math
import types
import typing
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any, Literal

from engine.core.errors import InputError
from engine.core.words import quoted
from engine.project.declaration import settings_of


def unknown(what: str) -> InputError:
    return InputError(
        f"it has {what}, which this version of Survival Workbench does not know, and without which its results could "
        "be wrong. Open it with the version that saved it, or a later one."
    )


def unknown_value(path: str, value: object) -> InputError:
    return unknown(f"the value {quoted(value)} for {quoted(path)}")


def refuse_unknown_keys(stored: Any, known: typing.Iterable[str], path: str = "") -> None:
    if not isinstance(stored, dict):
        raise TypeError(path)
    if extra := sorted(stored.keys() - set(known)):
        raise unknown(f"the setting {quoted(_inside(path, extra[0]))}")


def _inside(path: str, name: str) -> str:
    return f"{path}.{name}" if path else name


def _member(kinds: tuple[Any, ...], value: Any, path: str) -> Any:
    """The type in a union that a value has. Records are told apart by their `kind`."""
    kinds = tuple(kind for kind in kinds if kind is not types.NoneType)
    if len(kinds) == 1:
        return kinds[0]
    for kind in kinds:
        if kind.kind == value["kind"]:
            return kind
    raise unknown_value(_inside(path, "kind"), value["kind"])


def typed(kind: Any, value: Any, path: str = "") -> Any:
    """A value of the wrong type raises TypeError, since no version writes one."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        refuse_unknown_keys(value, (field.name for field in fields(kind)), path)
        settings = {name: typed(hints[name], item, _inside(path, name)) for name, item in value.items()}
        for name, declared in settings_of(kind).items():
            if (
                declared.choices
                and name in settings
                and settings[name] not in (*declared.choices, getattr(kind, name, None))
            ):
                raise unknown_value(_inside(path, name), settings[name])
        return kind(**settings)
    if origin in (types.UnionType, typing.Union):
        if value is None and types.NoneType in arguments:
            return None
        return typed(_member(arguments, value, path), value, path)
    if origin is Literal:
        if value not in arguments:
            raise unknown_value(path, value)
        return value
    if origin is tuple and isinstance(value, list):
        return tuple(typed(arguments[0], item, path) for item in value)
    if origin is Mapping and isinstance(value, dict):
        return {key: typed(arguments[1], item, _inside(path, key)) for key, item in value.items()}
    if kind is float and type(value) in (int, float) and math.isfinite(value):
        return value
    if kind is Any or (type(value) is kind and kind is not float):
        return value
    raise TypeError(path)
