"""Curves, periods, adjusted curves and subgroups on published data, against R (make_regression_answers.R)."""

import numpy as np
import pytest

from engine.cohort.cohort import Covariate
from engine.core.sample import Sample
from engine.project.roles import Roles, Term
from engine.statistics.regression import adjusted
from engine.statistics.regression.setup import Setup
from engine.steps.cox.result import Cox
from engine.steps.subgroups.result import Subgroups
from tests.engine.regression.studies import (
    ANSWERS,
    BY_ARM,
    COLON,
    DEATHS,
    MGUS,
    PROGRESSION,
    analysed,
    estimates,
)
from tests.support import VETERAN, adjusted_by, results_of, weibull_sample

IN_PERIODS = Term("arm", periods=(365, 1095))


def assert_estimates(terms, expected):
    for name, values in estimates(terms).items():
        assert values == pytest.approx(expected[name], rel=1e-6)


def test_fine_and_gray_on_mgus():
    assert_estimates(analysed(MGUS, PROGRESSION, "sex", "age")[Cox].fine_gray.fit.terms, ANSWERS["mgus"])


def test_a_curved_term():
    fit = analysed(COLON, DEATHS, Term("nodes", spline=True), "age")[Cox].fit
    column = fit.column("nodes")
    (at_11,) = fit.model.on_curve("nodes", np.array([11.0]), column.curve.median, 0.95)
    assert column.curve.knots.tolist() == ANSWERS["curved"]["knots"]
    assert column.nonlinear.statistic == pytest.approx(ANSWERS["curved"]["nonlinear"])
    assert [at_11.value, at_11.se] == pytest.approx(ANSWERS["curved"]["at_11"])


def test_a_ratio_for_each_period():
    cox = analysed(COLON, BY_ARM, IN_PERIODS, "age")[Cox].fit
    assert_estimates(cox.terms, ANSWERS["periods"])
    assert (cox.n, cox.terms[2].name) == (929, "arm=Lev from time 365 to 1095")


@pytest.mark.parametrize(
    ("answer", "arm", "strata"), [("adjusted", "arm", ("sex",)), ("adjusted_by_period", IN_PERIODS, ())]
)
def test_adjusted_survival_and_restricted_means(answer, arm, strata):
    curves = analysed(COLON, {**BY_ARM, "strata": strata}, arm, "age", times=(1826,), tau=1826)[Cox].adjusted
    assert len(curves) == 3
    for curve in curves:
        expected = np.array(ANSWERS[answer][curve.group])
        assert [curve.at_times[0].value, curve.mean.value] == pytest.approx(expected)
        if curve.group != "Obs":
            gaps = [curve.differences[0].value, curve.mean_difference.value]
            assert gaps == pytest.approx(expected - ANSWERS[answer]["Obs"], rel=1e-4)


def test_with_nothing_to_average_over_the_error_is_that_of_survfit():
    cohort = analysed(COLON, BY_ARM).cohort
    curves = {each.group: each for each in adjusted_by(Setup(cohort.sample), [cohort.group_covariate], [1826], 1826)}
    assert [curves["Lev"].at_times[0].value, curves["Lev"].at_times[0].se] == pytest.approx(ANSWERS["one_curve"])


def test_adjusted_errors_agree_with_the_bootstrap():
    rng = np.random.default_rng(0)
    x, treated = rng.normal(size=250), rng.random(250) < 0.5
    time = rng.exponential(np.exp(0.7 * treated - 1.5 * x))

    def found(rows):
        terms = [Covariate("g", treated[rows].astype(float), ("a", "b")), Covariate("x", x[rows])]
        _, curve = adjusted_by(Setup(Sample.of(time[rows]), ties="breslow"), terms, [1], 3)
        return curve.at_times[0], curve.differences[0], curve.mean, curve.mean_difference

    spread = np.std([[each.value for each in found(rng.integers(250, size=250))] for _ in range(300)], axis=0)
    assert [each.se for each in found(np.arange(250))] == pytest.approx(spread, rel=0.12)


def test_the_short_cuts_for_a_large_cohort_change_no_printed_digit(monkeypatch):
    rng, base = np.random.default_rng(0), weibull_sample(3000, longest=30)
    x, treated = rng.normal(size=3000) - base.time / 5, rng.random(3000) < 0.5
    terms = [Covariate("g", treated.astype(float), ("a", "b")), Covariate("x", x)]

    def numbers():
        _, curve = adjusted_by(Setup(base), terms, [7], 20)
        return [(each.value, each.se) for each in (curve.at_times[0], curve.mean, curve.mean_difference)]

    monkeypatch.setattr(adjusted, "MOST_KINDS", 2000)
    quick = numbers()
    monkeypatch.setattr(adjusted, "MOST_KINDS", 3000)
    monkeypatch.setattr(adjusted, "thinned", np.arange)
    assert quick != numbers()
    np.testing.assert_allclose(quick, numbers(), rtol=2e-4)


def test_an_adjusted_curve_is_not_carried_past_follow_up():
    curve = analysed(COLON, BY_ARM, "arm", "age", times=(1826, 4000), tau=4000)[Cox].adjusted[0]
    assert np.isnan([curve.at_times[1].value, curve.mean.value, curve.mean_difference.value]).all()


@pytest.mark.parametrize(("column", "strata"), [("grade", ()), ("extent", ("sex",)), ("sex", ("sex",))])
def test_interactions(column, strata):
    (subgroup,) = analysed(COLON, {**BY_ARM, "strata": strata, "subgroups": (column,)})[Subgroups].columns
    assert [subgroup.interaction.statistic, subgroup.interaction.df] == pytest.approx(ANSWERS["interactions"][column])


def test_scaled_schoenfeld_residuals():
    (departure,) = results_of(VETERAN, roles=Roles(terms=(Term("karno"), Term("age"))))[Cox].departures
    residuals = departure.traces[0].residuals  # R's are in time order too, but ties may fall either way
    assert residuals.size == 122
    assert np.sort(residuals) == pytest.approx(np.sort(ANSWERS["schoenfeld"][:122]), abs=1e-7)
