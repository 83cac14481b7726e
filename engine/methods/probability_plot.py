"""The probability plot, on which a family's curve is a straight line."""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from engine.core.chart import Axis, Chart, Series, colour, thinned
from engine.core.estimate import Array
from engine.core.sample import MAX_EXPANDED_PATIENTS, Sample
from engine.core.words import capitalised
from engine.distributions.family import Distribution, Family, Paper
from engine.fitting.ranks import johnson_ranks, median_ranks

SHARES = (0.0001, 0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.99, 0.9999)
LINEAR_TIME_SHARES = (0.01, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999, 0.9999)


def _points(sample: Sample, marked: Collection[int]) -> tuple[Array, Array, Array]:
    if sample.n > MAX_EXPANDED_PATIENTS:
        return np.zeros(0), np.zeros(0), np.zeros(0, int)
    patients = sample.patients()
    ranks, flagged = johnson_ranks(patients.event), np.isin(patients.rows, list(marked))
    # A censored patient is drawn only if marked, and then at the rank of the event before.
    events, extra = np.flatnonzero(patients.event), np.flatnonzero(flagged & (ranks > 0))
    shown = np.union1d(events[thinned(events.size)], extra[thinned(extra.size)])
    return patients.time[shown], median_ranks(ranks[shown], sample.n), patients.rows[shown]


def _share_at(paper: Paper, height: float) -> float:
    shares = np.linspace(1e-6, 1 - 1e-6, 4001)
    return float(shares[np.abs(paper.y(shares) - height).argmin()])


def probability_plot(
    family: Family,
    sample: Sample,
    lines: Sequence[tuple[str, Distribution]],
    time_label: str,
    marked: Collection[int] = (),
    marked_label: str = "",
) -> Chart:
    paper = family.paper
    assert paper is not None
    time, share, rows = _points(sample, marked)
    flagged = np.isin(rows, list(marked))
    with np.errstate(all="ignore"):
        x, y = paper.x(time), paper.y(share)
        series = [Series("Events", x[~flagged], y[~flagged], "points", rows=rows[~flagged])]
        if flagged.any():
            series.append(Series(marked_label, x[flagged], y[flagged], "crosses", colour(1), rows=rows[flagged]))
        points = Chart("", Axis(""), Axis(""), tuple(series))
        span = np.linspace(*points.limits("x"), 120)
        for index, (label, distribution) in enumerate(lines):
            height = paper.y(-np.expm1(distribution.log_survival(np.exp(span) if paper.log_time else span)))
            series.append(Series(label, span, height, colour=colour(index + (index > 0)), dash=index))
        ticks = tuple(
            (float(paper.y(np.array(tick))), f"{100 * tick:.6g}%")
            for tick in (SHARES if paper.log_time else LINEAR_TIME_SHARES)
        )
    return Chart(
        f"{capitalised(family.name)} probability plot",
        Axis(time_label, points.limits("x"), logarithmic=paper.log_time),
        Axis("Share with the event", points.limits("y"), ticks, percent=True, shown_as=partial(_share_at, paper)),
        tuple(series),
        f"Each point is an event at its median rank. Points from a {family.name} distribution lie along a straight "
        "line.",
    )
