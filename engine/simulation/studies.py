"""The five published studies. resources/published holds the figures that the papers print."""

import csv
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

import resources
from engine.core.draws import Draws
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted
from engine.methods.wavelet import PAPER_COMBINATIONS
from engine.project.plan import Choice
from engine.simulation.design import Aim, Cell, Censoring, Contamination, Study
from engine.simulation.truth import Single


def _choices(*methods: str) -> tuple[Choice, ...]:
    return tuple(Choice(method) for method in methods)


def _wavelet() -> Iterator[Cell]:
    wavelets = (Choice("weibull-wavelet", {**options, "order": "entered"}) for options in PAPER_COMBINATIONS)
    choices = (Choice("weibull-mle"), *wavelets)
    names = ("Weibull", *(f"{each['wavelet']}, {each['threshold']}" for each in PAPER_COMBINATIONS))
    tables = {1: (5, 0.5), 2: (5, 1), 3: (10, 0.5), 4: (10, 1)}
    for (table, truth), n, noise in product(tables.items(), (50, 100), (0.1, 0.2)):
        case = f"table {table}, noise {noise:.0%}"
        yield Cell(Single("weibull", truth), n, choices, None, Contamination("noise", noise), case, names)


def _semiparametric() -> Iterator[Cell]:
    choices = _choices("km", "lognormal-mle", "dirichlet", "lognormal-blend", "lognormal-semibayes")
    cases = {"I": (1, 0.5), "II": (1, 1), "III": (1.5, 0.5), "IV": (1.5, 1)}
    for (case, truth), n in product(cases.items(), (15, 30, 50, 100)):
        yield Cell(Single("lognormal", truth), n, choices, case=f"case {case}")


def _rank_regression() -> Iterator[Cell]:
    choices = _choices("exponential2-rry", "exponential2-fmcd", "exponential2-ogk")
    truth, names = Single("exponential2", (0.025, 5)), ("Plain line", "FMCD", "OGK")
    cases = {"clean": None, "contaminated": Contamination("outliers", 0.1)}
    for (case, outliers), n in product(cases.items(), range(10, 26)):
        yield Cell(truth, n, choices, None, outliers, case, names)


@dataclass(frozen=True)
class PaperPriors:
    """Al-Doori and Mannaa's own calculation, misprints included, for comparison with their tables alone."""

    shape: float
    y0: float  # the lower end, which is also the true lambda
    conflict: bool = False

    @property
    def choices(self) -> tuple[Choice, ...]:
        single = {"shape": self.shape, "n0": self.shape, "y0": self.y0}
        box = {"n0_low": self.shape, "n0_high": self.shape + 2, "y0_low": self.y0, "y0_high": self.y0 + 1}
        return Choice("weibull-bayes", single), Choice("weibull-robust-bayes", {"shape": self.shape, **box})

    def _posterior_mean(self, draws: Draws, n0: float, y0: float) -> Array:
        return (n0 * y0 + (draws.time**self.shape).sum(axis=1)) / (n0 + draws.time.shape[1])

    def accept(self, draws: Draws) -> Array:
        n0, n = self.shape, self.shape + draws.time.shape[1]
        before = self.y0**2 / math.sqrt(1 - 1 / n0)
        after = self._posterior_mean(draws, n0, self.y0) ** 2 / math.sqrt(1 - 1 / n)
        return (after < before) == self.conflict

    def measures(self, draws: Draws) -> list[dict[str, Array]]:
        powers, n = draws.time**self.shape, self.shape + draws.time.shape[1]
        priors = product((self.shape, self.shape + 2), (self.y0, self.y0 + 1))
        corners = np.array([self._posterior_mean(draws, n0, y0) for n0, y0 in priors])
        single, middle = corners[0], (corners.min(axis=0) + corners.max(axis=0)) / 2

        def errors(estimate: Array, mean: Array, weight: float) -> dict[str, Array]:
            miss = (1 + powers / (weight * mean[:, None])) ** -(weight + 1) - np.exp(-powers / self.y0)
            return {"paper_lambda_mse": (estimate - self.y0) ** 2, "paper_imse": (miss**2).mean(axis=1)}

        return [errors(single * n / (n + 1), single, n), errors(middle, middle, n + 1)]


