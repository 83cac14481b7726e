"""The files of statistics packages, portals and registries."""

import struct
from pathlib import Path

import pytest

from engine.core.errors import InputError
from engine.reading import samples
from engine.reading.formats.kinds import SUFFIXES
from engine.table.cells import is_blank, is_empty
from tests.engine.reading.writers import as_text, cells_of, table_of

SAMPLES = Path(__file__).with_name("samples")  # written by make_samples.py
LABELLED = (SAMPLES / "labelled.sav").read_bytes()
TRANSPORT = (samples.FOLDER / "patients.xpt").read_bytes()


@pytest.mark.parametrize("name", samples.FILES)
def test_every_format_gives_the_same_patients(name):
    samples.check_sample(name)
    assert Path(name).suffix in SUFFIXES


def test_the_check_of_a_sample_can_fail(monkeypatch):
    monkeypatch.setattr(samples, "PATIENTS", samples.PATIENTS[1:])
    with pytest.raises(AssertionError, match="was read as"):
        samples.check_sample("patients.csv")


def test_labels_missing_codes_and_times_of_spss():
    assert cells_of(LABELLED) == {
        "v1": [5, "", 8, "Lost", "", 3],
        "v2": ["Dead", "Dead", "Alive", "Alive", "Dead", ""],
        "grade": ["High", "Low", "Middle", "Low", "Other (4)", "Other (5)"],
        "site": ["Colon", "Rectum", "Colon", "", "Rectum", "Colon"],
        "stay": ["30 hours", "0.5 hours", "", "0 hours", "0 hours", "0 hours"],
        "seen": ["2020-03-14 09:30:00"] * 6,
    }
    table = table_of(LABELLED)
    assert '-9 to -1 or 999 in "v1"' in table.source.notes[0]
    assert table.column("grade").order[:3] == ("Low", "Middle", "High")


def test_a_column_answers_to_its_label_and_a_value_to_its_code_even_when_renamed():
    table = table_of(LABELLED).renamed(1, "outcome")
    assert table.names_of("vital STATUS") == ("outcome", "Vital status")
    assert [table.shown_as("outcome", value) for value in ("2", "Dead", "7")] == ["Dead", "Dead", "7"]


def test_a_data_set_has_no_other_header_row():
    with pytest.raises(InputError, match="names of their own"):
        table_of(LABELLED, header_row=2)


@pytest.mark.parametrize("name", ["dates.xpt", "dates.dta"])
def test_dates_are_known_by_their_display_format(name):
    assert cells_of((SAMPLES / name).read_bytes()) == {
        "day": ["2020-03-14"],
        "other": ["2020-03-14"],
        "moment": ["2020-03-14 12:00:00"],
        "plain": [21988],
    }


def old_stata(word, time=12.3, rows=1):
    """Format 114, as Stata 10 wrote it: a four-byte number and a text of 20 bytes."""

    def padded(size, *texts):
        return b"".join(text.ljust(size, b"\0") for text in texts)

    heading = struct.pack("<4BHI", 114, 2, 1, 0, 2, rows) + bytes(81) + padded(18, b"14 Mar 2020 12:00")
    described = bytes([254, 20]) + padded(33, b"time", b"arm") + bytes(6) + padded(49, b"%9.0g", b"%20s")
    return heading + described + bytes(2 * 33 + 2 * 81 + 5) + struct.pack("<f", time) + padded(20, word)


@pytest.mark.parametrize(("word", "encoding"), [("Placébo", "cp1252"), ("плацебо", "cp1251"), ("治療群", "cp932")])
def test_old_stata_text_and_short_numbers(word, encoding):
    data = old_stata(word.encode(encoding))
    assert cells_of(data) == cells_of(data, encoding=encoding) == {"time": [12.3], "arm": [word]}


def test_a_data_set_that_claims_too_many_rows_or_lacks_them_is_refused():
    with pytest.raises(InputError, match="too large"):
        table_of(old_stata(b"a", rows=2_000_000_000))
    with pytest.raises(InputError, match=r"cut short\. Open it in Stata"):
        table_of(old_stata(b"a", rows=2))


def test_a_transport_file_in_a_windows_encoding():
    data = TRANSPORT.replace("Placébo".encode(), "Placébo ".encode("cp1252"))
    data = data.replace("Traité".encode(), "Traité ".encode("cp1252"))
    assert cells_of(data) == cells_of(TRANSPORT)


