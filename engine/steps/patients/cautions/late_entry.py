"""A column that looks like an entry time, and is not used."""

import re

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.durations import conversion
from engine.core.estimate import Array
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import days_from_start, label, numbers_at, some, times_at
from engine.table.headers import columns_matching, holds_dates, spaced

_JOINING = (
    r"(?:entry|enter(?:ed)?|enroll?(?:ment|ed)|recruit(?:ment|ed)|inclusion|consent|accept(?:ed)?|trunc\w*|"
    r"registration|sequencing)"
)
_AS_TIME = re.compile(
    rf"(?:\w+ )*(?:age|time)?{_JOINING}(?:age|time)?(?: \w+)*"
    r"|(?:t|time|age) ?(?:start|0|1|in)|start(?: (?:time|age|days?|months?|years?))?"
)
_AS_DATE = re.compile(rf"(?:\w+ )*{_JOINING}(?: \w+)*")
NEARLY_ALL = 0.9
LEAST_UNSEEN = 0.02  # of the follow-up; a few days between diagnosis and consent bias nothing


def _is_age(name: str) -> bool:
    return re.search(r"\bage|age\b", spaced(name)) is not None


def _fits(entry: Array, time: Array) -> bool:
    known = ~np.isnan(entry)
    if known.mean() < NEARLY_ALL or np.unique(entry[known]).size < 3:
        return False
    entry, time = entry[known].clip(0), time[known]
    return bool((entry < time).mean() >= NEARLY_ALL and entry.sum() >= LEAST_UNSEEN * time.sum())


def unused_entry(cohort: Cohort) -> str:
    table, roles = cohort.table, cohort.roles
    entries = some(np.arange(cohort.sample.time.size))
    rows = cohort.table_rows[entries]
    for name in columns_matching(table, _AS_DATE if roles.uses_dates else _AS_TIME):
        if name in (*roles.time_columns, roles.exposure, roles.event, roles.id, roles.count):
            continue
        if roles.uses_dates:
            days = (cohort.sample.time[entries] + (cohort.scope.landmark or 0)) / conversion(cohort.unit, "days")
            if holds_dates(table.column(name)) and _fits(days_from_start(cohort, name, rows), days):
                return name
        # An age at entry lies under most times in days, but is an entry only on the scale of age.
        elif (_is_age(roles.time) or not _is_age(name) or _is_on_age_scale(cohort, name, rows)) and _fits(
            times_at(cohort, name, rows), numbers_at(cohort, roles.time, rows)
        ):
            return name
    return ""


def _is_on_age_scale(cohort: Cohort, name: str, rows: Array) -> bool:
    """Every time is just above the age, as an age at exit would be."""
    age, time = numbers_at(cohort, name, rows), numbers_at(cohort, cohort.roles.time, rows)
    return bool(not (time < age).any() and np.median(time) < 2 * np.median(age))


def use_as_entry(cohort: Cohort, name: str) -> Remedy:
    return Remedy(f"Use {label(cohort, name)} as the entry", {"entry": name})


@check("late-entry", Harm.WRONG, "No unused column looks like a time of late entry.")
def late_entry(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    if cohort.roles.entry or not (name := unused_entry(cohort)):
        return []
    text = (
        f"{label(cohort, name)} looks like the time at which each patient came under observation, but everyone is "
        "counted as at risk from time 0, which makes the outcome look too good. If it is, use it as the entry."
    )
    return [Caution(text, (use_as_entry(cohort, name),), subject=name)]
