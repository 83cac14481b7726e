"""The cautions about a regression, and that their remedies mend what they name."""

from dataclasses import replace

import numpy as np
import pytest

from engine.cohort.cohort import Covariate
from engine.core.sample import Sample
from engine.project.roles import Term
from engine.statistics.regression.cox import fit_model
from engine.statistics.regression.proportional import not_proportional
from engine.statistics.regression.setup import Setup
from engine.steps.comparison.result import Comparison
from engine.steps.cox.result import Cox
from engine.steps.cox.step import COX
from engine.steps.restricted_mean.result import Means
from tests.engine.regression.studies import BY_ARM, COLON, analysed, rerun
from tests.support import VETERAN, fit_cox, page_of, table_of

PLAIN = {"time": "time", "event": "status"}


def raised(results):
    return [caution for caution in results.review.cautions if caution.code in {check.code for check in COX.checks}]


def mended(results, remedy):
    return rerun(results.cohort.table, results.analysis.changed(**remedy.changes))


def test_a_sound_model_raises_none():
    results = analysed(COLON, BY_ARM, "arm", "age", "nodes", "sex")
    assert raised(results) == []
    silent = {check.code for check in COX.checks if check.passed not in results.review.passed}
    assert silent == {"adjusted-for-itself"}  # it concerns groups from a new column


def test_a_group_left_out_of_the_model():
    results = analysed(COLON, BY_ARM, "age")
    (caution,) = raised(results)
    after = mended(results, caution.remedies[0])
    assert (caution.code, raised(after)) == ("group-not-in-model", [])
    assert [term.reference for term in after[Cox].fit.terms_of("arm")] == ["Obs", "Obs"]


def test_a_nuisance_term_is_stratified_and_a_number_is_split():
    results = analysed(table_of(VETERAN), PLAIN, "karno", "group")
    (caution,) = raised(results)
    assert "karno (p < 0.001) and group (p = 0.003)" in caution.text  # cox.zph
    assert "restricted mean" not in caution.text
    split, stratify, _ = (mended(results, remedy) for remedy in caution.remedies)
    assert [each.subject for each in raised(stratify)] == ["karno"]
    assert (stratify.cohort.roles.strata, stratify.cohort.roles.terms) == (("group",), (Term("karno"),))
    assert len(split[Cox].fit.terms_of("karno")) == 2
    assert "karno" not in " ".join(each.subject for each in raised(split))


def confounded(n=600):
    """Treatment helps for two years and then does nothing, and is given to the sicker."""
    rng = np.random.default_rng(0)
    sick = rng.normal(size=n)
    treated = rng.random(n) < 1 / (1 + np.exp(-2 * sick))
    late = 0.25 * np.exp(1.2 * sick)
    early, needed = late * np.where(treated, 0.35, 1), rng.exponential(size=n)
    time = np.where(needed < 2 * early, needed / early, 2 + (needed - 2 * early) / late)
    return table_of(
        {
            "time": np.minimum(time, 8),
            "status": time < 8,
            "arm": np.where(treated, "new", "control").tolist(),
            "sick": sick,
        }
    )


def test_the_groups_remedy_is_the_adjusted_mean_which_keeps_the_sign_that_the_unadjusted_loses():
    results = analysed(confounded(), {**PLAIN, "group": "arm", "unit": "years"}, "arm", "sick")
    caution = raised(results)[0]
    assert (caution.code, caution.subject) == ("non-proportional", "arm")
    after = mended(results, caution.remedies[1])
    assert raised(after) == []
    (unadjusted,) = after[Means].differences.values()
    assert unadjusted.upper < 0 < after[Cox].adjusted[1].mean_difference.lower
    assert "adjusted restricted mean" in page_of(COX, after).paragraphs[-1]


def test_many_sound_terms_rarely_raise_an_alarm():
    rng, alarms, unadjusted = np.random.default_rng(0), 0, 0
    for _ in range(100):
        x = rng.normal(size=(10, 200))
        fit = fit_cox(
            Sample.of(rng.exponential(np.exp(0.3 * x[0]))), [Covariate(str(at), row) for at, row in enumerate(x)]
        )
        alarms += bool(not_proportional(fit))
        unadjusted += any(column.proportional.p < 0.05 for column in fit.columns)
    assert alarms <= 10 < 25 < unadjusted  # 5% and 40% are expected


def test_a_trivial_departure_in_a_large_cohort_is_let_be():
    rng = np.random.default_rng(0)
    treated = rng.integers(2, size=40_000)
    time = rng.weibull(1 + 0.06 * treated)
    fit = fit_cox(Sample.of(time), [Covariate("arm", treated.astype(float), ("a", "b"))])
    assert fit.proportional.p < 1e-6
    assert not_proportional(fit, "arm") == []


def test_a_patient_entered_twice_adds_no_evidence_against_proportional_hazards():
    def statistic(copies):
        sample = Sample.of(np.tile(VETERAN["time"], copies), np.tile(VETERAN["status"], copies))
        setup = Setup(replace(sample, patient=np.tile(np.arange(137), copies), clustered=True), ties="breslow")
        model = fit_model(setup, [Covariate("karno", np.tile(VETERAN["karno"], copies).astype(float))])
        return model.with_proportionality().fit.proportional.statistic

    assert statistic(2) == pytest.approx(statistic(1))


def test_few_events():
    few = table_of({name: values[:25] for name, values in VETERAN.items()})
    (caution,) = (each for each in raised(analysed(few, PLAIN, "age", "karno", "group")) if each.code == "few-events")
    assert "3 coefficients from 21 events" in caution.text
    assert caution.remedies[0].changes == {"firth": True}


@pytest.mark.parametrize(("gaps", "codes"), [(13, []), (14, ["missing-values"])])
def test_over_a_tenth_missing(gaps, codes):
    noise = [None] * gaps + np.random.default_rng(1).normal(size=137 - gaps).tolist()
    results = analysed(table_of({**VETERAN, "noise": noise}), PLAIN, "age", "noise")
    assert [caution.code for caution in raised(results)] == codes
    for caution in raised(results):
        assert "14 of 137 patients (10%) who lack noise" in caution.text
        assert (len(caution.rows), mended(results, caution.remedies[0])[Cox].fit.n) == (14, 137)


@pytest.mark.parametrize(("roles", "terms"), [({}, ("age", "x")), ({"group": "x"}, ())])
def test_separation_is_mended_by_firth(roles, terms):
    table = table_of({**VETERAN, "x": ["yes" if status else "no" for status in VETERAN["status"]]})
    results = analysed(table, PLAIN | roles, *terms)
    (caution,) = raised(results)
    assert "no events with x no" in caution.text
    after = mended(results, caution.remedies[0])
    assert 1 < (after[Cox].fit if terms else after[Comparison].ratios).terms[-1].hazard_ratio.lower < 10


def test_firth_converges_where_its_penalty_doubles_the_curvature():
    # With one event among three, the penalised peak is where the event's chance is (1 + 1/2) / 2.
    fit = fit_model(Setup(Sample.of([1, 2, 2], [1, 0, 0]), firth=True), [Covariate("x", np.array([1.0, 0, 0]))]).fit
    assert fit.terms[0].hazard_ratio.value == pytest.approx(6)
