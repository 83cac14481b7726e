"""Assembles the report of a simulation."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from engine.core.chart import Axis, Chart, Series, colour
from engine.core.estimate import Array
from engine.core.words import counted, level_percent
from engine.methods.registry import find_method
from engine.report.content import Block, Field, Figure, Grid, Media, Report, Section, Text, Value, grid
from engine.simulation import like_mine
from engine.simulation.design import Aim
from engine.simulation.measures import Mean, ParameterMeasure, parameter_measure
from engine.simulation.run import StudyResults
from engine.simulation.text import measure_name, reproduction
from engine.steps.fits.methods import settings_text
from engine.version import PRODUCT, VERSION

_KEY = (Field("Case"), Field("Patients", "count"), Field("Method"))
_MC = "Monte Carlo error"
BARS = "Bars reach two Monte Carlo errors each way."
UNRUN = "Coverage is not run for methods whose interval needs a bootstrap inside each replicate, unless you ask for it."
DEFINITIONS = (
    "IMSE is the mean squared error of the survival curve, MAPE its mean relative error, and coverage the share of "
    "{level} intervals that hold the truth. "
    "Curves are judged at every 5% quantile of the truth that follow-up reaches, and failed fits are left out. "
    "All methods in a scenario saw the same samples."
)


def _with_error(means: dict[str, Mean], key: str) -> tuple[Value, Value]:
    return (means[key].estimate, means[key].mc_se) if key in means else ("not run", "")


def _fields_with_error(*titles: str) -> list[Field]:
    return [Field(name, "share" if title == "Coverage" else "number") for title in titles for name in (title, _MC)]


def _tables(results: StudyResults) -> dict[str, list[Grid]]:
    curves: list[tuple[Value, ...]] = []
    parameters: list[tuple[Value, ...]] = []
    others: list[tuple[Value, ...]] = []
    printed: list[tuple[Value, ...]] = []
    for cell, sums in results.cells:
        for at, (label, means) in enumerate(zip(cell.method_labels, sums.methods, strict=True)):
            key, pair = (cell.case, cell.n, label), partial(_with_error, means)
            curves.append((*key, *pair("imse"), *pair("mape"), *pair("coverage"), sums.failures(at)))
            parameters += [
                (*key, name, *pair(ParameterMeasure(name, "bias").key), *pair(ParameterMeasure(name, "mse").key))
                for name in dict.fromkeys(own.parameter for own in map(parameter_measure, means) if own)
            ]
            others += [
                (*key, measure_name(name), *pair(name))
                for name in means
                if name not in ("imse", "mape", "coverage") and not parameter_measure(name)
            ]
            printed += [
                (*key, measure_name(name), *pair(name), value, means[name].estimate / value)
                for (index, name), value in cell.printed.items()
                if index == at
            ]

    printed_fields = (
        *_KEY,
        Field("Measure"),
        *_fields_with_error("Ours"),
        Field("Printed", "number"),
        Field("Ours / printed", "fixed"),
    )
    curve_fields = (*_KEY, *_fields_with_error("IMSE", "MAPE", "Coverage"), Field("Failed fits", "count"))
    parameter_fields = (*_KEY, Field("Parameter"), *_fields_with_error("Bias", "MSE"))
    other_fields = (*_KEY, Field("Measure"), *_fields_with_error("Estimate"))
    note = UNRUN if any("not run" in row for row in curves) else ""
    return {
        "Beside the paper": grid("Our figures beside the printed ones", "Beside the paper", printed_fields, printed),
        "Survival curve": grid("Error of the survival curve", "Curve error", curve_fields, curves, note),
        "Parameters": grid("Error of the parameters", "Parameter error", parameter_fields, parameters),
        "Other measures": grid("Other measures", "Other measures", other_fields, others),
    }


def cases(results: StudyResults) -> list[str]:
    return list(dict.fromkeys(cell.case for cell, _ in results.cells))


def measures(results: StudyResults, case: str) -> list[str]:
    keys = (key for cell, sums in results.cells if cell.case == case for means in sums.methods for key in means)
    return list(dict.fromkeys(keys))


def _bar_ends(value: Array, margin: Array) -> Array:
    return np.column_stack([value - margin, value + margin]).ravel()


def measure_chart(results: StudyResults, case: str, key: str) -> Chart:
    """Against sample size, or method by method where there is only one size."""
    points: dict[str, list[tuple[float, float, float]]] = defaultdict(list)
    for cell, sums in results.cells:
        for label, means in zip(cell.method_labels, sums.methods, strict=True):
            if cell.case == case and key in means and math.isfinite(means[key].estimate):
                points[label].append((cell.n, means[key].estimate, 2 * means[key].mc_se))
    sizes, name = sorted({point[0] for each in points.values() for point in each}), measure_name(key)
    title, axis = f"{name}: {case}" if case else name, Axis(name, percent=key == "coverage")
    if len(sizes) <= 1:
        return _dot_chart(title, axis, {label: each[0][1:] for label, each in points.items()})
    series = []
    for at, (label, each) in enumerate(points.items()):
        n, value, margin = np.array(sorted(each)).T
        series += [
            Series(label, n, value, colour=colour(at), dash=at),
            Series("", n, value, "points", colour(at)),
            Series("", np.repeat(n, 2), _bar_ends(value, margin), "segments", colour(at)),
        ]
    patients = Axis("Patients", ticks=tuple((size, f"{size:g}") for size in sizes))
    return Chart(title, patients, axis, tuple(series), BARS)


def _dot_chart(title: str, x: Axis, points: dict[str, tuple[float, float]]) -> Chart:
    y = -np.arange(len(points), dtype=float)
    value, margin = np.array(list(points.values())).reshape(-1, 2).T
    series = (
        Series("", _bar_ends(value, margin), np.repeat(y, 2), "segments"),
        Series("", value, y, "squares", colour(0)),
    )
    labels = Axis("", (0.4 - len(points), 0.6), tuple(zip(y.tolist(), points, strict=True)))
    return Chart(title, x, labels, series, BARS, aspect=min(1.2, 0.16 + 0.035 * len(points)))


def _verdict(standing: like_mine.Standing, rank: int, level: float) -> str:
    if like_mine.covers_poorly(standing, level):
        return "intervals unreliable"
    return "least error" if rank == 1 else "about as little error" if standing.ties_with_best else ""


def _advice(results: StudyResults) -> list[Block]:
    ranked = like_mine.scenarios(results)
    rows = [
        (
            scenario.title,
            rank,
            standing.label,
            standing.ratio,
            standing.mc_se,
            standing.coverage,
            _verdict(standing, rank, results.study.level),
        )
        for scenario in ranked
        for rank, standing in enumerate(scenario.order, 1)
    ]
    fields = (
        Field("Scenario"),
        Field("Rank", "count"),
        Field("Method"),
        Field("Error against Kaplan-Meier", "fixed"),
        Field(_MC, "fixed"),
        Field("Lowest coverage", "share", "not run"),
        Field("Verdict"),
    )
    points = {standing.label: (standing.ratio, 2 * standing.mc_se) for standing in ranked[0].order}
    axis = Axis("IMSE as a multiple of Kaplan-Meier's; lower is better")
    note = "Under 1 is more accurate than Kaplan-Meier. Coverage is the lowest under any of the truths."
    return [
        *(Text(text, strong=not at) for at, text in enumerate(like_mine.recommendation(results))),
        *map(Text, results.study.notes),
        Figure(_dot_chart(f"{ranked[0].title}: error of each method", axis, points), Media.ALL & ~Media.TEXT),
        *grid("The methods ranked", "Ranking", fields, rows, note),
    ]


def build_study_report(results: StudyResults) -> Report:
    study = results.study
    summary: list[Block] = []
    if not results.complete:
        finished = f"{len(results.sums)} of {counted(len(study.cells), 'scenario')} finished"
        summary.append(Text(f"The run was stopped: {finished}, and only those are shown.", warning=True))
    if study.aim is Aim.ADVISE and results.complete:
        summary += _advice(results)
    elif results.sums:
        if study.aim is Aim.REPRODUCE:
            summary.append(Text(reproduction(results), strong=True))
        summary += map(Text, study.notes)
        summary.append(Figure(measure_chart(results, cases(results)[0], "imse"), Media.ALL & ~Media.TEXT))
    if failed := sum(sums.failures(at) for sums in results.sums for at in range(len(sums.methods))):
        text = f"{counted(failed, 'fit')} failed. The table of the survival curve's error counts them by method."
        summary.append(Text(text, warning=study.aim is not Aim.ADVISE))
    summary.append(Text(DEFINITIONS.format(level=level_percent(study.level))))
    design = dict.fromkeys((cell.case or "Truth", cell.label) for cell in study.cells)
    methods = dict.fromkeys(
        (method.name, settings_text(method.named_settings(method.resolve(choice.options))) or "No settings")
        for cell in study.cells
        for choice in cell.choices
        for method in [find_method(choice.method)]
    )
    settings = [
        *design,
        *methods,
        ("Replicates", str(study.replicates)),
        ("Seed", str(study.seed)),
        ("Version", f"{PRODUCT} {VERSION}"),
    ]
    sections: dict[str, Sequence[Block]] = {
        "Summary": summary,
        **_tables(results),
        "Design": grid("Design", "Design", (Field("Item"), Field("Value")), settings),
    }
    subtitle = f"{counted(len(results.sums), 'scenario')}, {study.replicates:,} replicates each, seed {study.seed}"
    return Report(study.title, subtitle, tuple(Section(title, tuple(blocks)) for title, blocks in sections.items()))
