"""A forest plot: ratios and their intervals on a logarithmic scale, beside their labels and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.core.chart import INK, Axis, Chart, Series, SideTable, Style, TextRow, colour, multiples, round_step
from engine.core.estimate import Array, Estimate
from engine.core.journal import ratio_text
from engine.core.words import inline, number

# From fine to coarse. The first that spans the ratios in a few ticks is used.
LADDERS = (
    (0.3, 0.5, 0.7, 1, 1.5, 2, 3),
    (0.125, 0.25, 0.5, 1, 2, 4, 8, 16),
    (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20),
    (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100),
    (0.001, 0.01, 0.1, 1, 10, 100, 1000),
)
MOST_TICKS = 6
USUAL_REACH = 10  # an interval alone never stretches the scale beyond this ratio


@dataclass(frozen=True)
class ForestRow:
    """`ratio` is on its own scale, not the logarithm. Estimate(1.0), without limits, marks a reference level."""

    label: str
    ratio: Estimate | None = None
    texts: tuple[str, ...] = ()  # one under each header; those at the end may be left off
    heading: bool = False  # the rows after it are indented

    @property
    def is_reference(self) -> bool:
        return self.ratio is not None and self.ratio.value == 1 and math.isnan(self.ratio.lower)


def _ticks(values: Array, limits: Array) -> list[float]:
    """They span every estimate, and as much of the intervals as leaves the estimates readable."""
    limits = np.clip(limits[~np.isnan(limits)], 1 / USUAL_REACH, USUAL_REACH)
    shown = np.clip(
        [1, *(values / 1.001), *(values * 1.001), *limits] if values.size else [0.5, 2], LADDERS[-1][0], LADDERS[-1][-1]
    )
    low, high = shown.min(), shown.max()
    if low > 0.75 and high < 1.3:
        step = round_step(max(high - low, 0.004), 3)
        return multiples(low - 0.999 * step, high + 0.999 * step, step)
    for ladder in LADDERS:
        if ladder[0] <= low and high <= ladder[-1]:
            first, last = np.searchsorted(ladder, low, side="right") - 1, np.searchsorted(ladder, high)
            if len(ticks := ladder[first : last + 1]) <= MOST_TICKS:
                return list(ticks)
    return list(LADDERS[-1])


def _text_rows(rows: Sequence[ForestRow]) -> tuple[TextRow, ...]:
    texts, above = [], ""
    for row in rows:
        above = row.label if row.heading else above
        indented = bool(above) and not row.heading
        name = f"{inline(above)}, {inline(row.label)}" if indented else inline(row.label)
        ratio = "the reference" if row.is_reference else ratio_text(row.ratio) if row.ratio else ""
        texts.append(TextRow(row.label, row.texts, row.heading, indented, f"{name}: {ratio}" if ratio else name))
    return tuple(texts)


def forest_chart(
    title: str, axis_label: str, headers: Sequence[str], rows: Sequence[ForestRow], caption: str = ""
) -> Chart:
    """`headers` name the columns of `texts`. The labels have no header."""
    drawn = {
        -at: row.ratio
        for at, row in enumerate(rows)
        if row.ratio and 0 < row.ratio.value < math.inf and not row.is_reference
    }
    y = np.array(list(drawn), dtype=float)
    references = -np.flatnonzero([row.is_reference for row in rows]).astype(float)
    values = np.array([ratio.value for ratio in drawn.values()])
    limits = np.array([(ratio.lower, ratio.upper) for ratio in drawn.values()]).reshape(-1, 2)
    ticks = _ticks(values, limits)
    low, high = math.log(ticks[0]), math.log(ticks[-1])
    with np.errstate(divide="ignore"):
        values, limits = np.log(values), np.log(limits)
    on_scale, whole = (low <= values) & (values <= high), ~np.isnan(limits).any(axis=1)
    off_left, off_right = np.fmin(values, limits[:, 0]) < low, np.fmax(values, limits[:, 1]) > high

    def marks(style: Style, x: float | Array, heights: Array, ink: str = INK) -> Series:
        return Series("", np.broadcast_to(x, heights.shape), heights, style, ink)

    series = (
        marks("guide", 0.0, np.array([0.5, 0.5 - len(rows)]), colour(7)),
        marks("segments", np.clip(limits[whole], low, high).ravel(), np.repeat(y[whole], 2)),
        marks("left arrows", low, y[off_left]),
        marks("right arrows", high, y[off_right]),
        marks("rings", 0.0, references),
        marks("squares", values[on_scale], y[on_scale], colour(0)),
    )
    arrows = "An arrow marks an interval that runs off the scale." if (off_left | off_right).any() else ""
    margin = 0.04 * (high - low)
    x_ticks = tuple((math.log(tick), number(tick, 6)) for tick in ticks)
    return Chart(
        title,
        Axis(axis_label, (low - margin, high + margin), x_ticks, logarithmic=True),
        Axis("", (0.5 - max(1, len(rows)), 0.5)),
        series,
        f"{caption} {arrows}".strip(),
        side_table=SideTable(tuple(headers), _text_rows(rows)),
    )
