"""Tiny cases worked out by algebra."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.steps.fits.result import Fits
from tests.support import example_sample, fit, results_of, weibull_sample


def test_near_ties_are_ties_and_events_come_first():
    model = fit("km", Sample.of([0.3, 0.1 + 0.2, 0.3 * (1 - 1e-9), 1], [1, 1, 0, 1]))
    assert model.survival(np.array([0.29, 0.3])).tolist() == [1, 0.5]


@pytest.mark.parametrize(
    ("time", "event", "median"),
    [
        ([1, 2, 3, 4], [1, 1, 1, 1], 2.5),
        ([1, 2, 3, 6], [1, 1, 0, 1], 4),
        ([1, 2, 3, 4], [1, 1, 0, 0], 2),
        ([1, 2, 3], [1, 0, 0], math.nan),
    ],
)
def test_the_median(time, event, median):
    assert_allclose(fit("km", Sample.of(time, event)).median.value, median)


def test_nothing_is_estimated_past_a_censored_last_time():
    times = np.array([2.0, 3])
    assert_allclose(fit("km", Sample.of([1, 2], [1, 0])).survival(times), [0.5, np.nan])
    assert_allclose(fit("km", Sample.of([1, 2], [0, 1])).survival(times), [0, 0])


def test_an_event_at_zero_moves_only_where_a_family_needs_it():
    km, exponential, lognormal = (
        results_of({"time": [0, 2, 4, 8]}, ["km", "exponential-mle", "lognormal-mle"])[Fits].groups[0].fits
    )
    assert km.model.survival(np.zeros(1))[0] == 0.75
    assert exponential.model.parameters["rate"].value == pytest.approx(4 / 14)
    assert exponential.model.ranking_loglik == pytest.approx(
        4 * math.log(4 / 15) - 4
    )  # ranked on the same data as the rest
    assert lognormal.model.parameters["mu"].value == pytest.approx(np.log([1, 2, 4, 8]).mean())
    assert "time 0" in lognormal.warnings[0]


@pytest.mark.parametrize(
    "family", ["weibull", "lognormal", "loglogistic", "gamma", "gompertz", "gengamma", "exponential2"]
)
def test_one_event_at_the_last_time_has_no_maximum(family):
    with pytest.raises(FitFailure, match="no maximum"):
        fit(f"{family}-mle", Sample.of([40, 55, 70, 85], [0, 0, 0, 1]))


def test_the_generalised_gamma_fails_when_q_runs_away():
    # Uniform times have a hard upper edge, which the family reaches only as q goes to infinity.
    with pytest.raises(FitFailure, match="q grows"):
        fit("gengamma-mle", Sample.of(np.arange(1, 31)))


def test_two_parameter_exponential():
    model = fit("exponential2-mle", example_sample("life-test"))
    assert model.distribution.named == pytest.approx({"rate": 0.025, "location": 5})  # ReliaSoft
    rate = model.parameters["rate"]  # exact: 2 x rate x exposure is chi-square on 2d - 2
    assert_allclose([rate.lower, rate.upper], stats.chi2.ppf([0.025, 0.975], 26) / (2 * 560), rtol=0.03)


def test_the_wald_band_is_symmetric_in_log_log_survival():
    sample = Sample.of([1, 2, 3, 4, 10], [1, 1, 1, 1, 0])  # rate 0.2, whose log has standard error 1/2
    limits = fit("exponential-mle", sample).limits(np.array([5.0]))
    assert_allclose(np.ravel(limits), np.exp(-np.exp(stats.norm.ppf([0.975, 0.025]) / 2)), rtol=1e-8)


def test_the_band_does_not_plunge_before_the_first_event():
    times = example_sample("kidney").time * np.where(np.isin(np.arange(48), [5, 30]), 10, 1)
    lower, _ = fit("gengamma-mle", Sample.of(times)).limits(np.linspace(0, 13, 200))
    assert lower.min() > 0.85  # all 48 were alive


@pytest.mark.parametrize("family", ["lognormal", "gamma", "gompertz", "gengamma"])
def test_a_large_sample_condensed_reaches_the_same_maximum(family, monkeypatch):
    sample = weibull_sample(8000, longest=30)
    quick = fit(f"{family}-mle", sample).distribution.values
    monkeypatch.setattr("engine.numerics.batch.Batch.compact", property(lambda batch: batch))
    assert_allclose(quick, fit(f"{family}-mle", sample).distribution.values, rtol=1e-6)
