from dataclasses import replace

import pytest

from engine.cohort.build import cohort_for
from engine.columns.live import faults, full_labels, full_table, notes_on_columns
from engine.columns.preview import level_counts, preview
from engine.core.errors import InputError, Question
from engine.project.analysis import Analysis
from engine.project.examples import open_example
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Bands, Crossed, Formula, Merge, Merged
from engine.project.roles import Roles
from tests.engine.columns.making import cells, made, project_of

WARD = {
    "time": [1, 2, 3, 4, 5],
    "status": [1, 1, 0, 1, 0],
    "age": [9, 50, 64.9, 65, 100],
    "arm": ["a", "A ", "b", "c", None],
}


def counts(project, name):
    table = full_table(project)
    return level_counts(table.column(name), table)


def test_a_value_on_a_cut_goes_above_it_and_the_levels_rise():
    project = project_of(WARD, Bands("band", "age", (100, 10, 65)))
    assert cells(project, "band") == ["<10", "10 to <65", "10 to <65", "65 to <100", "≥100"]
    cohort = cohort_for(project, Analysis(roles=Roles(group="band")))
    assert cohort.group_names == ("<10", "10 to <65", "65 to <100", "≥100")


@pytest.mark.parametrize(  # R: tests/reference/study_answers.R
    ("quantiles", "sizes"), [("median", [445, 484]), ("tertiles", [292, 303, 334]), ("quartiles", [227, 218, 247, 237])]
)
def test_quantiles_agree_with_r_and_say_which_rows_they_cover(quantiles, sizes):
    project = replace(open_example("colon-trial"), columns=(Bands("band", "age", quantiles=quantiles),))
    assert list(counts(project, "band").values()) == sizes
    assert "all 929 rows" in notes_on_columns(project, ["band"])[0]


def test_a_quantile_is_shown_with_enough_digits_to_sort_every_value():
    values, _ = made({"x": [1.0001, 1.0002, 1.0004, 1.0009]}, Bands("band", "x", quantiles="median"))
    assert values == ["<1.0003", "<1.0003", "≥1.0003", "≥1.0003"]


def test_ties_give_fewer_bands_and_say_so():
    values, notes = made({"x": [0, 0, 0, 0, 0, 1, 2, 3, 4]}, Bands("band", "x", quantiles="quartiles"))
    assert values == ["<2"] * 6 + ["≥2"] * 3
    assert "2 bands and not 4" in notes
    with pytest.raises(InputError, match="cannot split"):
        made({"x": [0, 0, 0, 1]}, Bands("band", "x", quantiles="median"))


def test_new_columns_follow_edits_and_rows_switched_off():
    project = project_of(WARD, Formula("twice", "2 * age"), Bands("band", "twice", quantiles="median"))
    assert list(counts(project, "band")) == ["<129.8", "≥129.8"]
    edited = replace(project, table=project.table.with_block(1, 2, [[20.0]]).switched([3, 4], on=False))
    assert counts(edited, "band") == {"<40": 1, "≥40": 2}
    assert full_table(edited) is full_table(replace(edited, analyses=(Analysis(name="other"),)))


def test_merged_levels_match_as_groups_do_and_may_swap():
    merges = (Merge(("A", "c"), "b"), Merge(("b",), "a"))
    assert made(WARD, Merged("new", "arm", merges))[0] == ["b", "b", "a", "b", None]
    in_place = project_of(WARD, Merged("arm", "arm", merges))
    assert (full_table(in_place).names, cells(in_place, "arm")[0]) == (tuple(WARD), "b")


def test_bands_keep_their_order_when_merged_or_crossed():
    project = project_of(
        WARD,
        Bands("band", "age", (10, 65)),
        Merged("named", "band", (Merge(("<10",), "young"), Merge(("≥65",), "elderly"))),
        Crossed("both", "named", "status"),
    )
    assert list(counts(project, "named")) == ["young", "10 to <65", "elderly"]
    assert list(counts(project, "both")) == [
        "young / 1",
        "10 to <65 / 0",
        "10 to <65 / 1",
        "elderly / 0",
        "elderly / 1",
    ]


