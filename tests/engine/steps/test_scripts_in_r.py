"""Runs exported R scripts under R, and compares what they find with our own JSON. It needs R, so it is no test.

python -m tests.reference.check_r_scripts               every example, and variations on them
python -m tests.reference.check_r_scripts FILE ...      one analysis, by the arguments of `analyze`
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from engine.analysis.json_output import analysis_json
from engine.analysis.script import export_r_script
from engine.cli.arguments import command_parser
from engine.cli.running import analysed
from engine.core.progress import silent
from engine.project.examples import EXAMPLES, example_path
from engine.steps.curves.result import Curves

COLLECT = """
sink("printed.txt"); source("check.R"); sink()
has <- function(name, value) if (exists(name, globalenv(), inherits = FALSE)) value
table <- function(fit) na.omit(cbind(coef(fit), sqrt(diag(vcov(fit)))))
crr_table <- function(fit) cbind(fit$coef, sqrt(diag(fit$var)))
cat(jsonlite::toJSON(digits = NA, na = "null", Filter(Negate(is.null), list(
  medians = has("km", unname(quantile(km, 0.5, conf.int = FALSE))),
  logrank = has("logrank", logrank$chisq),
  gray = has("incidence", incidence$Tests[1, "stat"]),
  groups = has("groups", unname(exp(coef(groups)))),
  cox = has("cox", if (any(grepl("splines", names(coef(cox))))) cox$loglik[2] else table(cox)),
  univariable = has("univariable", unlist(lapply(univariable, function(m)
    if (!grepl("splines", names(coef(m))[1])) na.omit(coef(m))))),
  adjusted = has("adjusted", t(rbind(adjusted))),
  fine_gray = has("fine_gray", crr_table(fine_gray))
))))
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
        "fine_gray": terms["fine_gray"],
    }


def check(arguments):
    """Prints the largest relative difference of each table, and returns whether all are small."""
    agree = True
    for results in analysed(command_parser().parse_args(["analyze", *map(str, arguments)]), silent).results:
        with tempfile.TemporaryDirectory() as folder:
            export_r_script([results], Path(folder, "check.R"))
            Path(folder, "collect.R").write_text(COLLECT)
            run = subprocess.run(["Rscript", "collect.R"], cwd=folder, capture_output=True, text=True, check=False)
        if run.returncode:
            print(results.analysis.title, "FAILED", run.stderr)
            return False
        own = ours(analysis_json(results)) | {
            "medians": [group.kaplan_meier.median.value for group in results[Curves].of.values()]
        }
        gaps = {}
        for name, theirs in json.loads(run.stdout).items():
            mine, theirs = (np.array(values, float).ravel() for values in (own[name], theirs))
            same_shape = mine.shape == theirs.shape and (np.isnan(mine) == np.isnan(theirs)).all()
            gaps[name] = (
                np.nanmax(np.append(np.abs(mine - theirs) / (np.abs(theirs) + 1e-3), 0)) if same_shape else np.inf
            )
        # crr stops its search sooner than coxph.
        good = bool(gaps) and all(gap < (1e-3 if name == "fine_gray" else 1e-5) for name, gap in gaps.items())
        shown = ", ".join(f"{name} {gap:.0e}" for name, gap in gaps.items())
        print("ok    " if good else "DIFFER", results.cohort.source.name, results.analysis.title, shown, flush=True)
        agree &= good
    return agree


if __name__ == "__main__":
    cases = [sys.argv[1:]] if sys.argv[1:] else [*(("--example", name) for name in EXAMPLES), *VARIATIONS]
    sys.exit(not all([check(case) for case in cases]))  # noqa: C419
