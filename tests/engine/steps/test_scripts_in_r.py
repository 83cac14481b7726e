"""Runs exported R scripts under R, and compares what they find with our own JSON."""

import json
import os
import shutil
import subprocess

import numpy as np
import pytest

from engine.analysis.json_output import analysis_json
from engine.analysis.script import export_r_script
from engine.cli.arguments import command_parser
from engine.cli.running import analysed
from engine.core.progress import silent
from engine.project.examples import EXAMPLES, example_path
from engine.steps.curves.result import Curves
from engine.steps.registry import STEPS
from tests.engine.steps.studies import CLUSTERED, KINDS, OUTCOME, ward
from tests.support import columns_file

COLLECT = """
for (folder in commandArgs(TRUE)) {
rm(list = setdiff(ls(), "folder")); setwd(folder)
sink("printed.txt"); source("check.R"); sink()
has <- function(name, value) if (exists(name, globalenv(), inherits = FALSE)) value
cox_table <- function(fit) na.omit(cbind(coef(fit), sqrt(diag(vcov(fit)))))
crr_table <- function(fit) cbind(fit$coef, sqrt(diag(fit$var)))
cat(jsonlite::toJSON(digits = NA, na = "null", Filter(Negate(is.null), list(
  medians = has("km", unname(quantile(km, 0.5, conf.int = FALSE))),
  logrank = has("logrank", logrank$chisq),
  gray = has("incidence", incidence$Tests[1, "stat"]),
  groups = has("groups", unname(exp(coef(groups)))),
  cox = has("cox", if (any(grepl("splines", names(coef(cox))))) cox$loglik[2] else cox_table(cox)),
  univariable = has("univariable", unlist(lapply(univariable, function(m)
    if (!grepl("splines", names(coef(m))[1])) na.omit(coef(m))))),
  adjusted = has("adjusted", t(rbind(adjusted))),
  fine_gray = has("fine_gray", if (any(grepl("splines", names(fine_gray$coef)))) fine_gray$loglik
    else crr_table(fine_gray))
))), file = "found.json")
}
"""
COLON = (example_path("colon-trial"), "--time", "os_days", "--event", "os_event", "--group", "arm", "--method", "km")
VARIATIONS = (
    (*COLON, "--control", "Obs", "--factor", "arm", "--covariate", "nodes", "--spline", "nodes", "--subgroup", "sex"),
    (*COLON, "--factor", "arm", "--covariate", "age", "--per", "age=10", "--strata", "extent", "--ties", "breslow"),
    (*COLON, "--factor", "arm", "--covariate", "age", "--periods", "arm=365,1000", "--rates", "--describe", "age=mean"),
    (
        *COLON,
        "--recode",
        'arm:Obs=a"); stop("\\ é المجموعة',
        "--factor",
        "arm",
        "--id",
        "nodes",
        "--repeats",
        "cluster",
    ),
)


def ours(output):
    """R's splines have another basis, so a curved model is compared by its likelihood."""
    cox, comparison = output["cox"] or {}, output["comparison"] or {}
    terms = {
        name: [(term["coef"], term["se"]) for term in (output[name] or {}).get("terms", ())]
        for name in ("cox", "fine_gray")
    }
    curved = [spline["column"] for spline in cox.get("splines", ())]
    return {
        "logrank": comparison.get("logrank", {}).get("statistic"),
        "gray": (comparison.get("gray") or {}).get("statistic"),
        "groups": [each["estimate"] for each in comparison.get("hazard_ratios", ())],
        "cox": cox["loglik"] if curved else terms["cox"],
        "univariable": [term["coef"] for term in cox.get("univariable", ()) if term["column"] not in curved],
        "adjusted": [[point["estimate"] for point in curve["survival"]] for curve in cox.get("adjusted", ())],
        "fine_gray": (output["fine_gray"] or {}).get("loglik") if curved else terms["fine_gray"],
    }


CASES = {
    **{name: ("--example", name) for name in EXAMPLES},
    **{f"colon {at}": arguments for at, arguments in enumerate(VARIATIONS)},
    **{name: (*OUTCOME.split(), *options.split()) for name, options in {**KINDS, "clustered": CLUSTERED}.items()},
}


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """Each case's results, with the folder in which R ran its script. R starts once, since that is most of its time."""
    if not (shutil.which("Rscript") or os.environ.get("REQUIRE_R")):
        pytest.skip("R is not installed")
    root, found = tmp_path_factory.mktemp("scripts"), {}
    for name, arguments in CASES.items():
        data = [columns_file(root, ward())] if arguments[0] == "--time" else []
        run = analysed(command_parser().parse_args(["analyze", *map(str, (*data, *arguments))]), silent)
        found[name] = [(results, tmp_path_factory.mktemp("script")) for results in run.results]
    folders = [
        folder for each in found.values() for results, folder in each if export_r_script([results], folder / "check.R")
    ]
    (root / "collect.R").write_text(COLLECT)
    run = subprocess.run(["Rscript", root / "collect.R", *folders], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    return found


@pytest.mark.parametrize("case", CASES)
def test_r_repeats_our_numbers(case, scripts):
    for results, folder in scripts[case]:
        medians = [curve.kaplan_meier.median.value for curve in results[Curves].of.values()]
        own, found = (
            ours(analysis_json(results)) | {"medians": medians},
            json.loads((folder / "found.json").read_text()),
        )
        assert found
        for name, theirs in found.items():
            mine, theirs = (np.array(values, float).ravel() for values in (own[name], theirs))
            tolerance = 1e-3 if name == "fine_gray" else 1e-5  # crr stops its search sooner than coxph
            np.testing.assert_allclose(mine, theirs, rtol=tolerance, atol=tolerance / 1000, err_msg=name)


def test_every_step_and_table_was_run(scripts):
    each = [pair for case in scripts.values() for pair in case]
    assert {kind for results, _ in each for kind in results.found} == {step.finding for step in STEPS}
    tables = {name for _, folder in each for name in json.loads((folder / "found.json").read_text())}
    assert tables == {"medians", *ours(analysis_json(each[0][0]))}
