"""What every registered method promises."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from engine.analysis import runner
from engine.analysis.json_output import analysis_json
from engine.analysis.report import build_report
from engine.cohort.build import build_cohort
from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.features import Feature
from engine.core.sample import Sample
from engine.distributions.family import Distribution
from engine.methods.method import Context
from engine.methods.registry import METHODS
from engine.methods.runner import fit_many
from engine.project.analysis import Analysis
from engine.project.plan import Choice, Plan
from engine.project.roles import Roles
from engine.report.formats.as_text import report_text
from engine.steps.fits.charts import KINDS, curve_chart
from engine.steps.fits.result import Fits
from tests.support import PRIORS, fit, results_of, table_of, weibull_sample

_BASE = weibull_sample(36, seed=3, longest=45)
SAMPLE = Sample.of(np.round(_BASE.time, 1) + 0.1, _BASE.event, 1 + np.arange(36) % 3)
TIMES = np.linspace(0, SAMPLE.last_time, 40)
every_method = pytest.mark.parametrize("method", METHODS)


def for_method(method, sample):
    """A cure model needs some long-term survivors."""
    family = METHODS[method].family
    if not (family and family.uncured):
        return sample
    cured = np.arange(sample.time.size) % 6 == 0
    return replace(sample, time=np.where(cured, 3 * sample.time.max(), sample.time), event=sample.event & ~cured)


def curve(method, sample, unit=1.0):
    options = {key: value * (unit if "median" in key else 1) for key, value in PRIORS.get(method, {}).items()}
    model = fit(method, sample, **options)
    return np.append(model.survival(TIMES * unit), model.median.value / unit)


@every_method
def test_the_curve_falls_from_one_inside_its_band(method):
    model = fit(method, for_method(method, SAMPLE), resample=True, **PRIORS.get(method, {}))
    survival, (lower, upper) = model.survival(TIMES), model.limits(TIMES)
    assert survival[0] == 1
    assert (np.diff(survival) <= 1e-15).all()
    assert 0 <= survival[-1] < 0.35
    alive = survival > 0
    assert ((lower >= 0) & (lower <= survival + 1e-12) & (survival <= upper + 1e-12) & (upper <= 1))[alive].all()
    assert 0.02 < (upper - lower)[np.abs(survival - 0.5).argmin()] < 0.6
    assert model.median.lower <= model.median.value <= model.median.upper


@every_method
def test_row_order_and_counts_change_nothing(method):
    repeated = np.random.default_rng(0).permutation(np.repeat(np.arange(36), SAMPLE.count))
    sample = for_method(method, SAMPLE)
    assert_allclose(
        curve(method, Sample.of(sample.time[repeated], sample.event[repeated])), curve(method, sample), rtol=1e-12
    )


@every_method
@pytest.mark.parametrize("unit", [1e-6, 3.15e7])
def test_a_change_of_unit_only_rescales(method, unit):
    sample = for_method(method, SAMPLE)
    rescaled = replace(sample, time=sample.time * unit)
    # The simplex stops on a flat ridge, where the last digits of the curve are not determined.
    assert_allclose(
        curve(method, rescaled, unit), curve(method, sample), atol=1e-3 if method.startswith("wpp") else 1e-6
    )


@pytest.mark.parametrize(
    "method", [method for method in METHODS.values() if method.fit_many], ids=lambda method: method.id
)
def test_fitting_as_arrays_equals_fitting_singly(method):
    samples = [
        for_method(method.id, weibull_sample(80, seed, longest))
        for seed, longest in ((1, 40), (2, None), (3, 25), (4, 60))
    ]
    draws = Draws(np.array([sample.time for sample in samples]), np.array([sample.event for sample in samples]))
    together = fit_many(method, draws, method.resolve({}), Context()).values
    for sample, values in zip(samples, together, strict=True):
        single = fit(method.id, sample).distribution
        assert_allclose(
            Distribution(method.family, values).survival(TIMES),
            single.survival(TIMES),
            atol=1e-3 if "wpp" in method.id else 1e-6,
        )


FEATURED = {
    "entry": lambda sample: replace(sample, entry=np.where(np.arange(36) % 2, 0.6 * sample.time, 0)),
    "competing": lambda sample: replace(sample, competing=(~sample.event).astype(int)),
    "patient": lambda sample: replace(sample, patient=np.argsort(np.argsort(sample.time)) // 3, clustered=True),
}
HANDLERS = {
    "entry": {"km", "nelson-aalen", *(key for key in METHODS if key.endswith(("-mle", "-cure")))},
    "competing": set(),
    "patient": {"km"},
}


@every_method
@pytest.mark.parametrize("feature", FEATURED)
def test_a_method_allows_for_a_feature_or_names_it_and_declines(method, feature):
    plain = for_method(method, SAMPLE)
    sample, options = FEATURED[feature](plain), PRIORS.get(method, {})
    assert sample.features is not Feature.NONE
    assert (sample.features in METHODS[method].handles) == (method in HANDLERS[feature])
    if method not in HANDLERS[feature]:
        assert feature in METHODS[method].obstacle(sample)
        with pytest.raises(FitFailure, match=feature):
            fit(method, sample, **options)
        return
    allowed, ignored, middle = fit(method, sample, **options), fit(method, plain, **options), np.array([8.0])
    if feature == "entry":  # fewer at risk for the same events
        assert allowed.survival(middle) < ignored.survival(middle) - 0.03
    else:  # a patient's rows are alike here
        assert np.ptp(allowed.limits(middle)) > 1.3 * np.ptp(ignored.limits(middle))


AWKWARD = {
    "one patient": ([5], [1]),
    "no events": ([3, 4, 9], [0, 0, 0]),
    "all at zero": ([0] * 9, [1] * 9),
    "all tied": ([7] * 12, [1] * 12),
    "tied, then censored": ([7] * 10 + [9, 9], [1] * 10 + [0, 0]),
    "two values": ([1] * 9 + [2] * 3, [1] * 12),
    "zeros": ([0, 0, 0, 1, 2, 3, 5, 8, 9, 12, 15], [1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 1]),
    "vast range": (np.logspace(-30, 30, 12), [1] * 12),
    "narrow range": (1e9 + 100 * np.arange(12), [1] * 12),
}


LEAST_FITTED = {"no events": 2, "all at zero": 2, "two values": 20, "zeros": 30, "vast range": 20, "narrow range": 25}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_gives_a_curve_or_a_reason(name):
    cohort = build_cohort(table_of(dict(zip(("time", "status"), AWKWARD[name], strict=True))), Roles())
    results = runner.first_results(
        cohort,
        Analysis(plan=Plan(tuple(Choice(method, PRIORS.get(method, {})) for method in METHODS), compare_wavelets=True)),
    )
    assert sum(each.model is not None for each in results[Fits].groups[0].fits) >= LEAST_FITTED.get(name, 3)
    for each in results[Fits].groups[0].fits:
        if each.model is None:
            assert each.message.endswith("."), each.method.id
            assert "broke down" not in each.message, each.method.id
        else:
            survival = each.model.survival(np.linspace(0, cohort.sample.last_time, 9))
            assert ((survival >= 0) & (survival <= 1)).all(), each.method.id
            assert (np.diff(survival) <= 1e-12).all(), each.method.id
    json.dumps(analysis_json(results), allow_nan=False)
    words = report_text(build_report([results])).lower().replace(",", " ").replace("%", " ").split()
    assert not {"nan", "inf", "-inf", "none"} & set(words)
    for kind in KINDS:
        chart = curve_chart(results, kind, [(results[Fits].groups[0], results[Fits].groups[0].fits)])
        assert np.isfinite([chart.limits("x"), chart.limits("y")]).all()
        assert len(chart.ticks("x")) < 30


def test_bootstraps_are_seeded():
    first, again, other = (fit("weibull-rry", SAMPLE, resample=True, seed=seed).median for seed in (1, 1, 2))
    assert (first.lower, first.upper) == (again.lower, again.upper) != (other.lower, other.upper)


def test_each_group_is_fitted_on_its_own_rows():
    columns = {"time": [1, 2, 3, 10, 20, 30], "status": [1] * 6, "arm": ["b10"] * 3 + ["b9"] * 3}
    groups = results_of(columns, ["exponential-mle"], Roles(group="arm"))[Fits].groups
    assert {group.name: group.fits[0].model.parameters["rate"].value for group in groups} == pytest.approx(
        {"b9": 3 / 60, "b10": 3 / 6}
    )
    assert [group.name for group in groups] == ["b9", "b10"]
