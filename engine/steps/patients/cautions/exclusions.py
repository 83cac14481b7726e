"""Unusable rows that are mostly the events, or mostly the censored."""

import numpy as np
import scipy

from engine.cohort.cohort import Cohort
from engine.cohort.endpoint_words import DEATH, endpoint_of, go_together
from engine.cohort.from_dates import has_entry
from engine.cohort.pairing import find_outcomes
from engine.cohort.status import Meaning, status_key, status_meanings
from engine.core.estimate import Array
from engine.core.words import counted, percent
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import days_from_start, label, numbers_at, some
from engine.table.headers import holds_dates, names_last_contact, names_the_event, time_candidates

MOSTLY = 0.75
LEAST_GAP = 0.2  # between their share and that among the rows analysed
LEAST_LOSS = 0.02  # of all the rows of their kind; fewer cannot move a curve
CHANCE = 0.05


def _outcomes(cohort: Cohort, rows: Array) -> tuple[Array, Array]:
    """Of these rows, those that had the event and those that did not. Some are neither, as their status is unknown."""
    table, roles = cohort.table, cohort.roles
    if not roles.event:
        names = roles.event_dates or roles.ends[:1]
        event = np.any([table.column(name).take(rows).map(has_entry, bool) for name in names], axis=0)
        return rows[event], rows[~event]
    meanings = status_meanings(table, roles, cohort.table_rows, table.active)
    for key, value in status_meanings(table, roles, rows, table.active).items():
        meanings.setdefault(key, value)
    cells = table.column(roles.event).take(rows)
    found = cells.map(lambda cell: getattr(meanings.get(status_key(cell)), "meaning", None))
    return rows[found == Meaning.EVENT], rows[(found == Meaning.CENSORED) | (found == Meaning.COMPETING)]


def _stands_out(lost: int, others_lost: int, kept: int, all_kept: int) -> bool:
    all_lost, usual = lost + others_lost, kept / all_kept
    if lost < 3 or lost / all_lost < max(MOSTLY, usual + LEAST_GAP) or lost < LEAST_LOSS * (lost + kept):
        return False
    return bool(scipy.special.bdtrc(lost - 1, all_lost, usual) < CHANCE)


def _remedies(cohort: Cohort, rows: Array, are_events: bool) -> tuple[Remedy, ...]:
    """Another column that has the time for just these rows."""
    table, roles, rows = cohort.table, cohort.roles, some(rows)
    if not all(cohort.table.names[column] in roles.time_columns for column in _faulty_columns(cohort, rows)):
        return ()
    endpoint = endpoint_of(table, roles.event) if roles.event else DEATH
    fitting = [
        name
        for name in table.names
        if name not in roles.columns
        and (names_the_event(name) if are_events else names_last_contact(name))
        and go_together(endpoint_of(table, name), endpoint)
    ]
    if roles.uses_dates:
        for name in fitting:
            if holds_dates(table.column(name)) and (days_from_start(cohort, name, rows) >= 0).mean() > 0.5:
                ends = (name, *roles.ends) if are_events else (*roles.ends, name)
                return (Remedy(f"Also use {label(cohort, name)}", {"ends": ends}),)
        return ()
    times = {*time_candidates(table), *find_outcomes(table).times}
    for name in fitting:
        if name in times and not roles.or_time and (numbers_at(cohort, name, rows) >= 0).mean() > 0.5:
            time, or_time = (name, roles.time) if are_events else (roles.time, name)
            return (Remedy(f"Also use {label(cohort, name)}", {"time": time, "or_time": or_time}),)
    return ()


def _faulty_columns(cohort: Cohort, rows: Array) -> set[int]:
    numbers = set(cohort.table.rows[rows].tolist())
    return {problem.column for problem in cohort.excluded if problem.row in numbers}


@check("exclusions-differ", Harm.WRONG, "The rows left out are not mostly events, or mostly censored, unlike the rest.")
def exclusions(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    table, roles, sample = cohort.table, cohort.roles, cohort.everyone
    numbers = [problem.row for problem in cohort.excluded if problem.row not in table.off]
    dated = roles.event_dates or (len(roles.ends) > 1 and names_the_event(roles.ends[0]))
    if not numbers or not (roles.event or dated) or roles.repeats == "merge":
        return None
    events, others = _outcomes(cohort, np.searchsorted(table.rows, numbers))
    kept, kept_events = sample.time.size, int(sample.event.sum())
    are_events = events.size > others.size
    lost, rest, alike = (events, others, kept_events) if are_events else (others, events, kept - kept_events)
    if not _stands_out(lost.size, rest.size, alike, kept):
        return []
    what, effect = ("had the event", "too good") if are_events else ("did not have the event", "too poor")
    share = "All" if lost.size == len(numbers) else f"{lost.size:,} of the"
    text = (
        f"{share} {counted(len(numbers), 'row')} left out {what}, against {percent(alike / kept)} of those analysed, "
        f"so the outcome will look {effect}. Fill in or correct those rows, or choose the column that has their times."
    )
    return [Caution(text, _remedies(cohort, lost, are_events), tuple(table.rows[lost].tolist()))]
