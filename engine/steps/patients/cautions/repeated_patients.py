"""One patient on several rows, counted as several patients."""

from engine.cohort.cohort import Cohort
from engine.cohort.endpoint_rows import endpoint_column, endpoint_levels
from engine.cohort.repeats import CHOICES
from engine.core.words import counted, inline, row_list
from engine.project.scope import Condition
from engine.results.caution import Caution, Remedy
from engine.results.results import Results
from engine.results.step import Harm, check
from engine.steps.patients.cautions.glance import label
from engine.steps.patients.cautions.late_entry import unused_entry, use_as_entry
from engine.steps.patients.cautions.visits import overwritten_rows, stranded_rows

MOST_BUTTONS = 4


def _choice(cohort: Cohort, choice: str, text: str = "") -> Remedy:
    return Remedy(text or CHOICES[choice], {"id": cohort.roles.id, "repeats": choice})


def _one_endpoint(cohort: Cohort, name: str) -> tuple[Remedy, ...]:
    remedies = []
    for level in endpoint_levels(cohort.table, name)[:MOST_BUTTONS]:
        conditions = (*cohort.scope.conditions, Condition(name, "=", (level,)))
        remedies.append(Remedy(f"Keep {inline(name)} = {inline(level)}", {"conditions": conditions}))
    return tuple(remedies)


def _lost_visits(cohort: Cohort) -> list[Caution]:
    name, table = cohort.roles.id, cohort.table
    if cohort.roles.repeats == "merge":
        column, rows = overwritten_rows(cohort)
        if not rows.size:
            return []
        lost = "an event" if column == cohort.roles.event else "a later time"
        text = (
            f"Merging keeps each patient's last value of {label(cohort, column)}, which overwrites {lost} in "
            f"{row_list(table.rows[rows])}, so that outcome is lost. Switch off or correct the patient's rows below."
        )
        return [Caution(text, rows=tuple(table.rows[rows].tolist()), subject=name)]
    if not (rows := stranded_rows(cohort)).size:
        return []
    text = (
        f"By {label(cohort, name)}, the analysis has only part of some patients' records: {counted(rows.size, 'row')} "
        "with another time or status could not be used, so events and follow-up may be lost. If the rows are visits, "
        "merge them."
    )
    remedies = tuple(_choice(cohort, choice) for choice in ("merge", "separate"))
    return [Caution(text, remedies, tuple(table.rows[rows].tolist()), name)]


@check("repeated-patients", Harm.WRONG, "No patient is counted twice without a reason being given.")
def repeated_patients(results: Results) -> list[Caution] | None:
    cohort = results.cohort
    repeats, name = cohort.repeats, cohort.roles.id
    if not name:
        return None
    if not repeats.in_doubt:
        return _lost_visits(cohort)
    seen = f"By {label(cohort, name)}, {counted(repeats.rows, 'row')} belong to {counted(repeats.patients, 'patient')}"
    endpoints = endpoint_column(cohort.table)
    remedies: tuple[Remedy, ...]
    if repeats.recurrent:
        text = (
            f"By {label(cohort, name)}, follow-up goes on after an event for some patients, whose events are then "
            "counted as if each were another person's. Stop at the first event, or keep all with clustered errors."
        )
        remedies = (
            _choice(cohort, "first", "Stop at the first event"),
            _choice(cohort, "cluster", "Keep all, clustered"),
        )
    elif endpoints and endpoints not in (*cohort.roles.columns, *(each.column for each in cohort.scope.conditions)):
        text = (
            f"{seen}, one for each {label(cohort, endpoints)}, so different endpoints are pooled and patients are "
            "counted more than once. Choose one endpoint."
        )
        remedies = _one_endpoint(cohort, endpoints)
    elif not cohort.roles.entry and (entry := unused_entry(cohort)):
        text = (
            f"{seen}, and each is counted as another patient, although {label(cohort, entry)} suggests that they are "
            "consecutive pieces of follow-up. Use it as the entry, which joins them."
        )
        remedies = (use_as_entry(cohort, entry), _choice(cohort, "cluster"), _choice(cohort, "separate"))
    else:
        text = (
            f"{seen}{' whose follow-up overlaps' if cohort.roles.entry else ''}, but each row is counted as another "
            "patient, so the numbers, intervals and p-values may be wrong. Say what the repeated rows mean."
        )
        choices = [choice for choice in CHOICES if not (choice == "merge" and cohort.roles.entry)]
        remedies = tuple(_choice(cohort, choice) for choice in choices)
    return [Caution(text, remedies, repeats.in_doubt, name)]
