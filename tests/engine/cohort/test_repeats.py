"""A patient on several rows."""

import io

import openpyxl
import pytest

from engine.cohort.build import cohort_for
from engine.cohort.flow import Loss
from engine.cohort.inspection import inspect
from engine.project.roles import Term
from tests.engine.cohort.building import asked, build, cautions, mended, set_up, spans
from tests.engine.reading.writers import as_text
from tests.support import cohort_of

TREATMENTS = "Patient ID,time,status,drug | P1,5,1,a | p1 ,5.0,1,b | P2,7,0,a | ,7,0,a | NA,7,0,a | NA,7,0,a"
EYES = "id,time,status,treated | 5,4,1,1 | 5,9,0,0 | 8,6,0,1 | 8,6,0,0"
PIECES = "id,start,stop,status,arm | 4,3,8,1,b | 4,0,3,0,a | 9,0,2,0,a | 9,5,7,0,a | 6,0,4,1,a"
START_STOP = {"time": "stop", "entry": "start"}


def test_rows_that_agree_count_once_and_rows_with_no_identifier_stand_alone():
    cohort = build(TREATMENTS)
    assert (cohort.sample.rows.tolist(), cohort.flow.lost(Loss.REPEAT), cohort.excluded) == ([2, 4, 5, 6, 7], 1, ())
    assert not cautions(cohort)
    assert build(TREATMENTS, repeats="separate").sample.n == 6


def test_rows_that_differ_in_any_column_used_are_all_kept_with_a_caution():
    cohort = build(TREATMENTS, terms=(Term("drug"),))
    assert (cohort.sample.n, cautions(cohort)["repeated-patients"].rows) == (6, (2, 3))


@pytest.mark.parametrize(
    ("remedy", "times", "patients"), [(0, [4, 6], 2), (1, [9, 6], 2), (2, [4, 9, 6, 6], 2), (3, [4, 9, 6, 6], 4)]
)
def test_each_choice(remedy, times, patients):
    project, analysis = set_up(EYES)
    cohort = cohort_for(
        project, analysis.changed(**cautions(build(EYES))["repeated-patients"].remedies[remedy].changes)
    )
    # Merging two eyes overwrites the first one's event, which is worth a caution of its own.
    assert ("repeated-patients" in cautions(cohort)) == (cohort.roles.repeats == "merge")
    sample = cohort.sample
    assert (sample.time.tolist(), sample.patient_count, sample.clustered) == (times, patients, remedy == 2)


def test_an_unusable_first_row_is_not_replaced_by_the_second():
    cohort = build("id,time,status | 5,?,1 | 5,9,1 | 8,6,0", repeats="first")
    assert (cohort.sample.time.tolist(), cohort.excluded[0].row, cohort.flow.rows_analysed) == ([6], 2, 1)


def test_visits_are_merged_before_a_condition_is_applied():
    text = "record_id,arm,time,status | A,x,, | A,,3,0 | A,NA,8,1 | B,y,, | B,,5,1"
    cohort = build(text, repeats="merge", where=("arm=x",))
    assert (spans(cohort.sample), cohort.excluded) == ([(0, 8, 1)], ())
    assert [(step.kind, step.rows) for step in cohort.flow.steps] == [(Loss.REPEAT, 3), (Loss.CONDITION, 1)]


@pytest.mark.parametrize(
    "rows",
    [
        "1,5,1,a | 2,6,1,a | 3,7,0,a | 1,5,1,b",
        "1,5,1,a | 2,6,1,a | 1,5,1,b | 2,9,0,b",
        "1,5,1,a | 2,5,1,a | 1,5,1,b | 2,5,1,b",
    ],
)
def test_numbers_that_start_again_in_each_arm_lose_nobody(rows):
    cohort = build(f"id,time,status,arm | {rows}")
    assert (cohort.sample.patient_count, cautions(cohort)) == (4, {})


@pytest.mark.parametrize("header", ["arm", "site", "dose", "drug"])
def test_a_chance_likeness_in_a_second_run_of_numbers_loses_nobody(header):
    assert build(f"id,time,status,{header} | 1,5,1,a | 2,6,1,a | 3,7,0,a | 1,5,1,b").sample.n == 4


