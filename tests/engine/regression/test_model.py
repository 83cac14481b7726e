"""A fitted model as a plain value."""

import pickle

import numpy as np
import pytest

from engine.cohort.cohort import Covariate
from engine.project.roles import Term
from engine.steps.cox.result import Cox
from tests.engine.regression.studies import ANSWERS, BY_ARM, COLON, analysed


def test_a_stored_model_alone_gives_survfits_curve_for_a_new_patient():
    model = pickle.loads(pickle.dumps(analysed(COLON, BY_ARM, "arm")[Cox].fit.model))
    (patient,) = model.design.matrix([Covariate("arm", np.zeros(1), ("Lev",))]).T
    hazard = model.baseline
    risk = np.exp(model.coefficients @ (patient - hazard.centres) - hazard.offset)
    assert np.exp(-risk * hazard.step[hazard.time <= 1826].sum()) == pytest.approx(ANSWERS["one_curve"][0])


def test_a_design_keeps_what_it_learnt_when_applied_to_other_patients():
    results = analysed(COLON, BY_ARM, "arm", Term("age", per=10), Term("nodes", spline=True))
    design, (arm, age, nodes) = results[Cox].fit.model.design, results.cohort.covariates
    few = [Covariate(each.name, each.values[:3], each.levels) for each in (nodes, age, arm)]
    assert design.matrix(few) == pytest.approx(design.matrix([arm, age, nodes])[:, :3])
    assert design.matrix(few)[2] == pytest.approx(age.values[:3] / 10)


def test_a_gap_or_a_level_that_the_model_never_saw_is_not_taken_for_the_reference():
    design = analysed(COLON, BY_ARM, "arm")[Cox].fit.model.design
    others = Covariate("arm", np.array([0, 1, 2, np.nan]), ("Lev+5FU", "Surgery", "Obs"))
    np.testing.assert_array_equal(design.matrix([others]).T, [[0, 1], [np.nan] * 2, [0, 0], [np.nan] * 2])
