"""Small random sets with ties, zeros and empty groups, against R (tests/reference/make_regression_answers.R)."""

from dataclasses import replace

import numpy as np
import pytest

from engine.cohort.cohort import Covariate
from engine.core.sample import Sample
from engine.statistics.regression.cox import fit_model
from engine.statistics.regression.setup import Setup
from tests.engine.regression.studies import ANSWERS, estimates


def model_of(case, **conventions):
    data = {name: np.array([ord(letter) - ord("0") for letter in text]) for name, text in case["data"].items()}
    sample = replace(
        Sample.of(data["time"], data["status"] == 1, data["count"], data["entry"] if data["entry"].any() else None),
        competing=(data["status"] == 2).astype(int),
        patient=data.get("id"),
        clustered="id" in data,
    )
    covariates = [Covariate("x", data["x"].astype(float)), Covariate("g", data["g"].astype(float), ("a", "b", "c"))]
    return fit_model(Setup(sample, data["s"] if data["s"].any() else None, **conventions), covariates)


def agree(ours, theirs, case):
    np.testing.assert_allclose(ours, np.array(theirs, float), rtol=2e-6, atol=1e-7, err_msg=str(case))


def test_cox_with_late_entry_strata_counts_clusters_and_either_ties():
    for case in ANSWERS["cox"]:
        fit = model_of(case, ties=case["ties"]).with_tests().with_proportionality().with_concordance().fit
        assert bool(fit.terms) == ("coef" in case), case
        if not fit.terms:
            continue
        ours = estimates(fit.terms) | {"loglik": fit.loglik, "concordance": fit.concordance}
        ours |= {"overall": fit.overall.statistic, "group": fit.column("g").test.statistic}
        if case["zph"] and case["zph"][-1] is not None:  # R fails where the clock explains a term
            by_term = [] if fit.conventions.robust else [column.proportional.statistic for column in fit.columns]
            ours["zph"] = [*by_term, fit.proportional.statistic]
        for name, value in ours.items():
            agree(value, case[name], (name, case))


def test_fine_and_gray_with_strata_counts_and_clusters():
    for case in ANSWERS["fine_gray"]:
        fit = model_of(case, subdistribution=True).fit
        assert bool(fit.terms) == ("coef" in case), case
        for name, value in estimates(fit.terms).items():
            agree(value, case.get(name, []), (name, case))


@pytest.mark.parametrize("case", ANSWERS["firth"])
def test_firth_with_profile_limits(case):
    fit = model_of(case, firth=True).fit
    group = fit.terms[1]
    assert estimates(fit.terms)["coef"] == pytest.approx(case["coef"], abs=1e-5)
    assert [group.coefficient.lower, group.coefficient.upper] == pytest.approx(case["limits"], abs=1e-5)
    assert (fit.loglik, group.p) == pytest.approx((case["loglik"], case["p"]), rel=1e-6)
