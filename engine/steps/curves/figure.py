"""The journal figure: each group's curve, with its numbers, over a table of those at risk."""

from dataclasses import replace

from engine.core.chart import INK, PALETTE, Axis, Chart, RiskRows, Series
from engine.core.errors import InputError
from engine.core.words import capitalised, inline, level_percent, quoted
from engine.project.figure import FigureSettings
from engine.results.drawing import drawn_groups, time_axis
from engine.results.phrases import column_noun
from engine.results.results import Results
from engine.statistics.incidence import incidences
from engine.steps.comparison.result import Comparison
from engine.steps.curves import figure_parts as parts
from engine.steps.curves.figure_notes import MOST_GROUPS, figure_notes, why_no_medians
from engine.steps.curves.result import Curves, curve_name

NO_TABLE = f"The table of those at risk is left out, because it cannot be read with more than {MOST_GROUPS} groups."
NO_BANDS = "No confidence bands are drawn, because they would take one patient's rows for separate patients."
USUAL_ASPECT = 0.64  # the most in a report, unless the table needs more


def _method_caption(results: Results, settings: FigureSettings) -> str:
    cohort, curves = results.cohort, results[Curves]
    method = f"{curves.estimator} estimates"
    if curves.are_incidence:
        others = " or ".join(inline(cohort.competing_label(name)) for name in cohort.competing_names)
        after = ", after Simon and Makuch" if curves.groups_change else ""
        method += f", allowing for the competing event ({others}){after}"
    elif settings.rising and not curves.are_counts:
        method = f"One minus the {method}"
    if curves.groups_change:
        method += ": patients count in the group that they are in at the time"
    return f"{method}."


def _measure(results: Results, settings: FigureSettings) -> str:
    return results.wording.incidence if settings.rising and not results[Curves].are_counts else curve_name(results)


def _vertical_axis(results: Results, settings: FigureSettings, curves: list[Series], end: float) -> Axis:
    label = capitalised(_measure(results, settings))
    if results[Curves].are_counts:
        return parts.count_axis(label, settings, curves, end)
    if settings.rising or results[Curves].are_incidence:
        return parts.share_axis(label, settings, curves, end)
    return parts.share_axis(results.wording.axis, settings, (), end)


def _by_group(results: Results, settings: FigureSettings, x: Axis) -> Chart:
    assert x.limits is not None
    cohort, curves, groups = results.cohort, results[Curves], drawn_groups(results, settings)
    several, notes = len(groups) > 1, figure_notes(results, groups, settings)
    if settings.stacked:
        notes.notices.append("Nothing is stacked, because the figure shows no competing event.")
    if settings.bands and curves.are_incidence and curves.clustered:
        settings = replace(settings, bands=False)
        notes.notices.append(NO_BANDS)
    with_table = settings.risk_table and len(groups) <= MOST_GROUPS
    series, table = [], []
    for at, drawn in enumerate(groups if several else [replace(groups[0], label="")]):
        dash = at if settings.dashed else at // len(PALETTE)  # the colours come round again
        series += parts.group_curve(curves.of[drawn.group], drawn, settings, dash)
        if with_table:
            rows = RiskRows(drawn.label, drawn.colour, (), dash=dash)
            censorings = [curves.of[drawn.group].censorings]
            table.append(parts.counted_rows(rows, drawn.group.sample, censorings, x, settings.risk_details))
    y = _vertical_axis(results, settings, series, x.limits[1])
    medians = [curves.of[drawn.group].kaplan_meier.median.value for drawn in groups]
    guides = parts.median_guides(medians, x.limits[0], settings.y_min) if notes.with_medians else []
    remarks = {
        f"Shading shows pointwise {level_percent(results.plan.level)} confidence intervals.": settings.bands,
        "Ticks mark censored patients.": any(each.style == "censor" and each.x.size for each in series),
        "Dashed lines mark the medians.": guides,
    }
    no_table = [NO_TABLE] if settings.risk_table and not with_table else []
    captions = [_method_caption(results, settings), *(text for text, applies in remarks.items() if applies)]
    by = f", by {column_noun(cohort.labels, cohort.group_column)}" if several and cohort.group_column else ""
    coded = not curves.groups_change and any(drawn.in_a_sentence(results) != inline(drawn.label) for drawn in groups)
    return Chart(
        settings.title,
        x,
        y,
        (*series, *guides),
        " ".join([*captions, *notes.captions, *parts.risk_captions(results, settings), *no_table]),
        tuple(table),
        notes=tuple(notes.rows),
        notices=(*no_table, *notes.notices),
        legend_title=cohort.labels.column(cohort.group_column) if coded else "",  # for the likes of 0 and 1
        subject=results.wording.titled(_measure(results, settings) + by),
    )


def _by_cause(results: Results, settings: FigureSettings, x: Axis) -> Chart:
    """For one group, or for all patients."""
    assert x.limits is not None
    cohort, wording, curves = results.cohort, results.wording, results[Curves].of
    chosen = next((each for each in drawn_groups(results, settings) if each.group.name == settings.stacked_group), None)
    if chosen:
        sample, causes, groups = chosen.group.sample, curves[chosen.group].incidence, [chosen.group]
    else:
        sample, groups = cohort.everyone, list(results.groups)
        causes = incidences(sample, len(cohort.competing_names), results.plan.level)
    names = [capitalised(name) for name in (wording.event, *map(cohort.competing_label, cohort.competing_names))]
    layers = parts.stacked_causes(sample, causes, names)
    censorings = [curves[group].censorings for group in groups]
    rows = parts.counted_rows(RiskRows("", INK, ()), sample, censorings, x, settings.risk_details)
    whom = chosen.in_a_sentence(results) if chosen else "all patients"
    captions = ["Aalen-Johansen estimates, stacked: the depth of each layer is the share who have had that event."]
    notes, notices = [], [why_no_medians(results)] if settings.medians else []
    if settings.stacked_group and not chosen:
        notices.append(f"There is no group {quoted(settings.stacked_group)}, so all patients' events are stacked.")
    if settings.p_value and (comparison := results.get(Comparison)):
        notes.append((f"{layers[0].label}, between groups: {comparison.main_text}",))
    return Chart(
        settings.title,
        x,
        parts.share_axis("Cumulative incidence", settings, layers, x.limits[1]),
        tuple(layers),
        " ".join(captions + parts.risk_captions(results, settings)),
        (rows,) if settings.risk_table else (),
        notes=tuple(notes),
        notices=tuple(notices),
        subject=f"{wording.titled('cumulative incidence of each event')}, {whom}",
    )


def is_stacked(results: Results, settings: FigureSettings) -> bool:
    return settings.stacked and results[Curves].are_incidence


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