def _prior_conflict() -> Iterator[Cell]:
    for conflict, shape, y0, n in product((False, True), (2, 3, 4), (1.5, 2, 2.5), (10, 20, 40)):
        paper = PaperPriors(shape, y0, conflict)
        case = f"tables {'3 and 4' if conflict else '1 and 2'}, shape {shape}, lambda {y0}"
        truth = Single("weibull", (shape, y0 ** (1 / shape)))
        yield Cell(truth, n, paper.choices, case=case, accept=paper.accept, extra_measures=paper.measures)
    for (direction, true_lambda), shape, n in product((("longer", 20), ("shorter", 0.2)), (2, 3, 4), (10, 20, 40)):
        truth = Single("weibull", (shape, true_lambda ** (1 / shape)))
        yield Cell(truth, n, PaperPriors(shape, 2).choices, case=f"true conflict, {direction}, shape {shape}")


def _pareto_poisson() -> Iterator[Cell]:
    sets = ((0.5, 0.8, 0.1, 0.5), (0.5, 0.8, 0.2, 0.6), (0.5, 0.4, 0.1, 0.5))
    choices = _choices("wpp-percentile", "wpp-simplex")
    for (index, truth), n in product(enumerate(sets, 1), (30, 60, 90)):
        yield Cell(Single("wpp", truth), n, choices, case=f"set {index}", extra_times=(1.09, 2.09, 3, 4, 5))


@dataclass(frozen=True)
class Preset:
    title: str
    cells: Callable[[], Iterator[Cell]]
    note: str


CENSORABLE = "semiparametric"  # the one study that can be run with censoring
PRESETS = {
    "wavelet": Preset(
        "Wavelet shrinkage (Sedeeq 2023)",
        _wavelet,
        "Tables 1 to 4, made as the paper's appendix program made them: "
        "uniform noise on every time, and the times in the order entered. "
        "The scale stays far from the truth with or without denoising.",
    ),
    "semiparametric": Preset(
        "Semiparametric Bayes (Al-Doori and Al-Rubaie 2019)",
        _semiparametric,
        "The printed figures follow from misprinted formulas (an IMSE above 1 is impossible for a probability), so "
        "they are shown but are no target.",
    ),
    "rank-regression": Preset(
        "Robust rank regression (Sedeeq 2024)",
        _rank_regression,
        "No printed figures are shown, because the copy of the paper used lacks its tables. "
        "The truth is the fit to the life-test example.",
    ),
    "prior-conflict": Preset(
        "Prior-data conflict (Al-Doori and Mannaa)",
        _prior_conflict,
        "The paper's tables sort samples from a correct prior by its own conflict test, and its single-prior estimate "
        "divides by one too many. "
        'The measures marked "paper\'s way" repeat that. The true conflicts have lambda ten times above or below the '
        "prior's lower end.",
    ),
    "pareto-poisson": Preset(
        "Weighted Pareto-Poisson (Noaman and Mahmoud 2025)",
        _pareto_poisson,
        "Samples come from the corrected distribution. The printed errors refer to a formula that is no survival "
        "function, so they are no target.",
    ),
}


def _printed(name: str) -> dict[tuple[str, int], dict[tuple[int, str], float]]:
    figures: dict[tuple[str, int], dict[tuple[int, str], float]] = defaultdict(dict)
    if (path := resources.FOLDER / "published" / f"{name}.csv").exists():
        for row in csv.DictReader(path.read_text("utf-8").splitlines()):
            figures[row["case"], int(row["n"])][int(row["method"]), row["measure"]] = float(row["printed"])
    return figures


def published_study(name: str, censoring: Censoring | None = None) -> Study:
    if name not in PRESETS:
        raise InputError(f"There is no study {quoted(name)}. Choose {listed(PRESETS, last='or')}.")
    if censoring and name != CENSORABLE:
        raise InputError(
            "Only the semiparametric study can be run with censoring. "
            "Leave censoring out, or make a design of your own."
        )
    preset, printed = PRESETS[name], _printed(name)
    cells = [
        replace(cell, censoring=censoring, printed={} if censoring else printed[cell.case, cell.n])
        for cell in preset.cells()
    ]
    return Study(preset.title, cells, notes=(preset.note,), aim=Aim.REPRODUCE)
