"""A group or term that a patient can join only by living long enough."""

import re

import numpy as np

from engine.cohort.cohort import Cohort, Covariate
from engine.cohort.durations import conversion
from engine.core.estimate import Array
from engine.core.words import percent, quoted
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import days_from_start, label, numbers_at, some, times_at
from engine.table.cells import has_no_value
from engine.table.headers import holds_dates, spaced, unit_in

NEARLY_ALL = 0.9
MANY_ZEROS = 0.2
FEWEST = 3  # patients on each side
_WHEN = re.compile(r"time|wait|delay|interval|date|\bdt\b|\bday\b|\bto\b|\bstart|\bttr\b|تاريخ")
_UNTIL = re.compile(r"\b(?:to|until|day)\b")  # a 0 under such a header may stand for never; elsewhere it is an amount
_NOT_LATER = re.compile(r"\b(?:since|prior|before|previous|past|history|duration|length|smok\w*|pack|age|birth|for)\b")
LEAST_WAIT = 0.005  # of the follow-up; an operation within days of the start makes nobody immortal


def _sides(cohort: Cohort, covariate: Covariate) -> list[tuple[str, Array, Array]]:
    """For each level that might mean "no": its name, some of its entries, and some of the others."""
    values = some(covariate.values)
    levels = np.unique(values[~np.isnan(values)])
    if not 2 <= levels.size <= (4 if covariate.levels else 2):
        return []
    entries, found = some(np.arange(covariate.values.size), 20_000), []
    for level in levels.tolist():
        own = covariate.values[entries]
        no, yes = some(entries[own == level], 200), some(entries[(own != level) & ~np.isnan(own)], 200)
        name = cohort.labels.level(covariate.name, covariate.levels[int(level)]) if covariate.levels else f"{level:g}"
        if min(no.size, yes.size) >= FEWEST:
            found.append((name, no, yes))
    return found


def _follow_up(cohort: Cohort, entries: Array) -> Array:
    """In the file's unit, from the original start."""
    if cohort.roles.time and not cohort.roles.or_time:
        return numbers_at(cohort, cohort.roles.time, cohort.table_rows[entries])
    return (cohort.sample.time[entries] + (cohort.scope.landmark or 0)) / conversion(cohort.unit, cohort.data_unit)


def _empty(cohort: Cohort, name: str, entries: Array) -> Array:
    column = cohort.table.column(name)
    return np.array([has_no_value(column[row]) for row in cohort.table_rows[entries].tolist()])


def _is_zero_for_never(cohort: Cohort, name: str, no: Array, yes: Array) -> bool:
    if not _UNTIL.search(spaced(name)) or _NOT_LATER.search(spaced(name)):
        return False
    without, having = (numbers_at(cohort, name, cohort.table_rows[side]) for side in (no, yes))
    return bool((without == 0).all() and (having > 0).mean() >= NEARLY_ALL)


def _never(cohort: Cohort, name: str, entries: Array) -> Array:
    """Empty, or no sooner than the end of follow-up, which is how some files say "not by then"."""
    times = numbers_at(cohort, name, cohort.table_rows[entries])
    return _empty(cohort, name, entries) | (times >= _follow_up(cohort, entries))


def _is_later(cohort: Cohort, name: str, yes: Array) -> bool:
    """Whether these patients' values fall within follow-up, and after any landmark."""
    rows, time = cohort.table_rows[yes], _follow_up(cohort, yes)
    if holds_dates(cohort.table.column(name)):
        if not cohort.roles.uses_dates:
            return True  # there is no start date to compare with
        began = days_from_start(cohort, name, rows) / conversion("days", cohort.data_unit)
    else:
        began = times_at(cohort, name, rows)
    known = ~np.isnan(began)
    began, time = began[known], time[known]
    if began.size < FEWEST or np.unique(began).size < FEWEST:
        return False
    within = (began <= time) if cohort.scope.censor_at is None or cohort.roles.time else np.ones(began.size, bool)
    waited = began - (cohort.scope.landmark or 0) / conversion(cohort.unit, cohort.data_unit)
    return bool((within & (began >= 0)).mean() >= NEARLY_ALL and waited.clip(0).sum() > LEAST_WAIT * np.nansum(time))


