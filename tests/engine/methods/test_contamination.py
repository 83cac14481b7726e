import tracemalloc

import numpy as np
import pytest
import pywt
from numpy.testing import assert_allclose
from scipy import optimize, stats

from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.distributions.family import Distribution
from engine.methods import wavelet
from engine.methods.registry import METHODS
from engine.methods.screen import screen
from engine.simulation.design import Censoring, Contamination
from engine.simulation.truth import Single
from engine.steps.fits.result import Fits
from tests.support import example_sample, fit, results_of, simulated, weibull_sample

WEIBULL = Single("weibull", (1.5, 10))


def by_pywavelets(times, name, threshold, rule):
    """The recipe written out again with PyWavelets' own multilevel transform and thresholding."""
    approximation, *details = pywt.wavedec(times, name, "symmetric", int(np.log2(times.size / 7)))
    sigma, total = np.median(np.abs(details[-1])) / 0.6745, approximation.size + sum(map(len, details))

    def cut(detail):
        if threshold != "sure":
            return sigma * (
                np.sqrt(2 * np.log(total)) if threshold == "universal" else 0.3936 + 0.1829 * np.log2(total)
            )
        size = np.abs(detail) / sigma
        return sigma * min(size, key=lambda at: size.size - 2 * (size <= at).sum() + (np.minimum(size, at) ** 2).sum())

    kept = [pywt.threshold(detail, cut(detail) * (1 + 1e-12), rule) for detail in details]
    return np.abs(pywt.waverec([approximation, *kept], name, "symmetric")[: times.size])


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("rule", ["soft", "hard"])
@pytest.mark.parametrize("combination", wavelet.PAPER_COMBINATIONS, ids=str)
def test_denoising(combination, rule):
    times = weibull_sample(101).time
    options = METHODS["weibull-wavelet"].resolve({**combination, "rule": rule})
    assert_allclose(
        wavelet.denoise(times[None], options)[0], by_pywavelets(times, *combination.values(), rule), rtol=1e-8
    )


def test_every_discrete_wavelet_runs():
    sample = weibull_sample(100)
    shapes = [
        fit("weibull-wavelet", sample, wavelet=name).parameters["shape"].value
        for name in pywt.wavelist(kind="discrete")
    ]
    assert_allclose(shapes, fit("weibull-mle", sample).parameters["shape"].value, rtol=0.1)


def test_entered_order_distorts_and_says_so():
    model = fit("weibull-wavelet", weibull_sample(100), order="entered")
    assert model.parameters["shape"].value > 3  # the truth is 1.5
    assert "row order" in model.warnings[0]


def test_nothing_is_shrunk_when_ties_leave_no_noise():
    sample = Sample.of([1] * 40 + [2] * 40 + [5] * 20)
    assert_allclose(
        fit("weibull-wavelet", sample, wavelet="db2").distribution.values,
        fit("weibull-mle", sample).distribution.values,
    )


def test_the_wavelet_comparison_judges_against_the_original_times():
    times = example_sample("kidney").time
    fits = results_of({"time": times}, compare_wavelets=True)[Fits].groups[0].wavelet_comparison
    assert len({tuple(each.options.items()) for each in fits}) == 10
    for each in fits:
        shape, scale = each.model.distribution.values
        assert each.statistics["ks"] == pytest.approx(
            stats.kstest(times, stats.weibull_min(shape, scale=scale).cdf).statistic
        )


def test_rank_regression_on_reliasofts_example():
    on_y, on_x = (fit(f"exponential2-{variant}", example_sample("life-test")) for variant in ("rry", "rrx"))
    assert_allclose([*on_y.distribution.values, on_y.statistics["correlation"]], [0.02711, 10.135, -0.9679], rtol=2e-4)
    assert on_x.parameters["location"].value == pytest.approx(12.34, abs=0.005)
    assert on_y.statistics["mttf"] == pytest.approx(10.135 + 1 / 0.02711, rel=2e-4)
    assert "after the first event" in on_y.warnings[0]


@pytest.mark.parametrize(
    ("family", "y"),
    [("weibull", stats.gumbel_l.ppf), ("lognormal", stats.norm.ppf), ("loglogistic", stats.logistic.ppf)],
)
def test_johnsons_ranks_under_censoring(family, y):
    ranks, times = (
        np.array([1, 2.25, 4.125]),
        np.array([5100, 15000, 40000]),
    )  # by algebra, for event, censored, event, censored, event
    line = np.polyfit(np.log(times), y(stats.beta.median(ranks, 6 - ranks)), 1)
    model = fit(f"{family}-rry", Sample.of([5100, 9500, 15000, 22000, 40000], [1, 0, 1, 0, 1]))
    assert_allclose(y(1 - model.survival(times)), np.polyval(line, np.log(times)))


