"""What is asked when a file's outcome is not evident."""

from engine.cohort.endpoint_rows import cdisc_column, endpoint_levels, long_name
from engine.cohort.endpoint_words import endpoint_of
from engine.cohort.pairing import find_outcomes
from engine.cohort.wide import looks_wide
from engine.core.errors import Question
from engine.core.words import listed, quoted
from engine.project.roles import Roles
from engine.table.headers import is_binary, status_candidates, time_candidates
from engine.table.table import Table

MOST_ANSWERS = 6
MOST_FLAGS = 4  # 0/1 columns, offered where no header names a status


def _answers(table: Table, roles: Roles, usual: list[str], others: tuple[str, ...]) -> dict[str, str]:
    names = {*usual, *(name for name in others if endpoint_of(table, name))} - set(roles.columns)
    return {name: name for name in table.names if name in names} if len(names) <= MOST_ANSWERS else {}


def time_question(table: Table, roles: Roles) -> Question:
    if roles.uses_dates:
        return Question(
            "Follow-up from dates needs a start date and an end date. Choose both.",
            topic="time",
            hint="Name them with --start and --end.",
        )
    partner = f" that goes with {quoted(roles.event)}" if roles.event and endpoint_of(table, roles.event) else ""
    return Question(
        f"Which column holds the follow-up time{partner}?",
        topic="time",
        hint=f"{table.columns_sentence} Name it with --time, or name two dates with --start and --end.",
        answers=_answers(table, roles, time_candidates(table), find_outcomes(table).times),
    )


def status_question(table: Table, roles: Roles) -> Question:
    if not roles.group and (groups := looks_wide(table, roles)):
        return Question(
            f"{listed(map(quoted, groups))} take turns to hold a 1 or a 0, as in Prism. Is each of them a group, "
            "with 1 for the event? If not, choose the status column.",
            topic="wide",
            hint="Use --wide, or name the status with --event.",
            answers={"yes": "Yes, each column is a group"},
        )
    flags = [name for name in table.names if name not in roles.columns and is_binary(table.column(name))]
    partner = f" that goes with {quoted(roles.time)}" if roles.time and endpoint_of(table, roles.time) else ""
    return Question(
        f"Which column holds the status (event or censored){partner}?",
        topic="event",
        hint=f"{table.columns_sentence} Name it with --event, or use --all-events if nobody is censored.",
        answers=_answers(table, roles, status_candidates(table), find_outcomes(table).statuses)
        or {name: name for name in flags if len(flags) <= MOST_FLAGS},
    )


def check_one_endpoint(table: Table, roles: Roles) -> None:
    """Pooling a trial's endpoints is never meant, unless the user has given their column a part, or keeps every row."""
    name = cdisc_column(table)
    if not name or name in roles.columns or roles.repeats in ("cluster", "separate"):
        return
    if len(levels := endpoint_levels(table, name)) < 2:
        return
    raise Question(
        f"The file has a row for each endpoint: {quoted(name)} holds {listed(map(quoted, levels))}. "
        "Which one is to be analysed?",
        topic="endpoint",
        hint=f'Choose it with, for example, --where "{name}={levels[0]}".',
        answers={level: long_name(table, name, level) for level in levels},
    )


def check_endpoints_stay_apart(table: Table) -> None:
    """Rows are merged before any condition, so each patient would keep only the endpoint that stands last."""
    if (name := cdisc_column(table)) and len(endpoint_levels(table, name)) > 1:
        raise Question(
            f"A patient's rows are different endpoints, by {quoted(name)}, so they cannot be merged. Take that choice "
            "back, and choose one endpoint.",
            topic="repeats",
            hint="Leave out --repeats merge.",
        )
