"""When a share of long-term survivors may be quoted. The times are exact quantiles of a known distribution."""

import numpy as np
import pytest
from scipy import stats

from engine.core.sample import Sample
from engine.methods.plateau import find_plateau, levelling
from tests.support import fit


def shares(n):
    return (np.arange(n) + 0.5) / n


def followed_until(end, times, cured=0, **more):
    times = np.append(times, [np.inf] * cured)
    return Sample.of(np.minimum(times, end), times <= end, **more)


def test_with_late_entry_the_share_is_of_those_who_reached_it():
    sample = followed_until(200, 2 + stats.expon.ppf(shares(200), scale=5), cured=100, entry=[2] * 300)
    assert fit("weibull-cure", sample).long_term.value == pytest.approx(100 / 300, abs=1e-4)


@pytest.mark.parametrize(("unseen", "quoted"), [(0.05, True), (0.15, False)])
def test_no_share_is_quoted_if_over_a_tenth_of_the_events_are_yet_to_come(unseen, quoted):
    uncured = stats.lognorm(2)
    model = fit("lognormal-cure", followed_until(uncured.isf(unseen), uncured.ppf(shares(200)), cured=200))
    assert (model.long_term is not None) == quoted


def test_a_long_tail_that_levels_off_is_no_plateau():
    sample = followed_until(50, stats.lognorm(4).ppf(shares(200)))
    assert levelling(sample)
    assert find_plateau(sample) is None
