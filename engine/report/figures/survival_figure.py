"""The journal figure: each group's curve, with its numbers, over a table of those at risk."""

import re
from dataclasses import replace

import numpy as np

from engine.comparison.incidence import competing_tally, incidences
from engine.core.chart import INK, PALETTE, Axis, Chart, RiskRows, colour
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.sample import Sample
from engine.core.tally import count_before
from engine.core.words import capitalised, inline, level_percent, quoted
from engine.project.figure import FigureSettings, GroupStyle
from engine.report.figures.survival_axes import share_axis, time_axis
from engine.report.figures.survival_curves import DrawnGroup, group_curve, median_guides, stacked_causes
from engine.report.figures.survival_notes import MOST_GROUPS, figure_notes, main_test_text, why_no_medians
from engine.results.phrases import column_noun
from engine.results.results import Results

NO_TABLE = f"The table of those at risk is left out, because it cannot be read with more than {MOST_GROUPS} groups."
NO_BANDS = "No confidence bands are drawn, because they would take one patient's rows for separate patients."
USUAL_ASPECT = 0.64  # the most in a report, unless the table needs more


def drawn_groups(results: Results, settings: FigureSettings) -> list[DrawnGroup]:
    """The groups in the order drawn, each with its label and colour."""
    given = {style.group: style for style in settings.groups}
    drawn = []
    for index, group in enumerate(results.groups):
        style, label = given.get(group.name, GroupStyle(group.name)), results.cohort.group_label(group.name)
        ink = style.colour if re.fullmatch("#[0-9a-fA-F]{6}", style.colour) else colour(index)
        drawn.append(DrawnGroup(group, (style.label or label) if label == group.name else label, ink))
    places = {name: place for place, name in enumerate(given)}
    return sorted(drawn, key=lambda each: places.get(each.group.name, len(places)))


def _counts(values: Array) -> tuple[int, ...]:
    return tuple(map(int, values))


def _risk_rows(rows: RiskRows, sample: Sample, censorings: list[Sample], x: Axis, details: bool) -> RiskRows:
    ticks = [position for position, _ in x.ticks]
    rows = replace(rows, at_risk=_counts(sample.tally.at_risk_at(ticks)))
    if not details:
        return rows
    time, count = (
        np.concatenate(arrays) for arrays in zip(*((each.time, each.count) for each in censorings), strict=True)
    )
    order = np.argsort(time)
    return replace(
        rows,
        censored=_counts(np.append(0, np.cumsum(count[order]))[count_before(time[order], ticks)]),
        events=_counts(sample.tally.leavers_before(ticks)[0]),
        competing=() if sample.competing is None else _counts(competing_tally(sample).leavers_before(ticks)[0]),
    )


def _risk_captions(results: Results, settings: FigureSettings) -> list[str]:
    sample = results.cohort.everyone
    remarks = {
        "Those at risk are counted by rows, of which a patient may have several.": sample.clustered,
        "Patients join the risk set when they come under observation.": sample.entry is not None,
        "The other counts are of those before each time.": settings.risk_details and settings.risk_table,
    }
    return [text for text, applies in remarks.items() if applies]


def _method_caption(results: Results, settings: FigureSettings) -> str:
    cohort = results.cohort
    if cohort.competing_names:
        others = " or ".join(inline(cohort.competing_label(name)) for name in cohort.competing_names)
        method = f"Aalen-Johansen estimates, allowing for the competing event ({others})"
    else:
        method = "Simon-Makuch estimates" if cohort.groups_change else "Kaplan-Meier estimates"
        method = f"One minus the {method}" if settings.rising else method
    moves = (
        ", after Simon and Makuch" * bool(cohort.competing_names)
        + ": a patient counts in the group they are in at the time"
    )
    return f"{method}{moves if cohort.groups_change else ''}."


