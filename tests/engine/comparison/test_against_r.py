"""Expected values are from R: see tests/reference/make_comparison_answers.R."""

import gzip
import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from engine.core.sample import Sample
from engine.core.tally import risk_span
from engine.methods.nonparametric import kaplan_meier
from engine.statistics import fisher
from engine.statistics.baseline_tests import category_test, rank_test
from engine.statistics.contrasts import difference, survival_at
from engine.statistics.gray import gray_scores
from engine.statistics.incidence import incidences
from engine.statistics.mean_count import mean_count
from engine.statistics.rank_tests import GroupRisks, Scores, stratified
from engine.statistics.rates import event_rate
from engine.statistics.restricted_mean import restricted_mean
from engine.steps.baseline.result import summarise
from tests.support import ROOT, numbers

R = json.loads(gzip.decompress((ROOT / "tests/reference/comparison_answers.json.gz").read_bytes()))


def arrays(case):
    return {name: np.array(values) for name, values in case["data"].items()}


def with_causes(data):
    return replace(Sample.of(data["time"], data["cause"] == 1), competing=np.maximum(data["cause"] - 1, 0))


def by_stratum(data, sample):
    return [
        [sample.subset((data["group"] == group) & (data["stratum"] == stratum)) for group in np.unique(data["group"])]
        for stratum in np.unique(data["stratum"])
    ]


def test_incidence_and_aalens_variance():
    cases = [case for case in R["competing"] if case["risk"]]
    assert len(cases) > 270
    for case in cases:
        curve, risk = incidences(with_causes(arrays(case)), 2, 0.95)[0], numbers(case["risk"])
        read = [curve.at(time) for time, known in zip(case["times"], np.isfinite(risk), strict=True) if known]
        assert_allclose([each.value for each in read], risk[np.isfinite(risk)], atol=1e-10)
        assert_allclose([each.se**2 for each in read], numbers(case["variance"])[np.isfinite(risk)], atol=1e-10)


def test_the_causes_and_the_event_free_add_up_to_everybody():
    curves = incidences(with_causes(arrays(R["competing"][0])), 1, 0.95)
    assert_allclose(curves[0].risk + curves[1].risk + curves[0].event_free, 1)


def test_grays_test():
    cases = [case for case in R["competing"] if (case["gray"] or 0) > 0]  # cmprsk gives -1 where it has none
    assert len(cases) > 220
    for case in cases:
        data = arrays(case)
        test = Scores.summed(map(gray_scores, by_stratum(data, with_causes(data)))).test()
        assert test.statistic == pytest.approx(case["gray"], rel=1e-7, abs=1e-10)


@pytest.mark.parametrize("name", ["logrank", "trend"])
def test_the_stratified_log_rank_and_its_trend(name):
    cases = [case for case in R["competing"] if case[name]]
    assert len(cases) > 220
    for case in cases:
        data = arrays(case)
        scores = stratified(
            [GroupRisks([each.tally for each in groups]) for groups in by_stratum(data, with_causes(data))]
        )
        test = scores.trend() if name == "trend" else scores.test()
        assert test.statistic == pytest.approx(case[name], rel=1e-7, abs=1e-10)


def test_counts_stand_for_repeated_rows():
    data = arrays(R["competing"][0])
    rows, count = np.unique(np.array(list(data.values())), axis=1, return_counts=True)
    packed = dict(zip(data, rows, strict=True))
    test = Scores.summed(map(gray_scores, by_stratum(packed, replace(with_causes(packed), count=count)))).test()
    assert test.statistic == pytest.approx(R["competing"][0]["gray"])


