"""Finding a file's endpoints, reading its status, and naming its event."""

import pytest

from engine.cohort.build import cohort_for
from engine.cohort.endpoints import evident_group, offered_analyses, partner_status, partner_time
from engine.cohort.inspection import answered, inspect
from engine.cohort.status import Meaning
from engine.project.project import Project
from engine.project.roles import Term
from tests.engine.cohort.building import asked, build, mended, set_up, spans, table

TWO_ROWS = (
    "USUBJID,PARAMCD,PARAM,AVAL,AVALU,CNSR | A,OS,Time to death,9,DAYS,0 | A,PFS,PFS,4,WEEKS,0"
    " | B,OS,Time to death,7,DAYS,2"
)


def headed(*headers):
    """Times and statuses by turns."""
    return ",".join(headers) + "".join(
        " | " + ",".join(row * (len(headers) // 2)) for row in (["15", "1"], ["27", "0"])
    )


@pytest.mark.parametrize(
    "headers",
    [
        ("os_days", "os_event", "rfs_days", "rfs_event"),
        ("OS.time", "OS", "PFI.time", "PFI", "DFI.time", "DFI", "DSS.time", "DSS"),
        ("Overall Survival (Months)", "Overall Survival Status", "Disease Free (Months)", "Disease Free Status"),
        ("OS", "death", "PFS", "progression"),
        ("OStime", "OSstat", "EFStime", "EFSstat"),
        ("dtime", "death", "rtime", "recur"),
        ("futime", "death", "ptime", "pstat"),
        ("Time to death", "Died", "Time to relapse", "Relapse"),
        ("Survival months", "Status", "Progression-free survival", "PFS event"),
    ],
)
def test_each_time_has_its_own_status(headers):
    own, pairs = table(headed(*headers)), list(zip(headers[::2], headers[1::2], strict=True))
    assert [(partner_time(own, status), partner_status(own, time)) for time, status in pairs] == pairs
    assert [(each.roles.time, each.roles.event) for each in offered_analyses(own)] == pairs


@pytest.mark.parametrize(
    ("text", "settings", "topic"),
    [
        ("pfs_months,death | 5,1 | 7,0", {}, "event"),
        ("os_months,pfs_months,status | 5,4,1 | 7,6,0", {"time": "pfs_months"}, "event"),
        ("os_months,rfs_event | 5,1 | 7,0", {"event": "rfs_event"}, "time"),
        ("dfs_days,vital | 5,dead | 7,alive", {}, "event"),
    ],
)
def test_a_partner_from_another_endpoint_is_never_guessed(text, settings, topic):
    assert asked(text, **settings).topic == topic


def test_a_plain_status_stays_with_the_only_time():
    assert build("PFS months,status,progression | 5,1,0 | 7,0,0").roles.event == "status"


def test_the_colon_trial_is_offered_by_endpoint_and_arm():
    own = table("colon-trial.csv")
    offered = offered_analyses(own)
    assert [(each.name, each.event_name, each.roles.group) for each in offered] == [
        ("Overall survival", "death", "arm"),
        ("Relapse-free survival", "relapse or death", "arm"),
    ]
    # R's survival::colon has 452 deaths, and 468 relapses with 38 deaths beside them.
    assert [cohort_for(Project(own), each).sample.events for each in offered] == [452, 506]
    assert not build("colon-trial.csv").roles.group


@pytest.mark.parametrize(
    "text",
    ["time,death | 5,1 | 7,0", "time,os12m,status | 5,1,1 | 7,0,0", "time,status,death | 5,1,0 | 7,0,1", "a,b | 1,2"],
)
def test_a_file_with_one_plain_outcome_is_one_unnamed_analysis(text):
    assert [each.name for each in offered_analyses(table(text))] == [""]


def test_a_time_in_two_columns_is_offered_whole():
    (only,) = offered_analyses(table("vital_status,days_to_death,days_to_last_follow_up | Dead,5, | Alive,,7"))
    assert only.roles.time_columns == ("days_to_death", "days_to_last_follow_up")


def test_a_time_that_only_the_dead_have_never_displaces_the_endpoints_own():
    text = "vital_status,last_contact_days_to,death_days_to,OS,OS.time | Dead,#N/A,5,1,5 | Alive,7,#N/A,0,7"
    assert [each.roles.time for each in offered_analyses(table(text))] == [build(text).roles.time] == ["OS.time"]
    assert build(text, time="death_days_to", or_time="last_contact_days_to").sample.time.tolist() == [5, 7]


def test_groups_with_a_column_each_are_a_term_of_any_model():
    cohort = build("Days,A,B,age | 5,1,,50 | 7,,0,60", wide=True, terms=(Term("age"),))
    assert [(each.name, each.levels) for each in cohort.covariates] == [("Group", ("A", "B")), ("age", ())]


def test_a_group_with_gaps_is_not_chosen_on_opening():
    own = table("time,status,Group | 5,1,a | 7,0,b | 8,1,")
    assert (evident_group(own), offered_analyses(own)[0].roles.group) == ("Group", "")


def test_a_row_for_each_endpoint():
    own = table(TWO_ROWS)
    cohorts = [cohort_for(Project(own), each) for each in offered_analyses(own)]
    assert [(spans(each.sample), each.unit, each.event_name) for each in cohorts] == [
        ([(0, 9, 1), (0, 7, 0)], "days", "death"),
        ([(0, 4, 1)], "weeks", "progression or death"),
    ]


def test_an_outcome_called_endpoint_is_a_status_and_no_set_of_analyses():
    assert len(offered_analyses(table("id,time,endpoint | 1,5,death | 2,7,relapse | 3,8,none"))) == 1


@pytest.mark.parametrize(
    "header",
    [
        "OS_CNSR",
        "cnsrfl",
        "Zensiert",
        "censuré",
        "цензура",
        "打ち切り",
        "删失",
        "중도절단",
        "ocenzurowane",
        "sansürlü",
        "存活",
    ],
)
def test_a_header_that_means_censored_is_asked_about(header):
    assert asked(f"time,{header} | 5,1 | 7,0", event=header).topic == "event_values"


@pytest.mark.parametrize(
    ("event", "censored"),
    [
        ("1:DECEASED", "0:LIVING"),
        ("1:Recurred/Progressed", "0:DiseaseFree"),
        ("1:PROGRESSION", "0:CENSORED"),
        ("0:Dead", "1:Alive"),
    ],
)
def test_coded_words_need_no_question_and_answer_to_either_part(event, censored):
    text = f"time,status | 5,{event} | 7,{censored}"
    for values in ((), *((part,) for part in event.split(":"))):
        assert build(text, event_values=values).sample.event.tolist() == [True, False]


@pytest.mark.parametrize(
    ("text", "settings", "name"),
    [
        ("time,status | 5,1 | 7,0", {}, ""),
        ("time,status | 5,Dead | 7,Alive", {}, "death"),
        ("PARAM,AVAL,CNSR | Time to First MI (days),5,0", {}, "first MI"),
        ("time,rfs_event | 5,1 | 7,0", {"event": "rfs_event"}, "relapse or death"),
        ("rfs_days,rfs_event,dead | 5,1,1 | 7,0,1", {"time": "rfs_days"}, "relapse"),
        ("PFS_MONTHS,PFS_STATUS | 5,1:PROGRESSION | 7,0:CENSORED", {}, "progression or death"),
        ("time,status | 5,died | 7,relapse | 8,well", {"event_values": ("died", "relapse")}, "relapse or death"),
        ("time,status | 5,died | 7,relapse", {"event_values": ("relapse",), "competing_values": ("died",)}, "relapse"),
        (
            "time,death | 5,1 | 7,2 | 8,0",
            {"event_values": ("1",), "competing_values": ("2",)},
            "",
        ),
        ("time,relapse or death | 5,1 | 7,0", {"event": "B"}, "relapse or death"),
        (
            "time,status | 5,dead of cancer | 7,dead of stroke",
            {"event_values": ("dead of cancer",)},
            "death from the chosen cause",
        ),
    ],
)
def test_the_events_name(text, settings, name):
    assert build(text, **settings).event_name == name


WIDE = "Days,Treated,Control | 5,1, | 7,,0 | 8,0,1 | 9,,2 | 10,, | 11,1, | 12,,1 | 13,,1 | 14,1,"


def test_a_column_for_each_group():
    cohort = build(WIDE, wide=True, control="control")
    assert (cohort.group_names, cohort.control) == (("Treated", "Control"), 1)
    assert spans(cohort.groups["Control"])[:2] == [(0, 7, 0), (0, 8, 1)]
    assert [problem.reason[:7] for problem in cohort.excluded] == ["Cell C5", "Cell B6"]


@pytest.mark.parametrize(
    ("text", "topic", "answer"),
    [
        (WIDE, "wide", "yes"),
        (TWO_ROWS, "endpoint", "PFS"),
        (headed("os_days", "os_event", "pfs_days", "pfs_event"), "time", "pfs_days"),
        ("time,status | 5,1 | 7,2", "event_values", "2"),
    ],
)
def test_each_question_is_settled_by_one_of_its_answers(text, topic, answer):
    project, analysis = set_up(text)
    found = inspect(project, analysis)
    assert (found.error.topic, answer in found.error.answers) == (topic, True)
    assert inspect(project, answered(found, analysis, topic, answer)).cohort


def test_an_inspection_keeps_what_it_knows_when_a_later_step_fails():
    text = "id,days,status | 4,5,0 | 4,7,1 | 6,8,2 | 7,99,3"
    found = inspect(*set_up(text, competing_values=("2",), where=("days<50",), landmark=60))
    assert [value.meaning for value in found.meanings] == [Meaning.CENSORED, Meaning.EVENT, Meaning.COMPETING]
    assert (found.cohort, found.roles.time, found.data_unit, found.repeats.topic) == (None, "days", "days", "repeats")
    assert found.set_aside.tolist() == [False, False, False, True]


def test_a_time_to_any_outcome_takes_the_flag_of_that_name():
    text = "futime,death,time_to_MI,MI | 9,1,4,1 | 8,1,8,0 | 7,0,2,1"
    assert build(text, time="time_to_MI").roles.event == "MI"
    assert mended(text, "endpoint-mismatch", time="time_to_MI", event="death").roles.event == "MI"
    assert asked(text.replace("time_to_MI", "MI_time"), time="MI_time").topic == "event"
    assert build("status,treatment_time,treatment | 1,4,1 | 0,8,0", time="treatment_time").roles.event == "status"


def test_progression_or_death_is_the_status_of_progression_free_survival():
    cohort = build("OS days,death,PFS days,Progression or death | 9,1,4,1 | 8,0,8,0", time="PFS days")
    assert (cohort.roles.event, cohort.event_name) == ("Progression or death", "progression or death")