def _marks(cohort: Cohort, name: str, no: Array, yes: Array) -> bool:
    """Whether this column has a later time for nearly all of `yes`, and for hardly any of `no`."""
    if _is_zero_for_never(cohort, name, no, yes):
        return _is_later(cohort, name, yes)
    # A few rows rule out nearly every column.
    if _never(cohort, name, no[:4]).mean() < 0.5 or _never(cohort, name, yes[:4]).mean() > 0.5:
        return False
    if _never(cohort, name, no).mean() < NEARLY_ALL or _never(cohort, name, yes).mean() > 1 - NEARLY_ALL:
        return False
    sounds_like_a_time = _WHEN.search(spaced(name)) or unit_in(name) or holds_dates(cohort.table.column(name))
    says_when = sounds_like_a_time and not _NOT_LATER.search(spaced(name))
    at_the_end = numbers_at(cohort, name, cohort.table_rows[no]) == _follow_up(cohort, no)
    is_time = at_the_end.mean() > 0.5 or (says_when and _empty(cohort, name, no).mean() > 0.5)
    return bool(is_time) and _is_later(cohort, name, yes)


def _remedies(cohort: Cohort, column: str, when: str, no: Array) -> tuple[Remedy, ...]:
    roles = cohort.roles
    usable = roles.uses_dates or not holds_dates(cohort.table.column(when))
    if roles.exposure or not usable or not _never(cohort, when, no).all():
        return ()
    changes = {"exposure": when, "terms": tuple(term for term in roles.terms if term.column not in (column, when))}
    group = {"group": "", "control": ""} if roles.group == column else {}
    return (Remedy(f"Use {label(cohort, when)} as an exposure instead", changes | group),)


def _caution(cohort: Cohort, covariate: Covariate) -> Caution | None:
    table, roles = cohort.table, cohort.roles
    taken = (*roles.time_columns, roles.event, roles.entry, roles.exposure, roles.id, covariate.name)
    for level, no, yes in _sides(cohort, covariate):
        if names := [name for name in table.names if name not in taken and _marks(cohort, name, no, yes)]:
            when = min(names, key=lambda name: holds_dates(table.column(name)) != roles.uses_dates)
            text = (
                f"Patients left the {quoted(level)} group of {label(cohort, covariate.name)} only at "
                f"{label(cohort, when)}, so they had to survive until then, which flatters their outcome (immortal "
                "time). Treat it as an exposure that begins then, with or without a landmark."
            )
            return Caution(text, _remedies(cohort, covariate.name, when, no), subject=covariate.name)
    return None


def _zeros_in_the_exposure(cohort: Cohort) -> list[Caution]:
    name = cohort.roles.exposure
    rows = some(np.unique(cohort.table_rows))
    began = numbers_at(cohort, name, rows)
    if np.isnan(began).any() or not MANY_ZEROS <= (began == 0).mean() < 1:
        return []
    text = (
        f"{label(cohort, name)} is never empty and is 0 for {percent((began == 0).mean())} of the patients, who "
        "therefore count as exposed from the start. If 0 stands for never, empty those cells, or rename that level "
        '"missing" in a new column.'
    )
    return [Caution(text, subject=name)]


@check(
    "immortal-time",
    Harm.WRONG,
    "No group or term seems to depend on something that happened during follow-up.",
    silences=("curves-cross", "non-proportional"),
)
def immortal_time(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    found = _zeros_in_the_exposure(cohort) if cohort.roles.exposure else []
    group = [cohort.group_covariate] if cohort.roles.group else []
    covariates = {each.name: each for each in (*cohort.covariates, *group) if each.name != cohort.roles.exposure}
    if not covariates or cohort.repeats.in_pieces:  # start-stop rows say when each value holds
        return found or None
    return found + [caution for covariate in covariates.values() if (caution := _caution(cohort, covariate))]
