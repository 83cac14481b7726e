"""A damaged file is refused, a bug of ours is not blamed on it, and neither ends the program."""

import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

from engine.core.errors import Cancelled, InputError
from engine.core.progress import silent
from engine.reading import apart, samples
from engine.reading.damage import Crashed
from tests.engine.reading.bad_libraries import crashes, has_a_bug, never_returns, prints, takes_all_the_memory
from tests.engine.reading.writers import cells_of, table_of, unzipped, zipped

ROOT = Path(__file__).parents[3]
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 25))


def damaged(data, draw):
    if data.startswith(b"PK") and draw.random() < 0.8:  # past the archive's own checksums
        parts = unzipped(data)
        name = draw.choice([name for name, content in parts.items() if content and "theme" not in name.lower()])
        return zipped(parts | {name: damaged(parts[name], draw)})
    at = draw.choice([at for at in draw.choices(range(len(data)), k=200) if data[at]] or [0])  # not in padding
    patch = draw.choice([draw.randbytes(1), draw.randbytes(4), b"\xff\xff\xff\x7f", bytes(4), b"9999999", b"-"])
    return draw.choice([data[:at], data[:at] + data[at + 20 :], *[data[:at] + patch + data[at + len(patch) :]] * 4])


@pytest.mark.parametrize("name", samples.FILES)
def test_damaged_bytes_give_a_table_or_a_refusal_with_a_remedy(name):
    data, refusals = (samples.FOLDER / name).read_bytes(), []
    for seed in range(ROUNDS):
        try:
            table = table_of(damaged(data, random.Random(seed)))
            assert {len(column) for column in table.columns} == {len(table)}
        except InputError as error:
            refusals.append(str(error))
    assert refusals or name.endswith((".csv", ".txt", ".html"))  # in which any bytes are text
    assert all(refusal.count(". ") >= 1 for refusal in refusals)


@pytest.mark.parametrize("ending", ["xlsx", "xlsb", "xls", "xml", "ods", "sav", "zsav", "dta", "sas7bdat"])
def test_a_file_that_is_cut_short_never_just_has_fewer_patients(ending):
    data = (samples.FOLDER / f"patients.{ending}").read_bytes()
    whole = cells_of(data)
    for lost in (1, 9, 40, 100, len(data) // 3):
        try:
            assert cells_of(data[:-lost]) == whole
        except InputError as error:
            assert "cut short" in str(error)


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("patients.csv", "engine.reading.reader.lay_out"),
        ("patients.csv", "engine.reading.formats.delimited.find_separator"),
        ("patients.xlsx", "engine.reading.formats.xlsx_survey._extend"),
        ("patients.xlsb", "engine.reading.formats.xlsb_survey.check_extent"),
        ("patients.ods", "engine.reading.formats.ods.check_extent"),
        ("patients.html", "engine.reading.formats.markup_grid.check_extent"),
        ("patients.xml", "engine.reading.formats.markup_grid.check_extent"),
    ],
)
def test_a_bug_of_ours_is_not_blamed_on_the_file(name, function, monkeypatch):
    monkeypatch.setattr(function, lambda *_: [][0])
    with pytest.raises(IndexError):
        samples.check_sample(name)


def test_a_bug_in_the_other_process_is_ours_too():
    with pytest.raises(RuntimeError, match=r"(?s)has_a_bug.*IndexError"):
        apart.run_apart(has_a_bug, b"", progress=silent)


@pytest.mark.parametrize(
    "function",
    [
        crashes,
        never_returns,
        pytest.param(
            takes_all_the_memory, marks=pytest.mark.skipif(sys.platform != "linux", reason="tried on Linux only")
        ),
    ],
)
def test_a_library_that_dies_costs_only_that_file(function, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(Crashed):
        patch.setattr(apart, "_seconds_allowed", lambda size: 0.2 if function is never_returns else 60)
        apart.run_apart(function, b"", progress=silent)
    assert apart.run_apart(prints, b"next", progress=silent) == b"next"


def test_cancelling_ends_the_other_process():
    def cancel(fraction, text):
        raise Cancelled

    process = apart.start().process
    with pytest.raises(Cancelled):
        apart.run_apart(never_returns, b"", progress=cancel)
    assert process.poll() is not None


def test_a_script_without_a_main_guard_is_not_run_again(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "print('once')\nfrom engine.reading.samples import check_sample\ncheck_sample('patients.xlsx')\n", "utf-8"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-W", "error", script], env=environment, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("once\n", "")
