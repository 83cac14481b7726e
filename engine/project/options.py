"""The option of each declared setting, and a change of settings written as options."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any

from engine.project.analysis import Analysis
from engine.project.declaration import Setting, items_of, settings_of
from engine.project.plan import Choice, Plan
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Condition, Scope

CLEAR = "--clear"
Argument = tuple[str, ...]  # an option, with its value if it takes one


@dataclass(frozen=True)
class SettingOption:
    name: str
    type: Any
    default: Any
    setting: Setting

    @property
    def flag(self) -> str:
        return self.setting.option

    @property
    def repeats(self) -> bool:
        """Each use adds to a list. Times are given together instead, with commas."""
        return isinstance(self.default, tuple) and self.type != tuple[float, ...]


def options_of(kind: Any) -> dict[str, SettingOption]:
    declared = settings_of(kind)
    return {
        each.name: SettingOption(each.name, each.type, each.default, declared[each.name])
        for each in fields(kind)
        if each.name in declared and declared[each.name].option
    }


OPTIONS = options_of(Analysis) | options_of(Roles) | options_of(Scope) | options_of(Plan)
TERM_OPTIONS = options_of(Term)  # each names its term
TERMS, FACTORS = OPTIONS["terms"], TERM_OPTIONS.pop("categorical")  # these two list the terms, in their order


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return ",".join(map(_text, value))
    if isinstance(value, Condition):
        return f"{value.column}{value.operator}{'|'.join(value.values)}"
    if isinstance(value, Described):
        return f"{value.column}={value.summary}" if value.summary else value.column
    if isinstance(value, Choice):
        own = {f"{key}@{group}": each for group, options in value.by_group.items() for key, each in options.items()}
        settings = ",".join(f"{key}={_text(each)}" for key, each in {**value.options, **own}.items() if items_of(each))
        return f"{value.method}:{settings}" if settings else value.method
    return repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)


def _of_term(term: Term) -> Iterator[Argument]:
    yield (FACTORS if term.categorical else TERMS).flag, term.column
    for name, option in TERM_OPTIONS.items():
        if (value := getattr(term, name)) != option.default:
            yield option.flag, term.column if value is True else f"{term.column}={_text(value)}"


def _spelled(option: SettingOption, value: Any) -> list[Argument]:
    if value == option.default:
        return []
    if option is TERMS:
        return [argument for term in value for argument in _of_term(term)]
    if value is True:
        return [(option.flag,)]
    return [(option.flag, _text(item)) for item in (value if option.repeats else [value])]


def _change(option: SettingOption, before: Any, after: Any) -> list[Argument]:
    old, new = _spelled(option, before), _spelled(option, after)
    same_terms = option is TERMS and [term.column for term in before] == [term.column for term in after]
    if same_terms and set(old) <= set(new):
        return [argument for argument in new if argument not in old]
    # A list would otherwise grow if the command gave it, and be replaced if a project did.
    return [(CLEAR, option.flag.removeprefix("--")), *new] if old and (option.repeats or not new) else new


def arguments_for(analysis: Analysis, changes: Mapping[str, Any], among_others: bool = False) -> list[str]:
    """Put after any command that gave this analysis, they make the whole change, and to this analysis alone."""
    before, after = analysis.settings, analysis.changed(**changes).settings
    names = [name for name in changes if before[name] != after[name]]
    for name in names:  # it grows: what gives way to a new value must be said again
        if items_of(after[name]):
            replaced = OPTIONS[name].setting.replaces
            names += [each for each in replaced if each not in names and after[each] not in ("", (), False)]
    arguments = [argument for name in names for argument in _change(OPTIONS[name], before[name], after[name])]
    if among_others:
        arguments.insert(0, ("--analysis", analysis.title))
    return [word for each in arguments for word in (["=".join(each)] if each[-1].startswith("-") else each)]


def as_typed(arguments: list[str]) -> str:
    """In double quotes where needed, which every shell reads alike."""
    return " ".join(word if shlex.quote(word) == word else f'"{word}"' for word in arguments)
