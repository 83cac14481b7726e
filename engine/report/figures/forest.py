"""A forest plot: ratios and their intervals on a logarithmic scale, beside their labels and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.chart import Axis, Chart, Series, SideTable, TextRow, colour
from engine.core.estimate import Estimate


@dataclass(frozen=True)
class ForestRow:
    """`ratio` is on its own scale, not the logarithm. Estimate(1.0), without limits, marks a reference level."""

    label: str
    ratio: Estimate | None = None
    texts: tuple[str, ...] = ()  # one under each header; those at the end may be left off
    heading: bool = False


def forest_chart(
    title: str, axis_label: str, headers: Sequence[str], rows: Sequence[ForestRow], caption: str = ""
) -> Chart:
    """`headers` name the columns of `texts`. The labels have no header."""
    drawn = [(-at, row.ratio) for at, row in enumerate(rows) if row.ratio and 0 < row.ratio.value < math.inf]
    y = np.array([height for height, _ in drawn], dtype=float)
    with np.errstate(divide="ignore"):
        limits = np.log([(ratio.lower, ratio.upper) for _, ratio in drawn]).ravel()
    series = (
        Series("", np.zeros(2), np.array([0.5, 0.5 - len(rows)]), "guide", colour(7)),
        Series("", limits, np.repeat(y, 2), "segments"),
        Series("", np.log([ratio.value for _, ratio in drawn]), y, "squares", colour(0)),
    )
    labels = tuple((float(-at), row.label) for at, row in enumerate(rows))
    table = SideTable(tuple(headers), tuple(TextRow(row.label, row.texts, row.heading) for row in rows))
    return Chart(
        title,
        Axis(axis_label, logarithmic=True),
        Axis("", (0.5 - len(rows), 0.5), labels),
        series,
        caption,
        aspect=min(1.2, 0.14 + 0.03 * len(rows)),
        side_table=table,
    )
