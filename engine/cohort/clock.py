"""Follow-up in the report's unit and within the chosen span, with those whom that loses counted."""

import numpy as np

from engine.cohort.durations import conversion, span, unit_question
from engine.cohort.flow import Loss
from engine.cohort.problems import Findings
from engine.cohort.stretches import Stretches
from engine.core.words import quoted
from engine.project.roles import Roles
from engine.project.scope import Scope


def _keep(findings: Findings, stretches: Stretches, kind: Loss, text: str) -> Stretches:
    lost = np.ones(len(findings.table), bool)
    lost[stretches.source] = False
    if kind is Loss.LANDMARK or (lost & findings.usable).any():
        findings.set_aside(lost, kind, text)
    findings.check_some_remain()
    return stretches


def on_the_clock(findings: Findings, stretches: Stretches, roles: Roles, scope: Scope, data_unit: str) -> Stretches:
    """In the report's unit, within the chosen span, and cut where an exposure begins."""
    unit = scope.report_unit or data_unit
    if unit != data_unit:
        if not data_unit:
            raise unit_question(f"The report is to be in {unit}. What is the unit of {quoted(roles.time)}?")
        findings.note(f"Times were converted from {data_unit} to {unit}.")
        stretches = stretches.divided(conversion(data_unit, unit))
    if scope.censor_at is not None:
        end = span(scope.censor_at, unit)
        findings.note(f"Follow-up was ended at {end}; later events count as censored then.")
        stretches = _keep(findings, stretches.censored_at(scope.censor_at), Loss.CUT_OFF, f"Not observed before {end}")
    if scope.landmark is not None:
        landmark = span(scope.landmark, unit)
        findings.note(f"Time counts from the landmark at {landmark}, for those followed beyond it.")
        text = f"Not followed beyond the landmark at {landmark}"
        stretches = _keep(findings, stretches.from_landmark(scope.landmark), Loss.LANDMARK, text)
    return stretches.split_at_exposure()