def _by_group(results: Results, settings: FigureSettings, x: Axis) -> Chart:
    assert x.limits is not None
    cohort, groups = results.cohort, drawn_groups(results, settings)
    several, rising = len(groups) > 1, settings.rising or bool(cohort.competing_names)
    notes = figure_notes(results, groups, settings)
    if settings.stacked:
        notes.notices.append("Nothing is stacked, because this analysis has no competing event.")
    if settings.bands and cohort.competing_names and cohort.sample.clustered:
        settings = replace(settings, bands=False)
        notes.notices.append(NO_BANDS)
    with_table = settings.risk_table and len(groups) <= MOST_GROUPS
    series, table = [], []
    for at, drawn in enumerate(groups if several else [replace(groups[0], label="")]):
        dash = at if settings.dashed else at // len(PALETTE)  # the colours come round again
        series += group_curve(drawn, settings, dash)
        if with_table:
            rows = RiskRows(drawn.label, drawn.colour, (), dash=dash)
            table.append(_risk_rows(rows, drawn.group.sample, [drawn.group.censorings], x, settings.risk_details))
    wording = results.wording
    measure = wording.incidence if rising else wording.curve
    y = share_axis(capitalised(measure) if rising else wording.axis, settings, series if rising else (), x.limits[1])
    guides = median_guides(groups, x.limits[0], settings.y_min) if notes.with_medians else []
    remarks = {
        f"Shading shows pointwise {level_percent(results.plan.level)} confidence intervals.": settings.bands,
        "Ticks mark censored patients.": any(each.style == "censor" and each.x.size for each in series),
        "Dashed lines mark the medians.": guides,
    }
    no_table = [NO_TABLE] if settings.risk_table and not with_table else []
    captions = [_method_caption(results, settings), *(text for text, applies in remarks.items() if applies)]
    by = f", by {column_noun(cohort.labels, cohort.group_column)}" if several and cohort.group_column else ""
    coded = not cohort.groups_change and any(drawn.in_a_sentence(results) != inline(drawn.label) for drawn in groups)
    return Chart(
        settings.title,
        x,
        y,
        (*series, *guides),
        " ".join([*captions, *notes.captions, *_risk_captions(results, settings), *no_table]),
        tuple(table),
        notes=tuple(notes.rows),
        notices=(*no_table, *notes.notices),
        legend_title=cohort.labels.column(cohort.group_column) if coded else "",  # for the likes of 0 and 1
        subject=wording.titled(measure + by),
    )


def _by_cause(results: Results, settings: FigureSettings, x: Axis) -> Chart:
    """For one group, or for all patients."""
    assert x.limits is not None
    cohort, wording = results.cohort, results.wording
    chosen = next((each for each in drawn_groups(results, settings) if each.group.name == settings.stacked_group), None)
    sample = chosen.group.sample if chosen else cohort.everyone
    causes = chosen.group.incidence if chosen else incidences(sample, len(cohort.competing_names), results.plan.level)
    layers = stacked_causes(
        sample,
        causes,
        [capitalised(name) for name in (wording.event, *map(cohort.competing_label, cohort.competing_names))],
    )
    censorings = [group.censorings for group in ([chosen.group] if chosen else results.groups)]
    rows = _risk_rows(RiskRows("", INK, ()), sample, censorings, x, settings.risk_details)
    whom = chosen.in_a_sentence(results) if chosen else "all patients"
    captions = ["Aalen-Johansen estimates, stacked: the depth of each layer is the share who have had that event."]
    notes, notices = [], [why_no_medians(results)] if settings.medians else []
    if settings.stacked_group and not chosen:
        notices.append(f"There is no group {quoted(settings.stacked_group)}, so all patients' events are stacked.")
    if settings.p_value and results.comparison:
        notes.append((f"{layers[0].label}, between groups: {main_test_text(results.comparison)}",))
    return Chart(
        settings.title,
        x,
        share_axis("Cumulative incidence", settings, layers, x.limits[1]),
        tuple(layers),
        " ".join(captions + _risk_captions(results, settings)),
        (rows,) if settings.risk_table else (),
        notes=tuple(notes),
        notices=tuple(notices),
        subject=f"{wording.titled('cumulative incidence of each event')}, {whom}",
    )


def is_stacked(results: Results, settings: FigureSettings) -> bool:
    return settings.stacked and bool(results.cohort.competing_names)


def survival_figure(results: Results, settings: FigureSettings) -> Chart:
    chart = (_by_cause if is_stacked(results, settings) else _by_group)(results, settings, time_axis(results, settings))
    lines = sum(len(rows.lines) + (len(rows.lines) > 1) for rows in chart.risk_table)
    aspect = max(min(settings.height_mm / max(settings.width_mm, 1), USUAL_ASPECT), 0.5 + 0.025 * lines)
    return replace(chart, aspect=min(aspect, 1.3), size_mm=(settings.width_mm, settings.height_mm))


def report_figure(results: Results) -> Chart:
    """The analysis's figure. Axes that no longer suit the data give way to automatic ones, with a notice."""
    settings = results.analysis.figure
    try:
        return survival_figure(results, settings)
    except InputError as error:
        chart = survival_figure(results, replace(settings, x_min=None, x_max=None, x_step=None, y_min=0, y_max=None))
        return replace(chart, notices=(f"The figure is drawn with automatic axes. {error}", *chart.notices))