def test_a_cross_takes_the_labels_order_and_control_of_its_parts():
    project = project_of(WARD, Crossed("both", "status", "arm"))
    status = ColumnLabels(levels={"1": "Dead"}, order=("1", "0"))
    given = Labels({"status": status, "arm": ColumnLabels(control="c"), "both": ColumnLabels(levels={"0 / b": "Own"})})
    labels = full_labels(replace(project, labels=given))
    assert [level[0] for level in labels.of("both").order] == sorted(level[0] for level in counts(project, "both"))[
        ::-1
    ]
    assert (labels.level("both", "1 / c"), labels.level("both", "0 / b")) == ("Dead / c", "Own")
    assert labels.of("both").control == "1 / c"


def test_a_row_without_a_band_is_sent_to_the_cell_that_it_comes_from():
    project = project_of(WARD, Crossed("both", "status", "arm"))
    (problem,) = cohort_for(project, Analysis(roles=Roles(group="both"))).excluded
    assert problem.reason.endswith('Fill in or correct "status" or "arm".')


def test_a_level_renamed_missing_has_no_value():
    assert counts(project_of(WARD, Merged("new", "status", (Merge(("0",), "Missing"),))), "new").keys() == {"1"}


def test_a_cross_is_missing_where_either_column_is():
    assert made(WARD, Crossed("both", "status", "arm"))[0][2:] == ["0 / b", "1 / c", None]


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (Bands("new", "arm", (1,)), "holds text"),
        (Bands("new", "age"), "cut points"),
        (Bands("new", "b", (1,)), 'no column "b"'),
        (Bands("AGE", "time", (1,)), "Another column has that name"),
        (Merged("new", "arm", (Merge(("d",), "x"),)), 'no level "d". Choose "A", "b" or "c"'),
        (Merged("new", "arm", (Merge(("a",), "x"), Merge(("A",), "y"))), "two new names"),
        (Merged("new", "arm", (Merge(("a",), "NA"),)), "read as missing"),
        (Crossed("new", "arm", "ARM"), "with itself"),
    ],
)
def test_a_bad_recipe_names_its_fault(recipe, message):
    with pytest.raises(InputError, match=message):
        made(WARD, recipe)


def test_a_broken_column_blocks_only_the_analyses_that_use_it():
    project = project_of(
        WARD, Formula("broken", "weight * 2"), Bands("band", "broken", (1,)), Bands("old", "age", (65,))
    )
    assert list(faults(project)) == ["broken", "band"]
    assert cohort_for(project, Analysis(roles=Roles(group="old"))).sample.n == 5
    with pytest.raises(InputError, match=r'"broken" cannot be made.*no column "weight"'):
        cohort_for(project, Analysis(roles=Roles(group="band")))


def test_a_broken_merge_in_place_never_falls_back_on_the_levels_unmerged():
    project = project_of(WARD, Merged("arm", "arm", (Merge(("gone",), "x"),)))
    with pytest.raises(InputError, match='no level "gone"'):
        cohort_for(project, Analysis(roles=Roles(group="arm")))


def test_a_question_about_the_file_reaches_the_user_and_the_answer_reaches_the_column():
    columns = {"from": ["01/02/2020"], "to": ["03/04/2020"], "status": [1]}
    project, roles = project_of(columns, Formula("days", "to - from")), Roles(time="days")
    with pytest.raises(Question) as question:
        cohort_for(project, Analysis(roles=roles))
    assert question.value.topic == "date_order"
    answered = Analysis(roles=replace(roles, date_order="dmy"))
    assert cohort_for(replace(project, analyses=(answered,)), answered).sample.time.tolist() == [62]


def test_a_preview_counts_the_levels_and_the_missing():
    found = preview(project_of(WARD), Merged("new", "arm", (Merge(("b", "c"), "other"),)))
    assert found.lines == (("A", "2"), ("other", "2"), ("(missing)", "1"))
