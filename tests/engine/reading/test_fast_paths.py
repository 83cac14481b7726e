"""The array code must agree with the plain code that it stands in for: the csv module, and `parse_number`."""

import csv
import io
import math
from string import digits

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.dtypes import StringDType

from engine.project.project import Project
from engine.project.storage import open_file, save_project
from engine.reading.formats import plain_text
from engine.reading.reader import ReadOptions, parse_table
from engine.table.numbers import parse_number, read_numbers
from engine.table.plain_numbers import read_plain_numbers

FIELDS = st.one_of(
    st.text("ab1. é\xa0\t", max_size=4),
    st.text("xyع", min_size=7, max_size=40),
    st.text("a1 ", max_size=3).map('"{}"'.format),
    st.sampled_from(['"', '"a,b"', 'a"b', '"a""b"', '"a\nb"', ' "a"', '"a" ']),
)


@given(
    st.lists(st.lists(FIELDS, max_size=4), min_size=1, max_size=8),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([5, 30, 1000]),
    st.sampled_from([1, 5000]),
)
def test_plain_text_is_split_as_the_csv_module_splits_it(lines, newline, block, rows_that_show_repeats):
    text = newline.join(map(",".join, lines))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(plain_text, "BLOCK", block)
        patch.setattr(plain_text, "ROWS_THAT_SHOW_REPEATS", rows_that_show_repeats)
        columns = plain_text.read_plain(io.StringIO(text, newline=""), ",", lambda done: None)
    if columns is None:
        assert '"' in text
        return
    rows = list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True))
    expected = [[row[at].strip() if at < len(row) else "" for row in rows] for at in range(len(columns))]
    assert len(columns) >= max(map(len, rows), default=0)
    assert [[column[row] for row in range(len(column))] for column in columns] == expected
    assert [column.filled.tolist() for column in columns] == [list(map(bool, cells)) for cells in expected]


def written(most_whole_digits, decimals):
    whole = st.text(digits, max_size=most_whole_digits)
    return st.tuples(st.sampled_from(["", "-"]), whole, st.sampled_from([".", ",", ""]), decimals).map("".join)


NUMBERS = st.one_of(
    st.text("0123456789.,- e٣", max_size=8),
    written(4, st.text(digits, min_size=3, max_size=3)),
    written(20, st.integers(0, 10**20).map(str)),
)


@given(st.lists(NUMBERS, min_size=1, max_size=8), st.booleans())
def test_plain_numbers_get_the_values_of_the_full_parser(texts, encoded):
    array = np.array([text.encode() for text in texts]) if encoded else np.array(texts, StringDType())
    plain = read_plain_numbers(array)
    for text, readable, *both in zip(texts, *plain, strict=True):
        # A unit takes the cell past the parser's own short cut.
        expected = parse_number(f"{text} d")[:2] if readable else (math.nan, math.nan)
        np.testing.assert_array_equal(both, expected)
        assert readable or not (text.isascii() and text.isdecimal() and len(text) < 30)
        if readable:
            np.testing.assert_array_equal(parse_number(text)[:2], expected)


def test_a_long_file_shows_edits_and_saves_as_typed(tmp_path):
    times = [f"{time:.8f}" for time in np.random.default_rng(0).exponential(10, 12_000)]
    times[9000:9003] = ["007.50", "12 months", "é"]
    text = "id,time\n" + "".join(f"P{at},{time}\n" for at, time in enumerate(times))
    table = parse_table(text.encode(), "long.csv", ReadOptions())
    assert table.column("id").surely_all_differ()
    assert not table.column("id").take(np.array([5, 6, 5])).surely_all_differ()
    values = read_numbers(table, 1, "").values
    np.testing.assert_array_equal(values, [*map(float, times[:9000]), 7.5, 12, np.nan, *map(float, times[9003:])])
    times[0] = "a note that is far longer than any number would be"
    save_project(Project(table.with_block(0, 1, [[times[0]]])), tmp_path / "long.swb")
    assert open_file(tmp_path / "long.swb")[0].table.column("time").head(20_000) == times
