"""The analyze command on a whole study. Figures marked R are from tests/reference/study_answers.R."""

import json
import shlex
import shutil

import pytest

import engine
from engine.analysis.report import PARTS
from engine.cli.arguments import command_parser
from engine.cli.commands import run_command
from engine.cli.request import requested
from engine.core.progress import silent
from engine.project.examples import EXAMPLES, example_path
from engine.project.plan import Choice, Plan
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Condition, Scope
from tests.support import ROOT

OS = "--time os_days --event os_event --method km"
RFS = "--time rfs_days --event rfs_event --method km"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(example_path("colon-trial"), tmp_path / "trial.csv")
    lines = (tmp_path / "trial.csv").read_text("utf-8").splitlines()
    (tmp_path / "early.csv").write_text("\n".join(lines[:41]), "utf-8")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys):
    def run(line, status=0):
        """What it prints, and what it says on standard error."""
        code = run_command(["analyze", *shlex.split(line), "--json"], None)
        out, err = capsys.readouterr()
        assert code == status, err
        return out and json.loads(out), err

    return run


def asked(line):
    return requested(command_parser().parse_args(["analyze", *shlex.split(line)]), silent).project


def numbers(output):
    """Whatever the groups' order and the columns' names."""
    comparison = output["comparison"]
    return (
        {group["name"]: (group["n"], group["events"]) for group in output["groups"]},
        comparison and round(comparison["logrank"]["statistic"], 9),
        comparison and {own["group"]: round(own["estimate"], 7) for own in comparison["rmst_differences"]},
        output["cox"] and sorted(round(term["coef"], 7) for term in output["cox"]["terms"]),
    )


@pytest.mark.parametrize(
    ("options", "chi_square"),
    [  # R
        ("--group arm --where nodes>4 --where arm=Obs|Lev+5FU", 4.08312289703066),
        ("--cut age=65 --group 'age group'", 3.65130460786238),
        ("--cut months=780 --derive months=12*age --group 'months group'", 3.65130460786238),
        ("--recode arm:Obs|Lev=control --group arm", 11.6177577445895),
        ("--recode arm:Obs=control --recode ARM:lev=control --group arm", 11.6177577445895),
        ("--cross sex arm --group 'sex and arm'", 18.4383891037221),
        ("--group arm --unit days --report-unit years --censor-at 5", 8.7901598027612),
    ],
)
def test_patients_and_new_columns_agree_with_r(options, chi_square, command):
    output, _ = command(f"trial.csv {OS} {options}")
    assert output["comparison"]["logrank"]["statistic"] == pytest.approx(chi_square)


def test_a_formula_agrees_with_r(command):
    output, _ = command(f"trial.csv {OS} --derive load=log(nodes+1)/2 --covariate load")
    assert output["cox"]["terms"][0]["coef"] == pytest.approx(1.53319414562977)


def test_each_option_reaches_its_setting():
    (analysis,) = asked(
        "trial.csv --time a --or-time b --event c --event-value 1 --competing-value 2 --event-date d "
        "--competing-date e --entry f --exposure g --id id --repeats cluster --wide --control x --strata sex "
        "--describe age=mean --describe grade --subgroup extent --covariate age --per age=10 --factor arm "
        "--periods arm=1,2 --spline nodes --where age>=50 --report-unit years --censor-at 5 --landmark 0.5 --trend "
        "--ties breslow --firth --baseline-p --rates --method km --name ' A  name' --event-name relapse "
        "--figure-set medians=yes"
    ).analyses
    assert analysis.roles == Roles(
        time="a", or_time="b", event="c", event_values=("1",), competing_values=("2",), event_dates=("d",),
        competing_dates=("e",), entry="f", exposure="g", id="id", repeats="cluster", wide=True, control="x",
        strata=("sex",), described=(Described("age", "mean"), Described("grade")), subgroups=("extent",),
        terms=(Term("age", per=10), Term("arm", True, periods=(1, 2)), Term("nodes", spline=True)),
    )  # fmt: skip
    assert analysis.scope == Scope((Condition("age", ">=", ("50",)),), "years", 5, 0.5)
    assert analysis.plan == Plan((Choice("km"),), trend=True, ties="breslow", firth=True, baseline_p=True, rates=True)
    assert (analysis.name, analysis.event_name, analysis.figure.medians) == ("A name", "relapse", True)


