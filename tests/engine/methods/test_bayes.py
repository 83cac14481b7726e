import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

from engine.core.errors import FitFailure, InputError
from engine.core.sample import Sample
from engine.fitting.gibbs import effective_size, split_rhat
from engine.project.plan import Choice
from engine.project.roles import Roles
from engine.simulation.design import Censoring
from engine.simulation.truth import Mixture, Single
from engine.steps.fits.result import Fits
from tests.support import example_results, example_sample, fit, results_of, simulated, weibull_sample

LEUKAEMIA = example_sample("leukaemia")
TIMES = np.array([2.0, 6, 11, 17, 30])


def test_the_heart_attack_example_gives_the_papers_table_5():
    results = example_results("heart-attack")
    model = results[Fits].groups[0].fits[-1].model
    assert model.parameters["lambda"].value == pytest.approx(16.10352, abs=5e-6)
    assert_allclose(
        model.survival(results.times), [0.937227322, 0.772418759, 0.561586411, 0.050817125, 0.003284835], atol=1e-8
    )
    assert model.statistics["paper_conflict"] == 1  # its "standard deviation" falls from 280.4 to 242.4


def test_the_posterior_against_scipy():
    model = fit("weibull-bayes", LEUKAEMIA, shape=1.2, n0=5, prior_median=12)
    y0, tau = 12**1.2 / np.log(2), (LEUKAEMIA.time**1.2).sum()
    posterior, estimate = stats.invgamma(36, scale=5 * y0 + tau), model.parameters["lambda"]
    assert_allclose(
        [estimate.value, estimate.se, estimate.lower, estimate.upper],
        [posterior.mean(), posterior.std(), *posterior.interval(0.95)],
    )
    assert model.survival(TIMES[1:2])[0] == pytest.approx(posterior.expect(lambda scale: np.exp(-(6**1.2) / scale)))
    assert_allclose(model.limits(TIMES), np.exp(-(TIMES**1.2) / np.array(posterior.interval(0.95))[:, None]))
    predictive, seen = stats.f(60, 12), tau * 6 / (30 * 5 * y0)
    assert model.statistics["conflict_p"] == pytest.approx(2 * min(predictive.cdf(seen), predictive.sf(seen)))


@pytest.mark.parametrize(
    ("n0", "y0"), [((0.2, 60), (3, 5)), ((1, 300), (40, 90)), ((6, 8), (16, 20)), ((0.5, 40), (14, 14))]
)
def test_the_envelope_and_conflict_against_a_dense_grid(n0, y0):
    sample, times = example_sample("heart-attack"), np.linspace(0.5, 14, 25)
    model = fit("weibull-robust-bayes", sample, shape=2, n0_low=n0[0], n0_high=n0[1], y0_low=y0[0], y0_high=y0[1])
    n, y, tau = np.geomspace(*n0, 3000)[:, None, None], np.linspace(*y0, 21)[:, None], (sample.time**2).sum()
    curves = ((n * y + tau) / (n * y + tau + times**2)) ** (n + 16)
    assert_allclose(model.envelope(times), [curves.min(axis=(0, 1)), curves.max(axis=(0, 1))], rtol=1e-5)
    below = stats.f.cdf(tau * (n + 1) / (15 * n * y), 30, 2 * n + 2)
    assert model.statistics["conflict_p"] == pytest.approx((2 * np.minimum(below, 1 - below)).max(), rel=1e-3)


@pytest.mark.parametrize(
    ("median", "words"), [(2, "lived much longer than the prior expected"), (90, "much shorter survival")]
)
def test_conflict_is_found_in_both_directions(median, words):
    (warning,) = fit("weibull-bayes", LEUKAEMIA, shape=1.2, n0=10, prior_median=median).warnings
    assert words in warning
    assert "conflict" in warning


def test_conflict_fires_five_percent_of_the_time_when_lambda_comes_from_the_prior():
    rng, replicates = np.random.default_rng(5), 2000
    scales = stats.invgamma(5, scale=4 * 20).rvs(replicates, rng) ** 0.5
    fired = [
        bool(fit("weibull-bayes", Sample.of(scale * rng.weibull(2, 20)), shape=2, n0=4, y0=20).warnings)
        for scale in scales
    ]
    assert np.mean(fired) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / replicates))


