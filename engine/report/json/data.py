"""An analysis's patients as JSON."""

from engine.cohort.cohort import Cohort
from engine.cohort.flow import Loss
from engine.report.json.values import Json


def data_json(cohort: Cohort) -> Json:
    return {
        "n": cohort.sample.patient_count,
        "events": cohort.sample.events,
        "unit": cohort.unit or None,
        "filtered": cohort.flow.lost(Loss.CONDITION),
        "excluded": [{"row": problem.row, "reason": problem.reason} for problem in cohort.excluded],
    }
