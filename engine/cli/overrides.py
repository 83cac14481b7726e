"""The options laid over what a project or example has saved for one analysis."""

from argparse import Namespace
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from engine.cli.option_text import malformed, parse_choice, split_after
from engine.columns.conditions import parse_condition
from engine.core.errors import InputError
from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.editing import as_new
from engine.project.figure import with_setting
from engine.project.options import CLEAR, FACTORS, OPTIONS, TERM_OPTIONS, TERMS, SettingOption
from engine.project.plan import parse_times
from engine.project.roles import SUMMARIES, Described, Roles, Term
from engine.project.scope import Condition
from engine.table.cells import fold, tidy
from engine.table.table import Table

_NAMES = {option.flag: name for name, option in OPTIONS.items()}
_NAMES |= {option.flag: TERMS.name for option in (FACTORS, *TERM_OPTIONS.values())}


@dataclass(frozen=True)
class Given:
    """A command's options, by the name of their setting."""

    uses: dict[str, list[tuple[str, Any]]]  # each with its flag
    cleared: set[str]

    @classmethod
    def of(cls, arguments: Namespace) -> "Given":
        given = cls({}, set())
        for flag, text in arguments.settings:
            if flag == CLEAR:
                given.cleared.add(name := _NAMES[f"--{text}"])
                given.uses.pop(name, None)
            else:
                given.uses.setdefault(_NAMES[flag], []).append((flag, text))
        return given

    def last(self, name: str) -> Any:
        return self.uses[name][-1][1] if name in self.uses else None


def _single(option: SettingOption, text: Any) -> Any:
    if option.type in (str, bool):
        return text
    if option.type == tuple[float, ...]:
        return parse_times(text)
    if not text and option.default is None:
        return None
    try:
        return int(text) if option.type is int else float(tidy(text))
    except ValueError:
        kind = "whole number" if option.type is int else "number"
        raise InputError(f"{option.flag} needs a {kind}; it is {quoted(text)}.") from None


def _terms(uses: list[tuple[str, Any]], saved: tuple[Term, ...], table: Table) -> tuple[Term, ...]:
    listed = [Term(name, flag == FACTORS.flag) for flag, name in uses if flag in (TERMS.flag, FACTORS.flag)]
    terms = [term for term in listed or saved if term.column]

    def place(name: str) -> int | None:
        return next((at for at, term in enumerate(terms) if table.find(term.column) == table.find(name)), None)

    # A switch comes first, since it adds its column as a term.
    for option in sorted(TERM_OPTIONS.values(), key=lambda option: option.type is not bool):
        for text in (text for flag, text in uses if flag == option.flag):
            if option.type is bool and place(text) is None:
                terms.append(Term(text))
            name, equals, value = (text, "=", True) if option.type is bool else split_after(text, table.names)
            if not equals or (at := place(name)) is None:
                raise InputError(
                    f"{option.flag} {quoted(text)} names no Cox term. Write it as {option.setting.form}, for a column "
                    "given with --factor or --covariate."
                )
            terms[at] = replace(terms[at], **{option.name: _single(option, value)})
    return tuple(terms)


def _described(text: str, table: Table) -> Described:
    if fold(text) in map(fold, table.names):
        return Described(text)
    name, equals, summary = split_after(text, table.names)
    if equals and fold(summary) not in SUMMARIES:
        raise malformed("--describe", text, "COL, COL=median, COL=mean or COL=categories")
    return Described(name, fold(summary))


def _conditions(texts: list[str], saved: tuple[Condition, ...], table: Table) -> tuple[Condition, ...]:
    """A saved condition gives way to a new one on its column, and stays otherwise."""
    new = [parse_condition(text, table) for text in texts if text]
    replaced = {fold(condition.column) for condition in new}
    kept = [] if "" in texts else [condition for condition in saved if fold(condition.column) not in replaced]
    return (*kept, *new)


def _value(option: SettingOption, uses: list[tuple[str, Any]], saved: Any, table: Table) -> Any:
    texts = [text for _, text in uses]
    match option.name:
        case "terms":
            return _terms(uses, saved, table)
        case "conditions":
            return _conditions(texts, saved, table)
        case "figure":
            return reduce(with_setting, texts, saved)
        case "choices":
            return tuple(map(parse_choice, texts))
        case "described":
            return tuple(_described(text, table) for text in texts if text)
    return tuple(filter(None, texts)) if option.repeats else _single(option, texts[-1])


def _changes(saved: Analysis, given: Given, table: Table) -> dict[str, Any]:
    defaults = {name: OPTIONS[name].default for name in given.cleared}
    before = saved.settings | defaults
    values = {name: _value(OPTIONS[name], uses, before[name], table) for name, uses in given.uses.items()}
    for name, value in values.items():
        # A new time, status or group takes with it the saved settings that described the old one.
        if name != "group" or fold(value) != fold(saved.roles.group):
            declared = OPTIONS[name].setting
            defaults |= {gone: OPTIONS[gone].default for gone in (declared.replaces if value else declared.takes_along)}
    return defaults | values


def _another_event(table: Table, saved: Roles, roles: Roles) -> bool:
    def columns(own: Roles) -> set[str]:
        return {fold(name) for name in (own.event, *own.event_dates) if name}

    spelled = roles.renamed({name: table.names[table.find(name)] for name in (roles.event, *roles.event_dates) if name})
    values = [set(map(fold, own.event_values)) for own in (saved, roles)]
    return (bool(columns(saved)) and columns(saved) != columns(spelled)) or (all(values) and values[0] != values[1])


def overridden(saved: Analysis, given: Given, name: str | None, table: Table) -> Analysis:
    roles = saved.changed(**_changes(saved, given, table)).roles
    # Relapse must not be reported under the name of death.
    if roles != saved.roles and _another_event(table, saved.roles, roles):
        saved = replace(as_new(saved, ""), event_name="")
    elif name and fold(name) != fold(saved.title):
        saved = as_new(saved, name)
    return saved.changed(**_changes(saved, given, table), name=" ".join(name.split()) if name else saved.name)
