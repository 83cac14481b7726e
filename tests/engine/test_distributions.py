from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from engine.distributions import CURE_FAMILIES, FAMILIES
from engine.distributions.burr import BURR
from engine.distributions.family import Distribution

VALUES = {
    "exponential": [(0.2,), (1e-9,)],
    "weibull": [(0.5, 3), (12, 1e8)],
    "lognormal": [(1, 0.5), (-4, 2)],
    "loglogistic": [(0.8, 3), (9, 200)],
    "gamma": [(0.4, 2), (300, 0.01)],
    "gompertz": [(0.3, 0.01), (0, 0.2), (-0.001, 0.2)],
    "gengamma": [(1, 0.6, q) for q in (-3, -0.5, -0.011, -0.009, -1e-7, 0, 1e-4, 0.009, 0.011, 1, 6)],
    "exponential2": [(0.1, 4)],
    "wpp": [
        (0.5, 0.8, 0.1, 0.5),
        (2, 1e-9, 1, 0.5),
        (2, 1e-9, 1, 3),
        (1.5, 900, 2, 0.7),
        (1.5, 900, 2, 1.4),
        (3, 4, 1, 1),
    ],
    "burr": [(2, 15, 23)],
}
SHARES = np.array([0.001, 0.05, 0.3, 0.5, 0.8, 0.99])
every_distribution = pytest.mark.parametrize(
    ("family", "values"), [(family, values) for family in VALUES for values in VALUES[family]]
)


def make(family, *values):
    return Distribution({**FAMILIES, "burr": BURR}[family], np.array(values, float))


def test_every_family_is_covered():
    assert FAMILIES.keys() <= VALUES.keys() | {family.id for family in CURE_FAMILIES}


@pytest.mark.parametrize("family", CURE_FAMILIES, ids=lambda family: family.id)
def test_a_cure_family_is_its_own_family_above_the_cured_share(family):
    cure, rest = make(family.id, 0.3, 2, 1.5), make(family.uncured.id, 2, 1.5)
    times = rest.quantile(SHARES)
    assert_allclose(cure.survival(times), 0.3 + 0.7 * (1 - SHARES))
    assert_allclose(cure.density(times), 0.7 * rest.density(times))
    assert_allclose(cure.quantile([*0.7 * SHARES, 0.71]), [*times, np.inf])


@every_distribution
def test_the_quantile_inverts_survival(family, values):
    distribution = make(family, *values)
    assert_allclose(distribution.survival(distribution.quantile(SHARES)), 1 - SHARES, atol=1e-9)
    assert distribution.survival([0])[0] == 1
    assert distribution.survival([1e200])[0] < 1e-20


@every_distribution
def test_the_density_integrates_to_the_fall_in_survival(family, values):
    distribution = make(family, *values)
    edges = np.log(distribution.quantile(SHARES))
    areas = [
        integrate.quad(lambda y: distribution.density([np.exp(y)])[0] * np.exp(y), *ends)[0] for ends in pairwise(edges)
    ]
    assert_allclose(areas, np.diff(SHARES), rtol=1e-7)


@every_distribution
def test_the_hazard_is_the_slope_of_log_survival(family, values):
    distribution = make(family, *values)
    times = distribution.quantile(SHARES[1:])
    slope = (distribution.log_survival(times * (1 - 1e-6)) - distribution.log_survival(times * (1 + 1e-6))) / (
        2e-6 * times
    )
    assert_allclose(distribution.hazard(times), slope, rtol=1e-4)


@pytest.mark.parametrize(
    ("ours", "scipys"),
    [
        (make("weibull", 1.7, 4), stats.weibull_min(1.7, scale=4)),
        (make("gengamma", np.log(4), 1 / 1.7, 1), stats.weibull_min(1.7, scale=4)),
        (make("lognormal", 1, 0.6), stats.lognorm(0.6, scale=np.e)),
        (make("gengamma", 1, 0.6, 0), stats.lognorm(0.6, scale=np.e)),
        (make("gengamma", 1, 0.6, 1e-12), stats.lognorm(0.6, scale=np.e)),
        (make("gengamma", np.log(8), 0.5, 0.5), stats.gamma(4, scale=2)),
        (make("gamma", 4, 0.5), stats.gamma(4, scale=2)),
        (make("loglogistic", 2.5, 3), stats.fisk(2.5, scale=3)),
        (make("gompertz", 0.2, 0.05), stats.gompertz(0.25, scale=5)),
    ],
)
def test_against_scipy(ours, scipys):
    times = np.array([0.1, 1, 4, 15])
    assert_allclose(
        [ours.log_survival(times), ours.log_density(times)], [scipys.logsf(times), scipys.logpdf(times)], rtol=1e-8
    )


def test_the_gamma_tail_does_not_underflow():
    # Algebra: with shape 2 and rate 1, S = (1 + t) e^-t.
    assert make("gamma", 2, 1).log_survival([5000])[0] == pytest.approx(np.log(5001) - 5000, rel=1e-12)


@pytest.mark.parametrize("values", [(0.5, 0.8, 0.1, 0.5), (2, 3, 1, 1.6)])
def test_pareto_poisson_against_quadrature_of_its_definition(values):
    alpha, theta, scale, gamma = values

    def weighted(u):  # f(x) F(gamma x) dx, in u = (lambda / x)^alpha
        return np.exp(theta * u) * max(0, np.exp(theta) - np.exp(theta * u * gamma**-alpha))

    times = np.array([1.09, 2.09, 3, 4, 5])
    expected = [
        integrate.quad(weighted, 0, u)[0] / integrate.quad(weighted, 0, min(1, gamma**alpha))[0]
        for u in (scale / times) ** alpha
    ]
    assert_allclose(make("wpp", *values).survival(times), expected, rtol=1e-9)


def printed_survival(time, alpha, theta, scale, gamma):
    """The paper's equation 6. It is no survival function, and serves only to reproduce the paper's tables."""
    g = gamma**-alpha

    def primitive(u):
        return (1 + g) * np.exp(theta + theta * u) - np.exp((1 + g) * theta * u)

    return primitive((scale / time) ** alpha) / primitive(1.0)


@pytest.mark.parametrize(
    ("values", "real"),
    [  # The "Real" columns of Noaman and Mahmoud (2025), tables 5 to 7.
        ((0.5, 0.8, 0.1, 0.5), (0.99850782, 0.96362552, 0.94789179, 0.93705140, 0.92957358)),
        ((0.5, 0.8, 0.2, 0.6), (0.97920504, 0.93552150, 0.91510155, 0.90087741, 0.89101105)),
        ((0.5, 0.4, 0.1, 0.5), (0.99248442, 0.98156066, 0.97644055, 0.97284371, 0.97032975)),
    ],
)
def test_the_printed_formula_gives_the_papers_tables(values, real):
    assert_allclose(printed_survival(np.array([1.09, 2.09, 3, 4, 5]), *values), real, atol=1e-7)


def test_pareto_poisson_samples_follow_the_distribution():
    distribution = make("wpp", 0.5, 0.8, 0.1, 0.5)
    drawn = distribution.sample(np.random.default_rng(1), 20_000)
    assert stats.kstest(drawn, lambda time: 1 - distribution.survival(time)).pvalue > 0.01
