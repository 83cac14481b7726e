import json
import os
import stat
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.cli.commands import run_command
from engine.core import files
from engine.core.errors import Cancelled, InputError
from engine.core.files import WriteError
from engine.project.analysis import Analysis
from engine.project.examples import open_example
from engine.project.figure import FigureSettings, GroupStyle
from engine.project.migration import FORMAT
from engine.project.plan import Choice, Plan
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.project.storage import open_file, save_project
from tests.engine.reading.writers import unzipped, zipped
from tests.support import ROOT

SAVED = ROOT / "tests/projects"


def full_project():
    """Uses every setting that format 1 can hold."""
    table = (
        open_example("leukaemia").table.with_block(0, 0, [[6.5, "soon"]]).switched([4], on=False).renamed(2, "المجموعة")
    )
    roles = Roles(
        time="time",
        event="status",
        event_values=("1",),
        group="المجموعة",
        terms=(Term("المجموعة", True, "placebo"),),
        unit="weeks",
        decimal="point",
    )
    prior = Choice("weibull-bayes", {"n0": "5", "shape": 1, "y0": 10}, {"6-MP": {"y0": 30}})
    plan = Plan(
        (Choice("km", {"interval": "log"}), Choice("exponential-mle"), prior), (5, 10.5), 20, (10,), 0.9, 7, True, True
    )
    figure = FigureSettings(
        "<b>",
        "Weeks",
        "In remission",
        1,
        30,
        5,
        0.1,
        False,
        False,
        False,
        False,
        (GroupStyle("placebo", "Control", "#112233"),),
        120,
        90,
    )
    return Project(table, (Analysis(roles=roles, plan=plan, figure=figure),))


def contents(project):
    table = project.table
    cells = [[column[row] for row in range(len(table))] for column in table.columns]
    return (
        cells,
        table.names,
        table.positions,
        table.rows.tolist(),
        dict(table.off),
        table.source,
        [column.order for column in table.columns],
        {name: value for name, value in vars(project).items() if name != "table"},
    )


def test_a_project_reopens_whole(tmp_path):
    save_project(full_project(), tmp_path / "p.swb")
    assert contents(open_file(tmp_path / "p.swb")[0]) == contents(full_project())


def test_a_saved_file_of_format_1_still_opens():
    assert contents(open_file(SAVED / "format-1.swb")[0]) == contents(full_project())
    output = engine.analyze(SAVED / "format-1.swb")
    assert [row["row"] for row in output["data"]["excluded"]] == [3, 6]
    # Algebra: 6-MP has 9 events in 359 weeks, less two rows with events at 6 and 7, plus the half week typed in.
    exponential, bayes = output["groups"][0]["fits"][1:]
    assert exponential["parameters"]["rate"]["estimate"] == pytest.approx(7 / 346.5)
    assert bayes["parameters"]["lambda"]["estimate"] == pytest.approx((5 * 30 + 346.5) / 12)


def test_a_report_from_a_project_spares_the_spreadsheet_beside_it(tmp_path, capsys):
    (tmp_path / "ward.xlsx").write_text("time\n1\n2\n")
    save_project(open_file(tmp_path / "ward.xlsx")[0], tmp_path / "p.swb")
    assert run_command(["analyze", str(tmp_path / "p.swb"), "--out", str(tmp_path / "ward.xlsx")], None) == 2
    assert "never overwritten" in capsys.readouterr().err


def rewritten(path, **changes):
    parts = unzipped((SAVED / "format-1.swb").read_bytes())
    path.write_bytes(zipped({**parts, "project.json": json.dumps({**json.loads(parts["project.json"]), **changes})}))
    return path


def test_a_newer_format_is_refused(tmp_path):
    with pytest.raises(InputError, match="newer version"):
        open_file(rewritten(tmp_path / "p.swb", format=FORMAT + 1, columns="anything"))


@pytest.mark.parametrize(
    "changes",
    [
        {"roles": {"time": 3}},
        {"columns": []},
        {"plan": {"choices": "km"}},
        {"format": "1"},
    ],
)
def test_a_malformed_project_is_refused(tmp_path, changes):
    with pytest.raises(InputError, match="damaged"):
        open_file(rewritten(tmp_path / "p.swb", **changes))


@given(st.integers(0, 1500))
def test_a_project_cut_short_is_refused(tmp_path, length):
    (tmp_path / "p.swb").write_bytes((SAVED / "format-1.swb").read_bytes()[:length])
    with pytest.raises(InputError, match="damaged"):
        open_file(tmp_path / "p.swb")


def test_an_interrupted_save_leaves_the_old_file_and_no_litter(tmp_path):
    def cancel(fraction, text):
        raise Cancelled

    save_project(full_project(), tmp_path / "p.swb")
    before = (tmp_path / "p.swb").read_bytes()
    with pytest.raises(Cancelled):
        save_project(replace(full_project(), analyses=(Analysis(),)), tmp_path / "p.swb", cancel)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("p.swb", before)]


def test_a_locked_or_read_only_target_gets_a_remedy(tmp_path, monkeypatch):
    target = tmp_path / "p.swb"
    target.write_text("old")
    target.chmod(stat.S_IREAD)
    with pytest.raises(WriteError, match="read-only"):
        save_project(full_project(), target)
    target.chmod(0o600)

    def locked(*_):
        raise PermissionError(13, "in use")

    monkeypatch.setattr(os, "replace", locked)
    monkeypatch.setattr(files, "PAUSES", ())
    with pytest.raises(WriteError, match="open in another program"):
        save_project(full_project(), target)
    assert target.read_text() == "old"
