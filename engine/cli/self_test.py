"""The self-test command: lets a lab validate its own installation."""

import datetime
import json
import math
import os
import platform
import subprocess
import tempfile
import zipfile
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy

import engine
import resources
from engine.analysis import runner
from engine.analysis.report import build_report
from engine.cli.console import print_json
from engine.cohort.build import build_cohort, cohort_for
from engine.core.program import CHECK_WINDOW, own_command
from engine.methods.registry import METHODS
from engine.project.analysis import Analysis
from engine.project.examples import open_example
from engine.project.plan import Choice, Plan
from engine.project.storage import SUFFIX, open_file, save_project
from engine.reading.reader import ReadOptions, read_table
from engine.reading.samples import FILES as SAMPLES
from engine.reading.samples import check_sample
from engine.report.export import FORMATS, GetDrawing, export_report
from engine.simulation.design import own_study
from engine.simulation.run import run_study
from engine.simulation.truth import Single
from engine.steps.curves.figure import report_figure
from engine.steps.fits.result import Fits
from engine.version import PRODUCT, VERSION

TOLERANCE = 1e-6
WINDOW_SECONDS = 300
PRIOR = {"prior_median": 12, "n0": 5, "prior_median_low": 9, "prior_median_high": 15, "n0_low": 3, "n0_high": 8}
Check = tuple[str, Callable[[], None]]


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise AssertionError(fault)


def check_answers(reference: dict[str, Any]) -> None:
    output = engine.analyze(*reference["arguments"])
    for path, expected in reference["expect"].items():
        found: Any = output
        for step in path.split("/"):
            found = found[int(step) if step.isdecimal() else step]
        agrees = found is not None and math.isclose(found, expected, rel_tol=TOLERANCE)
        _require(agrees, f"{path} is {found}, and should be {expected}")


def _check_method(method_id: str) -> None:
    project = open_example("leukaemia")
    prior = {option.key: PRIOR[option.key] for option in METHODS[method_id].options if option.key in PRIOR}
    cohort = build_cohort(project.table, replace(project.analyses[0].roles, group=""))
    results = runner.run(cohort, Analysis(plan=Plan((Choice(method_id, prior),))))
    fit = results[Fits].groups[0].fits[0]
    if fit.model is None:
        raise AssertionError(fit.message)
    times = np.array([0.0, 8, 12, 23])
    curve, (lower, upper) = fit.model.survival(times), fit.model.limits(times)
    _require(curve[0] == 1 and (np.diff(curve) < 0).all() and curve[-1] > 0, "its curve does not fall from 1")
    _require((lower <= curve).all() and (curve <= upper).all(), "its interval does not hold its curve")


def _check_report(path: Path, drawing: GetDrawing) -> None:
    project = open_example("veteran")
    analysis = project.analyses[0]
    export_report(build_report([runner.run(cohort_for(project, analysis), analysis)]), path, drawing)
    if path.suffix == ".pdf":
        _require(path.read_bytes().startswith(b"%PDF") and b"/Font" in path.read_bytes(), "the PDF holds no text")
        return
    with zipfile.ZipFile(path) as archive:
        _require(any("charts/" in name or "media/" in name for name in archive.namelist()), "the figure is missing")
    if path.suffix == ".xlsx":
        written = read_table(path, ReadOptions("Data used"))
        _require(len(written) == len(project.table), "the workbook does not read back")


def _check_project(path: Path) -> None:
    project = open_example("heart-attack")
    save_project(project, path)
    reopened = open_file(path)[0]
    _require(reopened.analyses == project.analyses, "the settings changed")
    _require(reopened.table.columns[0].head() == project.table.columns[0].head(), "the data changed")


