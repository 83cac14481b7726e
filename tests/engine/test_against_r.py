"""Every expected value here is from R: see tests/reference/make_answers.R."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.core.sample import Sample
from engine.project.roles import Roles, Term
from engine.steps.comparison.result import Comparison
from engine.steps.cox.result import Cox
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean.result import Means
from tests.support import R, fit, numbers, r_sample, results_of

SETS = R["sets"]


def check_steps(model, sample, at, expected):
    times = numbers(at)
    assert_allclose(
        [model.survival(times), *model.limits(times)],
        numbers([expected[key] for key in ("survival", "lower", "upper")]),
        rtol=1e-10,
    )
    assert sample.tally.at_risk_at(times).tolist() == expected["at_risk"]
    assert_allclose(
        [model.median.value, model.median.lower, model.median.upper], numbers(expected["median"]), rtol=1e-12
    )


@pytest.mark.parametrize("interval", ["log-log", "log", "plain"])
@pytest.mark.parametrize("name", SETS)
def test_kaplan_meier(name, interval):
    check_steps(
        fit("km", r_sample(name), interval=interval), r_sample(name), SETS[name]["at"], SETS[name]["km"][interval]
    )


@pytest.mark.parametrize("name", SETS)
def test_nelson_aalen(name):
    check_steps(fit("nelson-aalen", r_sample(name)), r_sample(name), SETS[name]["at"], SETS[name]["nelson_aalen"])


@pytest.mark.parametrize(("name", "family"), [(name, family) for name in SETS for family in SETS[name]["fits"]])
def test_maximum_likelihood(name, family):
    expected, sample = SETS[name]["fits"][family], r_sample(name)
    model = fit(f"{family}-mle", sample)
    estimates = model.parameters.values()
    assert_allclose([estimate.value for estimate in estimates], expected["estimate"], rtol=1e-5)
    assert_allclose([estimate.se for estimate in estimates], expected["se"], rtol=1e-4)
    assert model.statistics["loglik"] == pytest.approx(expected["loglik"], abs=1e-7)
    assert model.statistics["bic"] == pytest.approx(
        len(estimates) * np.log(sample.n) - 2 * expected["loglik"], abs=1e-6
    )
    if "median" in expected:
        assert_allclose([model.median.value, model.median.lower, model.median.upper], expected["median"], rtol=1e-5)


@pytest.mark.parametrize("counted", [False, True])
@pytest.mark.parametrize("name", SETS)
def test_comparison_and_cox(name, counted):
    data, expected = SETS[name]["data"], SETS[name]["comparison"]
    terms = tuple(Term(column) for column in data if column not in ("time", "status"))
    if counted:
        rows = list(zip(*data.values(), strict=True))
        distinct = list(dict.fromkeys(rows))
        data = {**dict(zip(data, zip(*distinct, strict=True), strict=True)), "n": [rows.count(row) for row in distinct]}
    results = results_of(data, roles=Roles(group="group", terms=terms, count="n" * counted), tau=expected["tau"])
    comparison, cox = results[Comparison], results[Cox].fit
    assert comparison.tests["logrank"].statistic == pytest.approx(expected["logrank"], rel=1e-10)
    assert_allclose(comparison.expected, expected["expected"], rtol=1e-10)
    assert_allclose(
        [pair.holm_p for pair in comparison.pairwise] or [comparison.tests["logrank"].p], expected["holm"], rtol=1e-9
    )
    assert_allclose(
        [(mean.value, mean.se) for mean in results[Means].of.values()],
        np.transpose([expected["rmst"], expected["rmst_se"]]),
        rtol=1e-10,
    )
    assert_allclose(
        [(term.coefficient.value, term.coefficient.se) for term in cox.terms],
        np.transpose([expected["coef"], expected["se"]]),
        rtol=1e-6,
    )
    assert (cox.loglik, cox.concordance) == pytest.approx((expected["loglik"], expected["concordance"]), rel=1e-10)
    assert_allclose(
        [column.proportional.p for column in cox.columns] + [cox.proportional.p], expected["ph_p"], rtol=1e-5
    )


@pytest.mark.parametrize("name", SETS)
def test_median_follow_up(name):
    (group,) = results_of(SETS[name]["data"])[Curves].of.values()
    assert_allclose(group.median_follow_up.value, numbers(SETS[name]["comparison"]["follow_up"]))


@pytest.mark.parametrize("variant", ["fmcd", "ogk"])
@pytest.mark.parametrize("case", R["robust_lines"], ids=lambda case: len(case["time"]))
def test_robust_rank_regression(case, variant):
    model, expected = fit(f"weibull-{variant}", Sample.of(case["time"])), case[variant]
    assert list(model.outlier_rows) == expected["rejected"]
    assert_allclose(model.distribution.values, [expected["shape"], expected["scale"]], rtol=1e-9)
