"""Targets that need no peer."""

import time

import numpy as np

from engine.analysis import runner
from engine.analysis.report import build_report
from engine.cohort.build import build_cohort
from engine.core.errors import Cancelled
from engine.core.sample import Sample
from engine.methods.method import Context
from engine.methods.registry import METHODS
from engine.methods.runner import fit_one
from engine.project.analysis import Analysis
from engine.project.plan import Plan
from engine.project.roles import Described, Roles, Term
from engine.reading.reader import read_table
from engine.simulation.like_mine import study_like
from engine.simulation.run import run_study
from engine.simulation.studies import published_study
from engine.steps.fits.result import Fits
from engine.table.table import Table
from tests.benchmarks.common import Row, best_of, csv_file, patients, python, seconds, within

# The peak is read from the process itself, since a child inherits its parent's figure in getrusage.
ANALYZE = """
import sys, main
sys.argv = ["main", "analyze", sys.argv[1], "--json"]
assert main.main() == 0
print([line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")][0])
"""


def paper(folder):
    """From the table to the finished report, with the default distributions."""
    rng, (time, status, arm, *numbers) = np.random.default_rng(2), patients(1000)
    factors = {f"factor{at}": rng.integers(2 + at % 3, size=1000) for at in range(8)}
    measures = {f"number{at}": values for at, values in enumerate(numbers)}
    columns = {"time": time, "status": status, "arm": arm, **measures, **factors}
    table = Table.of({name: values.astype(float).tolist() for name, values in columns.items()})
    roles = Roles(
        time="time",
        event="status",
        group="arm",
        terms=(*map(Term, measures), *(Term(name, categorical=True) for name in ("arm", *list(factors)[:5]))),
        described=tuple(map(Described, (*measures, *factors))),
        subgroups=tuple(factors),
    )
    analysis = Analysis(roles=roles, plan=Plan(baseline_p=True))
    best, _ = best_of(5, lambda: build_report([runner.run(build_cohort(table, roles), analysis)]))
    yield within("The baseline table, ten terms and eight subgroups, 1,000 patients", best, 1)


def methods(folder):
    sample = Sample.of(*patients(100)[:2])
    cases = [(method, {}) for method in METHODS.values() if method.resamples] + [
        (METHODS["wpp-simplex"], {"objective": "quantile"})
    ]
    for resample, work, limit in ((False, "point estimate", 1), (True, "estimate with its bootstrap", 10)):
        times = [
            (
                best_of(
                    1,
                    lambda method=method, options=options, resample=resample: fit_one(
                        method, sample, method.resolve(options), Context(resample=resample)
                    ),
                )[0],
                method.id,
            )
            for method, options in cases
        ]
        yield within(f"Slowest {work}, 100 patients ({max(times)[1]})", max(times)[0], limit)
    measured, model = best_of(3, lambda: fit_one(METHODS["lognormal-semibayes"], sample, {}, Context()))
    assert model.statistics["ess"] >= 1000
    yield within("Gibbs to an effective size of 1,000, 100 patients", measured, 1)


def simulation(folder):
    yield within("The wavelet study, 160,000 fits", best_of(1, lambda: run_study(published_study("wavelet")))[0], 20)
    group = runner.run(build_cohort(read_table(csv_file(folder, 100)), Roles()), Analysis())[Fits].groups[0]
    yield within(
        "Check on data like mine, 100 patients", best_of(1, lambda: run_study(study_like(group, 1, 0.95)))[0], 30
    )
    pressed = time.perf_counter() + 3

    def cancel(fraction, text):
        if time.perf_counter() > pressed:
            raise Cancelled

    run_study(published_study("pareto-poisson"), cancel)
    yield within("Stopping a simulation", time.perf_counter() - pressed, 1)


def scaling(folder):
    paths = [csv_file(folder, n) for n in (100_000, 1_000_000)]
    (small, _), (large, output) = (best_of(2, lambda path=path: python("-c", ANALYZE, path)) for path in paths)
    peak = int(output.split()[-1]) * 1024 / 1e6
    yield Row(
        "Default analysis of a 1,000,000 x 8 CSV, time",
        f"{seconds(large)} ({large / small:.1f}x that of 100,000 rows)",
        "",
        "at most 12x",
        large <= 12 * small,
    )
    yield Row("The same, peak memory", f"{peak:.0f} MB", "", "under 1,000 MB", peak < 1000)


BARE_WINDOW = """
import pyqtgraph as pg, os
application, plot = pg.mkQApp(), pg.PlotWidget()
plot.show()
application.processEvents()
os._exit(0)
"""
OUR_WINDOW = """
import os, sys, main
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda self: (self.processEvents(), os._exit(0))
sys.argv = ["main"]
main.main()
"""


def window(folder):
    bare, ours = (best_of(8, lambda code=code: python("-c", code))[0] for code in (BARE_WINDOW, OUR_WINDOW))
    yield Row(
        "Start to a usable window",
        f"{seconds(ours)} ({ours / bare:.2f}x)",
        f"bare pyqtgraph {seconds(bare)}",
        "at most 2x",
        ours <= 2 * bare,
    )
    to_plots, stall, step = python("-m", "tests.benchmarks.drive_window", folder).splitlines()[-1].split(maxsplit=2)
    yield within("Run to plots, 1,000 patients", float(to_plots), 0.5)
    yield within(f"Longest stall with 100,000 patients ({step})", float(stall), 0.2)
