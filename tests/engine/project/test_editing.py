from dataclasses import replace

import pytest

from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.project import editing
from engine.project.analysis import Analysis
from engine.project.examples import open_example
from engine.project.figure import FigureSettings, GroupStyle
from engine.project.labels import ColumnLabels
from engine.project.new_columns import Bands, Crossed, Formula
from engine.project.report_settings import ReportSettings
from engine.project.roles import Roles, Term
from engine.project.scope import Condition, Scope

TRIAL = open_example("colon-trial")


def titles(project):
    return [analysis.title for analysis in project.analyses]


def test_analyses_keep_names_of_their_own():
    project = editing.add_analysis(editing.duplicate_analysis(editing.duplicate_analysis(TRIAL, 0), 0))
    assert titles(project)[-3:] == ["Overall survival (copy)", "Overall survival (copy) 2", "New analysis"]
    assert project.analyses[-2].roles == TRIAL.analyses[0].roles
    for name in (" ", "RELAPSE-FREE  survival"):
        with pytest.raises(InputError, match="name of its own"):
            editing.rename_analysis(project, 0, name)


def test_the_ticks_of_an_export_follow_an_analysis():
    project = editing.rename_analysis(replace(TRIAL, report=ReportSettings(left_out=("Overall survival",))), 0, "OS")
    assert project.report.left_out == ("OS",)
    assert editing.delete_analysis(project, 0).report.left_out == ()


def test_the_last_analysis_stays():
    with pytest.raises(InputError, match="at least one"):
        editing.delete_analysis(open_example("veteran"), 0)


def test_a_renamed_column_is_renamed_everywhere():
    first = TRIAL.analyses[0]
    first = replace(
        first,
        roles=replace(first.roles, terms=(Term("load"), Term("nodes")), strata=("both",)),
        scope=Scope((Condition("nodes", ">", ("0",)),)),
    )
    columns = (*TRIAL.columns, Formula("load", "log(NODES) / age"), Crossed("both", "sex", "nodes group"))
    before = replace(TRIAL.with_analysis(0, first), columns=columns)
    after = editing.rename_column(editing.rename_column(before, "nodes", "positive nodes"), "nodes group", "N stage")
    assert after.columns == (
        Bands("N stage", "positive nodes", (5,)),
        Formula("load", "log([positive nodes]) / age"),
        Crossed("both", "sex", "N stage"),
    )
    assert after.labels.of("N stage") == before.labels.of("nodes group")
    assert after.headers == {"positive nodes": "nodes"}
    old, new = (cohort_for(project, project.analyses[0]) for project in (before, after))
    assert old.covariates[0].values.tolist() == new.covariates[0].values.tolist()
    assert editing.rename_column(after, "positive nodes", "nodes").headers == {}
    with pytest.raises(InputError, match="name of its own"):
        editing.rename_column(after, "age", "n stage")


def test_changing_a_new_column_carries_its_uses_and_refuses_a_circle():
    project = editing.with_new_column(TRIAL, Bands("N", "nodes", (2, 5)), TRIAL.columns[0])
    assert "N" in project.analyses[1].columns
    project = editing.with_new_column(editing.with_new_column(project, Formula("x", "age")), Formula("y", "x"))
    with pytest.raises(InputError, match='"x" and "y" are made from each other'):
        editing.with_new_column(project, Formula("x", "y"), Formula("x", "age"))


def test_deleting_a_new_column_takes_its_roles_unless_another_is_made_from_it():
    (bands,) = TRIAL.columns
    project = editing.delete_new_column(TRIAL, bands)
    assert "nodes group" not in (*project.analyses[0].columns, *project.labels.columns)
    with pytest.raises(InputError, match='used to make "both"'):
        editing.delete_new_column(editing.with_new_column(TRIAL, Crossed("both", "sex", bands.name)), bands)


def test_a_control_or_order_set_for_the_project_holds_over_an_analysiss_own():
    own = Analysis(
        roles=Roles(
            time="os_days", event="os_event", group="arm", control="Lev", terms=(Term("arm", reference="Lev"),)
        ),
        figure=FigureSettings(groups=(GroupStyle("Lev", colour="#112233"), GroupStyle("Obs"))),
    )
    labels = ColumnLabels(order=("Lev+5FU", "Obs", "Lev"), control="Lev+5FU")
    project = editing.with_column_labels(replace(TRIAL, analyses=(own,)), "arm", labels)
    cohort, styles = cohort_for(project, project.analyses[0]), project.analyses[0].figure.groups
    assert (cohort.group_names, cohort.control, cohort.covariates[0].reference) == (labels.order, 0, 0)
    assert [(style.group, style.colour) for style in styles] == [("Lev+5FU", ""), ("Obs", ""), ("Lev", "#112233")]
