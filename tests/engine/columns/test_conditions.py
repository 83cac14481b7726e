import numpy as np
import pytest

from engine.columns.conditions import condition_text, parse_condition, verdict
from engine.core.errors import InputError
from engine.project.labels import ColumnLabels, Labels
from engine.project.roles import Roles
from engine.project.scope import Condition
from tests.support import table_of

TABLE = table_of(
    {
        "nodes": [0, 4, 5, None, "unknown"],
        "arm": ["Obs", "obs ", "Lev + 5FU", "NA", "unknown"],
        "stage": ["01", 2, "2a", "2.50", None],
        "seen": ["2019-12-31", "2020-01-01 14:30", "2020-01-02", None, "2021-06-15"],
        "age>65": ["yes", "no", "yes", "no", "no"],
        "band": ["<65", "<65", ">=65", None, ">=65"],
        "marker": ["+", "-", "+", "-", None],
    }
)


def kept(text, table=TABLE, **roles):
    return np.flatnonzero(verdict(table, parse_condition(text, table), Roles(**roles)).meets).tolist()


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("nodes>4", [2]),
        ("NODES >= 4", [1, 2]),
        ("A<4", [0]),
        ("nodes<=4.0", [0, 1]),
        ("nodes=0|5", [0, 2]),
        ("nodes!=4", [0, 2]),
        ("nodes=unknown", [4]),
        ("arm=OBS", [0, 1]),
        ("arm==lev+5fu", [2]),
        ("arm!=Obs", [2, 4]),
        ("stage=1|2.5", [0, 3]),
        ("stage!=2", [0, 2, 3]),
        ("seen<=2020-01-01", [0, 1]),
        ("seen=1 Jan 2020", [1]),
        ("seen>31/12/2019", [1, 2, 4]),
        ("age>65=yes", [0, 2]),
        ("band=<65", [0, 1]),
        ("band!=>=65", [0, 1]),
        ("marker!=+", [1, 3]),
    ],
)
def test_which_rows_meet_a_condition(text, rows):
    assert kept(text) == rows


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("nodes", "needs a column, one of"),
        ("weight>4", 'no column "weight"'),
        ("nodes>", "value is missing"),
        ("nodes>many", '"many" is not a plain number'),
        ("nodes>1|2", "one value"),
        ("nodes>1,500", "two ways"),
        ("nodes=7", 'no level "7". Choose "0", "4" or "5"'),
        ("arm=placebo", 'no level "placebo". Choose "Lev \\+ 5FU", "Obs" or "unknown"'),
        ("arm>2", "holds text"),
        ("seen>2020", "not a date"),
        ("seen>01/02/2020", "day first or month first"),
    ],
)
def test_a_bad_condition_names_its_fault(text, message):
    with pytest.raises(InputError, match=message):
        kept(text)


def test_a_typed_date_follows_the_order_that_the_user_gave():
    assert (kept("seen=02/01/2020", date_order="dmy"), kept("seen=02/01/2020", date_order="mdy")) == ([2], [])


def test_a_measurement_that_nobody_has_is_noted_and_not_refused():
    found = verdict(table_of({"time": range(1, 21)}), Condition("time", "!=", ("0",)), Roles())
    assert (found.meets.all(), found.note) == (True, 'No row has 0 in "time".')


def test_a_cell_that_cannot_be_compared_is_named():
    found = verdict(table_of({"nodes": [1, 6, "10+", None]}), Condition("nodes", ">", ("4",)), Roles())
    assert (found.meets.tolist(), found.missing.tolist()) == ([0, 1, 0, 0], [0, 0, 1, 1])
    assert 'row 4 ("10+")' in found.note


def test_a_condition_reads_as_a_clause_with_the_labels():
    labels = Labels({"arm": ColumnLabels("Treatment", {"Obs": "Observation"})})
    texts = [
        condition_text(parse_condition(text, TABLE), labels) for text in ("arm!=obs|x", "nodes>4", "seen<2020-01-01")
    ]
    assert texts == ["Treatment is not Observation or x", "nodes is over 4", "seen is before 2020-01-01"]
