"""All that follows from a setting's one declaration."""

import json
from dataclasses import fields

import pytest

from engine.analysis.json_output import analysis_json
from engine.analysis.units import restated
from engine.cli.arguments import command_parser
from engine.cli.commands import run_command
from engine.cli.overrides import Given, overridden
from engine.core.errors import InputError
from engine.project.analysis import Analysis
from engine.project.editing import analysis_renamed
from engine.project.options import OPTIONS, TERM_OPTIONS, arguments_for, as_typed
from engine.project.plan import Choice, Plan
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Condition, Scope
from engine.project.storage import open_file
from engine.table.table import Table
from tests.engine.project.test_format import altered
from tests.engine.steps.studies import OUTCOME, ward
from tests.engine.test_combinations import random_study
from tests.support import analysed_by, columns_file

TABLE = Table.of({name: ["1"] for name in ("x", "y z", "-w", "a=b")})
BY_TYPE = {
    bool: (True, True),
    str: ("x", "-w"),
    int: (7, 0),
    float: (0.9, 0.8),
    float | None: (1 / 3, 1e-7),
    tuple[float, ...]: ((1.5, 2000.0), (3.0,)),
    tuple[str, ...]: (("x", "y z"), ("y z",)),
    tuple[Condition, ...]: ((Condition("x", ">", ("1",)),), (Condition("a=b", "!=", ("p", "q r")),)),
    tuple[Described, ...]: ((Described("x", "mean"), Described("a=b")), (Described("x"),)),
    tuple[Choice, ...]: ((Choice("weibull-bayes", {"n0": "5"}, {"B": {"n0": "2"}}),), (Choice("km"),)),
    tuple[Term, ...]: (
        (Term("x", per=10, periods=(1, 2)), Term("a=b", True, "p"), Term("y z", spline=True)),
        (Term("x"), Term("a=b", True, "q"), Term("y z")),
    ),
}
SETTINGS = [name for name in OPTIONS if name != "figure"]  # whose settings have names of their own


def values_for(name):
    option = OPTIONS[name]
    return option.setting.choices[-2:] if option.setting.choices else BY_TYPE[option.type]


def after(saved, words):
    return overridden(saved, Given.of(command_parser().parse_args(["analyze", *words])), None, TABLE)


def test_every_setting_has_an_option_and_a_name_of_its_own():
    names = [field.name for kind in (Roles, Scope, Plan) for field in fields(kind)]
    assert sorted([*names, "event_name", "figure"]) == sorted(OPTIONS)
    assert {field.name for field in fields(Term)} == {"column", "categorical", *TERM_OPTIONS}


@pytest.mark.parametrize("name", SETTINGS)
def test_derived_arguments_make_any_change_after_a_command_or_on_a_project(name):
    values = (OPTIONS[name].default, *values_for(name))
    for old in values:
        before, command = Analysis().changed(**{name: old}), arguments_for(Analysis(), {name: old})
        for new in values:
            wanted, arguments = before.changed(**{name: new}), arguments_for(before, {name: new})
            assert after(Analysis(), command + arguments) == after(before, arguments) == wanted, as_typed(arguments)


def test_what_a_new_time_would_drop_is_said_again():
    saved = Analysis().changed(time="x", or_time="y z")
    assert after(saved, ["--time", "a=b"]).roles == Roles(time="a=b")
    assert after(saved, arguments_for(saved, {"time": "a=b"})).roles == Roles(time="a=b", or_time="y z")


def test_an_empty_term_beside_another_is_ignored_as_released():
    assert after(Analysis(), ["--covariate", "x", "--covariate", ""]).roles.terms == (Term("x"),)


def test_clearing_the_report_unit_converts_the_saved_times():
    plan = analysed_by("--example", "mgus", "--clear", "report-unit").plan
    assert plan.times == (60, 120, 240)  # 5, 10 and 20 years


