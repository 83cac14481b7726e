import pytest

from engine.core.errors import InputError, Question
from engine.reading.reader import ReadOptions
from tests.engine.reading.writers import as_text, as_xlsx
from tests.support import cohort_of


def times(text, **roles):
    return cohort_of(text, **roles).sample.time.tolist()


def question(text, **roles):
    with pytest.raises(Question) as asked:
        cohort_of(text, **roles)
    return asked.value


def column(*cells, separator=";", header="time"):
    return as_text([(header, "status"), *((cell, 1) for cell in cells)], separator)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (column("1,5", "2.000", "3"), [1.5, 2000, 3]),
        (column("1.5", "2,000", "1,234,567.5"), [1.5, 2000, 1234567.5]),
        (column("0,750", "1,125"), [0.75, 1.125]),
        (column("1 234,5", "1\u00a0000", "1'500"), [1234.5, 1000, 1500]),
        (column("1.234", "850", separator=","), [1.234, 850]),
        (column("1,234", "850", separator=","), [1234, 850]),
        (column("١٢٫٥", "۳", "1e2", "'7", " 8\u200f"), [12.5, 3, 100, 7, 8]),
        (column("2 weeks", "7 d", "1 day"), [14, 7, 1]),
        (column("1 year", "6", header="time (months)"), [12, 6]),
        ("time;status;weight\n1.234;1;70,5\n850;1;80\n", [1234, 850]),
        ("time\n1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("time\n1,1\n2\n3,2\n", [1.1, 2, 3.2]),
        ("1,5\n2\n3,25\n", [1.5, 2, 3.25]),
        ("Survival time\n6 weeks\n7 weeks\n9 weeks\n", [6, 7, 9]),
        ("time status\n  6   1\n 7.5  0\n", [6, 7.5]),
        ("sep=;\ntime;status\n1,5;1\n", [1.5]),
        ("4\n5\n6\n", [4, 5, 6]),
    ],
)
def test_numbers(text, expected):
    assert times(text) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        column("1,234", "850"),
        column("1.234", "850"),
        column("1,234", "2,500", separator="\t"),
        column("1.5", "2,5", "1.234"),
    ],
)
def test_a_decimal_mark_left_open_is_asked_about(text):
    assert "--decimal" in question(text).hint
    assert times(text, decimal="point") != times(text, decimal="comma")


@pytest.mark.parametrize(
    "cell",
    [
        "8-12",
        "<3",
        "12 kg",
        "1_000",
        "inf",
        "1e999",
        "1.2.3",
        "12,34,5",
        "5%",
        "2020-01-03",
        "-2",
        "NA",
        "?",
        "1 2",
        "3:30",
    ],
)
def test_a_cell_that_is_no_time_costs_its_row_and_is_quoted(cell):
    cohort = cohort_of(column("4", cell, "5", "6"))
    assert cohort.sample.time.tolist() == [4, 5, 6]
    assert cohort.excluded[0].row == 3
    assert "Cell A3" in cohort.excluded[0].reason
    assert cell in cohort.excluded[0].reason


def test_trouble_in_an_unused_column_costs_no_row():
    assert not cohort_of("name,time,status,bmi\n,1,1,#DIV/0!\nNA,2,0,?\n").excluded


def test_plus_marks():
    assert cohort_of("time,arm\n6,a\n7+,a\n>9,b\n").sample.event.tolist() == [True, False, False]
    cohort = cohort_of("time,status\n6+,1\n7+,\n8,1\n")
    assert (cohort.sample.event.tolist(), cohort.excluded[0].row) == ([False, True], 2)
    with pytest.raises(InputError, match="marked as censored"):
        cohort_of("time\n6\n7+\n", all_events=True)


@pytest.mark.parametrize(
    ("header", "event", "censored"),
    [
        ("status", "1.0", "0"),
        ("Dead", "Y", "n"),
        ("event", "TRUE", "False"),
        ("alive", "Deceased", "LIVING"),
        ("Status (1=dead, 0=alive)", 1, 0),
        ("x", "متوفى", "حي"),
    ],
)
def test_evident_status_codes(header, event, censored):
    assert cohort_of(as_text([("time", header), (1, event), (2, censored), (3, event)])).sample.event.tolist() == [
        True,
        False,
        True,
    ]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("status", "12"),
        ("status", "012"),
        ("status", "22"),
        ("censored", "01"),
        ("Alive?", ["yes", "no"]),
        ("status (0=dead)", "01"),
        ("is_censored", "01"),
        ("status", ["dead", "relapse", "alive"]),
    ],
)
def test_unclear_status_codes_are_asked_about(header, values):
    text = as_text([("time", header), *enumerate(values, 3)])
    assert "--event-value" in question(text).hint
    assert cohort_of(text, event_values=(values[0],)).sample.event.tolist() == [value == values[0] for value in values]


