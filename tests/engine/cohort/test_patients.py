"""Conditions, levels, and how the report accounts for every row."""

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis import runner
from engine.cohort.build import cohort_for
from engine.cohort.flow import Loss
from engine.project.labels import ColumnLabels
from engine.project.report_settings import ReportSettings
from engine.project.roles import Described, Term
from engine.report.content import Grid, Media
from engine.results.cohort_words import facts
from engine.steps.patients.step import PATIENTS
from tests.engine.cohort.building import asked, build, set_up

ARMS = "time,status,arm | 1,1,low | 2,1,high | 3,0,none | 4,1,low"


def test_a_row_that_is_set_aside_raises_no_question_and_is_not_excluded():
    text = "time;status;site | 5;1;a | 7;0;a | 1.234;withdrawn;b | soon;1;b | ;1;a | 3;1;"
    cohort = build(text, where=("site=a",))
    assert (cohort.flow.lost(Loss.CONDITION), [problem.row for problem in cohort.excluded]) == (3, [6])
    assert "1 had no value" in cohort.flow.steps[0].text


def test_survivors_coded_1_are_not_read_as_deaths_when_a_condition_leaves_only_them():
    text = "time,status,site | 5,1,a | 7,1,a | 8,2,b"
    assert asked(text, where=("site=a",)).topic == "event_values"
    assert build(text, where=("site=a",), event_values=("2",)).sample.events == 0


def test_order_and_control_come_from_the_labels_unless_the_analysis_has_its_own():
    labels = {"arm": ColumnLabels(order=("NONE", "low"), control="low", levels={"high": "High dose"})}
    settings = {"labels": labels, "group": "arm", "terms": (Term("arm"),)}
    cohort = build(ARMS, **settings)
    assert (cohort.group_names, cohort.group_codes.tolist()) == (("none", "low", "high"), [1, 2, 0, 1])
    assert (cohort.control, cohort.covariates[0].reference) == (1, 1)
    cohort = build(ARMS, control="High dose", **settings)
    assert (cohort.control, cohort.covariates[0].reference) == (2, 2)
    assert any("takes its place" in note for note in build(ARMS, where=("arm!=low",), **settings).notes)


def test_a_level_that_the_landmark_empties_is_gone():
    assert build(ARMS, group="arm", landmark=2).group_names == ("low", "none")


def test_a_missing_stratum_costs_its_row_and_a_missing_subgroup_does_not():
    cohort = build("time,status,site,sex | 1,1,a, | 2,1,,f | 3,1,b,m", strata=("site",), subgroups=("sex",))
    assert (cohort.stratum_codes.tolist(), np.isnan(cohort.subgroups[0].values).tolist()) == ([0, 1], [True, False])


@pytest.mark.parametrize(
    ("distinct", "summary", "levels"), [(9, "", 9), (10, "", 0), (9, "mean", 0), (10, "categories", 10)]
)
def test_a_number_with_few_values_is_described_as_categories(distinct, summary, levels):
    text = "time,status,x" + "".join(f" | 5,1,{at}" for at in range(distinct))
    assert len(build(text, described=(Described("x", summary),)).described[0].levels) == levels


def analysed(text, **settings):
    project, analysis = set_up(text, **settings)
    return runner.run(cohort_for(project, analysis), analysis)


def grids(results, **settings):
    blocks = PATIENTS.parts[0].blocks(replace(results, report=ReportSettings(**settings)))
    return [block for block in blocks if isinstance(block, Grid)]


@pytest.fixture(scope="module")
def colon():
    terms = (Term("arm"), Term("grade", True))
    return analysed("colon-trial.csv", group="arm", terms=terms, strata=("sex",), where=("nodes>4",), landmark=365)


def test_the_flow_adds_up_and_shows_what_each_model_dropped(colon):
    # By subset() and complete.cases() on R's survival::colon.
    flow = colon.cohort.flow
    assert (flow.rows_in_file, flow.lost(Loss.CONDITION), flow.lost(Loss.LANDMARK), flow.rows_analysed) == (
        929,
        697,
        38,
        194,
    )
    assert ("Cox regression: dropped for a missing value", 3) in grids(colon)[0].rows


def test_no_row_is_said_to_be_left_out_only_if_no_model_dropped_one():
    assert grids(analysed("colon-trial.csv"))[1].note == "No row was left out."
    assert "No row was left out" not in grids(analysed("colon-trial.csv", terms=(Term("nodes"),)))[1].note


def test_the_data_used_has_every_column_and_the_identifier_only_on_request():
    text = "id,in,time,status,site,age | X7,0,3,0,a,50 | X7,3,8,1,a,50 | X9,1,6,2,b,61"
    results = analysed(
        text, entry="in", competing_values=("2",), strata=("site",), described=(Described("age", "mean"),)
    )
    assert list(grids(results)[-1].rows) == [
        (2, 1, 0, 3, 0, "", "a", 50),
        (3, 1, 3, 8, 1, "", "a", 50),
        (4, 2, 1, 6, 0, "2", "b", 61),
    ]
    assert [row[1] for row in grids(results, identifiers=True)[-1].rows] == ["X7", "X7", "X9"]


def test_a_long_list_of_rows_is_printed_only_when_its_section_is_ticked():
    results = analysed("time,status | 5,1 | 6,1" + " | -1,1" * 11)
    printed = [
        [len(grid.rows) for grid in grids(results, sections=ticks)[1:] if Media.PRINT in grid.media]
        for ticks in (None, ("patients",))
    ]
    assert printed == [[], [11]]


def test_the_methods_say_what_was_done(colon):
    text = " ".join(each.text for each in PATIENTS.methods(colon))
    for words in ("nodes was over 4", "from the start of follow-up to death", "landmark analysis at 365 days"):
        assert words in text
    assert "os_" not in text and '"' not in text
    assert {("Strata", "sex"), ("Landmark", "365 days"), ("Status", "os_event")} <= set(facts(colon))


def test_the_methods_name_the_origin_and_the_events_without_headers():
    results = analysed(
        "dx_date,prog_date,relapse_dt,dt_death,lfu | 2020-01-01,,2020-05-01,, | 2020-01-01,,,2020-03-01, | "
        "2020-01-01,,,,2021-01-01",
        start="dx_date",
        event_dates=("relapse_dt",),
        competing_dates=("dt_death",),
        ends=("lfu",),
        unit="months",
    )
    assert " ".join(each.text for each in PATIENTS.methods(results)) == (
        "The outcome was the time from diagnosis to relapse, in months. A month was 30.44 days. Death was a competing "
        "event. Other patients were censored at their last follow-up."
    )
