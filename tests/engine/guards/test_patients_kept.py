"""No patient is lost, merged or moved in time unnoticed. Values are read off the small tables here."""

import pytest

from engine.analysis.merging import merged_into
from engine.analysis.update import plan_update
from engine.cohort.build import cohort_for
from engine.project.analysis import Analysis
from engine.project.labels import Labels
from engine.project.project import Project
from engine.project.roles import Described, Roles, Term
from engine.project.storage import open_file, save_project
from engine.steps.baseline.result import baseline
from tests.engine.cohort.building import build, table
from tests.support import table_of


def test_dates_of_entry_and_exposure_are_in_the_unit_of_follow_up():
    text = "dx,joined,drug,seen,status | 2020-01-01,2020-01-15,2020-01-29,2020-03-11,1"
    dates = {"start": "dx", "ends": ("seen",), "entry": "joined", "exposure": "drug"}
    sample = build(text, event="status", unit="weeks", **dates).sample
    assert (sample.entry.tolist(), sample.time.tolist()) == ([2, 4], [4, 10])


def test_rows_that_differ_only_in_status_are_not_one_record_twice():
    cohort = build("id,time,status | P1,5,0 | P1,5,1 | P2,7,1", id="id")
    assert (cohort.sample.events, cohort.repeats.in_doubt) == (2, (2, 3))


@pytest.mark.parametrize(("status", "told"), [(0, True), (1, False)])
def test_an_update_with_fewer_events_needs_a_look(status, told):
    old = Project(table("time,status | 5,1 | 6,1 | 7,0"))
    update = plan_update(old, table(f"time,status | 5,1 | 6,{status} | 7,0 | 8,0"))
    assert any("fewer events" in change.text and change.needs_a_look for change in update.changes) == told


def test_identifiers_too_long_for_a_float_stay_apart_in_an_update():
    first, second = "900000000000000001,5,1", "900000000000000002,5,1"
    old = table(f"id,time,status | {first} | {second}").switched([0], on=False)
    project = Project(old, (Analysis(roles=Roles(id="id")),))
    new = plan_update(project, table(f"id,time,status | {second} | {first}")).project.table
    assert list(new.off) == [3]


def test_a_long_project_keeps_every_cell(tmp_path):
    """Its lists are written in pieces."""
    times = list(range(1, 20_002))
    save_project(Project(table_of({"time": times})), tmp_path / "long.swb")
    column = open_file(tmp_path / "long.swb")[0].table.column("time")
    assert [column[row] for row in range(len(column))] == times


def test_the_baseline_is_from_each_patients_earliest_piece_of_follow_up():
    text = "id,start,stop,status,dose | P1,4,9,1,30 | P1,0,4,0,10 | P2,0,3,0,10 | P2,3,7,1,50"
    cohort = build(text, id="id", entry="start", time="stop", described=(Described("dose", "mean"),))
    (dose,) = baseline(cohort, seed=1, with_p=False).columns
    assert (dose.values.tolist(), dose.counts.tolist()) == ([10], [[2]])


def test_a_new_order_of_levels_leaves_a_saved_model_its_reference():
    data = table("time,status,arm | 5,1,a | 6,1,b | 7,1,a | 8,0,b")
    saved = Project(data, (Analysis("Saved", roles=Roles(terms=(Term("arm"),))),))
    reordered = Labels().changed("arm", order=("b", "a"))
    project, _ = merged_into(saved, Project(data, (Analysis("Added"),), reordered), reordered)
    (arm,) = cohort_for(project, project.analyses[0]).covariates
    assert (arm.levels, arm.levels[arm.reference]) == (("b", "a"), "a")
