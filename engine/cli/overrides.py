"""The options laid over what a project or example has saved for one analysis."""

from argparse import Namespace
from dataclasses import replace
from functools import reduce
from typing import Any

from engine.cli.option_text import given, malformed, parse_choice, positive, split_after
from engine.columns.conditions import parse_condition
from engine.core.errors import InputError
from engine.core.words import quoted
from engine.project.analysis import Analysis
from engine.project.editing import as_new
from engine.project.figure import with_setting
from engine.project.plan import Plan, parse_times
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Condition, Scope
from engine.project.settings_json import SUMMARIES
from engine.table.cells import fold
from engine.table.table import Table

# They say what the outcome is, so they cannot hold for several analyses at once.
OUTCOME_OPTIONS = (
    *("time", "or_time", "start", "end", "event", "event_value", "competing_value"),
    *("event_date", "competing_date", "competing_event", "competing_time", "all_events", "event_name"),
)


def _several(values: list[str] | None) -> tuple[str, ...] | None:
    """An empty text removes what was saved."""
    return None if values is None else tuple(filter(None, values))


def _terms(arguments: Namespace, table: Table, saved: tuple[Term, ...]) -> tuple[Term, ...]:
    terms = [Term(name, categorical) for name, categorical in arguments.terms or () if name]
    terms = terms if arguments.terms else list(saved)

    def place(name: str) -> int | None:
        return next((at for at, term in enumerate(terms) if table.find(term.column) == table.find(name)), None)

    for name in arguments.spline:
        if (at := place(name)) is None:
            terms.append(Term(name, spline=True))
        else:
            terms[at] = replace(terms[at], spline=True)
    for setting, form, read in (
        ("reference", "COL=LEVEL", str),
        ("per", "COL=N", lambda text: positive("--per", text)),
        ("periods", "COL=T,T", parse_times),
    ):
        for text in getattr(arguments, setting):
            name, equals, value = split_after(text, table.names)
            if not equals or (at := place(name)) is None:
                raise InputError(
                    f"--{setting} {quoted(text)} names no Cox term. Write it as {form}, for a column given with "
                    "--factor or --covariate."
                )
            change: dict[str, Any] = {setting: read(value)}
            terms[at] = replace(terms[at], **change)
    return tuple(terms)


def _described(text: str, table: Table) -> Described:
    if fold(text) in map(fold, table.names):
        return Described(text)
    name, equals, summary = split_after(text, table.names)
    if equals and fold(summary) not in SUMMARIES:
        raise malformed("--describe", text, "COL, COL=median, COL=mean or COL=categories")
    return Described(name, fold(summary))


def _without_replaced(arguments: Namespace, roles: Roles) -> Roles:
    """A new time, status or group takes with it the saved settings that described the old one."""
    dated = arguments.event_date or arguments.competing_date
    if arguments.time or arguments.start or arguments.end:
        roles = replace(roles, time="", or_time="", start="", ends=(), event_dates=(), competing_dates=())
    if arguments.event or arguments.all_events or dated:
        roles = replace(roles, event="", all_events=False, event_values=(), competing_values=())
    if arguments.event or arguments.all_events or dated or arguments.competing_event is not None:
        roles = replace(roles, competing_event="", competing_time="")
    if arguments.wide:
        roles = replace(roles, group="", control="")
    if arguments.group is not None and fold(arguments.group) != fold(roles.group):
        roles = replace(roles, control="", wide=False, subgroups=roles.subgroups if arguments.group else ())
    return roles


def _roles(arguments: Namespace, table: Table, saved: Roles) -> Roles:
    single = ["time", "or_time", "start", "event", "group", "count", "entry", "exposure", "id", "repeats", "control"]
    single += ("competing_event", "competing_time", "unit", "date_order", "decimal")
    described = _several(arguments.describe)
    return replace(
        _without_replaced(arguments, saved),
        terms=_terms(arguments, table, saved.terms),
        **given(
            **{name: getattr(arguments, name) for name in single},
            ends=_several(arguments.end),
            event_values=arguments.event_value and tuple(arguments.event_value),
            competing_values=_several(arguments.competing_value),
            event_dates=_several(arguments.event_date),
            competing_dates=_several(arguments.competing_date),
            strata=_several(arguments.strata),
            subgroups=_several(arguments.subgroup),
            described=described and tuple(_described(text, table) for text in described),
            all_events=arguments.all_events or None,
            wide=arguments.wide or None,
        ),
    )


def _conditions(texts: list[str] | None, table: Table, saved: tuple[Condition, ...]) -> tuple[Condition, ...]:
    """A saved condition gives way to a new one on its column, and stays otherwise."""
    new = [parse_condition(text, table) for text in texts or () if text]
    replaced = {fold(condition.column) for condition in new}
    kept = [] if "" in (texts or ()) else [condition for condition in saved if fold(condition.column) not in replaced]
    return (*kept, *new)


def _scope(arguments: Namespace, table: Table, saved: Scope) -> Scope:
    times: dict[str, Any] = {
        name: positive(f"--{name.replace('_', '-')}", text) if text else None
        for name, text in given(censor_at=arguments.censor_at, landmark=arguments.landmark).items()
    }
    conditions = _conditions(arguments.where, table, saved.conditions)
    return replace(saved, conditions=conditions, **given(report_unit=arguments.report_unit), **times)


def _plan(arguments: Namespace, saved: Plan) -> Plan:
    lists = {
        name: parse_times(text) for name, text in given(times=arguments.at, life_table=arguments.life_table).items()
    }
    flags = ("compare_wavelets", "trend", "firth", "baseline_p", "rates")
    return replace(
        saved,
        **given(
            choices=arguments.method and tuple(map(parse_choice, arguments.method)),
            goodness_p=arguments.gof or None,
            **{name: getattr(arguments, name) for name in ("tau", "level", "seed", "ties")},
            **{name: getattr(arguments, name) or None for name in flags},
            **lists,
        ),
    )


def _another_event(table: Table, saved: Roles, roles: Roles) -> bool:
    def columns(own: Roles) -> set[str]:
        return {fold(name) for name in (own.event, *own.event_dates) if name}

    spelled = roles.renamed({name: table.names[table.find(name)] for name in (roles.event, *roles.event_dates) if name})
    values = [set(map(fold, own.event_values)) for own in (saved, roles)]
    return (bool(columns(saved)) and columns(saved) != columns(spelled)) or (all(values) and values[0] != values[1])


def overridden(saved: Analysis, arguments: Namespace, table: Table) -> Analysis:
    roles = _roles(arguments, table, saved.roles)
    # Relapse must not be reported under the name of death.
    if roles != saved.roles and _another_event(table, saved.roles, roles):
        saved = replace(as_new(saved, ""), event_name="")
    elif arguments.name and fold(arguments.name) != fold(saved.title):
        saved = as_new(saved, arguments.name)
    return replace(
        saved,
        roles=roles,
        scope=_scope(arguments, table, saved.scope),
        plan=_plan(arguments, saved.plan),
        figure=reduce(with_setting, arguments.figure_set, saved.figure),
        **given(name=arguments.name and " ".join(arguments.name.split()), event_name=arguments.event_name),
    )
