"""The columns and settings that define the patients and their outcome, by the file's own names."""

from collections.abc import Iterable

from engine.cohort.cohort import Cohort
from engine.cohort.durations import span
from engine.columns.conditions import condition_text
from engine.core.words import inline, listed, quoted
from engine.results.results import Results


def _first_filled(names: Iterable[str]) -> str:
    return " or, where that is empty, ".join(map(quoted, filter(None, names)))


def _time_columns(cohort: Cohort) -> str:
    roles = cohort.roles
    if roles.time:
        return _first_filled((roles.time, roles.or_time))
    outcomes = [quoted(name) for name in (*roles.event_dates, *roles.competing_dates)]
    earliest = f"the earliest of {listed(outcomes)}" if len(outcomes) > 1 else listed(outcomes)
    return f"{quoted(roles.start)} to {', or else '.join(filter(None, (earliest, _first_filled(roles.ends))))}"


def columns_used(cohort: Cohort) -> str:
    """By the file's own headers, so that a reader can find them."""
    roles = cohort.roles
    others = ((roles.event, "status"), (roles.competing_event, "competing event"), (roles.competing_time, "its time"))
    parts = [f"{_time_columns(cohort)} (time)", *(f"{quoted(name)} ({role})" for name, role in others if name)]
    return f"From the column{'s' if len(parts) + len(roles.time_columns) > 2 else ''} {listed(parts)}."


def facts(results: Results) -> list[tuple[str, str]]:
    """The columns used and the scope, by the file's own names. What is not set is left out."""
    cohort, roles, scope = results.cohort, results.cohort.roles, results.cohort.scope

    def names(columns: Iterable[str]) -> str:
        return listed(map(inline, columns), 100)

    converted = f", converted from {cohort.data_unit}" if cohort.data_unit != cohort.unit else ""
    found = [
        ("Time", inline(roles.time) if roles.time_columns == (roles.time,) else _time_columns(cohort)),
        ("Unit", f"{cohort.unit}{converted}" or "not stated"),
        ("Status", "A column for each group" if roles.wide else inline(roles.event)),
        ("Event", names(cohort.event_values or roles.event_dates)),
        ("Competing events", names(cohort.competing_names)),
        ("Time of the competing event", inline(roles.competing_time)),
        ("Censored", names(cohort.censored_values)),
        ("Entry", inline(roles.entry)),
        ("Exposure", inline(roles.exposure)),
        ("Group", inline(roles.group)),
        ("Control", inline(cohort.group_names[cohort.control]) if len(cohort.group_names) > 1 else ""),
        ("Strata", names(roles.strata)),
        ("Terms", names(term.column for term in roles.terms)),
        ("Subgroups", names(roles.subgroups)),
        ("Baseline table", names(each.column for each in roles.described)),
        ("Count", inline(roles.count)),
        ("Patient identifier", inline(roles.id)),
        *(("Condition", condition_text(each, cohort.labels)) for each in scope.conditions),
        ("End of follow-up", "" if scope.censor_at is None else span(scope.censor_at, cohort.unit)),
        ("Landmark", "" if scope.landmark is None else span(scope.landmark, cohort.unit)),
    ]
    return [(item, value) for item, value in found if value]
