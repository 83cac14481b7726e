import datetime
import io
import re
from functools import partial

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.errors import InputError, Question
from engine.reading.reader import ReadOptions, parse_table, read_table
from tests.engine.reading.writers import (
    as_excel_xml,
    as_html,
    as_ods,
    as_text,
    as_xls,
    as_xlsb,
    as_xlsx,
    unzipped,
    zipped,
)
from tests.support import cohort_of

ROWS = [("time", "status"), (6, 1), (7.5, 0), (10, 1)]
WORKBOOKS = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods, "xlsb": as_xlsb, "xml": as_excel_xml}
ARABIC_DIGITS = str.maketrans("0123456789.", "٠١٢٣٤٥٦٧٨٩٫")
LABELS = {
    "western": ["Placébo", "Traité", "a, b", 'say "x"', "<65", "x;y"],
    "arabic": ["علاج", "دواء وهمي", "مجموعة ثالثة"],
}


@st.composite
def saved_tables(draw):
    """Patients, and the bytes of one way to save them."""
    script = draw(st.sampled_from(list(LABELS)))
    patient = st.tuples(
        st.integers(1, 400_000).map(lambda hundredths: hundredths / 100), st.booleans(), st.sampled_from(LABELS[script])
    )
    patients = draw(st.lists(patient, min_size=3, max_size=25))
    encoding = draw(
        st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1256" if script == "arabic" else "cp1252"])
    )
    text = partial(
        as_text,
        separator=draw(st.sampled_from(",;\t|")),
        encoding=encoding,
        newline=draw(st.sampled_from(["\n", "\r\n", "\r"])),
    )
    writer = draw(st.sampled_from([text, text, text, as_html, *WORKBOOKS.values()]))
    spellings = [
        lambda time: time,
        lambda time: f" {time} ",
        lambda time: f"{time:,.2f} days",
        lambda time: f"{time:,.2f}".translate(str.maketrans(",.", ".,")),
    ]
    spell = draw(
        st.sampled_from(spellings + [lambda time: str(time).translate(ARABIC_DIGITS)] * encoding.startswith("utf"))
    )
    statuses = draw(st.sampled_from([(0, 1), ("no", "YES"), ("Alive", " dead"), ("FALSE", "true")]))
    rows = [["Time", "Status", "Arm"], *([spell(time), statuses[event], arm] for time, event, arm in patients)]
    if draw(st.booleans()):
        rows.insert(draw(st.integers(1, len(rows))), [None] * 3)
    margin = [None] * draw(st.integers(0, 2))
    above = draw(st.sampled_from([[], [["Ward register, 2024"], []], [[], ["Exported:", "2024-03-31"]]]))
    below = draw(st.sampled_from([[], [[], ["* from the notes"]], [["Total", len(patients)]]]))
    return patients, writer([margin + row for row in above + rows + below])


@given(saved_tables())
@settings(max_examples=400)
def test_a_table_reads_back_however_it_was_saved(saved):
    patients, data = saved
    cohort = cohort_of(data, group="arm")
    names = [cohort.group_names[code] for code in cohort.group_codes]
    assert list(zip(cohort.sample.time.tolist(), cohort.sample.event.tolist(), names, strict=True)) == patients


@given(saved_tables(), st.randoms(use_true_random=False), st.booleans())
@settings(max_examples=400)
def test_damaged_bytes_give_a_table_or_a_clear_error(saved, random, inside):
    def damage(data):
        at = random.randrange(len(data))
        return random.choice([data[:at], data[:at] + random.randbytes(3) + data[at + 3 :], data[:at] + data[at + 20 :]])

    data = saved[1]
    if inside and data.startswith(b"PK"):  # past the archive's own checksums
        parts = unzipped(data)
        name = random.choice(
            [
                name
                for name in parts
                if name.endswith(("sheet1.xml", "sheet1.bin", "Strings.xml", "content.xml", "workbook.xml"))
            ]
        )
        data = zipped({**parts, name: damage(parts[name])})
    else:
        data = damage(data)
    try:
        outcome = cohort_of(data).headline
    except InputError as error:
        outcome = str(error)
    assert re.search(r"censored$|[.?]$", outcome)


@pytest.mark.parametrize("writer", WORKBOOKS.values())
def test_error_cells_are_named(writer):
    cohort = cohort_of(writer([*ROWS, ("#DIV/0!", 1), (3, 1)]))
    assert [(row, reason) for row, reason, _ in cohort.excluded] == [
        (5, "Cell A5: the time is the error #DIV/0!. Correct the formula.")
    ]


def test_a_formula_with_no_stored_value_is_named_even_in_the_last_row():
    cohort = cohort_of(as_xlsx([*ROWS, ("=A2+A3", "=B2")]))
    assert "Cell A5: the time is a formula with no stored value" in cohort.excluded[0].reason


@pytest.mark.parametrize("writer", [as_xlsx, partial(as_xlsx, mac=True), as_xls, partial(as_xls, mac=True), as_ods])
def test_real_dates_in_both_epochs_agree_with_text_dates(writer):
    rows = [
        ("from", "to", "status"),
        (datetime.date(2020, 2, 28), "2020-03-01", 1),
        ("1 Jan 2021", datetime.date(2022, 1, 1), 0),
    ]
    assert cohort_of(writer(rows), start="from", ends=("to",)).sample.time.tolist() == [2, 365]