def test_no_events_need_only_the_shape():
    sample = Sample.of([3, 4, 9], [0, 0, 0])
    model = fit("weibull-bayes", sample, shape=1, n0=2, y0=10)
    assert model.parameters["lambda"].value == pytest.approx((20 + 16) / 2)
    assert model.statistics["conflict_p"] == pytest.approx(2 * (20 / 36) ** 3)  # twice the chance of seeing none
    with pytest.raises(FitFailure, match="shape"):
        fit("weibull-bayes", sample, n0=2, y0=10)


def test_large_times_with_a_large_shape_do_not_overflow():
    def curve(unit):
        sample, box = Sample.of(example_sample("kidney").time * unit), {"n0_low": 2, "n0_high": 5}
        model = fit(
            "weibull-robust-bayes", sample, shape=60, prior_median_low=20 * unit, prior_median_high=23 * unit, **box
        )
        times = np.array([21.0, 22, 23]) * unit
        return [model.survival(times), *model.limits(times), *model.envelope(times)]

    assert_allclose(curve(1e9), curve(1), rtol=1e-9)


@pytest.mark.parametrize(
    ("method", "options", "words"),
    [
        ("weibull-bayes", {}, "needs your prior"),
        ("weibull-bayes", {"n0": 3}, "needs your prior"),
        ("weibull-bayes", {"n0": 3, "y0": 2, "prior_median": 2}, "twice"),
        ("weibull-bayes", {"n0": 0, "y0": 2}, "above 0"),
        ("weibull-robust-bayes", {"n0_low": 5, "n0_high": 2, "y0_low": 1, "y0_high": 2}, "backwards"),
        ("weibull-robust-bayes", {"n0_low": 2, "n0_high": 5, "y0_low": 1}, "both ends"),
    ],
)
def test_a_prior_is_never_invented(method, options, words):
    with pytest.raises(InputError, match=words):
        fit(method, LEUKAEMIA, **options)


def test_each_group_has_its_own_prior():
    choice = Choice("weibull-bayes", {"shape": 1, "n0": 2, "y0": 10}, {"b": {"y0": 40}})
    groups = results_of({"time": [4, 4], "status": [1, 1], "arm": ["A", "B"]}, [choice], Roles(group="arm"))[
        Fits
    ].groups
    assert [group.fits[0].model.parameters["lambda"].value for group in groups] == pytest.approx([24 / 3, 84 / 3])


def test_dirichlet_becomes_kaplan_meier_as_its_weight_vanishes():
    assert_allclose(
        fit("dirichlet", LEUKAEMIA, weight=1e-9).survival(TIMES), fit("km", LEUKAEMIA).survival(TIMES), rtol=1e-8
    )


def test_the_dirichlet_prior_can_be_stated_as_a_median():
    by_median, by_mu = (
        fit("dirichlet", LEUKAEMIA, weight=20, **stated).survival(TIMES)
        for stated in ({"prior_median": np.e**2}, {"mu": 2})
    )
    assert_allclose(by_median, by_mu)


def test_dirichlet_is_an_exact_beta_without_censoring():
    sample = example_sample("thalassemia")
    later = 8 * stats.lognorm.sf(TIMES[:4], 1, scale=np.e) + (sample.time > TIMES[:4, None]).sum(axis=1)
    model, exact = fit("dirichlet", sample, weight=8, mu=1, sigma=1), stats.beta(later, 68 - later)
    assert_allclose(
        [model.survival(TIMES[:4]), *model.limits(TIMES[:4])], [exact.mean(), *exact.interval(0.95)], rtol=1e-8
    )


