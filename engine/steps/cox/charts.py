"""Figures of a regression: a curved term, adjusted curves, and the checks of proportional hazards."""

import numpy as np

from engine.core.chart import INK, Axis, Chart, Series, colour
from engine.core.estimate import Array
from engine.core.words import capitalised, level_percent, number, p_value
from engine.project.figure import FigureSettings
from engine.results.drawing import drawn_groups, time_axis
from engine.results.phrases import label_of
from engine.results.regression.words import column_label, column_name, contrast_label, level_label, split_unit
from engine.results.results import Results
from engine.statistics.regression.departures import SHARE_TRACED, Departure, LogLog, Trace
from engine.statistics.regression.fit import CoxFit, FittedColumn
from engine.steps.cox.result import Cox

GREY = colour(7)
CURVE_POINTS = 120
MOST_BANDS = 2


def _guide(x: Array, height: float, dash: int = 0) -> Series:
    return Series("", x[[0, -1]], np.full(2, height), "guide", GREY, dash)


def _limits(*values: Array) -> tuple[float, float]:
    low, high = min(float(each.min()) for each in values), max(float(each.max()) for each in values)
    margin = 0.05 * (high - low) or 0.1
    return low - margin, high + margin


def curve_chart(results: Results, fit: CoxFit, column: FittedColumn, noun: str) -> Chart:
    assert fit.model and column.curve
    shape, label = column.curve, column_label(results, column.name)
    x = np.union1d(np.linspace(*shape.shown, CURVE_POINTS), shape.median)
    ratios = fit.model.on_curve(column.name, x, shape.median, fit.conventions.level)
    y, lower, upper = np.array([(each.value, each.lower, each.upper) for each in ratios]).T
    knots = ", ".join(map(number, shape.knots.tolist()))
    return Chart(
        results.wording.titled(f"{noun} by {column_name(results, column.name)}"),
        Axis(label, shape.shown),
        Axis(capitalised(noun), _limits(lower, upper), logarithmic=True),
        (_guide(x, 0), Series("", x, y, "line", colour(0), band=(lower, upper))),
        f"Against the median, {number(shape.median)}, with its {level_percent(results.plan.level)} confidence band, "
        f"over the middle 98% of the patients. A restricted cubic spline with knots at {knots}; test against a "
        f"straight line, {p_value(column.nonlinear.p)}.",
    )


def adjusted_chart(results: Results, caption: str) -> Chart:
    """The groups have the order and colours that they have in the survival figure."""
    curves = {curve.group: curve for curve in results[Cox].adjusted}
    series = []
    for drawn in drawn_groups(results, results.analysis.figure):
        if curve := curves.get(drawn.group.name):
            label = label_of(results, curve.group) if drawn.label == curve.group else drawn.label
            series.append(Series(label, curve.time, curve.survival, "steps", drawn.colour, band=curve.band))
    x = time_axis(results, FigureSettings())
    y = Axis(f"Adjusted {results.wording.curve}", (0, 1.02), percent=True)
    return Chart(results.wording.titled(f"adjusted {results.wording.curve}"), x, y, tuple(series), caption)


def _trace_label(results: Results, departure: Departure, trace: Trace) -> str:
    if curve := departure.column.curve:
        return f"{number(curve.knots[-1])} against {number(curve.knots[0])}"
    contrast = contrast_label(results, trace.term)
    return contrast if trace.term.level else f"{split_unit(results, trace.term.covariate)[0]}, {contrast}"


def schoenfeld_chart(results: Results, departure: Departure) -> Chart:
    """Several levels share one chart, without their points."""
    traces, label = departure.traces, column_name(results, departure.column.name)
    alone, time = len(traces) == 1, traces[0].time
    series = [Series("", time, traces[0].residuals, "points", GREY)] if alone else []
    for at, trace in enumerate(traces):
        name, band = _trace_label(results, departure, trace), trace.band if len(traces) <= MOST_BANDS else None
        series.append(Series("", time[[0, -1]], np.full(2, trace.constant), "guide", INK if alone else colour(at), 1))
        series.append(Series(name, time, trace.smooth, "line", colour(at), band=band))
    # A few wild residuals must not flatten the line that is to be read.
    spread = [np.quantile(traces[0].residuals, [0.05, 0.95])] if alone else []
    spread += [limit for each in series for limit in each.band or ()]
    return Chart(
        results.wording.titled(f"Schoenfeld residuals of {label}"),
        time_axis(results, FigureSettings(x_max=float(time[-1]))),
        Axis("Log hazard ratio", _limits(*(trace.smooth for trace in traces), *spread)),
        tuple(series),
        "A solid line is the log hazard ratio at each time, smoothed from the scaled residuals"
        f"{' (points; the most extreme lie off the scale)' if alone else ''}. "
        "If hazards were proportional it would follow the "
        f"dashed line ({p_value(departure.column.proportional.p)}). "
        f"The last {1 - SHARE_TRACED:.0%} of events are not drawn.",
        aspect=0.45,
    )


def _log_log_label(results: Results, departure: Departure, curve: LogLog) -> str:
    if curve.level:
        return level_label(results, departure.column.name, curve.level)
    return f"{number(departure.median)} or more" if curve.above else f"under {number(departure.median)}"


def log_log_chart(results: Results, departure: Departure) -> Chart:
    series = tuple(
        Series(_log_log_label(results, departure, curve), curve.log_time, curve.log_hazard, "steps", colour(at))
        for at, curve in enumerate(departure.log_logs)
        if curve.log_time.size
    )
    return Chart(
        results.wording.titled(f"log-log plot of {column_name(results, departure.column.name)}"),
        Axis(results.cohort.time_label, logarithmic=True),
        Axis("ln(-ln S)"),
        series,
        "From Kaplan-Meier, not adjusted for the other terms. Under proportional hazards the curves keep the same "
        "vertical distance.",
        aspect=0.45,
    )
