"""Entry, exposure, landmarks, the end of follow-up, units, and times from several columns. Worked out by hand."""

import numpy as np
import pytest

from engine.cohort.flow import Loss
from engine.core.errors import InputError
from engine.project.roles import Term
from tests.engine.cohort.building import asked, build, spans


def test_an_entry_must_come_before_the_exit_unless_it_is_zero():
    cohort = build("in,time,status | 2,5,1 | 5,5,1 | 0,0,1 | ,4,0 | -1,3,0 | 1,9,0", entry="in")
    assert spans(cohort.sample) == [(2, 5, 1), (0, 0, 1), (0, 3, 0), (1, 9, 0)]
    assert [(problem.row, problem.reason[:7]) for problem in cohort.excluded] == [(3, "Cell A3"), (5, "Cell A5")]


def test_an_age_at_entry_beside_a_time_on_study_is_refused():
    assert asked("age,time,status | 60,5,1 | 70,80,1 | 65,3,0", entry="age").topic == "entry"


def test_age_as_the_time_scale():
    text = "born,enrolled,seen,status | 1950-01-01,2010-01-01,2014-01-01,1 | 1940-01-01,2012-01-01,2020-01-01,0"
    cohort = build(text, start="born", ends=("seen",), entry="enrolled", report_unit="years")
    assert spans(cohort.sample) == [(60, 64, 1), (72, 80, 0)]


def test_a_number_beside_dates_needs_its_unit_and_a_date_beside_times_needs_a_start():
    text = "born,entry,seen,status,time,on | 1950-01-01,60,2014-01-01,1,64,2010-01-01"
    assert asked(text, start="born", ends=("seen",), entry="entry").topic == "unit"
    assert spans(build(text, start="born", ends=("seen",), entry="entry", unit="years").sample) == [(60, 64, 1)]
    assert asked(text, time="time", entry="on").topic == "entry"


def test_each_column_keeps_its_own_unit_and_settings_are_in_the_reports():
    text = "weeks,status,entry (days),graft | 4,1,7,2 | 2,1,0,3 days"
    cohort = build(text, time="weeks", entry="entry (days)", exposure="graft", report_unit="days", censor_at=21)
    assert spans(cohort.sample) == pytest.approx(np.array([(7, 14, 0), (14, 21, 0), (0, 3, 0), (3, 14, 1)]))
    assert (cohort.unit, cohort.data_unit) == ("days", "weeks")


def test_a_report_unit_needs_the_datas():
    assert asked("time,status | 1,1", report_unit="years").topic == "unit"


def test_an_event_at_the_end_of_follow_up_stays_whatever_the_rounding():
    text = "months,status | 36,1 | 36.01,1 | 40,2"
    cohort = build(text, report_unit="years", censor_at=3, competing_values=("2",))
    assert (cohort.sample.event.tolist(), cohort.sample.competing_events) == ([True, False, False], 0)
    assert cohort.sample.time == pytest.approx(3)


EXPOSED = "time,status,graft | 10,1,4 | 10,1,10 | 10,0,0 | 10,1, | 10,1,no | 10,1,12 | 10,1,? | 10,1,soon | 3,1,2"


def test_a_patient_is_unexposed_up_to_and_including_the_exposure():
    cohort = build(EXPOSED, exposure="graft")
    assert spans(cohort.groups["exposed"]) == [(4, 10, 1), (0, 10, 0), (2, 3, 1)]
    assert spans(cohort.groups["not exposed"]) == [(0, 4, 0), *[(0, 10, 1)] * 4, (0, 2, 0)]
    assert [problem.row for problem in cohort.excluded] == [8, 9]
    assert (cohort.headline, cohort.groups_change) == ("7 patients, 6 events, 1 censored", True)
    assert cohort.covariates[0] is cohort.exposure


def test_a_term_on_the_exposures_column_says_how_the_exposure_is_modelled():
    (only,) = build(EXPOSED, exposure="graft", terms=(Term("graft", periods=(5,)),)).covariates
    assert (only.levels, only.term.periods) == (("not exposed", "exposed"), (5,))


def test_a_landmark_fixes_the_exposure_and_counts_those_lost():
    cohort = build(EXPOSED, exposure="graft", landmark=4, censor_at=9)
    assert spans(cohort.groups["exposed"]) == [(0, 5, 0)] * 2
    assert (cohort.sample.n, cohort.flow.lost(Loss.LANDMARK), cohort.groups_change) == (6, 1, False)


def test_one_who_enters_after_the_landmark_still_enters_late():
    cohort = build("in,time,status | 1,9,1 | 6,9,1 | 1,4,1 | 20,30,1", entry="in", landmark=4, censor_at=20)
    assert spans(cohort.sample) == [(0, 5, 1), (2, 5, 1)]
    assert [step.kind for step in cohort.flow.steps] == [Loss.CUT_OFF, Loss.LANDMARK]


@pytest.mark.parametrize("cells", [("yes", "no"), ("1", "0"), ("1", "")])
def test_an_exposure_that_says_only_whether_is_refused(cells):
    assert asked("time,status,graft | 5,1,{} | 6,1,{}".format(*cells), exposure="graft").topic == "exposure"


def test_a_split_row_keeps_its_count_group_and_competing_event():
    text = "time,status,graft,n,arm | 10,2,4,3,a | 8,1,,2,b"
    cohort = build(text, exposure="graft", count="n", group="arm", competing_values=("2",))
    assert cohort.sample.competing.tolist() == [0, 1, 0]
    assert (cohort.sample.patient_count, cohort.groups["a"].n, cohort.groups["a"].competing_events) == (5, 3, 3)


