"""Our engine beside R's survival, lifelines, surpyval and openpyxl, on the same data."""

import subprocess
from dataclasses import replace
from pathlib import Path

import lifelines
import lifelines.statistics
import numpy as np
import openpyxl
import pandas
import surpyval
import xlsxwriter

from engine.cohort.cohort import Covariate
from engine.core.draws import Draws
from engine.core.sample import Sample
from engine.methods.method import Context
from engine.methods.nonparametric import curve_of
from engine.methods.registry import METHODS
from engine.methods.runner import fit_many, fit_one
from engine.reading.reader import read_table
from engine.statistics.gray import gray_scores
from engine.statistics.incidence import incidences
from engine.statistics.rank_tests import GroupRisks
from tests.benchmarks.common import Row, best_of, patients, seconds
from tests.support import fit_cox

MILLION = 1_000_000
AGREEMENT = {"R": 1e-6, "lifelines": 1e-3, "surpyval": 1e-3, "openpyxl": 0}  # the Python peers stop their search sooner
AT = np.array([5.0, 10.0])


def in_r(work, data, repeats, folder):
    data.astype(float).tofile(path := folder / "data.bin")
    command = ["Rscript", Path(__file__).with_name("peers.R"), work, path, str(len(data)), str(repeats)]
    best, *answer = map(float, subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())
    return best, answer


def compared(work, ours, peers, factor):
    for name, (_, answer) in peers.items():
        np.testing.assert_allclose(
            ours[1][: len(answer)],
            answer,
            rtol=AGREEMENT[name],
            atol=AGREEMENT[name] / 100,
            err_msg=f"{work}: {name} disagrees",
        )
    ratio = min(best for best, _ in peers.values()) / ours[0]
    listing = ", ".join(f"{name} {seconds(best)}" for name, (best, _) in peers.items())
    return Row(work, f"{seconds(ours[0])} ({ratio:.1f}x)", listing, f"{factor}x the fastest", ratio >= factor)


def weibull(folder):
    for n, repeats, factor in ((MILLION, 1, 10), (200, 100, 1)):
        time, status = data = patients(n)[:2]

        def ours(time=time, status=status):
            shape, scale = fit_one(METHODS["weibull-mle"], Sample.of(time, status), {}, Context()).parameters.values()
            return shape.value, scale.value, shape.se

        def by_lifelines(time=time, status=status):
            fitted = lifelines.WeibullFitter().fit(time, status)
            return fitted.rho_, fitted.lambda_, fitted.summary["se(coef)"]["rho_"]

        peers = {
            "R": in_r("weibull", data, repeats, folder),
            "lifelines": best_of(min(repeats, 5), by_lifelines),
            "surpyval": best_of(
                min(repeats, 20), lambda time=time, status=status: surpyval.Weibull.fit(time, 1 - status).params[::-1]
            ),
        }
        yield compared(f"Weibull fit, {n:,} rows", best_of(max(repeats, 5), ours), peers, factor)


def many_weibulls(folder):
    data = np.array([patients(100, seed)[:2] for seed in range(1000)])
    ours = best_of(
        5,
        lambda: fit_many(METHODS["weibull-mle"], Draws(data[:, 0], data[:, 1] > 0), {}, Context()).values.mean(axis=0),
    )
    yield compared("1,000 Weibull fits, 100 rows each", ours, {"R": in_r("many", data.reshape(-1, 100), 3, folder)}, 10)


def kaplan_meier(folder):
    time, status = data = patients(MILLION)[:2]
    peers = {
        "R": in_r("km", data, 1, folder),
        "lifelines": best_of(3, lambda: lifelines.KaplanMeierFitter().fit(time, status).survival_function_at_times(AT)),
        "surpyval": best_of(2, lambda: surpyval.KaplanMeier.fit(time, 1 - status).sf(AT)),
    }

    def ours():
        sample = Sample.of(time, status)
        model = fit_one(METHODS["km"], sample, {"interval": "log-log"}, Context())
        _ = curve_of(sample).limits  # at every time, as the peers give them
        return model.survival(AT)

    yield compared("Kaplan-Meier, 1,000,000 rows", best_of(5, ours), peers, 2)


def log_rank(folder):
    time, status, arm = data = patients(MILLION)[:3]
    ours = best_of(
        5,
        lambda: [
            GroupRisks([Sample.of(time[arm == code], status[arm == code]).tally for code in (0, 1)]).test().statistic
        ],
    )
    by_lifelines = best_of(
        2, lambda: [lifelines.statistics.multivariate_logrank_test(time, arm, status).test_statistic]
    )
    yield compared(
        "Log-rank, 1,000,000 rows", ours, {"R": in_r("logrank", data, 1, folder), "lifelines": by_lifelines}, 4
    )


def cox(folder):
    data = patients(MILLION)

    def ours():
        terms = fit_cox(
            Sample.of(data[0], data[1]), [Covariate(str(at), values) for at, values in enumerate(data[2:])]
        ).terms
        return [term.coefficient.value for term in terms] + [term.coefficient.se for term in terms]

    def by_lifelines():
        fitted = lifelines.CoxPHFitter().fit(pandas.DataFrame(data.T, columns=list("tsabcde")), "t", "s")
        return [*fitted.params_, *fitted.standard_errors_]

    peers = {"R": in_r("cox", data, 1, folder), "lifelines": best_of(1, by_lifelines)}
    yield compared("Cox, 5 terms, 1,000,000 rows", best_of(3, ours), peers, 2)


def incidence(folder):
    time, status, group = patients(MILLION)[:3]
    cause = status * (1 + (np.random.default_rng(1).random(MILLION) < 0.4))

    def ours():
        sample = replace(Sample.of(time, cause == 1), competing=(cause == 2).astype(np.int8))
        groups = [sample.subset(group == code) for code in (0, 1)]
        points = [curve.at(5.0) for each in groups for curve in incidences(each, 1, 0.95)]
        return gray_scores(groups).test().statistic, points[0].value, points[0].se

    peers = {"R": in_r("incidence", np.array([time, cause, group]), 1, folder)}
    yield compared("Incidence and Gray's test, 1,000,000 rows", best_of(5, ours), peers, 3)


def reading(folder):
    data = patients(100_000)
    with xlsxwriter.Workbook(path := folder / "large.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "time", "status", "arm", "a", "b", "c", "d"])
        for row, values in enumerate(data.T.tolist(), 1):
            sheet.write_row(row, 0, [f"P{row}", *values])
        sheet.write_formula(50_000, 7, "=1/0", None, "#DIV/0!")

    def ours():
        table = read_table(path)
        return len(table), table.columns[1][-1], table.columns[7][49_999] == "#DIV/0!"

    def by_openpyxl():
        rows = list(openpyxl.load_workbook(path, read_only=True, data_only=True).active.values)
        return len(rows) - 1, rows[-1][1], rows[50_000][7] == "#DIV/0!"

    yield compared("Reading a 100,000 x 8 .xlsx", best_of(3, ours), {"openpyxl": best_of(1, by_openpyxl)}, 3)
