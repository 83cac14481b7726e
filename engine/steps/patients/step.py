"""The patients, as a step."""

import math

from engine.cohort.flow import Loss
from engine.core.estimate import Estimate
from engine.core.features import ANY_FOLLOW_UP
from engine.core.journal import interval_text
from engine.core.words import counted, row_list, was_or_were
from engine.report.content import Field
from engine.report.json_values import Json
from engine.results.fields import group_field, group_name
from engine.results.phrases import moment
from engine.results.results import Finding, Results
from engine.results.step import FirstPage, Offer, Step
from engine.steps.curves.result import Curves
from engine.steps.patients import methods, tables
from engine.steps.patients.cautions.competing_events import competing_events
from engine.steps.patients.cautions.endpoint_mismatch import endpoint_mismatch
from engine.steps.patients.cautions.exclusions import exclusions
from engine.steps.patients.cautions.immortal_time import immortal_time
from engine.steps.patients.cautions.late_entry import late_entry
from engine.steps.patients.cautions.repeated_patients import repeated_patients
from engine.steps.patients.cautions.unit import doubtful_unit


class Patients(Finding):
    """The cohort is its record."""


def _sentence(results: Results) -> str:
    cohort, wording, curves = results.cohort, results.wording, results.get(Curves)
    sample, patients = cohort.everyone, counted(cohort.everyone.patient_count, "patient")
    kind = f" ({wording.event})" if wording.event_name else ""
    happened = "died" if wording.is_death else f"had the event{kind}"
    if sample.clustered:
        events = f"{was_or_were(sample.events)} {counted(sample.events, 'event')}{kind}"
        text = f"in {counted(sample.n, 'row')} from {patients} there {events}"
    elif sample.events == sample.patient_count > 1:
        text = f"all {patients} {happened}"
    else:
        text = f"of {patients}, {f'{sample.events:,}' if sample.events else 'nobody'} {happened}"
    if cohort.competing_names:
        text += f" and {sample.competing_events:,} had a competing event first"
    if cohort.scope.landmark:
        text += f" after the landmark at {moment(results, cohort.scope.landmark)}"
    if curves and math.isfinite(follow_up := curves.median_follow_up.value):
        since = " from entry" if sample.entry is not None and not sample.recurrent else ""
        text += f"; median follow-up{since} was {interval_text(Estimate(follow_up), unit=cohort.unit)}"
    return f"{text}."


def _first_page(results: Results, page: FirstPage) -> None:
    cohort = results.cohort
    page.opening.append(_sentence(results))
    page.columns.append((group_field(results), lambda group: group_name(results, group)))
    page.columns.append((Field("Patients", "count"), lambda group: group.sample.patient_count))
    if cohort.sample.clustered:
        page.columns.append((Field("Rows", "count"), lambda group: group.sample.n))
    page.columns.append((Field("Events", "count"), lambda group: group.sample.events))
    if cohort.competing_names:
        page.columns.append((Field("Competing events", "count"), lambda group: group.sample.competing_events))
    if rows := [problem.row for problem in cohort.excluded]:
        lost = f"{counted(len(rows), 'row')} {was_or_were(len(rows))} left out of the analysis: {row_list(rows)}."
        page.warnings.insert(0, lost)


def _json(results: Results) -> Json:
    cohort, flow = results.cohort, results.cohort.flow
    steps = [{"kind": step.kind.name.lower(), "text": step.text, "rows": step.rows} for step in flow.steps]
    return {
        "data": {
            "n": cohort.sample.patient_count,
            "rows": flow.rows_analysed,
            "events": cohort.sample.events,
            "unit": cohort.unit or None,
            "time_columns": list(cohort.roles.time_columns),
            "event_column": cohort.roles.event or None,
            "filtered": flow.lost(Loss.CONDITION),
            "excluded": [{"row": problem.row, "reason": problem.reason} for problem in cohort.excluded],
            "flow": {"rows_in_file": flow.rows_in_file, "steps": steps},
            "notes": [*cohort.notes, *results.notes],
        },
        "groups": [
            {"name": group.name, "n": group.sample.patient_count, "events": group.sample.events}
            for group in results.groups
        ],
    }


PATIENTS = Step(
    finding=Patients,
    offer=Offer("account of the patients", ANY_FOLLOW_UP, asked=lambda cohort, plan: True),
    run=lambda results, progress: Patients(),
    json=_json,
    first_page=_first_page,
    parts=(tables.PART,),
    methods=methods.sentences,
    checks=(
        endpoint_mismatch,
        immortal_time,
        exclusions,
        repeated_patients,
        late_entry,
        competing_events,
        doubtful_unit,
    ),
)
