"""Files that would give a wrong number if they were taken at face value."""

import datetime

import pytest

from engine.core.errors import Question
from tests.engine.reading.writers import as_text, as_xlsx
from tests.support import cohort_of

PATIENTS = [(5, 1), (8, 0), (3, 1)]
DATES = {"start": "from", "ends": ("to",)}


def times(text, **roles):
    return cohort_of(text, **roles).sample.time.tolist()


@pytest.mark.parametrize(
    "header",
    [
        "Death (0=yes, 1=no)",
        "Status (dead=0)",
        "Status (0 dead)",
        "Status (0=expired)",
        "Event (0=relapse)",
        "Status (1=well)",
        "Status (1=A, 0=B)",
        "Alive (1=yes)",
        "Remission",
        "Status (1: no event)",
        "Status (alive/dead)",
    ],
)
def test_a_header_that_may_reverse_the_coding_is_asked_about(header):
    with pytest.raises(Question, match="reversed"):
        cohort_of(as_text([("time", header), *PATIENTS]), event=header)


@pytest.mark.parametrize(
    "header",
    [
        "Status (0=censored)",
        "Dead (1) / alive (0)",
        "Death (1=yes, 0=no)",
        "Status (0/1)",
        "status (dead=1, alive=0)",
        "Survival status",
        "Censor (1=dead)",
        "Event (0 = no event)",
    ],
)
def test_a_header_that_confirms_the_coding_is_not(header):
    assert cohort_of(as_text([("time", header), *PATIENTS]), event=header).sample.events == 2


@pytest.mark.parametrize(
    "rows",
    [
        [("time", "status"), ("(months)", "(0=dead, 1=alive)"), *PATIENTS],
        [("time", "status"), *PATIENTS, (), ("Status: 0 = dead, 1 = alive",)],
        [("Codes: dead = 0",), ("time", "status"), *PATIENTS],
        [("time", "Survival status"), (5, "yes"), (8, "no")],
    ],
)
def test_a_reversed_legend_near_the_table_is_asked_about(rows):
    with pytest.raises(Question, match="reversed"):
        cohort_of(as_text(rows))


def test_a_legend_for_another_column_is_not():
    assert (
        cohort_of(as_text([("time", "status"), *PATIENTS, ("Sex: 0 = male, 1 = female. Status: 1 = dead",)])).sample.n
        == 3
    )


@pytest.mark.parametrize(
    ("label", "first", "second"),
    [("Total", 16, 20), ("Total A", 16, 20), ("A total", 16, 20), ("Mean", 5.3, 6.67), ("Median survival", 5, 7)],
)
def test_a_summary_under_each_group(label, first, second):
    rows = [
        ("arm", "time"),
        ("A", 5),
        ("A", 8),
        ("A", 3),
        (label, first),
        ("B", 4),
        ("B", 9),
        ("B", 7),
        (label, second),
    ]
    assert times(as_text(rows), all_events=True) == [5, 8, 3, 4, 9, 7]


@pytest.mark.parametrize(
    ("label", "value"),
    [
        ("Mean survival", 6),
        ("Mean ± SD", 6),
        ("Total follow-up", 24),
        ("Overall", 24),
        ("All", 24),
        ("Total no. of patients", 4),
    ],
)
def test_a_footer_under_names(label, value):
    rows = [("id", "time"), ("P1", 5), ("P2", 8), ("P3", 2), ("P4", 9), (label, value)]
    assert times(as_text(rows), all_events=True) == [5, 8, 2, 9]


@pytest.mark.parametrize(
    ("text", "roles", "patients"),
    [
        ("time,status,n\n1,1,2\n2,1,3\n3,1,1\n4,1,2\n5,1,2\n5,0,10\n", {"count": "n"}, 20),
        ("time,status\n1,1\n1,1\n2,0\n3,1\n5,1\n12,1\n", {}, 6),
        ("operation,time,status\nPartial,3,1\nSubtotal,5,1\nPartial,4,0\nPartial,8,1\nTotal,6,1\n", {}, 5),
        ("risk,time,status\nGood,3,1\nPoor,5,1\nAverage,9,0\nGood,8,1\nAverage,2,1\nPoor,6,1\n", {}, 6),
    ],
)
def test_a_patient_is_not_taken_for_a_total(text, roles, patients):
    assert cohort_of(text, **roles).sample.n == patients


