"""The cautions about curves, their remedies, and the order of a review."""

import math
import re
from dataclasses import replace

import numpy as np
import pytest

from engine.analysis import runner
from engine.analysis.review import CHECKS, review
from engine.cohort.build import build_cohort
from engine.project.analysis import Dismissal
from engine.project.examples import example_path
from engine.steps.curves.result import Curves
from engine.steps.restricted_mean.result import Means
from tests.support import COLON, ROOT, analysed_by, answer_table, columns_file, paragraphs

QUANTILES = -np.log(1 - (np.arange(40) + 0.5) / 40)


def codes(results):
    return [caution.code for caution in results.review.cautions]


def mended(results, code):
    caution = next(caution for caution in results.review.cautions if caution.code == code)
    assert len(re.findall(r"\.(?: [A-Z]|$)", caution.text)) == 2
    analysis = results.analysis.changed(**caution.remedies[0].changes)
    return runner.run(build_cohort(results.cohort.table, analysis.roles, analysis.scope), analysis)


def two_arms(tmp_path, first, second, *more):
    columns = {"time": np.round([*first, *second], 3), "status": [1] * (len(first) + len(second))}
    columns["arm"] = ["old"] * len(first) + ["other"] * len(second)
    return analysed_by(columns_file(tmp_path, columns), "--group", "arm", "--method", "km", *more)


def test_a_sound_analysis_raises_none_and_lists_what_passed():
    results = analysed_by("--example", "leukaemia", "--factor", "arm", "--at", "6", "--tau", "10")
    assert codes(results) == []
    assert "Every group has at least 5 patients." in results.review.passed


def test_every_code_has_one_check_and_is_in_the_manual():
    listed = re.findall(r"^\| `(.*?)`", (ROOT / "docs/review.md").read_text("utf-8"), re.MULTILINE)
    assert [check.code for check in CHECKS] == listed


def test_crossing_hazards_give_way_to_restricted_means(tmp_path):
    assert codes(two_arms(tmp_path, 10 * QUANTILES, 30 * QUANTILES)) == []
    results = two_arms(tmp_path, 10 * QUANTILES**2, 10 * QUANTILES**0.4)
    assert codes(results) == ["curves-cross"]
    assert "Average hazard ratio" in answer_table(results).header
    after = mended(results, "curves-cross")
    assert codes(after) == []
    assert "Difference" in answer_table(after).header
    assert "no single hazard ratio" in paragraphs(after)[0]


def test_an_adjusted_analysis_is_never_sent_to_the_unadjusted_mean(tmp_path):
    columns = {"time": [*10 * QUANTILES**2, *10 * QUANTILES**0.4], "status": [1] * 80, "arm": ["a"] * 40 + ["b"] * 40}
    columns["age"] = [40 + row * 7 % 31 for row in range(80)]
    command = (columns_file(tmp_path, columns), "--group", "arm", "--covariate", "age", "--tau", "10", "--method", "km")
    results = analysed_by(*command, "--factor", "arm")
    assert "curves-cross" not in codes(results)
    assert "unadjusted difference from" not in " ".join(paragraphs(results))
    # Without the group among its terms, the model has no adjusted curves to point to.
    (crossing,) = (each for each in analysed_by(*command).review.cautions if each.code == "curves-cross")
    assert "Compare the groups in the model" in crossing.text


def test_a_group_of_one_sets_no_horizon_and_wins_no_test(tmp_path):
    columns = {"time": [*range(1, 41), 3], "status": [1] * 41, "arm": ["a", "b"] * 20 + ["c"]}
    results = analysed_by(columns_file(tmp_path, columns), "--group", "arm", "--method", "km")
    group, lone = [*results[Means].differences.items()][-1]
    assert (results.tau, group.name, math.isnan(lone.p), math.isnan(lone.lower)) == (39, "c", True, True)
    assert answer_table(results).texts(answer_table(results).rows[2])[-2:] == ["too few patients", ""]
    after = mended(results, "small-group")
    assert (codes(after), after.cohort.group_names) == ([], ("a", "b"))


def test_an_early_death_in_a_tiny_risk_set_is_offered_a_landmark(tmp_path):
    columns = {"entry": [60] + [65] * 20, "time": [62, *range(70, 90)], "status": [1] * 21}
    results = analysed_by(columns_file(tmp_path, columns), "--time", "time", "--entry", "entry", "--method", "km")
    assert "for good" in results.review.cautions[0].text
    assert "Median" not in paragraphs(results)[0]
    after = mended(results, "thin-start")
    assert (
        codes(after),
        after[Curves].of[after.groups[0]].kaplan_meier.median.value + after.cohort.scope.landmark,
    ) == ([], 79.5)


@pytest.mark.parametrize("asked", [("--at", "365,3200"), ("--tau", "3200")])
def test_a_time_in_the_thin_tail(asked):
    results = analysed_by(*COLON, "--group", "arm", *asked)
    assert codes(results) == ["thin-tail"]
    assert codes(mended(results, "thin-tail")) == []


def test_a_dismissal_holds_for_its_own_subject_only():
    results = analysed_by(*COLON, "--group", "arm", "--at", "3200", "--tau", "3200")
    analysis = replace(results.analysis, dismissed=(Dismissal("thin-tail", "horizon", "By protocol"),))
    found = review(replace(results, analysis=analysis))
    assert [caution.subject for caution in found.cautions] == ["times"]
    assert [(caution.subject, reason) for caution, reason in found.dismissed] == [("horizon", "By protocol")]


def test_immortal_time_comes_first_and_silences_its_own_symptom():
    asked = (
        example_path("transplants"),
        "--time",
        "time",
        "--event",
        "status",
        "--group",
        "transplant",
        "--at",
        "1700",
        "--method",
        "km",
    )
    assert codes(analysed_by(*asked)) == ["immortal-time", "thin-tail"]
    assert codes(analysed_by(*asked, "--dismiss", "immortal-time=Known")) == ["curves-cross", "thin-tail"]
