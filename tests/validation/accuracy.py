"""Errors and coverage by simulation: python -m tests.validation.accuracy robust|coverage REPLICATES"""

import sys
from functools import partial

import numpy as np

from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.simulation.design import Censoring, Contamination
from engine.simulation.truth import Mixture, Single
from tests.support import fit, simulated

WEIBULL, CURED = Single("weibull", (1.5, 10)), Single("weibull-cure", (0.35, 1.5, 10))
ERRORS = (None, *(Contamination("outliers", *each) for each in ((0.1, 10), (0.25, 10), (0.1, 0.01), (0.1, 0.1))))
EARLY_PEAK = Mixture(Single("weibull", (1.5, 10)), Single("weibull", (1, 1)), 0.2)


def robust(replicates):
    for errors in ERRORS:
        for censoring in (None, Censoring("uniform", 0.3)):
            plain, resistant = simulated(WEIBULL, 100, ["weibull-mle", "weibull-robust"], replicates, censoring, errors)
            ratio, declined = resistant["imse"].estimate / plain["imse"].estimate, replicates - resistant["imse"].count
            print(
                f"ratio {ratio:.2f}, declined {declined / replicates:.1%}:",
                *(each.label for each in (errors, censoring) if each),
                flush=True,
            )


def _drawn(truth, n, longest, latest_entry, rng):
    time, entry = truth.sample(rng, (1, 20 * n))[0], rng.uniform(0, latest_entry, 20 * n) * (rng.random(20 * n) < 0.8)
    time, entry = time[time > entry][:n], entry[time > entry][:n]
    limit = entry + rng.uniform(0, longest, n)
    return Sample.of(np.minimum(time, limit), time <= limit, entry=entry)


def _coverage(replicates, method, truth, n, longest, latest_entry=0):
    rng, times = np.random.default_rng(1), truth.quantile(np.arange(1, 20) / 20)
    times = times[times < longest]
    curve, shares, quoted = [], [], []
    for _ in range(replicates):
        try:
            model = fit(method, _drawn(truth, n, longest, latest_entry, rng))
        except FitFailure:
            continue
        lower, upper = model.band(times)
        curve.append(np.mean((lower <= truth.survival(times)) & (truth.survival(times) <= upper)))
        if cured := model.parameters.get("cured"):
            shares.append(cured.lower <= truth.values[0] <= cured.upper)
            quoted += [shares[-1]] if model.long_term else []
    share = (
        f", cured {np.mean(shares):.1%}, quoted in {len(quoted) / replicates:.0%} with {np.mean(quoted or [0]):.1%}"
        if shares
        else ""
    )
    print(
        f"{method}, {truth.label}, n {n}, follow-up to {longest}, entry to {latest_entry}: "
        f"failed {1 - len(curve) / replicates:.1%}, curve {np.mean(curve):.1%}{share}",
        flush=True,
    )


def coverage(replicates):
    measure = partial(_coverage, replicates)
    measure("weibull-cure", CURED, 100, 60)
    measure("weibull-cure", CURED, 100, 15)
    measure("weibull-cure", CURED, 200, 60, 10)
    measure("lognormal-cure", Single("lognormal-cure", (0.35, 2, 0.7)), 100, 60)
    measure("loglogistic-cure", Single("loglogistic-cure", (0.35, 3, 10)), 100, 60)
    measure("spline-mle", WEIBULL, 100, 40)
    measure("spline-mle", CURED, 200, 60)
    measure("spline-mle", EARLY_PEAK, 200, 40)
    measure("spline-mle", WEIBULL, 200, 40, 10)
    measure("weibull-mle", WEIBULL, 100, 40, 10)
    measure("exponential2-mle", Single("exponential2", (0.1, 5)), 100, 40, 10)


if __name__ == "__main__":
    {"robust": robust, "coverage": coverage}[sys.argv[1]](int(sys.argv[2]))
