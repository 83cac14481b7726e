"""Cox regression."""

import itertools

import numpy as np
import pytest

from engine.analysis.json_output import analysis_json
from engine.cohort.cohort import Covariate
from engine.core.sample import Sample
from engine.project.roles import Roles, Term
from engine.statistics.regression.concordance import concordance
from engine.statistics.regression.cox import fit_model
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.spans import Spans
from engine.steps.cox.result import Cox
from tests.support import VETERAN, results_of


def cox(columns, *terms):
    return results_of(
        columns, roles=Roles(terms=tuple(Term(term) if isinstance(term, str) else term for term in terms))
    )[Cox].fit


def warnings(columns, *terms):
    return analysis_json(results_of(columns, roles=Roles(terms=tuple(map(Term, terms)))))["cox"]["warnings"]


def test_concordance_against_counting_every_pair():
    rng = np.random.default_rng(0)
    stop, event, weight = rng.integers(1, 9, 60), rng.random(60) < 0.7, rng.integers(1, 4, 60)
    first, score = rng.integers(stop), rng.integers(11, size=60)
    pairs = [
        (i, j)
        for i, j in itertools.product(range(60), repeat=2)
        if event[i] and first[j] < stop[i] <= stop[j] and not (stop[j] == stop[i] and event[j])
    ]
    expected = np.average(
        [(np.sign(score[i] - score[j]) + 1) / 2 for i, j in pairs], weights=[weight[i] * weight[j] for i, j in pairs]
    )
    assert concordance(Spans(first, stop, 8), event, weight, score) == pytest.approx(expected)


def test_small_sums_survive_beside_huge_ones():
    rng = np.random.default_rng(1)
    first = rng.integers(40, size=200)
    stop = first + rng.integers(1, 4, 200)
    covers = (first[:, None] <= np.arange(43)) & (np.arange(43) < stop[:, None])
    by_row, by_position = np.exp(rng.uniform(-200, 0, 200)), np.exp(rng.uniform(-200, 0, 43))
    spans = Spans(first, stop, 43)
    np.testing.assert_allclose(spans.sums(by_row), by_row @ covers, rtol=1e-10)
    np.testing.assert_allclose(spans.totals(by_position), covers @ by_position, rtol=1e-10)


def test_thousands_of_pairs_give_the_odds_of_failing_first_whatever_their_own_level():
    rng = np.random.default_rng(2)
    pair, treated = np.repeat(np.arange(3000), 2), np.tile([0.0, 1.0], 3000)
    time = rng.exponential(np.exp(-treated))
    own_level = np.repeat(rng.normal(0, 25, 3000), 2)  # the pairs' risks differ by a factor of 1e70
    fit = fit_model(Setup(Sample.of(time), pair), [Covariate("x", treated + own_level)]).fit
    first = np.count_nonzero(time[1::2] < time[::2])
    assert fit.terms[0].coefficient.value == pytest.approx(np.log(first / (3000 - first)), rel=1e-8)
    assert fit.terms[0].coefficient.se == pytest.approx(np.sqrt(1 / first + 1 / (3000 - first)), rel=1e-8)


def test_huge_ties_take_few_turns_and_give_efrons_sum():
    # At the second time everybody left dies, which is the hardest case for the short cut.
    x, count = np.array([0.0, 1, 0, 1]), np.array([700_000, 300_001, 90_000, 1_000_037])
    model = fit_model(Setup(Sample.of([1, 1, 2, 2], count=count)), [Covariate("x", x)])
    coefficient = model.fit.terms[0].coefficient
    risk, loglik, score, information = (
        count * np.exp(coefficient.value * x),
        coefficient.value * count @ x,
        count @ x,
        0,
    )
    for dying, at_risk in ((slice(0, 2), slice(0, 4)), (slice(2, 4), slice(2, 4))):
        gone = np.arange(count[dying].sum()) / count[dying].sum()
        total = risk[at_risk].sum() - gone * risk[dying].sum()
        mean = (risk[at_risk] @ x[at_risk] - gone * (risk[dying] @ x[dying])) / total
        loglik, score, information = loglik - np.log(total).sum(), score - mean.sum(), information + mean @ (1 - mean)
    assert model.solved.setup.sets.deaths.size < 300
    assert (model.fit.loglik, coefficient.se) == pytest.approx((loglik, information**-0.5), rel=1e-11)
    assert abs(score / information) < 1e-7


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
    assert "karno changes over time" in warnings(VETERAN, "karno")[0]
    few = {"time": range(1, 9), "status": [1] * 8, "x": [3, 1, None, 1, 5, 9, 2, 6]}
    assert (cox(few, "x").n, cox(few, "x").dropped_rows) == (7, (4,))
    assert "row 4" in warnings(few, "x")[0]
    assert "few events per term" in warnings(few, "x")[1]


def test_there_is_no_hazard_ratio_of_a_billion():
    columns = {**VETERAN, "tiny": [-karno / 1000 for karno in VETERAN["karno"]]}
    assert np.isnan(cox(columns, "tiny").terms[0].hazard_ratio.value)
    assert "smaller unit" in warnings(columns, "tiny")[0]
    assert cox(columns, Term("tiny", per=0.01)).terms[0].hazard_ratio.value == pytest.approx(
        1 / cox(VETERAN, Term("karno", per=10)).terms[0].hazard_ratio.value
    )


def test_a_slip_in_a_measurement_does_not_make_it_a_category():
    fitted = cox({**VETERAN, "age": ["sixty", *VETERAN["age"][1:]]}, "age")
    assert ([term.name for term in fitted.terms], fitted.dropped_rows) == (["age"], (2,))
