"""Forest plots."""

import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.core.estimate import Estimate
from engine.report.forest import ForestRow, forest_chart

ROWS = (
    ForestRow("Stage", heading=True),
    ForestRow("I", Estimate(1.0)),
    ForestRow("II", Estimate(0.69, 0.55, 0.87)),
    ForestRow("III", Estimate(2.0, 0.0, math.inf)),
    ForestRow("IV", Estimate()),
)


def chart_of(rows):
    return forest_chart("Ratios", "Hazard ratio", (), rows, "")


def heights(chart):
    return {series.style: series.y.tolist() for series in chart.series}


def test_each_row_gets_the_mark_that_it_needs():
    chart = chart_of(ROWS)
    marks = heights(chart)
    assert (marks["rings"], marks["squares"], marks["left arrows"], marks["right arrows"]) == (
        [-1],
        [-2, -3],
        [-3],
        [-3],
    )
    assert "arrow" in chart.caption
    assert "arrow" not in chart_of(ROWS[:3]).caption


def test_the_read_out_gives_the_rows_own_ratio():
    texts = [chart_of(ROWS).row_text(y) for y in (0, -1.3, -1.8, -4, 1)]
    assert texts == [
        "Stage",
        "Stage, I: the reference",
        "Stage, II: 0.69 (0.55 to 0.87)",
        "Stage, IV: not estimable",
        "",
    ]


@given(st.lists(st.tuples(st.floats(-12, 12), st.floats(1e-4, 9)), max_size=4))
def test_an_interval_is_drawn_whole_or_ends_in_an_arrow(terms):
    chart = chart_of([ForestRow("", Estimate(*np.exp([b, b - reach, b + reach]))) for b, reach in terms])
    ticks, marks = [position for position, _ in chart.ticks("x")], heights(chart)
    assert 0 in ticks
    assert 2 <= len(ticks) <= 7
    for at, (b, reach) in enumerate(terms):
        assert b - reach >= ticks[0] - 1e-9 or -at in marks["left arrows"]
        assert b + reach <= ticks[-1] + 1e-9 or -at in marks["right arrows"]
        assert abs(b) > 6.9 or -at in marks["squares"]
