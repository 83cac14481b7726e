"""A competing event with a status column of its own, as deaths beside a column of relapses."""

from dataclasses import replace

import numpy as np

from engine.cohort.endpoint_words import DEATH, OVERALL, endpoint_of
from engine.cohort.follow_up import FollowUp
from engine.cohort.moments import read_competing_time
from engine.cohort.problems import Findings
from engine.cohort.status import (
    Meaning,
    Outcome,
    event_rows,
    in_doubt,
    reject_unknown_status,
    status_meanings,
    texts_meaning,
)
from engine.cohort.stretches import beyond
from engine.core.errors import Question
from engine.core.estimate import Array
from engine.core.words import counted, listed, quoted, row_list
from engine.project.roles import Roles


def _happened(findings: Findings, name: str, needed: Array) -> Array:
    values = status_meanings(findings.table, Roles(event=name), findings.usable, findings.switched_on)
    if in_doubt(values):
        raise Question(
            f"The competing status {quoted(name)} holds {listed(quoted(value.text) for value in values.values())}, "
            'and it is not evident which mean that it happened. Merge its levels into "event" and "no event".',
            topic="competing_event",
            hint=f'Use --recode "{name}:VALUE=event" and --recode "{name}:VALUE=no event".',
        )
    reject_unknown_status(findings, name, needed, "competing status")
    if texts := texts_meaning(values, Meaning.EVENT):
        findings.note(f"In {quoted(name)}, {listed(map(quoted, texts), last='or')} means a competing event.")
    return event_rows(findings.table.column(name), values)


def with_competing_status(
    findings: Findings, roles: Roles, follow_up: FollowUp, outcome: Outcome
) -> tuple[FollowUp, Outcome]:
    """Whichever comes first ends follow-up. At one time, the event counts."""
    name, table = roles.competing_event, findings.table
    causes = np.zeros(len(table), np.int8) if outcome.competing is None else outcome.competing
    censored = ~outcome.event & (causes == 0)
    happened = _happened(findings, name, censored)
    when = follow_up.time
    if roles.competing_time:
        when = read_competing_time(findings, roles, follow_up, happened & censored)
    sooner = findings.usable & happened & ~censored & (when >= 0) & beyond(follow_up.time, when)
    if sooner.any() and endpoint_of(table, name) in (DEATH, OVERALL):
        # Nothing follows a death, so this is a slip, or the rounding of a coarser unit.
        findings.note(
            f"{quoted(roles.competing_time)} is before the event in {row_list(table.rows[sooner])}. "
            "The event was kept; check them."
        )
        sooner[:] = False
    elif sooner.any():
        findings.note(f"In {counted(int(sooner.sum()), 'row')}, {quoted(name)} came before the event, and so counts.")
    competes = (happened & censored) | sooner
    if later := int((findings.usable & competes & beyond(when, follow_up.time)).sum()):
        findings.note(
            f"In {counted(later, 'row')}, {quoted(roles.competing_time)} is after {quoted(roles.time)} ends. "
            "Those patients were taken to have stayed free of the event until then."
        )
    names = (*outcome.competing_names, name)
    return replace(follow_up, time=np.where(competes, when, follow_up.time)), replace(
        outcome, event=outcome.event & ~sooner, competing=np.where(competes, len(names), causes), competing_names=names
    )
