"""One endpoint's time analysed with another's status."""

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.endpoint_words import DEATH, OVERALL, endpoint_of, go_together
from engine.cohort.event_names import nouns_in
from engine.cohort.pairing import find_outcomes, own_partners, partner_status
from engine.cohort.status import is_plain_word, status_key
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.review.check import Check
from engine.review.data.glance import label, numbers_at, option, some

CODE = "endpoint-mismatch"


def _same_times(cohort: Cohort, other: str) -> bool:
    """For those who had the event, and whatever the unit or its rounding."""
    rows = some(cohort.table_rows[cohort.sample.event])
    used, theirs = numbers_at(cohort, cohort.roles.time, rows), numbers_at(cohort, other, rows)
    both = (used > 0) & (theirs > 0)
    if not both.any():
        return True
    used, theirs = used[both], theirs[both]
    scale = used.sum() / theirs.sum()
    rounding = max(1 * (used % 1 == 0).all(), scale * (theirs % 1 == 0).all(), 0.01 * used.max())
    return bool((np.abs(used - scale * theirs) <= rounding).mean() >= 0.95)


def _same_statuses(cohort: Cohort, other: str) -> bool:
    """Whatever the coding: each of its values goes with one value of the status used."""
    used, theirs = cohort.table.column(cohort.roles.event), cohort.table.column(other)
    pairs = {(status_key(theirs[row]), status_key(used[row])) for row in some(cohort.table_rows).tolist()}
    return len(pairs) == len(dict(pairs))


def _times_of_death(cohort: Cohort, times: tuple[str, ...]) -> list[str]:
    """Those that the status evidently goes with, although its header names no endpoint."""
    table = cohort.table
    deadly = [name for name in times if endpoint_of(table, name) in (DEATH, OVERALL)]
    return [name for name in deadly if partner_status(table, name) == cohort.roles.event]


def _says_dead_or_alive(cohort: Cohort) -> bool:
    others = (*cohort.censored_values, *cohort.competing_names)
    is_death = bool(cohort.event_values) and all(nouns_in(value) == [DEATH.event] for value in cohort.event_values)
    return is_death and all(map(is_plain_word, others))


def find(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    table, roles = cohort.table, cohort.roles
    time, status = roles.time or next(iter(roles.ends), ""), roles.event
    if not time or not status:
        return None
    of_time, of_status = endpoint_of(table, time), endpoint_of(table, status)
    statuses, times = [], []
    if roles.time:
        found = find_outcomes(table)
        statuses, times = own_partners(table, time, found.statuses), own_partners(table, status, found.times)
        if of_time and not of_status and not times:
            times = _times_of_death(cohort, found.times)
    if of_time and not of_status and _says_dead_or_alive(cohort):
        of_status = DEATH
    if not (of_time or of_status or statuses or times):
        return None
    if go_together(of_time, of_status):
        if (of_time and of_status) or status in statuses or time in times or roles.entry or roles.or_time:
            return []
        # One header is silent, so only a rival column with other values shows a mismatch.
        rivals = [name for name in statuses if endpoint_of(table, name) is of_time and of_time not in (OVERALL, DEATH)]
        if (not rivals or any(_same_statuses(cohort, name) for name in rivals)) and (
            not times or any(_same_times(cohort, name) for name in times)
        ):
            return []
    fresh = {"event_values": (), "competing_values": ()}
    remedies = [
        Remedy(f"Use the status {label(cohort, name)}", option("--event", name), roles={"event": name, **fresh})
        for name in statuses[:1]
    ]
    remedies += [
        Remedy(f"Use the time {label(cohort, name)}", option("--time", name), roles={"time": name})
        for name in times[:1]
    ]
    text = (
        f"The time {label(cohort, time)} and the status {label(cohort, status)} seem to belong to different endpoints, "
        "so events would be placed at the wrong times. Take both from one endpoint."
    )
    return [Caution(CODE, text, tuple(remedies), subject=status)]


CHECK = Check(CODE, "The time and the status belong to one endpoint, as far as their headers show.", find)