@pytest.mark.parametrize("visit", [None, "second"])
def test_a_patient_merged_over_two_rows_counts_once(visit):
    rows = [("time", "status", "visit"), (5, 1, "first"), (None, None, visit), (8, 0, "first"), (None, None, visit)]
    assert times(as_xlsx(rows, merged=["A2:A3", "B2:B3", "A4:A5", "B4:B5"])) == [5, 8]


@pytest.mark.parametrize(
    "below",
    [[("Year", "Deaths"), (2019, 1), (2020, 0)], [("Second ward",), ("time (days)", "status"), (90, 1), (200, 0)]],
)
def test_a_second_table_is_not_pooled(below):
    assert times(as_text([("time (months)", "status"), *PATIENTS * 2, (), *below])) == [5, 8, 3] * 2


@pytest.mark.parametrize(
    "text",
    [
        '"time" "status"\n"1" 5 1\n"2" 8 0\n"3" 3 1\n',
        "time\tstatus\n1\t5\t1\n2\t8\t0\n4\t3\t1\n",
        "time,status\n1,5,1\n2,8,0\n3,3,1\n",
    ],
)
def test_row_names_from_r(text):
    assert times(text) == [5, 8, 3]


def test_a_blank_in_space_aligned_text_costs_its_row():
    assert times("id age time status grade\n1 60 5 1 2\n2    7 0 1\n3 55 8 0 1\n4 50 3 1 3\n") == [5, 8, 3]


def test_unformatted_dates_are_not_durations_unless_a_unit_is_named():
    text = "Death time,status\n43200,1\n43400,0\n"
    with pytest.raises(Question, match="look like dates"):
        cohort_of(text)
    assert times(text, unit="hours") == [43200, 43400]


def test_one_cells_unit_does_not_become_the_columns():
    assert times("Time (d),status\n50,1\n2 y,1\n90,0\n") == [50, 730.5, 90]
    with pytest.raises(Question, match="unit"):
        cohort_of("time,status\n50,1\n2 years,1\n90,0\n400,1\n")


def test_years_in_the_wrong_century_or_place():
    cohort = cohort_of(
        "from,to,status\n15/03/1965,20/04/68,1\n15/03/1965,20/03/1965,1\n15/03/2020,31/12/2199,1\n", **DATES
    )
    assert (cohort.sample.time.tolist(), len(cohort.excluded)) == ([5], 2)
    with pytest.raises(Question, match="start with the year"):
        cohort_of("from,to,status\n19-03-15,20-04-18,1\n18-01-20,19-06-21,0\n20-02-13,21-07-22,1\n", **DATES)


def test_dates_that_cost_no_row():
    assert times("from,to,status\n2020-01-01 14:30,2020-01-01,1\n5 كانون الثاني 2020,7 شباط 2020,1\n", **DATES) == [
        0,
        33,
    ]


def test_words_in_the_death_column():
    text = "from,death,seen\n2020-01-01,alive,2020-01-09\n2020-01-01,unknown,2020-01-05\n"
    cohort = cohort_of(text, start="from", ends=("death", "seen"))
    assert (cohort.sample.time.tolist(), cohort.sample.events, cohort.excluded[0].row) == ([8], 0, 3)


def test_two_kinds_of_event_date_need_a_status():
    with pytest.raises(Question, match="status"):
        cohort_of("from,relapse,death,seen\n2020-01-01,,2020-06-01,\n", start="from", ends=("relapse", "death", "seen"))


def test_a_placeholder_start_date_is_left_out():
    assert times("from,to,status\n1900-01-01,2020-03-01,1\n2020-02-01,2020-03-01,1\n", **DATES) == [29]


def test_a_mean_labelled_on_its_right():
    assert times("time,note\n5,\n8,\n12,\n3,\n9,\n2,\n6.5,mean\n", all_events=True) == [5, 8, 12, 3, 9, 2]


def test_codes_footnote_marks_and_duration_cells():
    assert cohort_of("time,status,arm\n1,1,1\n2,1,1.0\n3,1,01\n4,1,10\n", group="arm").group_codes.tolist() == [
        0,
        0,
        0,
        1,
    ]
    assert times("time,status\n3²,1\n4,1\n5,0\n") == [4, 5]
    assert times(
        as_xlsx([("time", "status"), (datetime.timedelta(hours=30), 1), (datetime.timedelta(hours=50.5), 0)])
    ) == [30, 50.5]
