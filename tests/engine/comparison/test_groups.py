import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.project.roles import Roles
from engine.steps.comparison.result import Comparison
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean.result import Means
from tests.support import example_results, paragraphs, results_of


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
    assert results[Comparison].tests[name].statistic == pytest.approx(score**2 / variance)


def test_the_summary_reads_like_a_results_paragraph():
    sentence = "Median survival was 8 weeks (95% CI 4 to 11) for placebo and 23 weeks (13 to not reached) for 6-MP;"
    assert sentence in paragraphs(example_results("leukaemia"))[0]


def test_a_group_that_leaves_before_any_event_costs_no_degree_of_freedom():
    columns = {"time": [1, 2, 3, 4, 5], "status": [0, 1, 1, 1, 1], "arm": list("abbcc")}
    test = results_of(columns, roles=Roles(group="arm"))[Comparison].tests["logrank"]
    assert (test.df, test.statistic) == (1, pytest.approx((2 - 1 / 2 - 1 / 3) ** 2 / (1 / 4 + 2 / 9)))


def test_without_events_there_is_no_test():
    results = results_of({"time": [1, 2], "status": [0, 0], "arm": ["a", "b"]}, roles=Roles(group="arm"))
    assert results[Comparison].main.df == 0
    assert paragraphs(results)[0].startswith("Of 2 patients, nobody had the event")
    assert "log-rank" not in paragraphs(results)[0]


def test_the_restricted_mean_is_not_carried_past_follow_up():
    results = results_of(
        {"time": [2, 4, 2, 4], "status": [1, 1, 1, 0], "arm": list("aabb")}, roles=Roles(group="arm"), tau=10
    )
    assert_allclose([mean.value for mean in results[Means].of.values()], [3, np.nan])
    assert "not estimable for b" in results.notes[0]


def test_the_life_table():
    results = results_of({"time": [1, 2, 4, 5, 7, 9], "status": [1, 0, 1, 1, 0, 1]}, life_table=(5,))
    table = results[Curves].of[results.control].life_table
    assert [table.entering.tolist(), table.events.tolist(), table.censored.tolist()] == [[6, 3], [2, 2], [1, 1]]
    assert_allclose(table.survival, [3.5 / 5.5, 3.5 / 5.5 * 0.5 / 2.5])
    assert table.se[0] == pytest.approx(np.sqrt(3.5 * 2 / 5.5**3))