def test_two_eyes_split_at_one_exposure_stay_two_eyes():
    cohort = build("id,time,status,graft | 7,10,1,4 | 7,12,0,4 | 8,5,1,", exposure="graft", repeats="cluster")
    assert spans(cohort.everyone) == [(0, 10, 1), (0, 12, 0), (0, 5, 1)]
    assert cohort.everyone.patient_count == 2


def test_stanford_transplants():
    # R's survival: tmerge gives 168 stretches; 78 patients and 52 deaths remain beyond day 30.
    roles = {"time": "time", "event": "status", "exposure": "days_to_transplant"}
    assert build("transplants.csv", **roles).sample.n == 168
    assert build("transplants.csv", landmark=30, **roles).headline == "78 patients, 52 events, 26 censored"


@pytest.mark.parametrize("seed", range(40))
def test_those_at_risk_are_those_whom_the_definitions_put_at_risk(seed):
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 6, 30) * rng.integers(0, 2, 30)
    time, event = entry + rng.integers(1, 9, 30), rng.integers(0, 2, 30)
    began = np.where(rng.random(30) < 0.3, np.inf, rng.integers(-1, 10, 30))
    landmark, end = (None, 2)[seed % 2], (None, 7)[seed // 2 % 2]
    rows = (f"{a},{b},{c},{'' if d == np.inf else d}" for a, b, c, d in zip(entry, time, event, began, strict=True))
    cohort = build(
        "\n".join(["in,time,status,graft", *rows]), entry="in", exposure="graft", landmark=landmark, censor_at=end
    )
    for moment in range((landmark or 0) + 1, 15):
        followed = (entry < moment) & (moment <= time) & (moment <= (end or np.inf))
        exposed = began < moment if landmark is None else began <= landmark
        for name, among in (("exposed", exposed), ("not exposed", ~exposed)):
            sample, now = cohort.groups[name], moment - (landmark or 0)
            assert sample.tally.at_risk_at([now]) == (followed & among).sum()
            assert sample.event[sample.time == now].sum() == event[followed & among & (time == moment)].sum()


DATED = (
    "start,progression,death,graft,seen | 2020-01-01,2020-01-05,2020-01-09,, | 2020-01-01,,2020-01-07,2020-01-07,"
    " | 2020-01-01,2020-01-08,,2020-01-03,2020-01-20 | 2020-01-01,none,NA,,2020-01-11 | 2020-01-01,unknown,,,2020-01-11"
    " | 2020-01-01,2019-12-01,,,2020-01-11 | 2020-01-01,,,,"
)


def test_the_earliest_date_ends_follow_up_and_the_event_wins_a_tie():
    cohort = build(
        DATED, start="start", event_dates=("death", "progression"), competing_dates=("graft",), ends=("seen",)
    )
    assert spans(cohort.sample) == [(0, 4, 1), (0, 6, 1), (0, 2, 0), (0, 10, 0)]
    assert (cohort.sample.competing.tolist(), cohort.competing_names) == ([0, 0, 1, 0], ("graft",))
    assert [problem.reason[:7] for problem in cohort.excluded] == ["Cell B6", "Cell B7", "Cell E8"]
    assert cohort.event_name == "progression or death"


def test_an_exposure_as_a_date():
    cohort = build(DATED, start="start", event_dates=("progression",), ends=("seen", "death"), exposure="graft")
    assert spans(cohort.groups["exposed"]) == [(2, 7, 1)]


def test_a_second_time_column_fills_only_what_is_empty():
    text = "days_to_death,months_to_last_follow_up | 10,99 | '--,12 | soon,12 | [Not Available],12"
    cohort = build(text)
    assert spans(cohort.sample) == [(0, 10, 1), (0, 365.25, 0)]
    assert (cohort.roles.time_columns, cohort.event_name) == (("days_to_death", "months_to_last_follow_up"), "death")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"landmark": 5, "censor_at": 5}, "no later than the landmark"),
        ({"landmark": 50}, "No patient is left"),
        ({"censor_at": 0}, "above 0"),
        ({"group": "arm", "strata": ("arm",)}, "stratum and also the group"),
        ({"group": "arm", "subgroups": ("arm",)}, "cannot define subgroups"),
        ({"control": "a"}, "there are no groups"),
        ({"group": "arm", "control": "c"}, 'no level "c"'),
        ({"repeats": "first"}, "identifies the patient"),
        ({"time": "time", "entry": "time"}, "used twice"),
        ({"wide": True, "group": "arm"}, "column for each group"),
        ({"start": "arm", "event_dates": ("time",), "event": "status"}, "already give the status"),
        ({"start": "arm", "competing_dates": ("time",)}, "event's date"),
        ({"event_values": ("1",), "competing_values": ("1",)}, "both the event and"),
        ({"competing_values": ("2",)}, 'no value "2"'),
        ({"where": ("time>9",)}, "Loosen the conditions"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_reason(settings, words):
    with pytest.raises(InputError, match=words):
        build("time,status,arm | 4,1,a | 6,0,b", **settings)


def test_a_landmark_fixes_the_values_of_start_stop_rows():
    text = (
        "id,start,stop,status,treated | A,8,20,1,yes | A,0,8,0,no | B,0,5,0,no | B,5,9,1,yes | C,0,3,0,no | "
        "C,3,4,1,yes | D,6,7,0,no | D,7,9,0,yes"
    )
    cohort = build(text, time="stop", entry="start", group="treated", landmark=5)
    assert {name: spans(sample) for name, sample in cohort.groups.items()} == {
        "no": [(0, 15, 1), (1, 4, 0)],
        "yes": [(0, 4, 1)],
    }
    assert not cohort.groups_change
