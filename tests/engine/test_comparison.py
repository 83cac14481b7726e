import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.core.errors import InputError
from engine.project.figure import FigureSettings, GroupStyle
from engine.project.roles import Roles, Term
from engine.regression.concordance import concordance
from engine.report.figures.survival_figure import survival_figure
from engine.report.sections import summary
from tests.support import R, example_results, results_of

VETERAN = R["sets"]["veteran"]["data"]


def cox(columns, *terms):
    return results_of(
        columns, roles=Roles(terms=tuple(Term(term) if isinstance(term, str) else term for term in terms))
    ).cox


@pytest.mark.parametrize(("name", "power"), [("logrank", 0), ("gehan", 1), ("tarone_ware", 0.5)])
def test_the_weighted_tests_from_the_hypergeometric_distribution(name, power):
    results = example_results("leukaemia")
    sample, treated = results.cohort.sample, results.cohort.group_codes == 0
    score = variance = 0
    for time in np.unique(sample.time[sample.event]):
        at_risk, dying = sample.time >= time, sample.event & (sample.time == time)
        null, weight = stats.hypergeom(at_risk.sum(), (at_risk & treated).sum(), dying.sum()), at_risk.sum() ** power
        score += weight * ((dying & treated).sum() - null.mean())
        variance += weight**2 * null.var()
    assert results.comparison.tests[name].statistic == pytest.approx(score**2 / variance)


def test_the_summary_reads_like_a_results_paragraph():
    sentence = (
        "Median survival was 23 weeks (95% CI 13 to not reached) with 6-MP and 8 weeks (4 to 11) with placebo; "
        "log-rank p < 0.001."
    )
    assert sentence in summary.paragraphs(example_results("leukaemia"))[0]


def test_a_group_that_leaves_before_any_event_costs_no_degree_of_freedom():
    columns = {"time": [1, 2, 3, 4, 5], "status": [0, 1, 1, 1, 1], "arm": list("abbcc")}
    test = results_of(columns, roles=Roles(group="arm")).comparison.tests["logrank"]
    assert (test.df, test.statistic) == (1, pytest.approx((2 - 1 / 2 - 1 / 3) ** 2 / (1 / 4 + 2 / 9)))


def test_without_events_there_is_no_test():
    results = results_of({"time": [1, 2], "status": [0, 0], "arm": ["a", "b"]}, roles=Roles(group="arm"))
    assert "log-rank p not estimable" in summary.paragraphs(results)[0]


def test_the_restricted_mean_is_not_carried_past_follow_up():
    results = results_of(
        {"time": [2, 4, 2, 4], "status": [1, 1, 1, 0], "arm": list("aabb")}, roles=Roles(group="arm"), tau=10
    )
    assert_allclose([group.restricted_mean.value for group in results.groups], [3, np.nan])
    assert "not estimable for b" in results.notes[0]


def test_the_life_table():
    table = results_of({"time": [1, 2, 4, 5, 7, 9], "status": [1, 0, 1, 1, 0, 1]}, life_table=(5,)).groups[0].life_table
    assert [table.entering.tolist(), table.events.tolist(), table.censored.tolist()] == [[6, 3], [2, 2], [1, 1]]
    assert_allclose(table.survival, [3.5 / 5.5, 3.5 / 5.5 * 0.5 / 2.5])
    assert table.se[0] == pytest.approx(np.sqrt(3.5 * 2 / 5.5**3))


def test_concordance_against_counting_every_pair():
    rng = np.random.default_rng(0)
    step, event, weight, score = (
        rng.integers(8, size=60),
        rng.random(60) < 0.7,
        rng.integers(1, 4, 60),
        rng.integers(11, size=60),
    )
    pairs = [
        (i, j)
        for i, j in itertools.product(range(60), repeat=2)
        if event[i] and (step[j] > step[i] or (step[j] == step[i] and not event[j]))
    ]
    expected = np.average(
        [(np.sign(score[i] - score[j]) + 1) / 2 for i, j in pairs], weights=[weight[i] * weight[j] for i, j in pairs]
    )
    assert concordance(step, event, weight, score) == pytest.approx(expected)


def test_another_reference_level_shifts_the_coefficients():
    first, other = (
        {term.level: term.coefficient.value for term in cox(VETERAN, Term("group", True, level)).terms}
        for level in ("", "LARGE")
    )
    assert other == pytest.approx(
        {"adeno": -first["large"], **{level: first[level] - first["large"] for level in ("smallcell", "squamous")}}
    )


@pytest.mark.parametrize(
    ("extra", "terms", "words"),
    [
        ({"x": [-time for time in VETERAN["time"]]}, ("x", "age"), "Separation: x predicts"),
        (
            {"x": ["early" if time < 30 else "late" for time in VETERAN["time"]]},
            ("karno", "x"),
            "Separation: x=late predicts",
        ),
        ({"x": ["yes" if status else "no" for status in VETERAN["status"]]}, ("x",), "no events with x=no"),
        ({"x": [2 * age + 1 for age in VETERAN["age"]]}, ("age", "karno", "x"), "age and x are collinear"),
        ({"x": [4] * 137}, ("x",), "x has the same value"),
    ],
)
def test_a_cox_model_that_cannot_be_fitted_names_the_term(extra, terms, words):
    fitted = cox({**VETERAN, **extra}, *terms)
    assert words in fitted.message
    assert not fitted.terms


def test_cox_warnings():
    assert "restricted mean" in cox(VETERAN, "karno").warnings[0]
    few = cox({"time": range(1, 9), "status": [1] * 8, "x": [3, 1, None, 1, 5, 9, 2, 6]}, "x")
    assert (few.n, few.dropped_rows) == (7, (4,))
    assert "row 4" in few.warnings[0]
    assert "few events per term" in few.warnings[1]


def test_there_is_no_hazard_ratio_of_a_billion():
    fitted = cox({**VETERAN, "tiny": [-karno / 1000 for karno in VETERAN["karno"]]}, "tiny")
    assert np.isnan(fitted.terms[0].hazard_ratio.value)
    assert "smaller unit" in fitted.warnings[0]


def test_a_slip_in_a_measurement_does_not_make_it_a_category():
    fitted = cox({**VETERAN, "age": ["sixty", *VETERAN["age"][1:]]}, "age")
    assert ([term.name for term in fitted.terms], fitted.dropped_rows) == (["age"], (2,))


def test_the_risk_table_adds_up_and_follows_the_settings():
    results = example_results("leukaemia")
    chart = survival_figure(
        results, FigureSettings(x_max=40, x_step=2, groups=(GroupStyle("placebo", "Control", "#112233"),))
    )
    assert [(rows.name, rows.colour) for rows in chart.risk_table] == [("Control", "#112233"), ("6-MP", "#0072B2")]
    for rows in chart.risk_table:
        assert (np.sum([rows.at_risk, rows.censored, rows.events], axis=0) == 21).all()
    assert chart.risk_table[1].at_risk[3] == 21  # those whose time is 6 are still at risk at 6
    with pytest.raises(InputError, match="ticks"):
        survival_figure(results, FigureSettings(x_step=0.001))