def test_the_data_sets_of_a_transport_file_are_sheets():
    both = TRANSPORT + TRANSPORT[240:].replace(b"PATIENTS", b"SECOND  ")
    assert cells_of(both, sheet="second") == cells_of(both, sheet="patients") == cells_of(TRANSPORT)


PORTAL = [
    ("#Patient Identifier", "Overall Survival Status", "Overall Survival (Months)"),
    ("#A patient; by number, or by code", "As last known", "As last known"),
    ("#STRING", "STRING", "NUMBER"),
    ("#1", 1, 1),
    ("PATIENT_ID", "OS_STATUS", "OS_MONTHS"),
    ("P1", "1:DECEASED", 16),
    ("P2", "0:LIVING", 12),
]


def test_a_portal_s_commented_lines_name_the_columns_and_are_no_patient():
    table = table_of(as_text(PORTAL, "\t"))
    assert (table.names, table.rows.tolist()) == (PORTAL[4], [6, 7])
    assert table.names_of("patient identifier")[:2] == ("PATIENT_ID", "Patient Identifier")
    assert table.names_of("OS_MONTHS") == ("OS_MONTHS", "Overall Survival (Months)", "As last known")
    with pytest.raises(InputError, match="several columns"):
        table.find("As last known")


@pytest.mark.parametrize(
    "text",
    [
        "#,time,status\n1,5,1\n2,8,0\n",
        "id,time,status\n#1,5,1\n#2,8,0\n",
        "#,time,status\n#1,5,1\n#2,8,0\n",
        "# version 2; exported 2024\n" * 200 + "id,time,status\n1,5,1\n2,8,0\n",
    ],
    ids=["header", "identifiers", "both", "long preamble"],
)
def test_a_number_sign_costs_no_header_and_no_patient(text):
    assert cells_of(text.encode())["time"] == ["5", "8"]


def test_registries_words_for_missing():
    blanks = ["Blank(s)", "(blank)", "[Not Applicable]", "'--", "<NULL>", r"\N"]
    unrecorded = ["[Not Available]", "[Unknown]", "[Not Evaluated]", "[Discrepancy]", "not reported"]
    groups = ["Unknown", "None", "blank", "[65,70)", "(control)"]
    assert [word for word in blanks + unrecorded + groups if is_empty(word)] == blanks + unrecorded
    assert [word for word in blanks + unrecorded + groups if is_blank(word)] == blanks


@pytest.mark.parametrize(
    "text",
    [
        "grade,time,status\nPoor; III,16,Dead\nPoor; III,12,Alive\nWell; I,9,Dead\nWell; I,7,Dead\n",
        "time,codes,status\n16,1;2;3;4,1\n12,5;6;7;8,0\n9,1;2;3;4,1\n7,1;2;3;4,1\n",
        "time,status,site; side\n16,1,lung; left\n12,0,lung; right\n9,1,lung; left\n7,1,lung; left\n",
        "time,status,drugs\n16,1,a|b\n12,0,a|c\n9,1,b|c\n7,1,a|b\n",
        "name;time;dose\nLee, A;16;1,5\nLee, B;12;2,5\nLee, C;9;1,5\nLee, D;7;0,5\n",
        "time;weight, kg\n16;70,5\n12;80,1\n9;66,2\n7;59,9\n",
        "Ward 3, east\ntime;dose\n16;1,5\n12;2,5\n9;1,5\n7;0,5\n",
    ],
)
def test_another_separator_inside_the_values(text):
    assert cells_of(text.encode())["time"] == ["16", "12", "9", "7"]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", "对照组 治疗组 死亡 存活"),
        ("big5", "對照組 治療組 死亡 存活"),
        ("shift_jis", "対照群 治療群 死亡 生存"),
        ("euc_kr", "대조군 치료군 사망 생존"),
        ("cp1256", "حي متوفى"),
        ("cp1256", "علاج"),
        ("cp1251", "жив умер"),
        ("cp1253", "θεραπεία εικονικό"),
        ("cp1255", "טיפול ביקורת"),
        ("cp874", "เสียชีวิต รอดชีวิต"),
        ("cp1252", "Traité Placébo"),
        ("cp1252", "Größe °C"),
        ("cp1252", "não óbito"),
        ("cp1250", "přežití úmrtí"),
        ("cp1254", "sağ İlaç ölüm"),
    ],
)
def test_a_few_words_show_their_encoding(encoding, words):
    arms = words.split() * 3
    assert cells_of(as_text([("time", "arm"), *enumerate(arms, 1)], encoding=encoding))["arm"] == arms
