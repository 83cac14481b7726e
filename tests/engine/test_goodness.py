from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from engine.core.sample import Sample
from engine.methods import goodness
from engine.methods.method import Context
from engine.methods.registry import METHODS
from engine.methods.yardstick import MISS_SHARE, Yardstick
from engine.steps.fits.result import Fits
from tests.support import example_sample, fit, results_of, weibull_sample


def p_values(sample, method="weibull-mle", seed=1, replicates=99):
    model = fit(method, sample)
    tested = goodness.with_p_values(
        goodness.assess(model, sample),
        model,
        replace(METHODS[method], resamples=replicates + 1),
        sample,
        METHODS[method].resolve({}),
        Context(seed=seed),
    )
    return {key: value for key, value in tested.statistics.items() if key.endswith("_p")}


def test_the_statistics_against_scipy():
    sample = example_sample("thalassemia")
    model = fit("weibull-mle", sample)
    shape, scale = model.distribution.values
    found, fitted = goodness.assess(model, sample), stats.weibull_min(shape, scale=scale)
    known = {"c": shape, "loc": 0, "scale": scale}
    anderson = stats.goodness_of_fit(
        stats.weibull_min, sample.time, known_params=known, statistic="ad", n_mc_samples=2, rng=0
    )
    observed = np.histogram(fitted.cdf(sample.time), np.linspace(0, 1, 12))[0]
    assert found.bins.observed.tolist() == observed.tolist()
    assert found.statistics == pytest.approx(
        {
            "ks": stats.kstest(sample.time, fitted.cdf).statistic,
            "ad": anderson.statistic,
            "chi2": stats.chisquare(observed).statistic,
        }
    )


def test_censoring_leaves_only_the_distance_from_kaplan_meier():
    sample = Sample.of([1, 2, 20], [1, 1, 0])
    found = goodness.assess(fit("exponential-mle", sample), sample)
    assert found.statistics == pytest.approx({"ks": np.exp(-2 * 2 / 23) - 1 / 3})
    assert found.left_out.keys() == {"ad", "chi2"}


@pytest.mark.parametrize(
    ("longest", "rounding"),
    [(None, None), (None, lambda time: np.maximum(np.round(time), 1)), (None, np.ceil), (30, None), (30, np.ceil)],
    ids=["exact", "rounded", "rounded up", "censored", "censored and rounded up"],
)
def test_a_true_model_is_rejected_about_five_percent_of_the_time(longest, rounding):
    studies = []
    for seed in range(500):
        sample = weibull_sample(50, seed, longest, shape=2.5)
        studies.append(p_values(Sample.of(rounding(sample.time), sample.event) if rounding else sample, seed=seed))
    assert "ks_p" in studies[0]
    for name in studies[0]:
        assert np.mean([study.get(name, 1) <= 0.05 for study in studies]) == pytest.approx(0.05, abs=0.03), (
            name
        )  # three binomial errors


def test_a_wrong_model_is_rejected():
    assert max(p_values(example_sample("kidney"), "exponential-mle").values()) == 0.01


@pytest.mark.parametrize(
    "method", ["exponential2-mle", "gompertz-mle", "lognormal-rrx", "weibull-wavelet", "weibull-robust", "wpp-simplex"]
)
def test_every_kind_of_parametric_fit_gets_p_values(method):
    found = p_values(example_sample("thalassemia"), method, replicates=19)
    assert found.keys() == {"ks_p", "ad_p", "chi2_p"}
    assert all(0 < p <= 1 for p in found.values())


@pytest.mark.parametrize(
    ("name", "unit", "step"), [("kidney", 1, 1), ("kidney", 1 / 7, 1 / 7), ("thalassemia", 1, 0.1), ("veteran", 1, 1)]
)
def test_the_rounding_is_recognised(name, unit, step):
    assert goodness.rounding_step(Sample.of(example_sample(name).time * unit).tally) == pytest.approx(step)


def test_a_true_model_is_seldom_said_to_miss():
    samples = [weibull_sample(n, seed, longest) for n in (15, 100) for longest in (None, 25) for seed in range(50)]
    assert (
        np.mean([Yardstick.of(sample).missed_share(fit("weibull-mle", sample)) > MISS_SHARE for sample in samples])
        <= 0.02
    )


def test_only_a_model_that_misses_says_so():
    exponential, lognormal = (
        results_of({"time": example_sample("kidney").time}, ["exponential-mle", "lognormal-mle"])[Fits].groups[0].fits
    )
    assert "misses the data" in exponential.warnings[0]
    assert not lognormal.warnings
