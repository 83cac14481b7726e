"""Expected counts are read off the small tables here."""

from dataclasses import replace

import pytest

from engine.analysis.update import read_update
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.project.analysis import Analysis
from engine.project.editing import rename_column
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Bands
from engine.project.new_data import same_headers
from engine.project.project import Project
from engine.project.roles import Roles, Term
from engine.reading.reader import ReadOptions, parse_table

HEADER = "id,time,status,arm,age"
ROWS = ["P1,5,1,b,50", "P2,6,0,b,60", "P3,7,1,c,70", "P4,8,0,c,80"]


def table(rows=ROWS, header=HEADER):
    return parse_table("\n".join([header, *rows]).encode(), "old.csv", ReadOptions())


def study(rows=ROWS, header=HEADER, **roles):
    analyses = (
        Analysis("By arm", roles=Roles(group="arm", **roles)),
        Analysis("By age", roles=Roles(group="band", **roles)),
    )
    labels = Labels({"arm": ColumnLabels("Treatment")})
    return Project(table(rows, header), analyses, labels, columns=(Bands("band", "age", (65,)),))


@pytest.fixture
def updated(text_file):
    def update(project, rows=ROWS, header=HEADER):
        return read_update(project, text_file("\n".join([header, *rows]), "new.csv"))

    return update


def said(update, needs_a_look=True):
    return " ".join(change.text for change in update.changes if change.needs_a_look == needs_a_look)


def test_a_longer_file_with_its_columns_moved_keeps_every_setting(updated):
    old = study()
    rows = [",".join(row.split(",")[::-1]) for row in (*ROWS, "P5,9,1,c,40")]
    update = updated(old, rows, "AGE,Arm,status,time,id")
    new = update.project
    assert (new.analyses, new.labels, new.columns) == (old.analyses, old.labels, old.columns)
    assert update.effects[1].text == '"By age" has 5 patients and 3 events (before: 4 and 2).'
    assert (said(update), said(update, False)) == ("", '"new.csv" has 5 rows, where there were 4: 1 new.')
    assert cohort_for(new, new.analyses[1]).groups["<65"].n == 3


def test_a_new_level_and_the_control_that_it_displaces_are_told(updated):
    told = said(updated(study(), [*ROWS, "P5,9,1,a,40"]))
    assert '"arm" now also holds "a" (1 row).' in told
    assert 'the control is now "a" and not "b"' in told


def test_a_new_status_is_told_since_it_would_count_as_censored(updated):
    assert '"status" now also holds "2"' in said(updated(study(event_values=("1",)), [*ROWS, "P5,9,2,b,40"]))


def test_a_missing_column_stops_only_the_analyses_that_need_it(updated):
    update = updated(study(), [row.rpartition(",")[0] for row in ROWS], "id,time,status,arm")
    assert [effect.after is not None for effect in update.effects] == [True, False]
    assert 'Missing from the new file, and in use: "age"' in said(update)


def test_a_missing_column_is_never_taken_for_the_column_of_that_letter(updated):
    old = Project(table(header="id,time,status,arm,b"), (Analysis(roles=Roles(terms=(Term("b"),))),))
    new = updated(old, header="id,time,status,arm,x").project
    assert not new.table.column("b").filled.any()


def test_switched_off_rows_follow_their_patients(updated):
    old = study(id="id")
    old = replace(old, table=old.table.switched([0, 1, 2], on=False))
    update = updated(old, [ROWS[3], "P2,16,1,b,60", "P9,1,1,b,30", ROWS[0]])
    assert sorted(update.project.table.off) == [3, 5]
    assert "Switching off row 4 no longer applies" in said(update)
    assert '"time" has changed in row 3: in row 3, from "6" to "16".' in said(update, False)


def test_with_no_identifier_only_an_identical_row_stays_off(updated):
    header, rows = "time,status,arm,age", ["5,1,b,50", "5,1,b,50", "7,1,c,70", "8,0,c,80"]
    old = study(rows, header)
    update = updated(replace(old, table=old.table.switched([0, 3], on=False)), ["9,0,c,80", *rows[:3]], header)
    assert list(update.project.table.off) == [3]
    assert "Switching off row 5 no longer applies" in said(update)


def test_edits_that_the_file_lacks_are_told_and_those_that_it_has_are_not(updated):
    old = study()
    old = replace(old, table=old.table.with_block(0, 4, [[55.0]]))
    assert "no longer apply" in said(updated(old))
    assert 'from "55" to "50"' in said(updated(old), False)
    assert said(updated(old, ["P1,5,1,b,55.0", *ROWS[1:]])) == ""


def test_a_column_renamed_here_still_matches_its_header(updated):
    old = rename_column(study(), "age", "Age at entry")
    assert same_headers(old, table())
    assert not same_headers(old, table(header="id,time,status,arm,weight"))
    new = updated(old).project
    assert (new.table.names[-1], new.headers) == ("Age at entry", {"Age at entry": "age"})


def test_a_new_column_makes_way_for_one_that_the_file_has_gained(updated):
    update = updated(study(), [f"{row},x" for row in ROWS], f"{HEADER},band")
    new = update.project
    assert cohort_for(new, new.analyses[1]).group_names == ("<65", "≥65")
    assert 'renamed "band 2"' in said(update)


def test_another_study_is_refused(updated):
    with pytest.raises(InputError, match="none of the project's columns"):
        updated(study(), ["1,2", "3,4"], "weeks,dead")