def test_an_event_value_that_never_occurs_is_refused():
    assert 'no value "3"' in str(question("time,status\n1,1\n2,2\n", event_values=("2", "3")))


@pytest.mark.parametrize(
    ("text", "topic"),
    [
        ("time,time,status\n1,2,1\n", "time"),
        ("os months,pfs months,status\n1,2,1\n", "time"),
        ("age,status\n61,1\n70,0\n", "time"),
        ("time,arm\n1,a\n2,b\n", "event"),
        ("time,marital status\n1,1\n2,0\n", "event"),
        ("time,status,death\n1,1,0\n2,0,0\n", "event"),
    ],
)
def test_roles_in_doubt_are_asked_about(text, topic):
    assert question(text).topic == topic


def test_groups_that_differ_in_case_or_spaces_are_one():
    cohort = cohort_of("time,status,arm\n1,1,Drug A\n2,1,drug  a\n3,1,Drug A\n4,1,None\n5,1,NA\n", group=" ARM")
    assert cohort.group_names == ("Drug A", "None")
    assert cohort.excluded[0].row == 6
    assert any("one group" in note for note in cohort.notes)


def test_a_label_with_stray_spaces_gets_the_note_too():
    assert any("one group" in note for note in cohort_of("time,status,arm\n1,1,A\n2,1,A \n3,1,B\n", group="arm").notes)


def test_a_minus_beside_a_plus_is_a_group():
    assert cohort_of("time,status,ER\n1,1,+\n2,1,-\n", group="er").group_names == ("+", "-")


def test_counts():
    cohort = cohort_of("time,status,n\n1,1,3\n2,0,2\n3,1,0\n4,1,1.5\n5,1,-1\n", count="n")
    assert (cohort.headline, [problem.row for problem in cohort.excluded]) == (
        "5 patients, 3 events, 2 censored",
        [4, 5, 6],
    )


def dates(*pairs):
    return as_text([("from", "to", "status"), *((*pair, 1) for pair in pairs)])


DATES = {"start": "from", "ends": ("to",)}


@pytest.mark.parametrize(
    "end",
    [
        "2020-03-14",
        "2020/3/14",
        "14/03/2020",
        "3/14/20",
        "14.03.2020",
        "14-Mar-20",
        "March 14th, 2020",
        "14MAR2020",
        "20200314",
        "Sat, 14 March 2020",
        "2020-03-14T00:00:00Z",
        "١٤/٠٣/٢٠٢٠",
        "14 mars 2020",
    ],
)
def test_date_spellings(end):
    assert times(dates(("2020-02-28", end)), **DATES) == [15]


def test_one_telling_date_settles_the_order_for_the_file():
    assert times(dates(("01/02/2021", "01/03/2021"), ("13/01/2021", "14/01/2021")), **DATES) == [28, 1]
    assert times(dates(("01/02/2021", "01/03/2021"), ("01/13/2021", "01/14/2021")), **DATES) == [1, 1]


def test_dates_that_read_both_ways_or_mix_orders_are_asked_about():
    asked = question(dates(("01/02/2021", "01/03/2021")), **DATES)
    assert asked.answers == {
        "dmy": "The day: 01/02/2021 is 1 February 2021",
        "mdy": "The month: 01/02/2021 is 2 January 2021",
    }
    mixed = dates(("13/01/2021", "14/01/2021"), ("01/13/2021", "01/14/2021"))
    assert "mixes" in str(question(mixed, **DATES))
    assert cohort_of(mixed, date_order="dmy", **DATES).excluded[0].row == 3


def test_date_problems_and_units():
    cohort = cohort_of(
        dates(
            ("2020-01-01", "2019-01-01"),
            ("2020-01-01", "2021-02-30"),
            ("2020-01-01", "2024-01-01"),
            ("2020-01-01", "44000"),
        ),
        unit="months",
        **DATES,
    )
    assert cohort.sample.time.tolist() == [48]
    for problem, words in zip(cohort.excluded, ("before the start", "not a date", "day number"), strict=True):
        assert words in problem.reason


