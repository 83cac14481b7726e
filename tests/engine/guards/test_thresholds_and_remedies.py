"""Each caution's threshold from both sides, and that a remedy keeps what the user had set. Values are by counting."""

import re

import numpy as np
import pytest

from engine.project.roles import Term
from engine.project.scope import Condition
from engine.steps.cox.result import Cox
from tests.engine.cohort.building import build, cautions, mended
from tests.engine.regression.studies import analysed, rerun
from tests.support import COLON, VETERAN, analysed_by, columns_file, paragraphs, table_of

EXPONENTIAL = -np.log(1 - (np.arange(80) + 0.5) / 80)


@pytest.fixture
def analyse(tmp_path):
    def run(columns, *options):
        columns = {"status": [1] * len(columns["time"]), **columns}
        return analysed_by(columns_file(tmp_path, columns), "--method", "km", *options)

    return run


def caution(results, code):
    return next((each for each in results.review.cautions if each.code == code), None)


def after_remedy(results, code):
    return results.analysis.changed(**caution(results, code).remedies[0].changes)


def with_a_group_of(size):
    return {"time": range(1, 31), "arm": ["few"] * size + ["many"] * (30 - size), "age": [50] * 29 + [10]}


@pytest.mark.parametrize(("size", "small"), [(4, True), (5, False)])
def test_a_group_is_small_under_five_patients(analyse, size, small):
    assert bool(caution(analyse(with_a_group_of(size), "--group", "arm"), "small-group")) == small


def test_leaving_out_a_small_group_keeps_the_other_conditions(analyse):
    results = analyse(with_a_group_of(2), "--group", "arm", "--where", "age>=18")
    conditions = after_remedy(results, "small-group").scope.conditions
    assert conditions == (Condition("age", ">=", ("18",)), Condition("arm", "!=", ("few",)))


@pytest.mark.parametrize("option", ["--at", "--tau"])
@pytest.mark.parametrize(("time", "thin"), [(16, False), (17, True)])
def test_a_time_is_thin_with_under_five_at_risk(analyse, option, time, thin):
    assert bool(caution(analyse({"time": range(1, 21)}, option, time), "thin-tail")) == thin


def test_a_later_landmark_counts_from_the_origin_and_not_from_the_first_landmark(analyse):
    columns = {"entry": [0, 0] + [15] * 20, "time": [12, 30, *range(20, 40)]}
    results = analyse(columns, "--time", "time", "--entry", "entry", "--landmark", 10)
    assert 12 <= after_remedy(results, "thin-start").scope.landmark < 20


def early_then_late(text):
    return tuple(map(float, re.search(r"([\d.]+) up to .*? and (?:about )?([\d.]+) after", text).groups()))


def test_a_changing_ratio_is_told_in_the_order_of_time(analyse):
    """Against a constant hazard, a Weibull's of shape 2.5 starts lower and ends higher."""
    columns = {"time": [*EXPONENTIAL, *EXPONENTIAL**0.4], "arm": ["a"] * 80 + ["b"] * 80, "age": [50, 60, 70, 80] * 40}
    alone = analyse(columns, "--group", "arm")
    adjusted = analyse(columns, "--group", "arm", "--factor", "arm", "--covariate", "age")
    for found in (caution(alone, "curves-cross"), caution(adjusted, "non-proportional")):
        early, late = early_then_late(found.text)
        assert early < 1 < late


def test_the_term_to_remove_is_the_one_with_most_gaps():
    gaps = {"few": [None] * 2 + VETERAN["age"][2:], "many": [None] * 30 + VETERAN["karno"][30:]}
    results = analysed(table_of(VETERAN | gaps), {"time": "time", "event": "status"}, "few", "many")
    assert after_remedy(results, "missing-values").roles.terms == (Term("few"),)


def test_stratifying_by_a_term_keeps_the_other_strata():
    results = analysed_by(*COLON, "--group", "arm", "--strata", "sex", "--factor", "arm", "--factor", "grade")
    assert after_remedy(results, "non-proportional").roles.strata == ("sex", "grade")


def rows(header, *lines):
    return " | ".join((header, *lines))


def test_a_second_competing_event_joins_the_first():
    text = rows("time,status", "1,relapse", "2,died", "3,transplant", "4,alive")
    cohort = mended(text, "competing-events", event_values=("relapse",), competing_values=("died",))
    assert cohort.competing_names == ("died", "transplant")


@pytest.mark.parametrize(("status", "look"), [(1, "too good"), (0, "too poor")])
def test_lost_events_flatter_and_lost_survivors_do_the_opposite(status, look):
    text = rows("time,status", *(f"{time},{time % 2}" for time in range(1, 21)), *[f",{status}"] * 8)
    assert f"will look {look}." in cautions(build(text))["exclusions-differ"].text


def test_an_exposure_takes_the_place_of_the_term_that_had_immortal_time():
    cohort = mended("transplants.csv", "immortal-time", time="time", terms=(Term("transplant"), Term("age")))
    assert [covariate.name for covariate in cohort.covariates] == ["days_to_transplant", "age"]


@pytest.mark.parametrize(("unseen", "told"), [(0.01, False), (0.03, True)])
def test_an_unused_entry_matters_from_a_fiftieth_of_follow_up(unseen, told):
    text = rows("entry,time,status", *(f"{unseen * time:g},{time},1" for time in range(100, 1100, 100)))
    assert ("late-entry" in cautions(build(text, time="time"))) == told


def test_another_status_column_does_not_inherit_the_codes_of_the_first():
    text = rows("os_days,os_event,rfs_days,rfs_event", "9,1,5,2", "8,0,8,1", "7,0,3,2", "6,1,6,1")
    cohort = mended(text, "endpoint-mismatch", time="os_days", event="rfs_event", event_values=("2",))
    assert cohort.sample.event.tolist() == [True, False, False, True]


def test_choosing_one_endpoint_keeps_the_other_conditions():
    lines = (f"P{at},{kind},{at + more},1,{10 * at}" for at in range(1, 7) for kind, more in (("OS", 5), ("PFS", 0)))
    cohort = mended(rows("id,endpoint,time,status,age", *lines), "repeated-patients", id="id", where=["age>=30"])
    assert cohort.sample.time.tolist() == [8, 9, 10, 11]


def test_a_term_that_a_condition_made_constant_is_named_and_can_be_removed():
    results = analysed_by(*COLON, "--where", "sex=male", "--factor", "sex", "--factor", "arm")
    after = rerun(results.cohort.table, after_remedy(results, "constant-term"))
    assert [term.covariate for term in after[Cox].fit.terms] == ["arm", "arm"]


@pytest.mark.parametrize("cured", [0, 50])
def test_the_summary_ranks_no_distribution_while_a_plateau_is_unexplained(analyse, cured):
    columns = {"time": [*EXPONENTIAL, *np.linspace(15, 25, cured)], "status": [1] * 80 + [0] * cured}
    results = analyse(columns, "--method", "weibull-mle", "--method", "lognormal-mle")
    assert bool(caution(results, "plateau")) == bool(cured)
    assert ("AIC" in " ".join(paragraphs(results))) == (not cured)


def test_bands_of_age_are_not_adjusted_for_age():
    bands = ("--cut", "age=60", "--group", "age group", "--factor", "age group", "--factor", "sex")
    assert not caution(analysed_by(*COLON, *bands), "adjusted-for-itself")
    mended_terms = after_remedy(analysed_by(*COLON, *bands, "--covariate", "age"), "adjusted-for-itself").roles.terms
    assert [term.column for term in mended_terms] == ["age group", "sex"]