def test_dirichlet_under_censoring_against_simulation_of_its_beta_factors():
    # One censored at 2 and events at 1 and 3: S(4) = Beta(a2 + 2, rest) x Beta(a4, a2 + 1 - a4), with a = weight x
    # prior.
    a2, a4 = 5 * stats.lognorm.sf([2, 4], 1, scale=np.e)
    rng, time = np.random.default_rng(0), np.array([4.0])
    drawn = rng.beta(a2 + 2, 8 - a2 - 2, 400_000) * rng.beta(a4, a2 + 1 - a4, 400_000)
    model = fit("dirichlet", Sample.of([1, 2, 3], [1, 0, 1]), weight=5, mu=1, sigma=1)
    assert model.survival(time)[0] == pytest.approx(drawn.mean(), abs=1e-3)
    assert_allclose(np.ravel(model.limits(time)), np.quantile(drawn, [0.025, 0.975]), atol=0.005)


def test_the_blends_weight_from_its_definition():
    times = np.sort(weibull_sample(40).time)
    z = stats.zscore(np.log(times))
    steps, model_variance = np.arange(39, -1, -1) / 40, np.mean(stats.norm.pdf(z) ** 2 * (1 + z**2 / 2) / 40)
    step_error = np.mean(steps * (1 - steps) / 40)
    bias = max(0, np.mean((stats.norm.sf(z) - steps - 1 / 80) ** 2) - max(0, step_error - model_variance))
    assert fit("lognormal-blend", Sample.of(times)).statistics["weight"] == pytest.approx(
        step_error / (step_error + model_variance + bias), rel=1e-6
    )


def parametric_part(sample):
    model = fit("lognormal-semibayes", sample)
    assert model.statistics["rhat"] <= 1.01
    assert model.statistics["ess"] >= 1000
    weight = model.statistics["weight"]
    return (model.curve(TIMES) - (1 - weight) * fit("km", sample).curve(TIMES)) / weight


def test_gibbs_gives_the_student_t_curve_without_censoring():
    sample = weibull_sample(6, seed=2)
    logs = np.log(sample.time)
    exact = stats.t.sf(np.log(TIMES), 5, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / 6))
    assert_allclose(
        parametric_part(sample), exact, atol=0.009
    )  # three Monte Carlo errors; the plug-in curve is 0.05 away


def test_gibbs_agrees_with_numerical_integration_under_censoring():
    sample = weibull_sample(20, seed=1, longest=16)
    mu, sigma = np.linspace(-2, 9, 500)[:, None, None], np.geomspace(0.1, 12, 300)[:, None]  # flat in mu and ln sigma
    terms = np.where(
        sample.event,
        stats.norm.logpdf(np.log(sample.time), mu, sigma),
        stats.norm.logsf(np.log(sample.time), mu, sigma),
    )
    posterior = np.exp(terms.sum(axis=2, keepdims=True))
    exact = (posterior * stats.norm.sf(np.log(TIMES), mu, sigma)).sum(axis=(0, 1)) / posterior.sum()
    assert_allclose(parametric_part(sample), exact, atol=0.009)


def test_chain_diagnostics_on_a_known_autoregression():
    draws = signal.lfilter([1], [1, -0.6], np.random.default_rng(0).normal(size=(5000, 4)), axis=0)
    assert effective_size(draws) == pytest.approx(20_000 * 0.4 / 1.6, rel=0.1)
    assert split_rhat(draws) < 1.005 < 1.1 < split_rhat(draws + np.array([0, 0, 0, 2]))


BIMODAL = Mixture(Single("lognormal", (0, 0.3)), Single("lognormal", (2, 0.3)), 0.5)


@pytest.mark.parametrize(
    ("truth", "censoring", "most"),
    [
        (Single("lognormal", (1, 0.5)), None, 0.8),
        (Single("lognormal", (1, 1)), Censoring("type1", 0.3), 0.9),
        (BIMODAL, None, 1.1),
    ],
)
def test_coverage_and_error_of_the_semiparametric_methods(truth, censoring, most):
    km, *others = simulated(truth, 50, ["km", "dirichlet", "lognormal-blend", "lognormal-semibayes"], 300, censoring)
    assert min(method["coverage"].estimate for method in others) >= 0.91
    assert max(method["imse"].estimate for method in others[1:]) <= most * km["imse"].estimate
