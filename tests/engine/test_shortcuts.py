"""Quick routes that must give what the plain ones give."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from engine.core.sample import Sample
from engine.methods.nonparametric import kaplan_meier
from engine.statistics.regression.concordance import concordance
from engine.statistics.regression.spans import Spans
from engine.table.column import Column


def test_a_tally_takes_minus_zero_for_zero():
    tally = Sample.of([3, -0.0, 1e300, 0, 3, 5e-324], [0, 1, 1, 0, 1, 0]).tally
    assert_array_equal([tally.time, tally.events, tally.censored], [[0, 5e-324, 3, 1e300], [1, 0, 1, 1], [1, 1, 1, 0]])


@pytest.mark.parametrize("late", [False, True])
def test_a_curve_is_the_same_on_its_event_times_alone(late):
    rng = np.random.default_rng(0)
    time = rng.integers(1, 40, 60)
    tally = Sample.of(time, rng.random(60) < 0.5, entry=late * (time // 3)).tally
    whole, short, steps = kaplan_meier(tally), kaplan_meier(tally.at_events()), tally.events > 0
    assert not steps.all()
    assert_array_equal([short.survival, *short.limits], [values[steps] for values in (whole.survival, *whole.limits)])


@pytest.mark.parametrize("most", [127, 128, 32_767, 32_768])
def test_concordance_holds_counts_at_the_edge_of_a_small_integer(most):
    first, stop, score = np.array([0, 0, 1, 0]), np.array([1, 2, 2, 2]), np.array([2.0, 3.0, 1.0, 0.0])
    event, count = np.array([True, True, False, False]), np.array([most, most, most, 1.0])
    # Of the four pairs of rows, only the first with the second is discordant.
    expected = (most + most**2 + most) / (2 * most**2 + 2 * most)
    assert concordance(Spans(first, stop, 2), event, count, score) == pytest.approx(expected)


def test_a_cell_that_was_cleared_is_not_filled():
    column = Column.of(["a", 2.0, "", "b"])
    assert column.filled.tolist() == [True, True, False, True]
    assert column.take(np.array([2, 0])).filled.tolist() == [False, True]
    assert column.with_cells([0, 2], [" ", "c"]).filled.tolist() == [False, True, True, True]