@pytest.mark.parametrize("variant", ["fmcd", "ogk"])
def test_heavy_ties_make_the_robust_covariance_singular(variant):
    with pytest.raises(FitFailure, match="singular"):
        fit(f"weibull-{variant}", Sample.of([3] * 14 + [1, 2, 5, 8, 9, 12]))


@pytest.mark.parametrize("variant", ["fmcd", "ogk"])
def test_robust_regression_holds_no_table_of_pairs(variant):
    sample = weibull_sample(30_000)  # such a table would take 7 GB
    tracemalloc.start()
    shape = fit(f"weibull-{variant}", sample).parameters["shape"].value
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert shape == pytest.approx(1.5, rel=0.03)
    assert peak < 100e6


@pytest.mark.parametrize(
    ("censoring", "contamination", "most"),
    [
        (None, None, 1.15),
        (Censoring("uniform", 0.3), None, 1.15),
        (None, Contamination("outliers", 0.1, 10), 0.25),
        (Censoring("uniform", 0.3), Contamination("outliers", 0.1, 10), 0.25),
        (None, Contamination("outliers", 0.1, 0.01), 0.25),
    ],
)
def test_the_robust_error_against_the_plain_fits(censoring, contamination, most):
    plain, resistant = simulated(WEIBULL, 100, ["weibull-mle", "weibull-robust"], 400, censoring, contamination)
    # Censored errors can look like long-term survivors, and then the fit declines.
    assert resistant["imse"].count >= (392 if censoring and contamination else 400)
    assert resistant["imse"].estimate <= most * plain["imse"].estimate


@pytest.mark.parametrize("family", ["weibull", "lognormal", "loglogistic"])
@pytest.mark.parametrize("factor", [10, 0.1])
def test_typing_errors_are_found_and_lose_their_pull(family, factor):
    clean = example_sample("kidney")
    typed = Sample.of(clean.time * np.where(np.isin(np.arange(48), [5, 30]), factor, 1))
    model = fit(f"{family}-robust", typed)
    assert model.outlier_rows == (6, 31)
    assert_allclose(model.distribution.values, fit(f"{family}-mle", clean).distribution.values, rtol=0.06)
    assert screen(typed).rows == (6, 31)


def test_a_censored_time_far_too_long_is_suspect_too():
    clean = example_sample("kidney")
    model = fit("weibull-robust", Sample.of([*clean.time, 190, 23, 0.5], [*clean.event, False, False, False]))
    assert model.outlier_rows == (49,)
    assert model.charts("Time")[0].series[1].rows.tolist() == [49]  # marked on the plot


@pytest.mark.parametrize("name", ["kidney", "veteran", "thalassemia", "leukaemia", "heart-attack", "life-test"])
def test_the_default_analysis_raises_no_false_alarm_on_the_examples(name):
    assert screen(example_sample(name)) is None


@pytest.mark.parametrize(("errors", "least", "most"), [(0, 0, 0.02), (5, 0.8, 1), (10, 0.7, 1)])
def test_how_often_the_default_analysis_speaks_up(errors, least, most):
    samples = (
        Sample.of(weibull_sample(100, seed).time * np.where(np.arange(100) < errors, 10, 1)) for seed in range(100)
    )
    assert least <= np.mean([screen(sample) is not None for sample in samples]) <= most


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("wpp-simplex", {}),
        ("wpp-simplex", {"objective": "quantile"}),
        ("wpp-percentile", {}),
        ("wpp-percentile", {"positions": "blom"}),
    ],
)
def test_no_global_search_improves_on_the_pareto_poisson_estimators(method, options):
    times, rank = np.sort(example_sample("thalassemia").time), np.arange(1, 61)
    shares = (rank - 0.375) / 60.25 if options.get("positions") else rank / 61

    def criterion(values):
        distribution = Distribution(METHODS[method].family, values)
        if method == "wpp-percentile":
            return ((np.log1p(-shares) - distribution.log_survival(times)) ** 2).sum(axis=-1)
        if options:
            return ((distribution.quantile(shares) - times) ** 2).mean(axis=-1)
        return np.minimum(-distribution.log_density(times).sum(axis=-1), 1e9)

    bounds = [(-2, 2), (-12, 5), (-3, 2), (-3, 3)]
    rival = optimize.differential_evolution(
        lambda x: criterion(np.exp(x.T)), bounds, vectorized=True, updating="deferred", tol=1e-6, polish=False, seed=1
    )
    model = fit(method, Sample.of(times), **options)
    assert criterion(model.distribution.values) <= rival.fun * (1 + 1e-5)
    assert "boundary" in model.warnings[0]
    assert all(np.isnan(estimate.se) for estimate in model.parameters.values())
