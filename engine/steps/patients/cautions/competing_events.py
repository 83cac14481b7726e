"""Deaths or other outcomes that are treated as censored."""

import re

import numpy as np

from engine.cohort.cohort import Cohort
from engine.cohort.endpoint_words import DEATH, endpoint_of
from engine.cohort.event_names import had_the_event, nouns_in
from engine.cohort.from_dates import has_entry
from engine.cohort.pairing import find_outcomes, own_partners, partner_time, vital_statuses
from engine.core.estimate import Array
from engine.core.words import counted, listed, percent, quoted, was_or_were
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import label, numbers_at, some, times_at
from engine.table.headers import holds_dates, spaced
from engine.table.legends import names_censoring

_OTHER_OUTCOMES = re.compile(r"\b(?:l?tx|doc|nrm|trm|dialysis|amputat\w+|revis(?:ion|ed)|competing|other causes?)\b")
_STILL_FOLLOWED = re.compile(r"\b(?:alive|living|awaiting|waiting|censored|lost)\b")
_EFFECT = "so 1 minus Kaplan-Meier overstates the risk"
LEAST_DEATHS = 0.2  # for each event, where the deaths are only in another column
SOON = 0.1  # of the longest follow-up: a death that soon after the last assessment is what ended it


def _is_outcome(value: str) -> bool:
    words = spaced(value)
    return not _STILL_FOLLOWED.search(words) and bool(nouns_in(value) or _OTHER_OUTCOMES.search(words))


def _as_competing(cohort: Cohort, values: list[str]) -> Remedy:
    events, competing = cohort.roles.event_values or cohort.event_values, (*cohort.roles.competing_values, *values)
    changes = {"event_values": events, "competing_values": competing}
    return Remedy(f"Treat {listed(map(quoted, values))} as competing", changes)


def _in_the_status(cohort: Cohort) -> Caution | None:
    roles, name = cohort.roles, label(cohort, cohort.roles.event)
    if values := list(filter(_is_outcome, cohort.censored_values)):
        text = (
            f"In {name}, {listed(map(quoted, values))} {'is' if len(values) == 1 else 'are'} treated as censored, "
            f"as if those patients could still have the event, {_EFFECT}. Treat it as a competing event, or count it "
            "as part of the event."
        )
        events = (*(roles.event_values or cohort.event_values), *values)
        together = Remedy("Count it as the event too", {"event_values": events})
        return Caution(text, (_as_competing(cohort, values), together), subject=roles.event)
    # Small whole numbers are outcomes; 9 or 99 is "unknown", and CNSR's codes are reasons for censoring.
    codes = [value for value in cohort.censored_values if value in tuple("012345")]
    if len(codes) < 2 or roles.competing_values or any(map(names_censoring, cohort.table.names_of(roles.event))):
        return None
    text = (
        f"In {name}, {listed(codes)} are {'both' if len(codes) == 2 else 'all'} treated as censored; if one is a death "
        "or another outcome that rules the event out, 1 minus Kaplan-Meier overstates the risk. Treat any such code as "
        "a competing event."
    )
    return Caution(text, tuple(_as_competing(cohort, [code]) for code in codes if code != "0"), subject=roles.event)


def _in_the_dates(cohort: Cohort, censored: Array) -> Caution | None:
    table, roles = cohort.table, cohort.roles
    for name in table.names:
        if name in (*roles.event_dates, *roles.competing_dates) or endpoint_of(table, name) is not DEATH:
            continue
        column = table.column(name)
        if holds_dates(column) and (deaths := int(column.take(censored).map(has_entry, bool).sum())):
            text = (
                f"{counted(deaths, 'patient')} with a date in {label(cohort, name)} and no event "
                f"{was_or_were(deaths)} censored, {_EFFECT}. Treat death as a competing event, or count it as part of "
                "the event."
            )
            competing, events = (*roles.competing_dates, name), (*roles.event_dates, name)
            remedies = (
                Remedy("Treat death as competing", {"competing_dates": competing}),
                Remedy("Count death as the event too", {"event_dates": events}),
            )
            return Caution(text, remedies, subject=name)
    return None


def _in_another_status(cohort: Cohort, censored: Array) -> Caution | None:
    """Patients whose follow-up for, say, relapse ended in their death."""
    table, roles, found = cohort.table, cohort.roles, find_outcomes(cohort.table)
    rows = some(censored)
    for name in vital_statuses(table):
        if name == roles.event or (died := had_the_event(table, name, rows)) is None:
            continue
        time = next(iter(own_partners(table, name, found.times)), "") or partner_time(table, name)
        if time := "" if time == roles.time else time:
            followed = numbers_at(cohort, roles.time, rows)
            died &= ~(times_at(cohort, time, rows) > followed + SOON * np.nanmax(followed, initial=0))
        if died.sum() >= 5 and died.mean() * censored.size >= LEAST_DEATHS * cohort.sample.event.sum():
            text = (
                f"By {label(cohort, name)}, {'about ' if rows.size < censored.size else ''}{percent(died.mean())} "
                f"of the censored patients died without the event, {_EFFECT}. Treat those deaths as a competing event."
            )
            remedy = Remedy("Treat death as competing", {"competing_event": name, "competing_time": time})
            return Caution(text, (remedy,), subject=name)
    return None


def _censored_rows(cohort: Cohort) -> Array:
    """Not those whom the chosen end of follow-up censored: what befell them later does not compete."""
    sample, scope = cohort.everyone, cohort.scope
    end = np.inf if scope.censor_at is None else scope.censor_at - (scope.landmark or 0)
    return np.searchsorted(cohort.table.rows, sample.rows[sample.censored & (sample.time < end)])


def _in_another_column(cohort: Cohort) -> Caution | None:
    roles = cohort.roles
    if cohort.event_name == DEATH.event or cohort.repeats.in_pieces:
        return None
    if roles.event_dates:
        return _in_the_dates(cohort, _censored_rows(cohort))
    if not roles.time or cohort.competing_names or not set(vital_statuses(cohort.table)) - {roles.event}:
        return None
    censored = _censored_rows(cohort)
    return _in_another_status(cohort, censored) if censored.size else None


@check("competing-events", Harm.WRONG, "Nothing that is treated as censored looks like a death or another outcome.")
def competing_events(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    roles = cohort.roles
    if not (roles.event or roles.event_dates):
        return None
    caution = _in_the_status(cohort) if roles.event and not roles.competing_event else None
    # Where one value is "alive or dead of other cause", only another column can tell the deaths apart.
    if not caution or any(
        _STILL_FOLLOWED.search(spaced(value)) and "death" in nouns_in(value) for value in cohort.censored_values
    ):
        caution = _in_another_column(cohort) or caution
    return [caution] if caution else []