def test_each_remedys_arguments_give_the_analysis_that_its_button_does(tmp_path):
    tried = set()
    for seed in range(25):
        columns, options = random_study(seed)
        command = [
            columns_file(tmp_path, columns),
            "--time",
            "time",
            "--event",
            "status",
            "--event-value",
            "1",
            *options,
        ]
        try:
            results = analysed_by(*command)
        except InputError:
            continue
        saved = overridden(
            Analysis(),
            Given.of(command_parser().parse_args(["analyze", *map(str, command)])),
            None,
            results.cohort.table,
        )
        for caution, printed in zip(results.review.cautions, analysis_json(results)["cautions"], strict=True):
            for remedy, each in zip(caution.remedies, printed["remedies"], strict=True):
                given = Given.of(command_parser().parse_args(["analyze", *map(str, command), *each["arguments"]]))
                assert overridden(Analysis(), given, None, results.cohort.table) == saved.changed(**remedy.changes)
                tried.add(caution.code)
    assert len(tried) >= 6


def test_a_remedy_among_several_analyses_changes_only_its_own(tmp_path, capsys):
    def run(*arguments):
        assert run_command(["analyze", *map(str, arguments), "--json"], None) == 0
        return json.loads(capsys.readouterr().out)

    saved, common = tmp_path / "two.swb", f"{OUTCOME} --group arm --method km".split()
    run(columns_file(tmp_path, ward()), *common, "--name", "By age", "--covariate", "age", "--save", saved)
    run(saved, "--name", "By size", "--covariate", "size", "--save", saved)
    (caution,) = (each for each in run(saved)["analyses"][1]["cautions"] if each["code"] == "group-not-in-model")
    run(saved, *caution["remedies"][0]["arguments"], "--save", saved)
    terms = [[term.column for term in own.roles.terms] for own in open_file(saved)[0].analyses]
    assert terms == [["age"], ["arm", "size"]]


def test_a_doubtful_unit_can_be_mended_with_the_typed_times_kept(tmp_path):
    command = (columns_file(tmp_path, {"days": range(50, 550, 10), "status": [1] * 50}), "--landmark", "100")
    cautions = analysis_json(analysed_by(*command, "--unit", "years"))["cautions"]
    (caution,) = (each for each in cautions if each["code"] == "unit-doubtful")
    cohort = analysed_by(*command, "--unit", "years", *caution["remedies"][1]["arguments"]).cohort
    assert (cohort.unit, cohort.sample.last_time) == ("days", 540 - 100)


def test_renaming_reaches_every_column_and_nothing_else():
    analysis = Analysis().changed(**{name: values_for(name)[0] for name in SETTINGS})
    renamed = analysis_renamed(analysis, {"x": "new"}).settings
    moved = {name for name in SETTINGS if renamed[name] != analysis.settings[name]}
    assert {name for name in SETTINGS if "'x'" in repr(renamed[name])} == {
        *("event_name", "event_values", "competing_values", "control")  # texts and levels
    }
    assert {"time", "ends", "terms", "described", "conditions"} <= moved


def test_a_change_of_unit_reaches_every_time_and_nothing_else():
    analysis = Analysis().changed(**{name: values_for(name)[0] for name in SETTINGS if name != "choices"})
    converted = restated(analysis, "years", "months").settings
    moved = {name for name in SETTINGS if converted[name] != analysis.settings[name]}
    assert moved == {"censor_at", "landmark", "times", "tau", "life_table", "terms"}
    assert converted["terms"][0] == Term("x", per=10, periods=(12, 24))


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("roles", "terms", 0, "per"), 0, "step must be a number above 0; it is 0"),
        (("roles", "terms", 0, "periods"), [-1], "must be 0 or more"),
        (("scope", "censor_at"), 0, "end of follow-up must be a number above 0"),
        (("plan", "level"), 95, "confidence level"),
    ],
)
def test_a_project_is_checked_as_a_command_is(path, value, message, tmp_path):
    with pytest.raises(InputError, match=message):
        open_file(altered(tmp_path, 2, ("analyses", 0, *path), value))