def test_an_identifier_merged_down_in_a_workbook():
    book = openpyxl.Workbook()
    for row in [("Patient", "time", "status"), ("A", 5, 1), (None, 5, 1), ("B", 7, 0), (None, 7, 0), (None, 7, 0)]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("A4:A6")
    book.save(saved := io.BytesIO())
    assert cohort_of(saved.getvalue()).sample.time.tolist() == [5, 7]


def test_an_identifier_written_on_the_first_row_only():
    text = "id,time,status | A,5,1 | ,5,1 | B,7,0 | ,7,0 | C,9,1"
    assert build(text).sample.time.tolist() == [5, 7, 9]
    differing = build(text + " | ,3,1")
    assert (differing.sample.n, list(cautions(differing))) == (6, ["repeated-patients"])
    forgotten = build("id,time,status | A,5,1 | ,6,1 | B,7,0 | ,8,0 | C,9,1 | D,9,1 | E,9,1")
    assert (forgotten.sample.n, cautions(forgotten)) == (7, {})


def test_visits_that_are_unusable_apart_are_offered_the_merge():
    text = "record_id,enrolled,seen,died | A,2020-01-01,, | A,,2020-01-09,1 | B,2020-01-01,, | B,,2020-01-05,0"
    assert list(asked(text, start="enrolled", ends=("seen",)).answers) == ["merge"]
    assert "merge" in inspect(*set_up("id,time,status | A,, | A,8,1 | B,, | B,4,0")).repeats.answers


def test_left_eyes_and_then_right_eyes_are_no_new_arm():
    text = "id,time,status,eye | 1,5,1,L | 2,6,1,L | 1,7,1,R | 2,9,0,R"
    assert "repeated-patients" in cautions(build(text, group="eye"))


@pytest.mark.parametrize("header", ["USUBJID", "bcr_patient_barcode", "Subject No.", "MRN", "case_id", "PatientID"])
def test_headers_of_identifiers(header):
    assert build(f"{header},time,status | 7,5,1 | 7,5,1 | 8,6,0").sample.n == 2


@pytest.mark.parametrize("text", ["Study ID,time,status | s,5,1 | s,5,1", "case,time,status | 1,5,1 | 1,5,1 | 0,6,1"])
def test_a_constant_or_a_flag_identifies_nobody(text):
    assert not build(text).roles.id


@pytest.mark.parametrize("name", [str, "P{}".format, "م{}".format])
def test_one_repeat_in_a_long_file_is_found(name):
    rows = [(name(at), at + 1, 1) for at in range(5, 6005)]
    cohort = cohort_of(as_text([("id", "time", "status"), *rows, rows[17], ("NA", 1, 1), ("NA", 1, 1)]))
    assert cohort.sample.n == 6002


def test_start_stop_rows_are_one_follow_up_in_any_order_and_with_gaps():
    cohort = build(PIECES, group="arm", **START_STOP)
    assert spans(cohort.everyone) == [(0, 8, 1), (0, 2, 0), (5, 7, 0), (0, 4, 1)]
    assert (cohort.sample.patient_count, cohort.groups_change, cautions(cohort)) == (3, True, {})
    assert cohort.headline == "3 patients, 2 events, 1 censored"
    assert any("gap before row 5" in note for note in cohort.notes)


def test_rows_that_overlap_are_not_joined():
    cohort = build(PIECES + " | 6,1,9,0,a", **START_STOP)
    assert (cohort.sample.patient_count, cautions(cohort)["repeated-patients"].rows) == (4, (6, 7))


def test_follow_up_after_an_event_is_asked_about():
    text = PIECES + " | 4,8,12,1,b | 4,12,13,0,b"
    assert spans(mended(text, "repeated-patients", 0, **START_STOP).everyone)[0] == (0, 8, 1)
    every = mended(text, "repeated-patients", 1, **START_STOP).sample
    assert (every.events, every.recurrent) == (3, True)
    assert not build(PIECES, repeats="cluster", **START_STOP).sample.recurrent


def test_start_stop_rows_are_not_merged():
    assert asked(PIECES, repeats="merge", **START_STOP).topic == "repeats"


def test_an_exposure_on_one_of_a_patients_rows_holds_for_all():
    cohort = build("id,start,stop,status,graft | 4,0,3,0,2 | 4,3,8,1, | 5,0,6,1,", exposure="graft", **START_STOP)
    assert spans(cohort.groups["exposed"]) == [(2, 8, 1)]


def test_start_stop_rows_without_their_entry_are_offered_it():
    assert mended(PIECES, "repeated-patients", time="stop").sample.patient_count == 3
