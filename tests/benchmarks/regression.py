"""Regression beside R's survival and cmprsk, its growth with the data, and the coverage of adjusted curves."""

import subprocess
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.sample import Sample
from engine.project.roles import Term
from engine.statistics.regression.cox import fit_model
from engine.statistics.regression.setup import Setup
from tests.benchmarks.common import Row, best_of, patients, seconds
from tests.support import adjusted_by, fit_cox

MILLION = 1_000_000
COVERAGE_STUDIES = 2000


def _data(n, competing_share=0.0):
    """Rows of time, cause, five terms and entry."""
    rng, data = np.random.default_rng(1), patients(n)
    data[1] *= 1 + (rng.random(n) < competing_share)
    return np.vstack([data, data[0] * rng.uniform(0.01, 0.8, n)])


def _terms(data):
    return [Covariate(str(at), values) for at, values in enumerate(data[2:7])]


def _fine_gray(data):
    sample = replace(Sample.of(data[0], data[1] == 1), competing=(data[1] == 2).astype(int))
    return fit_model(Setup(sample, subdistribution=True), _terms(data)).fit


def _late_entry(data):
    return fit_cox(Sample.of(data[0], data[1] == 1, entry=data[7]), _terms(data))


def _beside_r(title, work, fitter, data, factor, folder):
    data.tofile(path := folder / "regression.bin")
    command = ["Rscript", Path(__file__).with_name("regression.R"), work, path]
    theirs, *answer = map(float, subprocess.run(command, check=True, capture_output=True, text=True).stdout.split())
    ours, fit = best_of(3, lambda: fitter(data))
    found = [term.coefficient.value for term in fit.terms] + [term.coefficient.se for term in fit.terms]
    np.testing.assert_allclose(found, answer, rtol=1e-4, atol=1e-6, err_msg=f"{title}: R disagrees")
    ratio = theirs / ours
    return Row(title, f"{seconds(ours)} ({ratio:.1f}x)", f"R {seconds(theirs)}", f"{factor}x R", ratio >= factor)


def _peak_bytes(fitter, data):
    tracemalloc.start()
    fitter(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _memory(title, fitter, small, large):
    few, many = _peak_bytes(fitter, small), _peak_bytes(fitter, large)
    work = f"{title}, memory for 1,000,000 rows against 100,000"
    return Row(work, f"{many / 1e6:.0f} MB ({many / few:.1f}x)", "", "at most 11x", many <= 11 * few)


def fine_gray(folder):
    yield _beside_r("Fine-Gray, 5 terms, 5,000 rows", "fine_gray", _fine_gray, _data(5000, 0.4), 100, folder)
    small, large = _data(MILLION // 10, 0.4), _data(MILLION, 0.4)
    few, many = best_of(5, lambda: _fine_gray(small))[0], best_of(3, lambda: _fine_gray(large))[0]
    work = "Fine-Gray, 1,000,000 rows against 100,000"
    yield Row(work, f"{seconds(many)} ({many / few:.1f}x)", "", "at most 15x", many <= 15 * few)
    yield _memory("Fine-Gray", _fine_gray, small, large)


def late_entry_cox(folder):
    large = _data(MILLION)
    yield _beside_r("Cox with late entry, 5 terms, 1,000,000 rows", "late_entry", _late_entry, large, 4, folder)
    yield _memory("Cox with late entry", _late_entry, _data(MILLION // 10), large)


def _log_ratio(treated, late, x, changing):
    return np.where(late & changing, 0.2, -0.5) * treated + 0.8 * x


def _true_survival(treated, times, changing):
    """Over x from N(0, 1) and two equal strata with baseline hazards of 0.1 and 0.2. The late period begins at 3."""
    x, weights = np.polynomial.hermite_e.hermegauss(60)
    early, late = (np.exp(_log_ratio(treated, is_late, x, changing))[:, None] for is_late in (False, True))
    cumulative = early * np.minimum(times, 3) + late * np.maximum(times - 3, 0)
    return weights @ (np.exp(-0.1 * cumulative) + np.exp(-0.2 * cumulative)) / (2 * weights.sum())


def _covers(rng, n, changing, truths):
    x, stratum = rng.normal(size=n), rng.integers(2, size=n)
    treated = rng.random(n) < 1 / (1 + np.exp(-x))  # the sicker are more often treated
    early, late = (0.1 * (1 + stratum) * np.exp(_log_ratio(treated, is_late, x, changing)) for is_late in (False, True))
    needed, limit = rng.exponential(size=n), rng.uniform(2, 20, n)
    time = np.where(needed < 3 * early, needed / early, 3 + (needed - 3 * early) / late)
    group = Covariate("group", treated.astype(float), ("a", "b"), term=Term("group", periods=(3.0,) * changing))
    setup = Setup(Sample.of(np.minimum(time, limit), time <= limit), stratum)
    _, curve = adjusted_by(setup, [group, Covariate("x", x)], [5], 8)
    found = (curve.at_times[0], curve.differences[0], curve.mean, curve.mean_difference)
    return [each.lower <= truth <= each.upper for each, truth in zip(found, truths, strict=True)]


def adjusted_coverage(folder, studies=COVERAGE_STUDIES):
    times = np.linspace(0, 8, 8001)
    for n, changing in ((100, False), (400, False), (400, True)):
        control, treated = (_true_survival(group, times, changing) for group in (0, 1))
        gap = treated - control
        truths = (treated[5000], gap[5000], np.trapezoid(treated, times), np.trapezoid(gap, times))
        rng = np.random.default_rng(n)
        shares = np.mean([_covers(rng, n, changing, truths) for _ in range(studies)], axis=0)
        yield Row(
            f"Coverage of adjusted survival, its difference, the mean and its difference, {n} patients"
            + ", with periods" * changing,
            ", ".join(f"{share:.1%}" for share in shares),
            "",
            "93% to 97%",
            bool((np.abs(shares - 0.95) <= 0.02).all()),
        )
