"""The journal figure: Kaplan-Meier curves over a table of those at risk."""

import re
from dataclasses import replace

from engine.core.chart import Axis, Chart, RiskRows, Series, colour, multiples, round_step
from engine.core.errors import InputError
from engine.core.words import level_percent, number
from engine.methods.curves import censor_marks, kaplan_meier_series
from engine.project.figure import FigureSettings, GroupStyle
from engine.results.results import GroupResults, Results

MOST_TICKS = 25
MOST_GROUPS_IN_TABLE = 8


def styled_groups(results: Results, settings: FigureSettings) -> list[tuple[GroupResults, GroupStyle]]:
    """The groups in the order drawn, each with its label and colour filled in."""
    given = {style.group: style for style in settings.groups}
    styled = []
    for index, group in enumerate(results.groups):
        style = given.get(group.name, GroupStyle(group.name))
        valid = re.fullmatch("#[0-9a-fA-F]{6}", style.colour)
        styled.append(
            (group, GroupStyle(group.name, style.label or group.name, style.colour if valid else colour(index)))
        )
    return sorted(styled, key=lambda pair: list(given).index(pair[0].name) if pair[0].name in given else len(given))


def _time_axis(results: Results, settings: FigureSettings) -> Axis:
    start, end = settings.x_min, settings.x_max or results.cohort.sample.last_time or 1.0
    if not 0 <= start < end:
        raise InputError("The figure's time axis must start at 0 or later, and end after it starts.")
    step = settings.x_step or round_step(end - start)
    if not 0 < (end - start) / step <= MOST_TICKS:
        raise InputError(f"A tick every {number(step)} gives more than {MOST_TICKS} ticks. Choose a wider spacing.")
    if settings.x_max is None and (ahead := -end % step) < 0.3 * step:
        end += ahead  # finish on a tick that is nearly reached
    return Axis(
        settings.x_label or results.cohort.time_label,
        (start, end),
        tuple((tick, number(tick, 8)) for tick in multiples(start, end, step)),
    )


def survival_figure(results: Results, settings: FigureSettings) -> Chart:
    if not 0 <= settings.y_min < 1:
        raise InputError("The figure's survival axis must start from 0 to under 100%.")
    x, level = _time_axis(results, settings), results.plan.level
    ticks, several = [position for position, _ in x.ticks], len(results.groups) > 1
    series: list[Series] = []
    table = []
    for index, (group, style) in enumerate(styled_groups(results, settings)):
        label, tally = style.label if several else "", group.sample.tally
        series.append(
            replace(
                kaplan_meier_series(
                    group.sample, label, style.colour, level if settings.bands else None, group.kaplan_meier.interval
                ),
                dash=index,
            )
        )
        if settings.censor_marks:
            series.append(censor_marks(group.sample, style.colour))
        events, censored = tally.leavers_before(ticks)
        table.append(
            RiskRows(
                label, style.colour, *(tuple(counts.tolist()) for counts in (tally.at_risk_at(ticks), censored, events))
            )
        )
    with_table = settings.risk_table and len(table) <= MOST_GROUPS_IN_TABLE
    remarks = (
        ("Kaplan-Meier estimates", True),
        (f"Shading shows pointwise {level_percent(level)} confidence intervals", settings.bands),
        (
            "Ticks on a curve mark censored patients",
            settings.censor_marks and results.cohort.sample.events < results.cohort.sample.n,
        ),
        ("Censored and events are counted up to just before each time", with_table),
        (
            f"The table of those at risk is left out for more than {MOST_GROUPS_IN_TABLE} groups",
            settings.risk_table and not with_table,
        ),
    )
    y = Axis(
        settings.y_label or "Survival", (settings.y_min, 1 + 0.02 * (1 - settings.y_min)), percent=settings.percent
    )
    caption = " ".join(f"{text}." for text, applies in remarks if applies)
    aspect = max(settings.height_mm / max(settings.width_mm, 1), 0.45 + 0.095 * len(table) * with_table)
    return Chart(settings.title, x, y, tuple(series), caption, tuple(table) if with_table else (), min(aspect, 1.3))
