"""Helpers shared by the tests."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.analysis import runner
from engine.analysis.first_page import first_page, main_table
from engine.analysis.report import PARTS
from engine.cli.analyze import analysed
from engine.cli.arguments import command_parser
from engine.cohort.build import build_cohort, cohort_for
from engine.core.progress import silent
from engine.core.sample import Sample
from engine.methods.method import Context
from engine.methods.registry import METHODS
from engine.methods.runner import fit_one
from engine.project.analysis import Analysis
from engine.project.examples import example_path, open_example
from engine.project.plan import Choice, Plan
from engine.project.roles import Roles
from engine.reading.reader import ReadOptions, parse_table
from engine.results.step import FirstPage
from engine.simulation.design import own_study
from engine.simulation.run import run_study
from engine.statistics.regression.adjusted import adjusted_curves
from engine.statistics.regression.cox import fit_model
from engine.statistics.regression.setup import Setup
from engine.table.table import Table

ROOT = Path(__file__).parent.parent
R = json.loads((ROOT / "tests/reference/r_answers.json").read_text("utf-8"))
VETERAN = R["sets"]["veteran"]["data"]
COLON = (example_path("colon-trial"), "--time", "os_days", "--event", "os_event", "--method", "km")
PRIORS = {
    "weibull-bayes": {"prior_median": 9, "n0": 4},
    "weibull-robust-bayes": {"prior_median_low": 7, "prior_median_high": 12, "n0_low": 2, "n0_high": 6},
}


def numbers(values):
    return np.array(values, float)  # R's NA becomes NaN


def r_sample(name):
    return Sample.of(R["sets"][name]["data"]["time"], R["sets"][name]["data"]["status"])


def example_sample(name):
    project = open_example(name)
    return cohort_for(project, project.analyses[0]).sample


def example_results(name):
    project = open_example(name)
    return runner.run(cohort_for(project, project.analyses[0]), project.analyses[0])


def fit(method, sample, resample=False, seed=1, **options):
    return fit_one(METHODS[method], sample, METHODS[method].resolve(options), Context(seed=seed, resample=resample))


def table_of(columns):
    return Table.of(
        {
            name: ["" if cell is None else cell if isinstance(cell, str) else float(cell) for cell in cells]
            for name, cells in columns.items()
        }
    )


def results_of(columns, methods=("km",), roles=None, **plan):
    choices = tuple(Choice(method) if isinstance(method, str) else method for method in methods)
    return runner.run(build_cohort(table_of(columns), roles or Roles()), Analysis(plan=Plan(choices, **plan)))


def cohort_of(content, options=None, **roles):
    data = content.encode() if isinstance(content, str) else content
    return build_cohort(parse_table(data, "data.csv", options or ReadOptions()), Roles(**roles))


def fit_cox(sample, covariates):
    """What R's coxph and cox.zph give between them."""
    return fit_model(Setup(sample), covariates).with_proportionality().with_concordance().fit


def adjusted_by(setup, covariates, times, tau):
    """The adjusted curves of the first covariate's levels."""
    model = fit_model(setup, covariates).with_baseline().fit.model
    return adjusted_curves(model, setup, covariates, covariates[0], np.array(times, float), tau)


def weibull_sample(n, seed=0, longest=None, shape=1.5):
    rng = np.random.default_rng(seed)
    time, limit = 10 * rng.weibull(shape, n), rng.uniform(0, longest, n) if longest else np.inf
    return Sample.of(np.minimum(time, limit), time <= limit)


def simulated(truth, n, methods, replicates, censoring=None, contamination=None):
    """Each method's measures, by name."""
    choices = tuple(Choice(method) if isinstance(method, str) else method for method in methods)
    study = replace(own_study(truth, [n], choices, censoring, contamination), replicates=replicates)
    return run_study(study, cores=1).sums[0].methods


def command(*words, **settings):
    return subprocess.run(
        [sys.executable, str(ROOT / "main.py"), *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        **settings,
    )


def analysed_by(*arguments):
    """The first analysis's results, from the words of an `analyze` command."""
    return analysed(command_parser().parse_args(["analyze", *map(str, arguments)]), silent).results[0]


def paragraphs(results):
    return first_page(results).paragraphs


def answer_table(results):
    (table,) = main_table(results, first_page(results))
    return table


def page_of(step, results):
    """What one step alone puts on the first page."""
    step.first_page(results, page := FirstPage())
    return page


def methods_paragraph(results, in_full=True):
    """As a workbook has it, or else as a short document does."""
    return PARTS["methods"].blocks(results)[in_full].text


def columns_file(folder, columns):
    with (folder / "data.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return folder / "data.csv"
