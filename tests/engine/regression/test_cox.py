"""Cox regression."""

import itertools

import numpy as np
import pytest

from engine.project.roles import Roles, Term
from engine.regression.concordance import concordance
from tests.support import VETERAN, results_of


def cox(columns, *terms):
    return results_of(
        columns, roles=Roles(terms=tuple(Term(term) if isinstance(term, str) else term for term in terms))
    ).regressions.cox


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
