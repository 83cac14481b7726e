"""Numbers and names as a journal prints them."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.core.estimate import Estimate
from engine.core.journal import interval_text, points_text, ratio_text, share_text
from engine.core.round_times import round_times, time_step
from engine.core.words import in_a_sentence, p_text, p_value
from engine.report.content import Field, grid
from engine.results.wording import Wording


@pytest.mark.parametrize(
    ("show", "numbers", "text"),
    [
        (ratio_text, (0.6896, 0.5464, 0.8703), "0.69 (0.55 to 0.87)"),
        (ratio_text, (1.0004, 0.9996, 1.0012), "1.0004 (0.9996 to 1.0012)"),
        (ratio_text, (1.4, 1.004, 1.95), "1.400 (1.004 to 1.950)"),
        (ratio_text, (0.03, 0.0021, 0.4), "0.030 (0.002 to 0.400)"),
        (share_text, (0.634, 0.577, 0.686), "63% (58 to 69)"),
        (share_text, (0.04, 0.026, 0.057), "4.0% (2.6 to 5.7)"),
        (share_text, (0.99, 0.93, 0.9997), "99.0% (93.0 to >99.9)"),
        (share_text, (1, 1, 1), "100%"),
        (interval_text, (5.703, 4.2, math.nan), "5.7 (4.2 to not estimable)"),
        (interval_text, (2171.5, 1500, 2600), "2,172 (1,500 to 2,600)"),
        (points_text, (0.09, 0.0003, 0.18), "9.00 (0.03 to 18.00)"),
    ],
)
def test_an_estimate_and_its_interval(show, numbers, text):
    assert show(Estimate(*numbers)) == text


@given(st.floats(-5, 5), st.floats(1e-4, 3))
def test_a_ratio_has_even_decimals_and_its_limits_stay_on_their_side_of_one(centre, margin):
    ratio = Estimate(*(math.exp(centre + side * margin) for side in (0, -1, 1)))
    texts = re.findall(r"[\d.]+", ratio_text(ratio).replace(",", ""))
    assert len({len(text.partition(".")[2]) for text in texts}) == 1
    for text, limit in zip(texts[1:], (ratio.lower, ratio.upper), strict=True):
        assert float(text) != 1 or abs(limit - 1) < 1e-6


def test_a_column_shares_its_decimals():
    rows = [(Estimate(0.5, 0.4, 0.6), Estimate(12, 10, 14)), (Estimate(0.05, 0.02, 0.1), Estimate(7.5, 6, 9))]
    (table,) = grid("", "", (Field("a", "share"), Field("b", "time")), rows)
    assert table.texts(rows[0]) == ["50.0% (40.0 to 60.0)", "12.0 (10.0 to 14.0)"]


def test_p_is_never_rounded_onto_a_threshold():
    assert [p_text(p) for p in (0.0004, 0.04996, 0.0504, 0.9999)] == ["<0.001", "0.04996", "0.0504", ">0.99"]
    assert [p_value(p) for p in (0.0004, 0.032, 0.27, 0.999)] == ["p < 0.001", "p = 0.032", "p = 0.27", "p > 0.99"]


@pytest.mark.parametrize(
    ("name", "event", "curve", "duration"),
    [
        ("", "", "survival", "survival"),
        ("Overall survival", "death", "overall survival", "overall survival"),
        ("Relapse-free, node-positive", "relapse", "relapse-free survival", "relapse-free survival"),
        ("PFS in women", "", "PFS", "PFS"),
        ("Older patients", "Relapse", "freedom from relapse", "time to relapse"),
        ("Survival, second look", "relapse", "freedom from relapse", "time to relapse"),
        ("Overall survival (copy)", "relapse", "freedom from relapse", "time to relapse"),
    ],
)
def test_relapse_is_not_called_survival(name, event, curve, duration):
    wording = Wording(name, event)
    assert (wording.curve, wording.duration) == (curve, duration)
    assert name.lower() in wording.titled(wording.curve).lower()


def test_abbreviations_keep_their_capitals():
    assert list(map(in_a_sentence, ["Age", "ECOG score", "HbA1c", "T stage"])) == [
        "age",
        "ECOG score",
        "HbA1c",
        "T stage",
    ]


def test_names_keep_theirs():
    assert in_a_sentence("Karnofsky score") == "Karnofsky score"


def test_round_times():
    assert round_times(0, 8.5, "years") == [1, 3, 5]
    assert round_times(0, 100, "months") == [12, 24, 36, 48, 60, 72, 84, 96]
    assert round_times(61, 97, "years") == [70, 80, 90]
    assert [time_step(9, "years"), time_step(109, "months"), time_step(0.03, "years"), time_step(70, "")] == [
        1,
        12,
        0.005,
        10,
    ]
