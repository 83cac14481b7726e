"""The whole wait for a large CSV file, from starting the program to its last line of output."""

import json
import math
import subprocess

import numpy as np

from tests.benchmarks.common import Row, best_of, csv_file, python, seconds

ROWS = 1_000_000
IN_R = """
library(survival)
d <- read.csv(commandArgs(TRUE)[1])
s <- Surv(d$time, d$status)
km <- survfit(s ~ 1)
fits <- lapply(c("exponential", "weibull", "lognormal", "loglogistic"), function(family) survreg(s ~ 1, dist = family))
cat(format(quantile(km, 0.5, conf.int = FALSE), digits = 15))
"""


def _analyze(path, *options, repeats=3):
    return best_of(repeats, lambda: json.loads(python("main.py", "analyze", path, *options, "--json")))


def whole_command(folder):
    path = csv_file(folder, ROWS)
    floor = ours = math.inf
    for _ in range(7):  # in turn, so that a slow spell of the machine falls on both
        once, (_, status) = best_of(1, lambda: np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2), unpack=True))
        own, output = _analyze(path, "--method", "km", repeats=1)
        floor, ours = min(floor, once), min(ours, own)
    assert (output["data"]["n"], output["data"]["events"]) == (ROWS, status.sum())
    yield Row(
        "Kaplan-Meier from a 1,000,000 x 8 CSV, the whole command",
        f"{seconds(ours)} ({ours / floor:.1f}x)",
        f"numpy.loadtxt of the two columns {seconds(floor)}",
        "at most 5x",
        ours <= 5 * floor,
    )
    (script := folder / "whole.R").write_text(IN_R, "utf-8")
    in_r, median = best_of(1, lambda: subprocess.run(["Rscript", script, path], check=True, capture_output=True).stdout)
    ours, output = _analyze(path)
    np.testing.assert_allclose(output["groups"][0]["fits"][0]["median"]["estimate"], float(median), rtol=1e-5)
    yield Row(
        "The default analysis of that file, the whole command",
        f"{seconds(ours)} ({in_r / ours:.1f}x faster)",
        f"R reading it, and fitting Kaplan-Meier and four families {seconds(in_r)}",
        "4x faster",
        4 * ours <= in_r,
    )
