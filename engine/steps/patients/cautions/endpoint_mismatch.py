"""One endpoint's time analysed with another's status."""

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.endpoint_words import DEATH, OVERALL, endpoint_of, go_together
from engine.cohort.event_names import nouns_in
from engine.cohort.pairing import find_outcomes, namesakes, own_partners, partner_status, sole, split_time
from engine.cohort.status import is_plain_word, status_key
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import days_from_start, label, numbers_at, some, times_at
from engine.table.headers import holds_dates, names_last_contact

LEAST_SHIFT = 0.02  # of the dead patients' follow-up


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


def _death_comes_later(cohort: Cohort) -> Caution | None:
    """The time to the last contact, used for those who died too, although another column says when they did."""
    table, roles = cohort.table, cohort.roles
    used = roles.time or roles.ends[0]
    if cohort.event_name != DEATH.event or not names_last_contact(used) or endpoint_of(table, used) or roles.or_time:
        return None
    rows = some(cohort.table_rows[cohort.sample.event])
    if roles.time:
        name = pair[0] if (pair := split_time(table)) and pair[1] == used else ""
    else:
        name = sole([own for own in table.names if endpoint_of(table, own) is DEATH and holds_dates(table.column(own))])
    if not name or name in roles.columns or not rows.size:
        return None
    if roles.time:
        last, death = numbers_at(cohort, used, rows), times_at(cohort, name, rows)
        changes: dict[str, object] = {"time": name, "or_time": used}
    else:
        last, death = (days_from_start(cohort, own, rows) for own in (used, name))
        changes = {"ends": (name, *roles.ends)}
    if np.nansum(np.abs(death - last)) <= LEAST_SHIFT * np.nansum(last):
        return None
    text = (
        f"Deaths are placed at {label(cohort, used)}, although {label(cohort, name)} puts them at other times, so "
        "survival will be misstated. Use the time of death where there is one."
    )
    return Caution(text, (Remedy(f"Use {label(cohort, name)} where it is filled", changes),), subject=name)


@check("endpoint-mismatch", Harm.WRONG, "The time and the status belong to one endpoint, as far as their headers show.")
def endpoint_mismatch(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    table, roles = cohort.table, cohort.roles
    time, status = roles.time or next(iter(roles.ends), ""), roles.event
    if not time or not status:
        return None
    if caution := _death_comes_later(cohort):
        return [caution]
    of_time, of_status = endpoint_of(table, time), endpoint_of(table, status)
    statuses, times = [], []
    if roles.time:
        found = find_outcomes(table)
        statuses, times = own_partners(table, time, found.statuses), own_partners(table, status, found.times)
        statuses = statuses or namesakes(table, time, found)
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
    remedies = [Remedy(f"Use the status {label(cohort, name)}", {"event": name, **fresh}) for name in statuses[:1]]
    remedies += [Remedy(f"Use the time {label(cohort, name)}", {"time": name}) for name in times[:1]]
    text = (
        f"The time {label(cohort, time)} and the status {label(cohort, status)} seem to belong to different endpoints, "
        "so events would be placed at the wrong times. Take both from one endpoint."
    )
    return [Caution(text, tuple(remedies), subject=status)]
