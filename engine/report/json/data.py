"""An analysis's patients as JSON."""

from engine.cohort.cohort import Cohort
from engine.cohort.flow import Loss
from engine.report.json.values import Json


def data_json(cohort: Cohort) -> Json:
    flow = cohort.flow
    return {
        "n": cohort.sample.patient_count,
        "rows": flow.rows_analysed,
        "events": cohort.sample.events,
        "unit": cohort.unit or None,
        "time_columns": list(cohort.roles.time_columns),
        "event_column": cohort.roles.event or None,
        "filtered": flow.lost(Loss.CONDITION),
        "excluded": [{"row": problem.row, "reason": problem.reason} for problem in cohort.excluded],
        "flow": {
            "rows_in_file": flow.rows_in_file,
            "steps": [{"kind": step.kind.name.lower(), "text": step.text, "rows": step.rows} for step in flow.steps],
        },
    }
