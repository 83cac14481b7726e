"""Settings that cannot go together, each refused with its reason."""

from engine.core.errors import InputError, Question
from engine.core.words import quoted
from engine.project.roles import Roles
from engine.project.scope import Scope


def _check_distinct(roles: Roles) -> None:
    outcomes = (*roles.event_dates, *roles.competing_dates)
    ends = [name for name in roles.ends if name not in outcomes]
    follow_up = [roles.time, roles.or_time, roles.start, *ends, *outcomes, roles.event, roles.count, roles.exposure]
    follow_up.append(roles.competing_event)
    terms = [term.column for term in roles.terms if term.column != roles.exposure]  # that one says how it is modelled
    for names in (
        [*follow_up, *terms],
        [*follow_up, roles.entry, roles.id],
        [roles.exposure, roles.group],
        [described.column for described in roles.described],
        list(roles.subgroups),
        list(roles.strata),
    ):
        for name in filter(None, names):
            if names.count(name) > 1:
                raise InputError(f"The column {quoted(name)} is used twice. Give each role a column of its own.")
    for name in roles.strata:
        if name == roles.group or name in terms:
            raise InputError(
                f"{quoted(name)} is a stratum and also {'the group' if name == roles.group else 'a term'}. Patients "
                "are compared only within a stratum, so its own effect cannot be estimated. Keep one.",
                hint="Take it out of --strata, or of the other option.",
            )
    if roles.group in roles.subgroups:
        raise InputError(
            f"{quoted(roles.group)} is the group, so it cannot define subgroups too. Choose another column.",
            hint="Correct --subgroup.",
        )


def _check_outcome(roles: Roles) -> None:
    status = roles.event or roles.event_values or roles.competing_values
    if roles.time and roles.uses_dates:
        raise InputError(
            "Follow-up is given both as a time and as dates. Keep one.", hint="Use --time, or --start with --end."
        )
    if roles.or_time and roles.uses_dates:
        raise InputError(
            "A second time column cannot go with dates. Choose a second end date instead.",
            hint="Repeat --end, and leave out --or-time.",
        )
    if roles.all_events and status:
        raise InputError(
            "A status column is chosen, and also that nobody is censored. Keep one.",
            hint="Use --event or --all-events.",
        )
    if roles.competing_dates and not roles.event_dates:
        raise Question(
            "A competing event is given by its date, so the event must be too. Which column holds the event's date?",
            topic="event_dates",
            hint="Name it with --event-date.",
        )
    if roles.event_dates and (status or roles.all_events):
        raise InputError(
            "The dates of the events already give the status, so it cannot be set in another way too. Keep one.",
            hint="Use --event-date, or --event with --end.",
        )
    if roles.wide and (
        roles.event or roles.group or roles.id or roles.event_dates or roles.all_events or roles.competing_values
    ):
        raise InputError(
            "With a column for each group, those columns give the group and the status, and each cell is a patient. "
            "Take back the status, group, identifier or competing event.",
            hint="Leave out --wide, or the other option.",
        )


def _check_competing_status(roles: Roles) -> None:
    if roles.competing_time and not roles.competing_event:
        raise Question(
            "A competing event has a time but no status. Which column says whether it happened?",
            topic="competing_event",
            hint="Name it with --competing-event.",
        )
    if roles.competing_event and (roles.event_dates or (roles.competing_time and roles.uses_dates)):
        raise InputError(
            "Follow-up is given as dates, so give the competing event by its date too, with a date for each event.",
            hint="Use --event-date and --competing-date.",
        )
    if roles.competing_event and (roles.wide or roles.all_events):
        raise InputError(
            "A competing status needs a status column for the event itself. Choose one, or take it back.",
            hint="Use --event, or leave out --competing-event.",
        )


def _check_patients(roles: Roles) -> None:
    if roles.repeats not in ("", "separate") and not roles.id:
        raise Question("Which column identifies the patient?", topic="id", hint="Name it with --id.")
    if roles.control and not (roles.group or roles.exposure or roles.wide):
        raise Question(
            f"The control is {quoted(roles.control)}, but there are no groups. Which column holds them?",
            topic="group",
            hint="Name it with --group.",
        )


def _check_scope(scope: Scope) -> None:
    if scope.censor_at is not None and scope.landmark is not None and scope.censor_at <= scope.landmark:
        raise InputError(
            "Follow-up is ended no later than the landmark, so nothing is left to analyse. Both count from the "
            "original start: end it later.",
            hint="Correct --censor-at or --landmark.",
        )


def check_combinations(roles: Roles, scope: Scope) -> None:
    _check_outcome(roles)
    _check_competing_status(roles)
    _check_distinct(roles)
    _check_patients(roles)
    _check_scope(scope)