def test_late_entry_and_the_variance_with_clusters():
    for case in R["entering"]:
        data = arrays(case)
        sample = Sample.of(data["time"], data["status"], entry=data["entry"])
        curve = kaplan_meier(sample.tally)
        assert sample.tally.at_risk.tolist() == case["at_risk"]
        first, stop = risk_span(sample.tally.time, sample.entry, sample.time)
        assert [((first <= at) & (at < stop)).sum() for at in range(len(case["time"]))] == case["at_risk"]
        assert_allclose(curve.survival, case["survival"], atol=1e-10)
        alive = curve.survival > 0
        assert_allclose(np.sqrt(curve.log_variance[alive]), numbers(case["greenwood"])[alive], atol=1e-10)
        robust = kaplan_meier(replace(sample, patient=data["id"], clustered=True).tally)
        assert_allclose(
            robust.survival[alive] ** 2 * robust.log_variance[alive], numbers(case["robust"])[alive] ** 2, atol=1e-10
        )


def test_the_mean_number_of_recurrent_events():
    for case in R["entering"]:
        data = arrays(case)
        sample = replace(
            Sample.of(data["time"], data["status"], entry=data["entry"]), patient=data["id"], clustered=True
        )
        curve = mean_count(sample, 0.95)
        assert_allclose([curve.mean, curve.se**2], [case["count"], numbers(case["count_se"]) ** 2], atol=1e-10)


def test_differences_between_one_patients_two_eyes():
    data = arrays(R["eyes"])
    sample = replace(Sample.of(data["time"], data["status"]), patient=data["id"], clustered=True)
    arms = [sample.subset(data["trt"] == arm) for arm in (1, 0)]
    for measure, key in ((survival_at, "survival_se"), (restricted_mean, "mean_se")):
        gap = difference(*(measure(arm, kaplan_meier(arm.tally), 48) for arm in arms), 0.95)
        assert gap.se == pytest.approx(R["eyes"][key])


def test_the_exact_interval_of_a_rate():
    rate = event_rate(Sample.of([40, 9], [1, 0], [9, 1], entry=[1, 1]), 0.95)
    assert (rate.person_time, [rate.rate.lower, rate.rate.upper]) == (359, pytest.approx(R["poisson"]))


@pytest.mark.parametrize("events", [9_999, 10_000, 700_000])
def test_the_same_with_many_events(events):
    rate = event_rate(Sample.of([1], [1], [events]), 0.99).rate
    limits = stats.gamma.ppf([0.005, 0.995], [events, events + 1]) / events  # Garwood's, by SciPy
    assert [rate.lower, rate.upper] == pytest.approx(limits, rel=1e-10)


def counted(values, groups):
    distinct, row = np.unique(values, return_inverse=True)
    counts = np.zeros((distinct.size, groups.max()), int)
    np.add.at(counts, (row, groups - 1), 1)
    return distinct, counts


def test_the_baseline_summaries_and_tests():
    names = set()
    for case in R["baseline"]:
        data = arrays(case)
        values, counts = counted(data["value"], data["group"])
        summary = summarise(values, counts.sum(axis=1))
        assert [summary.q1, summary.median, summary.q3, summary.sd] == pytest.approx([*case["quartiles"], case["sd"]])
        tests = rank_test(counts), category_test(counted(data["level"], data["group"])[1], 1)
        assert_allclose([test.p for test in tests], numbers([case["ranks"], case["categories"]]), rtol=1e-6)
        names |= {test.name for test in tests}
    assert {"Wilcoxon rank-sum test", "Kruskal-Wallis test", "chi-square test", "Fisher's exact test"} <= names


def test_random_tables_stand_in_for_too_many_and_say_so(monkeypatch):
    job = np.array([[1, 3, 10, 6], [2, 3, 10, 7], [1, 6, 14, 12], [0, 1, 9, 11]])
    assert fisher.fisher_test(job, 1).p == pytest.approx(0.7826849)  # Agresti's job satisfaction table, by fisher.test
    monkeypatch.setattr(fisher, "MOST_KEPT", 10)
    test = category_test(job, 1)
    assert (test.p, "random tables" in test.name) == (pytest.approx(0.7827, abs=0.005), True)
