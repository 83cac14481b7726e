import json
import os
import sys

import pytest

import engine
import resources
from engine.cli.commands import run_command
from engine.cli.self_test import check_answers
from engine.methods.registry import METHODS
from engine.project.examples import EXAMPLES
from tests.support import command

REFERENCES = json.loads((resources.FOLDER / "self_test.json").read_text("utf-8"))
NO_DISPLAY = {
    name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
}


def run(*words):
    return run_command([str(word) for word in words], drawing=None)


def test_the_public_interface():
    assert engine.__all__ == ["InputError", "__version__", "analyze"]
    with pytest.raises(engine.InputError):
        engine.analyze("--example", "none")


def test_the_json_keeps_its_names():
    output = engine.analyze("--example", "veteran", "--method", "weibull-mle", "--at", "2000")
    group, fit = output["groups"][0], output["groups"][0]["fits"][0]
    limits = {"estimate", "lower", "upper"}
    for found, promised in (
        (output, {"format", "data", "summary", "groups", "comparison", "cox"}),
        (output["data"], {"n", "events", "unit", "excluded", "notes"}),
        (
            group,
            {
                "name",
                "n",
                "events",
                "median_follow_up",
                "rmst",
                "fits",
                "suspect_rows",
                "life_table",
                "wavelet_comparison",
            },
        ),
        (group["rmst"], {"tau", "se", *limits}),
        (
            fit,
            {
                "method",
                "options",
                "status",
                "message",
                "warnings",
                "interval",
                "parameters",
                "statistics",
                "median",
                "outlier_rows",
                "survival",
            },
        ),
        (fit["parameters"]["shape"], {"se", *limits}),
        (fit["survival"][0], {"time", "at_risk", "extrapolated", *limits}),
        (output["comparison"], {"logrank", "gehan", "tarone_ware", "pairwise", "rmst_differences"}),
        (output["comparison"]["rmst_differences"][0], {"group", "se", "p", *limits}),
        (output["cox"], {"status", "message", "warnings", "n", "loglik", "concordance", "ph_p", "terms"}),
        (output["cox"]["terms"][0], {"name", "coef", "se", "p", "hazard_ratio"}),
    ):
        assert promised <= found.keys()
    assert fit["survival"][0]["extrapolated"] is True


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_runs_and_is_credited(name, capsys):
    assert run("analyze", "--example", name) == 0
    out, err = capsys.readouterr()
    example = EXAMPLES[name]
    assert all(analysis.title in out for analysis in example.analyses)
    assert example.credit in err


def test_methods_lists_every_method(capsys):
    assert run("methods") == 0
    assert {line.partition(":")[0] for line in capsys.readouterr().out.splitlines()} >= METHODS.keys()


def test_options_reach_the_analysis():
    prior = "weibull-bayes:shape=1,n0=2,y0=10,y0@placebo=40"
    output = engine.analyze(
        "--example",
        "leukaemia",
        "--method",
        prior,
        "--factor",
        "ARM",
        "--reference",
        "arm=placebo",
        "--life-table",
        "10",
        "--level",
        "0.9",
        "--gof",
    )
    assert [group["fits"][0]["options"]["y0"] for group in output["groups"]] == [10, 40]
    assert output["cox"]["terms"][0]["name"] == "arm=6-MP"
    assert output["groups"][1]["life_table"][0]["events"] == 13
    assert "ks_p" in output["groups"][0]["fits"][0]["statistics"]
    assert "90% CI" in output["summary"][0]


VETERAN = ("analyze", "--example", "veteran")
DESIGN = ("simulate", "--truth", "weibull:shape=1,scale=1", "--n", "20")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("analyze",), "--example"),
        ((*VETERAN, "--time", "months"), '"karno"'),
        ((*VETERAN, "--method", "weibul-mle"), "weibull-mle"),
        ((*VETERAN, "--method", "km:interval=wide"), "log-log"),
        ((*VETERAN, "--method", "km:colour=red"), "interval"),
        ((*VETERAN, "--method", "km:log"), "key=value"),
        ((*VETERAN, "--method", "weibull-bayes"), "prior_median"),
        ((*VETERAN, "--method", "dirichlet:weight@other=2"), '"standard"'),
        ((*VETERAN, "--at", "1,x"), '"x"'),
        ((*VETERAN, "--at", "365,1,000"), "comma inside"),
        ((*VETERAN, "--level", "95"), "--level"),
        ((*VETERAN, "--tau", "nan"), "--tau"),
        ((*VETERAN, "--seed", "-1"), "--seed"),
        ((*VETERAN, "--life-table", "0.001"), "wider"),
        ((*VETERAN, "--out", "report.txt"), ".docx"),
        ((*VETERAN, "--out", "nowhere/report.pdf"), "does not exist"),
        ((*VETERAN, "--colour"), "--help"),
        (("simulate", "--truth", "weibull:shape=1", "--n", "20"), "scale"),
        (("simulate", "--truth", "weibull:shape=1,scale=1"), "--n"),
        ((*DESIGN, "--censoring", "type1:fraction=1"), "under 1"),
        ((*DESIGN, "--contamination", "outliers:fraction=0.1"), "factor"),
        ((*DESIGN, "--replicates", "0"), "replicates"),
        (("simulate", "--study", "wavelet", "--n", "5"), "--n"),
    ],
)
def test_a_bad_option_gives_one_message_and_status_2(words, message, capsys):
    assert run(*words) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_simulate_prints_json(capsys):
    assert (
        run(
            *DESIGN,
            "--mix",
            "gamma:shape=2,rate=1,share=0.2",
            "--method",
            "weibull-rry",
            "--replicates",
            "10",
            "--json",
        )
        == 0
    )
    (method,) = json.loads(capsys.readouterr().out)["cells"][0]["methods"]
    assert method["imse"]["estimate"] > 0
    assert (method["coverage"], method["parameters"]) == ({"estimate": None, "mc_se": None}, {})


def test_reports_need_no_display_and_arabic_survives_any_console(text_file, tmp_path):
    path = text_file("time,status,arm\n1,1,علاج\n2,1,وهمي\n")
    outputs = [tmp_path / f"تقرير{suffix}" for suffix in (".xlsx", ".pdf", ".docx")]
    done = command(
        "analyze",
        path,
        "--group",
        "arm",
        *(f"--out={output}" for output in outputs),
        env={**NO_DISPLAY, "PYTHONIOENCODING": "cp1252"},
    )
    assert done.returncode == 0
    assert "علاج" in done.stdout
    assert all(output.stat().st_size > 5000 for output in outputs)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_the_window_without_a_display_says_what_to_do():
    done = command(env=NO_DISPLAY)
    assert done.returncode == 2
    assert "no display" in done.stderr


@pytest.mark.parametrize("reference", REFERENCES, ids=lambda reference: reference["name"])
def test_the_self_tests_answers_hold_and_can_fail(reference):
    check_answers(reference)
    with pytest.raises(AssertionError):
        check_answers({**reference, "expect": {path: value * 1.001 for path, value in reference["expect"].items()}})
