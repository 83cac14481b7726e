"""How each row's follow-up ended: in the event, in a competing one, or censored."""

from engine.cohort.evident import unassigned_columns
from engine.cohort.follow_up import FollowUp
from engine.cohort.from_dates import reject_unknown_dates
from engine.cohort.problems import Findings
from engine.cohort.questions import status_question
from engine.cohort.status import Outcome, read_status
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import quoted, row_list
from engine.project.roles import Roles
from engine.table.headers import names_the_event


def _from_event_dates(roles: Roles, ended_by: Array) -> Outcome:
    events = len(roles.event_dates)
    return Outcome(
        event=(ended_by >= 0) & (ended_by < events),
        competing=(ended_by - events + 1).clip(0) if roles.competing_dates else None,
        competing_names=roles.competing_dates,
    )


def _event_column(roles: Roles) -> str:
    """The first of several time columns, if it alone is the event's, as a death date before a date last seen is."""
    names = (roles.time, roles.or_time) if roles.or_time else roles.ends
    return names[0] if len(names) > 1 and list(filter(names_the_event, names)) == [names[0]] else ""


def read_outcome(findings: Findings, roles: Roles, follow_up: FollowUp) -> Outcome:
    table, marked, first_end = findings.table, follow_up.marked_censored, follow_up.first_end_used
    dated = _event_column(roles)
    if follow_up.ended_by is not None:
        return _from_event_dates(roles, follow_up.ended_by)
    if roles.all_events:
        if (marked & findings.usable).any():
            raise InputError(
                f"The times in {row_list(table.rows[marked & findings.usable])} are marked as censored, so not "
                "everyone had the event.",
                hint="Leave out --all-events.",
            )
        findings.note("Nobody is censored: every time is an event.")
        return Outcome(~marked)
    if roles.event:
        outcome = read_status(findings, roles, marked)
        if not table.source.header_row:
            findings.note(f"With no header to go by, check that {quoted(roles.event)} really is the status.")
        if dated and outcome.competing is None and (odd := findings.usable & (outcome.event != first_end)).any():
            findings.note(
                f"The status and {quoted(dated)} disagree in {row_list(table.rows[odd])}. "
                "The status was followed; check them."
            )
        return outcome
    if not (roles.event_values or roles.competing_values):
        if (marked & findings.usable).any():
            findings.note("Times written like 12+ are censored; the others are events.")
            return Outcome(~marked)
        # A time to death that everyone has may hold the survivors' follow-up too.
        if dated and first_end is not None and not (roles.or_time and first_end[findings.usable].all()):
            findings.note(
                f"There is no status column, so a {'time' if roles.or_time else 'date'} in {quoted(dated)} means the "
                "event, and the others are censored."
            )
            reject_unknown_dates(findings, table.find(dated))
            return Outcome(first_end)
        if roles.columns == (roles.time,) and not unassigned_columns(table, roles):
            findings.note("There is no status column, so there is no censoring: every time counts as an event.")
            return Outcome(~marked)
    raise status_question(table, roles)
