"""Expected values are by arithmetic and the calendar."""

import math
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.core.errors import InputError
from engine.project.formula import as_written, formula_columns, formula_renamed
from engine.project.new_columns import Formula
from tests.engine.columns.making import made

ROW = {"a": [2], "b": [3], "body mass": [80], "dose [mg]": [5], "log": [7], "العمر": ["٤٠"], "arm": ["x"]}
DATES = {"born": ["1950-03-01", "1960-01-01"], "seen": ["2000-03-01", None], "days": [10, 1]}


def worked_out(formula, columns=ROW):
    return made(columns, Formula("new", formula))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("a + b * 4", 14),
        ("(a + b) * 4", 20),
        ("10 - a - b", 5),
        ("12 / a / b", 2),
        ("-a^2", -4),
        ("a^b^a", 512),
        ("a^-1", 0.5),
        ("a - -b", 5),
        ("[body mass] / A^2", 20),
        ("[dose [mg]]] × 1e1 − .5", 49.5),
        ("LOG(exp(a)) + log", 9),
        ("sqrt(abs(-9)) + log2(8) + log10(100)", 8),
        ("العمر / ٢", 20),
        ("0.1 + 0.2", 0.3),
    ],
)
def test_a_formula_follows_the_rules_of_arithmetic(formula, value):
    assert worked_out(formula)[0] == [value]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "empty"),
        ("a +", "at its end: a number or a column is missing"),
        ("a b", 'character 3: .* missing before "b"'),
        ("body mass", r"\[brackets\]"),
        ("(a + b", 'character 1: this "\\(" is never closed'),
        ("a + b)", "character 6: .* closes nothing"),
        ("a + [b", "character 5: .* never closed"),
        ("a ** 2", "as \\^"),
        ("a * 1,5", "character 6: a comma"),
        ("a > 2", 'character 3: ">" cannot be used'),
        ("sin(a)", 'no function "sin". Choose log'),
        ("a + weight", 'character 5: there is no column "weight"'),
        ("a + C", 'no column "C"'),
        ("arm * 2", 'holds text \\(cell G2 is "x"\\)'),
        ("1e999", "too large"),
        ("print('a')", "no function"),
        ("a.real", 'no column "a.real"'),
        ("(" * 40 + "a" + ")" * 40, "nested over"),
        ("-" * 150 + "a", "nested over"),
        ("+".join("a" * 150), "over 200 parts"),
        ("a" * 2000, "over 1,000 characters"),
    ],
)
def test_a_fault_is_named_with_its_place(formula, message):
    with pytest.raises(InputError, match=message):
        worked_out(formula)


@given(st.lists(st.sampled_from([*"ab0129.+-*/^()[] ,e", "log(", "sqrt(", "exp(", "²", "٣"]), max_size=14).map("".join))
def test_any_text_gives_a_finite_number_a_gap_or_a_message(formula):
    with suppress(InputError):
        (value,), _ = worked_out(formula)
        assert value is None or math.isfinite(value)


@pytest.mark.parametrize(
    ("formula", "values", "note"),
    [
        ("log(x)", [0, None, None, None], "rows 3 and 4, where its formula takes the log of 0 or less"),
        ("1 / x", [1, None, -1, None], "row 3, where its formula divides by 0"),
        ("1 / (1 / x)", [1, None, -1, None], "row 3, where its formula divides by 0"),
        ("sqrt(x)", [1, 0, None, None], "row 4, where its formula takes the square root"),
        ("x^0.5", [1, 0, None, None], "row 4, where its formula takes a power"),
        ("exp(1000 * x)", [None, 1, 0, None], "row 2, where its formula gives too large"),
    ],
)
def test_what_is_undefined_is_missing_and_noted(formula, values, note):
    found, notes = worked_out(formula, {"x": [1, 0, -1, None], "id": [1, 2, 3, 4]})
    assert found == values
    assert note in notes


def test_a_missing_value_stays_missing_whatever_is_done_to_it():
    assert worked_out("x^0 + 0 * x", {"x": [5, "NA"]})[0] == [1, None]


def test_a_slip_among_numbers_is_missing_and_named():
    values, notes = worked_out("2 * x", {"x": [1, 2, "3o", "6 months"]})
    assert values == [2, 4, None, None]
    assert 'rows 4 and 5 ("3o")' in notes


def test_arithmetic_on_censored_times_is_refused_since_it_would_drop_them():
    with pytest.raises(InputError, match='cell A3 is "12\\+"'):
        worked_out("x / 7", {"x": [5, "12+", 8]})


def test_dates_subtract_to_days_and_take_days():
    assert worked_out("seen - born", DATES)[0] == [50 * 365 + 13, None]
    assert worked_out("born - days", DATES)[0] == ["1950-02-19", "1959-12-31"]
    assert "impossible date" in worked_out("born + 1e9", DATES)[1]


def test_dates_written_as_eight_digits_are_not_subtracted_as_numbers():
    assert worked_out("b - a", {"a": [20191231, "20200228"], "b": [20200101, "20200301"]})[0] == [1, 2]


def test_a_column_of_dates_that_is_still_empty_gives_missing_days():
    for formula in ("(none - born) / 7", "(born - none) / 7"):
        assert worked_out(formula, {**DATES, "none": [None, None]})[0] == [None, None]


def test_negative_days_are_noted():
    assert "from an earlier one in row 2" in worked_out("born - seen", DATES)[1]


@pytest.mark.parametrize("formula", ["seen + born", "seen - born / 365", "days - born", "log(born)", "-born"])
def test_other_arithmetic_on_dates_is_refused(formula):
    with pytest.raises(InputError, match="date"):
        worked_out(formula, DATES)


def test_renaming_touches_columns_only():
    assert formula_renamed("log(log) + [log]*log2", {"log": "a] b"}) == "log([a]] b]) + [a]] b]*log2"


@given(st.text(min_size=1).map(str.strip).filter(bool))
def test_any_name_can_be_written_in_a_formula(name):
    assert formula_columns(f"1 + {as_written(name)}") == (name,)
