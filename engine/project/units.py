"""Keeps an analysis's times meaning the same when its report's unit changes."""

from dataclasses import replace

from engine.project.analysis import Analysis
from engine.table.numbers import DAYS_IN


def in_report_unit(analysis: Analysis, before: str, unit: str) -> Analysis:
    """`before` is the unit that its times are in now. A method's own options are left as they are."""

    def one(time: float) -> float:
        return float(f"{time * DAYS_IN[before] / DAYS_IN[unit]:.15g}")

    def maybe(time: float | None) -> float | None:
        return None if time is None else one(time)

    def several(times: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(map(one, times))

    roles, scope, plan, figure = analysis.roles, analysis.scope, analysis.plan, analysis.figure
    return replace(
        analysis,
        roles=replace(roles, terms=tuple(replace(term, periods=several(term.periods)) for term in roles.terms)),
        scope=replace(scope, report_unit=unit, censor_at=maybe(scope.censor_at), landmark=maybe(scope.landmark)),
        plan=replace(plan, times=several(plan.times), tau=maybe(plan.tau), life_table=several(plan.life_table)),
        figure=replace(figure, x_label="", x_min=maybe(figure.x_min), x_max=maybe(figure.x_max), x_step=None),
    )