def test_death_and_last_seen_columns():
    text = (
        "entry,death,last seen\n2020-01-01,2020-01-05,2020-01-03\n2020-01-01,n/a,2020-01-09\n2020-01-01,in May,"
        "2020-01-09\n"
    )
    cohort = cohort_of(text, start="entry", ends=("death", "last seen"))
    assert (cohort.sample.time.tolist(), cohort.sample.event.tolist(), cohort.excluded[0].row) == (
        [4, 8],
        [True, False],
        4,
    )
    assert question(text, start="entry", ends=("last seen", "death")).topic == "event"


@pytest.mark.parametrize(
    "cells", [("2020-01-01", "2020-05-01"), ("01.02.2020", "03.04.2020"), ("20200101", "20200501"), ("43831", "43952")]
)
def test_a_date_column_is_never_a_duration(cells):
    assert "--start" in question(column(*cells, header="Date of death"), time="date of death").hint


BODY = [(1, 6, 1), (2, 7, 0), (3, 9, 1), (4, 12, 1), (5, 3, 1)]
HEADER = ("id", "time", "status")


@pytest.mark.parametrize(
    "rows",
    [
        [("Study 12",), ("Site", 3), ("Year", 2020), ("Patients", 5), (), HEADER, *BODY],
        [("Patient", "Outcome", None), HEADER, *BODY],
        [HEADER, ("(no.)", "(weeks)", "(0/1)"), *BODY],
        [HEADER, *BODY[:2], HEADER, *BODY[2:]],
        [HEADER, *BODY, ("Total", 37, 4), ("Mean", 7.4, 1), (), ("Source: ward book",)],
        [HEADER, *BODY, (None, 37, 4)],
        [HEADER, *BODY[:2], ("Subtotal", 13, 1), *BODY[2:], ("المجموع", 37, 4)],
        [(None, "time", "status"), *BODY],
        [HEADER, (0, "unknown", "unknown"), *BODY],
        [(time, status) for _, time, status in BODY],
        [("Ward 4 register",), *((time, status) for _, time, status in BODY)],
    ],
)
@pytest.mark.parametrize("writer", [as_text, as_xlsx])
def test_layouts(rows, writer):
    sample = cohort_of(writer(rows)).sample
    assert (sample.time.tolist(), sample.events) == ([6, 7, 9, 12, 3], 4)


def test_a_stray_comma_that_shifts_values_costs_its_row_but_one_in_a_note_does_not():
    assert [problem.row for problem in cohort_of("time,status\n4,1\n12,0,1\n7,0\n").excluded] == [3]
    assert not cohort_of("time,status,note\n4,1,seen, well, 2\n12,0,\n7,0,room,4\n").excluded


def test_a_binary_column_named_like_a_time_is_not_the_time():
    assert times("OS,OS.time\n1,30\n0,45\n", event="OS") == [30, 45]
    assert question("survival,status\n1,0\n0,1\n").topic == "time"


@pytest.mark.parametrize(
    "names", [["SD01", "SD02", "SD03", "SD04"], ["Ali", "Min", "Omar", "Max"], ["Mean 1", "Mean 2", "Mean 3", "Mean 4"]]
)
def test_a_patient_named_like_a_statistic_stays(names):
    assert (
        cohort_of(as_text([("name", "time", "status"), *((name, 3 + at, 1) for at, name in enumerate(names))])).sample.n
        == 4
    )


@pytest.mark.parametrize(
    "rows",
    [
        [("time", "status", "arm"), *((time, status, "a") for _, time, status in BODY), (37, 4, "Total")],
        [HEADER, *BODY, (5, 37, 4)],
        [
            ("name", "time", "status"),
            *((f"P{at}", time, status) for at, time, status in BODY),
            ("Mean", 7.4, 1),
            ("Max", 12, 1),
            ("Total: 5", 37, 4),
        ],
        [
            ("arm", "time", "status"),
            ("a", 6, 1),
            ("a", 7, 0),
            ("Subtotal", 13, None),
            ("b", 9, 1),
            ("b", 12, 1),
            ("b", 3, 1),
            ("Subtotal", 24, None),
        ],
    ],
)
def test_summary_rows_wherever_their_label_is(rows):
    assert times(as_text(rows), event_values=("1",)) == [6, 7, 9, 12, 3]


def test_total_as_a_kind_of_operation_is_no_total_row():
    cohort = cohort_of(
        "resection,time,status\npartial,3,1\nsubtotal,5,1\npartial,4,1\npartial,8,1\ntotal,6,1\ntotal,9,0\n"
    )
    assert cohort.sample.n == 6


def test_the_header_row_can_be_chosen_and_columns_named_by_letter():
    text = "a,b\n2019,2020\n5,1\n7,0\n"
    assert cohort_of(text, ReadOptions(header_row=2), time="2019", event="B").sample.time.tolist() == [5, 7]
