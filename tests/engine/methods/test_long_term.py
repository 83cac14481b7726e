"""Cure models, splines, late entry, and the plateau and suspect-times cautions."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.analysis import runner
from engine.core.errors import FitFailure, InputError
from engine.core.sample import Sample
from engine.distributions import GENGAMMA, WEIBULL
from engine.distributions.family import Distribution
from engine.distributions.spline import Spline, knots_for
from engine.fitting import likelihood
from engine.methods.nonparametric import kaplan_meier
from engine.methods.options import parse_specification
from engine.methods.plateau import find_plateau
from engine.methods.screen import screen
from engine.methods.yardstick import Yardstick, person_time
from engine.numerics.batch import Batch
from engine.project.plan import DEFAULT_METHODS
from engine.project.roles import Roles
from engine.simulation.truth import Single
from engine.steps.fits.charts import Plot, curve_chart
from engine.steps.fits.result import Fits
from engine.steps.fits.step import FITS
from tests.support import ROOT, example_sample, fit, page_of, results_of, weibull_sample

R = json.loads((ROOT / "tests/reference/models.json").read_text("utf-8"))  # see make_models.R
SAMPLES = {
    name: Sample.of(each["data"]["time"], each["data"]["status"], entry=each["data"]["entry"])
    for name, each in R.items()
}
MARROW = {key: R["marrow"]["data"][key] for key in ("time", "status")}


def cautions(results):
    return {caution.code: caution for caution in results.review.cautions}


@pytest.mark.parametrize(("name", "choice"), [(name, choice) for name in R for choice in R[name]["fits"]])
def test_fits_and_intervals_against_r(name, choice):
    method, options = parse_specification(choice)
    model, expected, at = fit(method, SAMPLES[name], **options), R[name]["fits"][choice], np.array(R[name]["at"])
    assert_allclose(model.survival(at), expected["survival"], atol=2e-6)
    # optimHess takes differences of differences, which holds about four digits.
    assert_allclose(model.limits(at), [expected["lower"], expected["upper"]], atol=2e-4)
    if "loglik" in expected:
        assert model.statistics["loglik"] == pytest.approx(expected["loglik"], abs=1e-6)
        assert model.survival(np.array([model.median.value]))[0] == pytest.approx(0.5)
    if cured := model.parameters.get("cured"):
        assert_allclose([cured.value, cured.lower, cured.upper], expected["first"], atol=1e-5)


def test_a_spline_with_no_knots_is_the_weibull():
    spline, weibull = fit("spline-mle", SAMPLES["marrow"], knots=0), fit("weibull-mle", SAMPLES["marrow"])
    assert spline.statistics["aic"] == pytest.approx(weibull.statistics["aic"])
    assert spline.parameters["gamma1"].value == pytest.approx(weibull.parameters["shape"].value)
    assert [spline.median.lower, spline.median.upper] == pytest.approx([weibull.median.lower, weibull.median.upper])


def test_aic_chooses_the_knots_and_says_so():
    best = max((1, 2, 3), key=lambda k: R["marrow"]["fits"][f"spline-mle:knots={k}"]["loglik"] - k)
    results = results_of(MARROW, ["spline-mle"])
    assert results[Fits].groups[0].fits[0].statistics["knots"] == best
    assert f"knots {best}, chosen by AIC" in page_of(FITS, results).paragraphs[0]
    with pytest.raises(InputError, match="from 0 to 8"):
        fit("spline-mle", SAMPLES["marrow"], knots=-1)


def test_knots_are_quantiles_of_the_repeated_events():
    sample = Sample.of([1, 2, 4, 7, 9, 30], [1, 1, 0, 1, 1, 1], [2, 1, 5, 3, 1, 1])
    expected = np.quantile(np.log([1, 1, 2, 7, 7, 7, 9, 30]), np.linspace(0, 1, 5))
    assert_allclose(knots_for(sample.tally, 3), expected)


def test_a_spline_whose_hazard_would_turn_negative_is_refused():
    two_waves = Sample.of([*np.linspace(1, 2, 40), *np.linspace(100, 200, 40)])
    with pytest.raises(FitFailure, match="hazard stays positive"):
        fit("spline-mle", two_waves, knots=3)


def test_the_splines_quantile_inverts_survival_inside_and_beyond_its_knots():
    distribution = Distribution(Spline((0, 1, 2.5, 3)).family, np.array([-4, 1.5, 0.05, -0.02]))
    shares = np.array([1e-4, 0.05, 0.3, 0.6, 0.9999])
    assert_allclose(distribution.survival(distribution.quantile(shares)), 1 - shares, atol=1e-11)


def test_a_cure_model_fails_where_nobody_is_cured():
    with pytest.raises(FitFailure, match="no long-term survivors"):
        fit("weibull-cure", example_sample("kidney"))


def test_short_follow_up_gives_no_cured_share_to_quote():
    time, status = np.array(MARROW["time"]), np.array(MARROW["status"])
    assert fit("weibull-cure", SAMPLES["marrow"]).long_term
    early = fit("weibull-cure", Sample.of(np.minimum(time, 300), status * (time <= 300)))
    assert early.long_term is None
    assert "too short" in early.warnings[0]


def test_a_cure_models_median_may_not_be_reached():
    model = fit("weibull-cure", Sample.of([*range(1, 21), *[100] * 22], [1] * 20 + [0] * 22))
    assert model.long_term.value == pytest.approx(22 / 42, abs=1e-6)
    assert np.isnan([model.median.value, model.median.upper]).all()
    assert 5 < model.median.lower < 20


@pytest.mark.parametrize("method", ["weibull-cure", "spline-mle"])
def test_goodness_of_fit_is_tested_or_declined_with_the_reason(method):
    tested = results_of(MARROW, [method], goodness_p=True)[Fits].groups[0].fits[0]
    assert 0.02 < tested.statistics["ks_p"] < 0.6
    late = results_of(R["late"]["data"], [method], Roles(entry="entry"), goodness_p=True)[Fits].groups[0].fits[0]
    assert "ks_p" not in late.statistics
    assert "late entry" in late.goodness.left_out["p"]


def test_with_late_entry_only_a_wrong_family_misses_and_the_hazard_steps_count_time_at_risk():
    results = results_of(R["channing"]["data"], ["gompertz-mle", "exponential-mle"], Roles(time="time", entry="entry"))
    group, sample = results[Fits].groups[0], SAMPLES["channing"]
    assert [each.misses for each in group.fits] == [False, True]
    steps = curve_chart(results, Plot.HAZARD, [(group, [])]).series[0]
    lived = np.clip(sample.time[:, None], steps.x[:-1], steps.x[1:]) - np.clip(
        sample.entry[:, None], steps.x[:-1], steps.x[1:]
    )
    assert steps.y[:-1] @ lived.sum(axis=0) == pytest.approx(sample.events)
    assert_allclose(np.diff(person_time(sample, steps.x)), lived.sum(axis=0))
    plot = curve_chart(results, Plot.PROBABILITY, [(group, group.fits)])
    assert not plot.series
    assert "late entry" in plot.caption


def test_a_large_sample_is_condensed_without_changing_its_fit_or_distance():
    sample = weibull_sample(30_000, longest=30)
    batch = Batch.of(sample)
    assert batch.compact.width < batch.width / 7
    for family in (WEIBULL, GENGAMMA):
        optimum = likelihood.fit(family, batch)
        exact = likelihood.log_likelihood(family, family.from_working(optimum.working), batch)
        assert optimum.value[0] == pytest.approx(exact[0], abs=1e-5)
    assert_allclose(likelihood.fit(WEIBULL, batch).working, WEIBULL.solve(batch).working, rtol=1e-9)
    model, steps = fit("weibull-mle", sample), kaplan_meier(sample.tally).survival
    gaps = model.curve(sample.tally.time) - np.array([steps, np.append(1, steps[:-1])])
    assert Yardstick.of(sample).distance(model) == np.abs(gaps).max()


def test_survivors_are_a_plateau_and_not_errors():
    results = results_of(MARROW, ["km", "weibull-mle", "weibull-robust"])
    assert "cure model" in results[Fits].groups[0].fits[2].message
    assert "suspect-times" not in cautions(results)
    mended = runner.run(results.cohort, results.analysis.changed(**cautions(results)["plateau"].remedies[0].changes))
    assert "plateau" not in cautions(mended)
    best = max((fits for key, fits in R["marrow"]["fits"].items() if "cure" in key), key=lambda fits: fits["loglik"])
    assert f"long-term survival was {best['first'][0]:.0%}" in " ".join(page_of(FITS, mended).paragraphs)


@pytest.mark.parametrize("name", ["kidney", "veteran", "thalassemia", "leukaemia", "heart-attack", "life-test"])
def test_the_examples_have_no_plateau(name):
    assert find_plateau(example_sample(name)) is None


def test_a_third_cured_are_found_as_a_plateau_and_never_as_errors():
    rng = np.random.default_rng(0)
    times, limits = Single("weibull-cure", (0.35, 1.5, 10)).sample(rng, (12, 100)), rng.uniform(20, 90, (12, 100))
    samples = [Sample.of(np.minimum(time, limit), time <= limit) for time, limit in zip(times, limits, strict=True)]
    assert all(map(find_plateau, samples))
    assert not any(map(screen, samples))


def test_an_early_peak_in_risk_names_no_rows_and_gives_no_headline():
    time = [*np.linspace(0.02, 3, 14), *(weibull_sample(120, shape=5).time)]
    results = results_of({"time": time}, ["weibull-mle"])
    assert "suspect-times" not in cautions(results)
    model = fit("weibull-robust", Sample.of(time))
    assert (model.outlier_rows, model.quotable) == ((), False)
    assert "early peak" in model.warnings[0]


def test_a_suspect_time_is_offered_the_outlier_resistant_fit():
    results = results_of({"time": [*example_sample("kidney").time, 210]}, DEFAULT_METHODS)
    caution = cautions(results)["suspect-times"]
    assert caution.rows == (50,)
    mended = runner.first_results(results.cohort, results.analysis.changed(**caution.remedies[0].changes))
    resistant = mended[Fits].groups[0].fits[-1]
    assert (resistant.model.outlier_rows, resistant.misses) == ((50,), False)
    assert "suspect-times" not in cautions(mended)


def test_a_fit_is_judged_against_the_rows_that_it_set_aside_too():
    sample = SAMPLES["marrow"]
    of_the_early = fit("weibull-mle", sample.subset(sample.time < 700))
    assert Yardstick.of(sample).missed_share(replace(of_the_early, leeway=0.1)) > 0.5