def test_a_merged_group_label_holds_for_its_rows():
    rows = [("Trial", None, None), ("arm", "time", "status"), ("A", 1, 1), (None, 2, 1), ("B", 3, 0), (None, 4, 1)]
    cohort = cohort_of(as_xlsx(rows, merged=["A1:C1", "A3:A4", "A5:A6"]), group="arm")
    assert cohort.group_codes.tolist() == [0, 0, 1, 1]


def test_a_boolean_is_not_a_time():
    assert cohort_of(as_xlsx([("time", "status"), (1, True), (True, True), (2, False)])).sample.rows.tolist() == [2, 4]


def test_the_sheet_is_chosen_only_where_there_is_no_doubt():
    legend = [("code", "meaning"), (0, "alive"), (1, "dead")]
    assert (
        parse_table(as_xlsx([("Notes",)], Legend=legend, Patients=ROWS), "x", ReadOptions()).source.sheet == "Patients"
    )
    two = as_xlsx(ROWS, Second=ROWS[:3])
    with pytest.raises(Question) as asked:
        cohort_of(two)
    assert (list(asked.value.answers), asked.value.hint) == (["Sheet", "Second"], "Name it with --sheet.")
    assert cohort_of(two, ReadOptions(sheet=" second")).sample.n == 2


def test_hidden_rows_are_read_with_a_note():
    book = openpyxl.load_workbook(io.BytesIO(as_xlsx(ROWS)))
    book.active.row_dimensions[3].hidden = True
    book.save(stream := io.BytesIO())
    cohort = cohort_of(stream.getvalue())
    assert cohort.sample.n == 3
    assert "1 row hidden" in cohort.notes[0]


def test_one_stray_byte_does_not_garble_utf8():
    data = "time,status,arm\n1,1,Placébo\n2,1,Traité\n3,1,Traité\n4,1,Placébo\n".encode() + b"5,1,Trait\xe9\n"
    assert cohort_of(data, group="arm").group_names == ("Placébo", "Traité")


EMPTY_FAR_ROWS = (
    '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
    'table:number-columns-repeated="16384"/></table:table-row>'
)
FAR_CELL = (
    "<table:table-row><table:table-cell "
    'table:number-columns-repeated="16383"/><table:table-cell><text:p>x</text:p></table:table-cell></table:table-row>'
)


def test_empty_cells_at_the_far_corner_cost_nothing():
    parts = unzipped(as_xlsx(ROWS))
    parts["xl/worksheets/sheet1.xml"] = parts["xl/worksheets/sheet1.xml"].replace(
        b"</sheetData>", b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    )
    assert cohort_of(zipped(parts)).sample.n == cohort_of(as_ods(ROWS, EMPTY_FAR_ROWS)).sample.n == 3


REFUSED = {
    "far cell": (lambda: as_xlsx(ROWS, cells={"XFD1048576": "x"}), "XFD1048576"),
    "far cell in a long sheet": (lambda: as_xlsx(ROWS * 6000, cells={"XFD20000": "x"}), "XFD20000"),
    "far cell in ods": (lambda: as_ods(ROWS, EMPTY_FAR_ROWS + FAR_CELL), "XFD1048005"),
    "bomb": (
        lambda: zipped({**unzipped(as_xlsx(ROWS)), "xl/sharedStrings.xml": b" " * 30_000_000}),
        "unpacks to 30 MB",
    ),
    "locked xlsx": (lambda: b"\xd0\xcf\x11\xe0" + bytes(500) + "EncryptedPackage".encode("utf-16-le"), "password"),
    "locked ods": (lambda: as_ods(ROWS, manifest="<encryption-data/>"), "password"),
    "cut short": (lambda: as_xlsx(ROWS)[:2000], "damaged"),
    "picture": (lambda: b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a spreadsheet"),
    "empty": (lambda: b"", "empty"),
    "too wide": (lambda: b"1," * 3000, "2,000 columns"),
    "one vast line": (lambda: b"x" * 2_000_000, "one line"),
    "open quote": (lambda: b'time,status,note\n1,1,"oops\n2,1,\n3,1,\n', "quotation mark"),
    "two stray quotes": (lambda: b'time,status,note\n1,1,"a\n2,1,b\n3,1,c"\n4,1,d\n', "quotation mark"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_cannot_be_read_is_refused_with_its_cause(name):
    make, words = REFUSED[name]
    with pytest.raises(InputError, match=f'Cannot read "data.csv".*{words}'):
        cohort_of(make())


def test_too_many_rows(monkeypatch):
    monkeypatch.setattr("engine.reading.formats.sheet.MAX_ROWS", 100)
    with pytest.raises(InputError, match="limits are 100 rows"):
        cohort_of("time\n" + "1\n" * 200)


def test_a_note_over_several_lines_is_one_row():
    cohort = cohort_of('time,status,note\n1,1,"seen, well\nthen, again\n"\n-2,1,\n3,0,\n')
    assert (cohort.sample.rows.tolist(), cohort.excluded[0].row) == ([2, 4], 3)


def test_a_missing_file_and_a_folder(tmp_path):
    for path, words in ((tmp_path / "none.csv", "no file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=words):
            read_table(path)