def _check_simulation() -> None:
    study = own_study(Single("weibull", (1.5, 10)), [50], (Choice("km"),), None, None)
    one, two = (run_study(study, cores=cores).sums[0].methods[0]["imse"] for cores in (1, 2))
    _require(one == two, "one core and two gave different numbers")
    # Without censoring Kaplan-Meier is binomial: the mean of p(1 - p)/n over p = 0.05, ..., 0.95.
    _require(abs(one.estimate - 0.175 / 50) < 4 * one.mc_se, f"the IMSE is {one.estimate}, and should be near 0.0035")


def _check_tiff(path: Path, drawing: GetDrawing) -> None:
    project = open_example("leukaemia")
    analysis = project.analyses[0]
    chart = report_figure(runner.run(cohort_for(project, analysis), analysis))
    drawing().save_figure(chart, path, 90, 70, 300)
    _require(path.read_bytes()[:2] in (b"II", b"MM"), "it is no TIFF file")


def _check_window(folder: Path) -> None:
    """In a process of its own, since Qt aborts where it cannot start, and with no sight of the user's own files."""
    verdict = folder / "window.txt"
    run = subprocess.run(
        [*own_command(windowed=True), CHECK_WINDOW, str(verdict)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        env=os.environ | {"SURVIVAL_WORKBENCH_HOME": str(folder / "home")},
        timeout=WINDOW_SECONDS,
        check=False,
    )
    last_words = run.stderr.decode("utf-8", "replace").strip()[-300:]
    _require(verdict.exists(), f"it ended with status {run.returncode}. {last_words}".strip())
    _require(not (fault := verdict.read_text("utf-8")), fault)


def _installation() -> dict[str, str]:
    """What a lab's record needs, to say which copy was checked and when."""
    libraries = f"Python {platform.python_version()}, NumPy {np.__version__}, SciPy {scipy.__version__}"
    return {
        "date": datetime.datetime.now().astimezone().isoformat(" ", "seconds"),
        "system": platform.platform(),
        "computer": platform.node(),
        "libraries": libraries,
    }


def _checks(folder: Path, drawing: GetDrawing) -> Iterator[Check]:
    for reference in json.loads((resources.FOLDER / "self_test.json").read_text("utf-8")):
        yield f"{reference['name']} agrees with {reference['source']}", partial(check_answers, reference)
    for method_id in METHODS:
        yield f"{method_id} gives a survival curve and its interval", partial(_check_method, method_id)
    yield "A simulation gives the same right answer on one core and on two", _check_simulation
    yield "A project is saved and reopened", partial(_check_project, folder / f"project{SUFFIX}")
    for suffix, kind in FORMATS.items():
        yield f"The {kind} is written", partial(_check_report, folder / f"report{suffix}", drawing)
    yield "The figure is saved as TIFF", partial(_check_tiff, folder / "figure.tif", drawing)
    for name, kind in SAMPLES.items():
        yield f"Reading: {kind}", partial(check_sample, name)
    yield "The window opens, runs a trial and draws every page", partial(_check_window, folder)
    yield "The manual is present", lambda: _require((resources.MANUAL / "user-guide.md").exists(), "it is missing")


def self_test(arguments: Namespace, drawing: GetDrawing) -> int:
    outcomes = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for name, check in _checks(Path(folder), drawing):
            try:
                check()
                fault = None
            except Exception as error:  # whatever went wrong is this check's finding
                fault = str(error) or type(error).__name__
            outcomes.append({"name": name, "passed": fault is None, "message": fault})
            if not arguments.json:
                print(f"FAILED  {name}: {fault}" if fault else f"ok      {name}", flush=True)
    failed = sum(not outcome["passed"] for outcome in outcomes)
    if arguments.json:
        print_json({"format": 1, "version": VERSION, "passed": not failed, "checks": outcomes, **_installation()})
    else:
        facts = "".join(f"{name.capitalize()}: {text}\n" for name, text in _installation().items())
        print(f"\n{PRODUCT} {VERSION}\n{facts}{len(outcomes) - failed} passed, {failed} failed")
    return int(failed > 0)
