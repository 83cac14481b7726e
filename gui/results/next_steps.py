"""What a paper usually has and this analysis still lacks, as links to where each is set."""

from dataclasses import dataclass

from engine.results.results import Results
from engine.table.numbers import DAYS_IN

LONG_IN_DAYS = 2 * DAYS_IN["years"]


@dataclass(frozen=True)
class NextStep:
    text: str
    setting: str = ""  # a control beside the grid
    method: str = ""  # or else an entry of the Methods tab


def next_steps(results: Results, has_spare_columns: bool) -> list[NextStep]:
    cohort, roles = results.cohort, results.analysis.roles
    long_in_days = cohort.unit == "days" and cohort.sample.last_time > LONG_IN_DAYS
    lacking = {
        NextStep("State the unit of time", setting="unit"): not cohort.unit,
        NextStep("Show months or years", setting="report_unit"): long_in_days,
        NextStep("Compare groups", setting="group"): has_spare_columns and not results.others,
        NextStep("Add a baseline table", method="described"): has_spare_columns and not roles.described,
        NextStep("Adjust for other factors", method="cox"): has_spare_columns and not roles.terms,
    }
    return [step for step, lacks in lacking.items() if lacks]