def test_labels_and_order_leave_the_jsons_names_alone(command):
    line = f"trial.csv {OS} --group arm --label arm=Treatment --label 'arm:obs=No drug: n=315' --order arm=obs|lev+5fu"
    labels = asked(line).labels
    assert (labels.column("arm"), labels.level("arm", "Obs")) == ("Treatment", "No drug: n=315")
    assert [group["name"] for group in command(line)[0]["groups"]] == ["Obs", "Lev+5FU", "Lev"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--derive load", "NAME=FORMULA"),
        ("--derive age=age/10", "Another column has that name"),
        ("--derive x=y --derive y=x", "made from each other"),
        ("--derive x=nodes+", "at its end"),
        ("--cut age=50 --cut age=60", "defined twice"),
        ("--cut age=thirds", "tertiles"),
        ("--cut age=1,000", "comma inside"),
        ("--recode arm=x", "COL:OLD|OLD=NEW"),
        ("--recode arm:placebo=x", '"Lev", "Lev+5FU" or "Obs"'),
        ("--label arm:Obs=Lev", "does not merge"),
        ("--order arm=Obs|obs", "twice"),
        ("--per age=10", "names no Cox term"),
        ("--covariate age --per age=0", "above 0"),
        ("--censor-at soon", "--censor-at needs a number"),
        ("--describe age=mode", "COL=mean"),
        ("--sections summary,poems", 'no section "poems"'),
        ("--dismiss small-group", "CODE=REASON"),
        ("--dismiss small=why", "small-group"),
        ("--data early.csv", "is a spreadsheet"),
        ("--save early.csv", "never overwritten"),
        ("--save study.txt", ".swb"),
    ],
)
def test_a_bad_option_gives_one_message(options, message, command):
    out, err = command(f"early.csv {OS} {options}", status=2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


@pytest.mark.parametrize("option", ["--save", "--out", "--figure", "--r-script"])
def test_the_python_interface_writes_nothing(option, tmp_path):
    with pytest.raises(engine.InputError, match="writes no files"):
        engine.analyze("--example", "veteran", option, "p.swb")
    assert not (tmp_path / "p.swb").exists()


def test_a_project_gives_each_analysis_and_says_what_options_do_to_several(command):
    command(f"early.csv {OS} --name OS --save p.swb")
    command(f"p.swb {RFS} --name RFS --save p.swb")
    output, err = command("p.swb --group sex")
    assert [(own["name"], len(own["groups"])) for own in output["analyses"]] == [("OS", 2), ("RFS", 2)]
    assert output["analyses"][0].items() <= output.items()
    assert 'apply to each of "OS" and "RFS"' in err
    assert [own["name"] for own in command("p.swb --analysis rfs --analysis OS")[0]["analyses"]] == ["RFS", "OS"]
    assert "--analysis" in command("p.swb --event rfs_event", status=2)[1]
    assert 'Choose "OS" or "RFS"' in command("p.swb --analysis DFS", status=2)[1]


def test_another_event_does_not_keep_the_old_ones_name():
    (analysis,) = asked(f"--example colon-trial --analysis 'overall survival' {RFS}").analyses
    assert (analysis.name, analysis.event_name) == ("", "")


def test_a_saved_condition_gives_way_only_to_one_on_its_column(command):
    command(f"early.csv {OS} --where sex=male --where age>50 --save p.swb")
    conditions = asked("p.swb --where age>60").analyses[0].scope.conditions
    assert conditions == (Condition("sex", "=", ("male",)), Condition("age", ">", ("60",)))
    assert asked("p.swb --where ''").analyses[0].scope.conditions == ()


def test_saved_times_follow_another_report_unit():
    assert asked("--example colon-trial --report-unit months").analyses[1].plan.times == (12, 36, 60)


def test_an_analysis_of_the_same_name_is_replaced_where_it_stands(command):
    for line in (f"{OS} --name OS", f"{RFS} --name RFS", f"{OS} --group arm --name os"):
        command(f"early.csv {line} --save p.swb")
    assert [(own["name"], len(own["groups"])) for own in command("p.swb")[0]["analyses"]] == [("os", 3), ("RFS", 1)]


MERGE = "--recode arm:Obs|Lev=c"
CROSS = "--cross arm sex --group 'arm and sex'"


@pytest.mark.parametrize(
    ("first", "source", "second"),
    [
        ("--cut age=65 --group 'age group'", "early.csv", "--cut age=55 --group 'age group'"),
        ("--derive x=age --cut x=60 --group 'x group'", "p.swb", "--derive x=age+9"),
        ("--group arm --factor arm", "p.swb", f"{MERGE} --group arm"),
        (f"{MERGE} --where arm=c", "p.swb", "--recode arm:Lev|Lev+5FU=c --group arm --where ''"),
        (f"{MERGE} {CROSS}", "early.csv", CROSS),
        ("--group arm --factor arm", "p.swb", "--control Obs"),
        ("--group arm --factor arm", "p.swb", "--order arm=Obs"),
        ("--group arm --order arm=Obs", "early.csv", "--group arm --factor arm"),
    ],
)
def test_saving_changes_neither_the_analysis_saved_nor_any_other(first, source, second, command):
    one, _ = command(f"early.csv {OS} {first} --name one --save p.swb")
    two, _ = command(f"{source} {RFS} {second} --name two --save p.swb")
    assert list(map(numbers, command("p.swb")[0]["analyses"])) == [numbers(one), numbers(two)]


def test_an_order_that_would_change_a_saved_trend_is_refused(command, tmp_path):
    command(f"early.csv {OS} --group arm --trend --name one --save p.swb")
    before = (tmp_path / "p.swb").read_bytes()
    assert 'change the results of "one"' in command("p.swb --order arm=Obs --name two --save p.swb", status=2)[1]
    assert (tmp_path / "p.swb").read_bytes() == before


def test_other_data_enter_a_project_only_through_the_data_option(command):
    command(f"early.csv {OS} --name OS --save p.swb")
    assert "holds other data" in command(f"trial.csv {RFS} --name RFS --save p.swb", status=2)[1]
    output, err = command("p.swb --data trial.csv")
    assert output["data"]["n"] == 929
    assert "929 patients and 452 events (before: 40" in err
    assert command("p.swb")[0]["data"]["n"] == 40
    command("p.swb --data trial.csv --save p.swb")
    assert command("p.swb")[0]["data"]["n"] == 929


def test_a_caution_is_said_with_its_remedy_and_can_be_dismissed_for_good(command):
    line = f"early.csv {OS} --group arm --covariate age"
    assert "--factor arm" in command(line)[1].partition("Caution (group-not-in-model)")[2]
    command(f"{line} --dismiss 'group-not-in-model=Age alone is the question' --save p.swb")
    assert "group-not-in-model" not in [caution["code"] for caution in command("p.swb")[0]["cautions"]]


def test_the_reason_that_the_colon_example_gives_for_its_dismissal_is_true(command):
    terms = "--factor arm --covariate age --factor sex --factor 'nodes group' --factor extent --strata grade"
    saved, stratified = (command(f"--example colon-trial {more}")[0]["analyses"] for more in ("", terms))
    for one, other in zip(saved, stratified, strict=True):
        assert (one["cautions"], len(one["dismissed"])) == ([], 1)
        ratios = ([term["hazard_ratio"]["estimate"] for term in own["cox"]["terms"][:2]] for own in (one, other))
        assert next(ratios) == pytest.approx(next(ratios), abs=0.02)


def test_the_colon_example_compares_both_endpoints_with_observation(command):
    ratios = [own["comparison"]["hazard_ratios"] for own in command("--example colon-trial")[0]["analyses"]]
    assert [ratio["estimate"] for pair in ratios for ratio in pair] == pytest.approx(  # R
        [0.973714184581391, 0.689553994104623, 0.968428499214433, 0.623007416884406]
    )


def test_the_manual_lists_every_section_and_example():
    manual = (ROOT / "docs/command-line.md").read_text("utf-8")
    assert [name for name in (*PARTS, *EXAMPLES) if f"`{name}`" not in manual] == []
