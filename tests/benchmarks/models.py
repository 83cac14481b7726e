"""The speed of the fitted models."""

import subprocess

import numpy as np

from engine.core.progress import silent
from engine.core.sample import Sample
from engine.methods.nonparametric import curve_of
from engine.methods.registry import METHODS
from engine.project.plan import DEFAULT_METHODS, Plan
from engine.results.results import Group
from engine.steps.fits.run import fit_group
from tests.benchmarks.common import best_of, patients, within
from tests.support import fit


def resistant_fits(folder):
    path = folder / "rotterdam.csv"
    export = "write.csv(survival::rotterdam[c('dtime', 'death')], commandArgs(TRUE)[1], row.names = FALSE)"
    subprocess.run(["Rscript", "-e", export, str(path)], check=True)
    sample = Sample.of(*np.loadtxt(path, delimiter=",", skiprows=1).T)
    for method in ("weibull-robust", "weibull-fmcd"):
        taken, model = best_of(1, lambda method=method: fit(method, sample, resample=True))
        assert model.median.lower < model.median.value < model.median.upper
        yield within(f"{method} with intervals, 2,982 patients (R's rotterdam)", taken, 8)


def default_fits(folder):
    chosen = [(METHODS[method], METHODS[method].resolve({})) for method in DEFAULT_METHODS]
    for n, groups, limit in ((1000, 3, 0.15), (1_000_000, 1, 2)):
        time, status, *_ = patients(n)

        def work(time=time, status=status, groups=groups):
            samples = (Sample.of(time[at::groups], status[at::groups]) for at in range(groups))
            return [fit_group(Group("", sample), curve_of(sample), chosen, Plan(), silent) for sample in samples]

        split = f" in {groups} groups" * (groups > 1)
        yield within(f"The default methods and the screen, {n:,} patients{split}", best_of(3, work)[0], limit)
