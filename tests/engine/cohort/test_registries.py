"""Headers and codes as cBioPortal, the Genomic Data Commons, SEER and CDISC write them. The patients are made up."""

import pytest

from tests.engine.cohort.building import asked, build, cautions, mended, spans


@pytest.mark.parametrize(
    "header",
    [
        "vital_status.demographic,days_to_death.demographic,days_to_last_follow_up.diagnoses",
        "demographic.vital_status,demographic.days_to_death,diagnoses.0.days_to_last_follow_up",
        "patient.vital_status,patient.days_to_death,patient.days_to_last_followup",
        "status,time to death (days),time to last contact (days)",
    ],
)
def test_time_in_two_columns(header):
    assert spans(build(f"{header} | Dead,9,4 | Alive,,7").sample) == [(0, 9, 1), (0, 7, 0)]


def test_a_time_to_death_that_everyone_has_does_not_give_the_status():
    assert asked("fstat,days_to_death,days_to_last_follow_up | 1,9,9 | 0,7,7").topic == "event"


def test_deaths_placed_at_the_last_contact():
    text = "vital_status,days_to_death,days_to_last_follow_up | Dead,90,40 | Alive,,70"
    assert mended(text, "endpoint-mismatch", time="days_to_last_follow_up").sample.time.tolist() == [90, 70]
    assert not cautions(build(text.replace("40", "90"), time="days_to_last_follow_up"))
    text = "start,death date,last seen,status | 2020-01-01,2020-01-31,2020-01-11,dead | 2020-01-01,,2020-01-21,alive"
    assert mended(text, "endpoint-mismatch", start="start", ends=("last seen",)).sample.time.tolist() == [30, 20]


def test_the_vital_status_finds_overall_survival():
    text = "Overall Survival (Months),Overall Survival Status,Relapse Free Status (Months),Patient's Vital Status"
    cohort = build(f"{text} | 9,1:DECEASED,4,Dead | 7,0:LIVING,7,Living", event="Patient's Vital Status")
    assert cohort.roles.time == "Overall Survival (Months)"


@pytest.mark.parametrize(
    ("event", "censored"),
    [
        ("Recurred/Progressed", "DiseaseFree"),
        ("1:Progressed", "0:NED"),
        ("1 - Dead", "0 - Alive"),
        ("2. Dead", "1. Alive"),
    ],
)
def test_coded_words_need_no_question(event, censored):
    assert spans(build(f"time,status | 5,{event} | 6,{censored}").sample) == [(0, 5, 1), (0, 6, 0)]


@pytest.mark.parametrize("header", ["no_event", "NoEvent", "NED", "ongoing", "lebt", "Überlebt", "żyje", "STAT_REC"])
def test_a_flag_for_no_event_is_asked_about(header):
    assert asked(f"time,{header} | 5,1 | 6,0", event=header).topic == "event_values"


ADTTE = (
    "USUBJID,PARAMCD,PARAM,AVAL,CNSR | A,OS,Overall Survival (days),14,0 | A,PFS,PFS (days),7,0 | "
    "B,OS,Overall Survival (days),21,1 | B,PFS,PFS (days),21,1"
)


def test_the_unit_of_aval_may_stand_in_param():
    assert build(ADTTE, where=["PARAMCD=OS"], report_unit="weeks").sample.time.tolist() == [2, 3]
    assert not build("PARAM,AVAL,CNSR | Death within 2 years,14,0 | Death within 2 years,21,1").unit


def test_repeats_do_not_choose_an_endpoint_in_silence():
    assert asked(ADTTE, repeats="first").topic == "endpoint"
    assert asked(ADTTE, repeats="merge", where=["PARAMCD=PFS"]).topic == "repeats"


# REDCap gives what is asked once on the first visit's row alone.
VISITS = (
    "Record ID,enrolled,visit,status | 1,2020-01-01,2020-01-01,alive | 1,,2020-01-11,alive | 1,,2020-01-21,dead | "
    "2,2020-01-01,2020-01-01,alive | 2,,2020-01-31,alive"
)
FROM_VISITS = {"start": "enrolled", "ends": ("visit",)}


def test_later_visits_are_not_dropped_in_silence():
    assert spans(mended(VISITS, "repeated-patients", **FROM_VISITS).sample) == [(0, 20, 1), (0, 30, 0)]
    assert not cautions(build("patient,time,status | A,5,1 | A,, | B,6,0 | B,,0"))


@pytest.mark.parametrize(
    ("old", "new"), [("01-11,alive", "01-25,alive"), ("alive | 1,,2020-01-21,dead", "dead | 1,,,alive")]
)
def test_merging_says_when_it_overwrites_a_later_time_or_an_event(old, new):
    assert cautions(build(VISITS.replace(old, new), repeats="merge", **FROM_VISITS))["repeated-patients"].rows == (3,)


@pytest.mark.parametrize("header", ["X", "Days elapsed"])
def test_prisms_column_of_times(header):
    assert build(f"title,{header},A,B | m1,4,1, | m2,6,,0 | m3,7,,1", wide=True).roles.time == header


@pytest.mark.parametrize(
    "header",
    [
        "case_submitter_id",
        "patient.bcr_patient_barcode",
        "Patienten-ID",
        "N° patient",
        "NHS number",
        "患者ID",
        "환자번호",
    ],
)
def test_identifiers(header):
    assert build(f"{header},time,status | A,5,1 | A,5,1 | B,6,0 | C,7,1").sample.patient_count == 3
