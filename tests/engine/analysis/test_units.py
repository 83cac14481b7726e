"""A change of the report's unit leaves every setting meaning what it did."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.units import states_times, with_report_unit
from engine.core.errors import InputError
from engine.core.sample import Sample
from engine.methods.method import Context
from engine.methods.registry import METHODS
from engine.project.analysis import Analysis
from engine.project.figure import FigureSettings
from engine.project.plan import Choice, Plan
from engine.project.roles import Roles, Term
from engine.project.scope import Scope

IN_YEARS = Analysis(
    roles=Roles(terms=(Term("age", per=10, periods=(0.5, 2)),)),
    scope=Scope(report_unit="years", censor_at=5, landmark=0.25),
    plan=Plan(times=(1, 3), tau=4, life_table=(1,)),
    figure=FigureSettings(x_label="Years since surgery (years)", x_min=1, x_max=5, x_step=0.5),
)


def test_every_time_is_converted_and_a_ratios_step_is_not():
    assert with_report_unit(IN_YEARS, "months", "days") == Analysis(
        roles=Roles(terms=(Term("age", per=10, periods=(6, 24)),)),
        scope=Scope(report_unit="months", censor_at=60, landmark=3),
        plan=Plan(times=(12, 36), tau=48, life_table=(12,)),
        figure=FigureSettings(x_label="Months since surgery (months)", x_min=12, x_max=60, x_step=6),
    )
    assert with_report_unit(IN_YEARS, "", "days").scope == Scope(censor_at=1826.25, landmark=91.3125)
    assert with_report_unit(IN_YEARS, "", "days").figure.x_step is None  # not every 182.625 days


def test_there_and_back_gives_the_number_that_was_typed():
    typed = analysis = Analysis(plan=Plan(times=(1, 30, 365, 1000.1)))
    for unit in ("years", "weeks", "months", "hours", ""):
        analysis = with_report_unit(analysis, unit, "days")
    assert analysis == typed


@pytest.mark.parametrize(
    "choice",
    [
        Choice("weibull-bayes", {"prior_median": "2", "n0": "20"}),
        Choice("weibull-bayes", {"n0": 20, "shape": 1.5}, {"All": {"y0": 3}}),
        Choice("weibull-bayes", {"n0": 20, "y0": 3}, {"All": {"shape": 1.5}}),
        Choice("weibull-robust-bayes", {"y0_low": 2, "y0_high": 4, "n0_low": 5, "n0_high": 9, "shape": 2}),
        Choice("dirichlet", {"mu": -0.5, "sigma": 1, "weight": 20}),
        Choice("dirichlet", {"prior_median": 2, "weight": 20}),
    ],
)
def test_a_converted_prior_gives_the_same_curve(choice):
    def curve(choice, per_year):
        method, sample = METHODS[choice.method], Sample.of(np.array([0.4, 1, 1.5, 2.2, 3, 5]) * per_year)
        model = method.estimate(sample, method.resolve(choice.options_for("All")), Context(resample=False))
        return model.survival(np.array([0.5, 2, 4]) * per_year)

    (in_months,) = with_report_unit(Analysis(plan=Plan((choice,))), "months", "years").plan.choices
    assert curve(in_months, 12) == pytest.approx(curve(choice, 1), rel=1e-6)


def test_a_prior_that_depends_on_an_unknown_shape_refuses_the_change():
    analysis = Analysis(plan=Plan((Choice("weibull-bayes", {"y0": 3, "n0": 5}),)))
    with pytest.raises(InputError, match="give the shape"):
        with_report_unit(analysis, "months", "years")
    assert states_times(analysis)
    assert states_times(replace(Analysis(), scope=Scope(landmark=1)))
    assert not states_times(Analysis())
