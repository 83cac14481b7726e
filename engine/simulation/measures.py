"""Fits one block of replicates, and reduces it to running sums."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.distributions import WEIBULL
from engine.distributions.burr import BURR
from engine.distributions.family import Distribution
from engine.fitting.likelihood import wald_band
from engine.methods.conjugate_bayes import CONFLICT_LEVEL
from engine.methods.method import Context, Method
from engine.methods.options import Options
from engine.methods.registry import find_method
from engine.methods.runner import fit_many, fit_one
from engine.simulation.design import Cell
from engine.simulation.truth import Single


@dataclass(frozen=True)
class ParameterMeasure:
    parameter: str
    kind: str  # bias or mse

    @property
    def key(self) -> str:
        return f"{self.parameter}.{self.kind}"


def parameter_measure(key: str) -> ParameterMeasure | None:
    """None for a measure of the curve."""
    parameter, _, kind = key.rpartition(".")
    return ParameterMeasure(parameter, kind) if kind in ("bias", "mse") else None


@dataclass(frozen=True)
class Mean:
    """A mean over replicates, from sums that take no more room however many there are."""

    count: int = 0
    total: float = 0.0
    squares: float = 0.0

    @classmethod
    def of(cls, values: Array) -> "Mean":
        values = values[~np.isnan(values)]
        return cls(values.size, float(values.sum()), float((values**2).sum()))

    def __add__(self, other: "Mean") -> "Mean":
        return Mean(self.count + other.count, self.total + other.total, self.squares + other.squares)

    @property
    def estimate(self) -> float:
        return self.total / self.count if self.count else math.nan

    @property
    def mc_se(self) -> float:
        if self.count < 2:
            return math.nan
        return math.sqrt(max(self.squares - self.total * self.estimate, 0) / (self.count - 1) / self.count)


@dataclass(frozen=True, eq=False)
class Sums:
    replicates: int
    methods: tuple[dict[str, Mean], ...]
    # Of each replicate's squared error, a failed fit counting as the first method's: for paired comparisons.
    error_totals: Array
    error_products: Array

    def __add__(self, other: "Sums") -> "Sums":
        methods = tuple(
            {key: mine.get(key, Mean()) + theirs.get(key, Mean()) for key in mine | theirs}
            for mine, theirs in zip(self.methods, other.methods, strict=True)
        )
        return Sums(
            self.replicates + other.replicates,
            methods,
            self.error_totals + other.error_totals,
            self.error_products + other.error_products,
        )

    def failures(self, method: int) -> int:
        return self.replicates - self.methods[method]["imse"].count


@dataclass(frozen=True, eq=False)
class _Fitted:
    curves: Array
    limits: Array | None
    parameters: dict[str, Array]
    rates: dict[str, Array]


def _together(method: Method, options: Options, draws: Draws, times: Array, context: Context) -> _Fitted | None:
    """All rows as arrays; None where that cannot give the intervals that are wanted."""
    family = method.family
    if method.fit_many is None or family is None or (method.resamples and context.resample):
        return None
    fits = fit_many(method, draws, options, context)
    if fits.root is None and not method.resamples:
        return None
    limits = None
    if fits.root is not None:
        limits = np.array(wald_band(family, family.to_working(fits.values), fits.root, times, context.level))
    fitted = np.isfinite(fits.values).all(axis=1, keepdims=True)
    curves = np.where(fitted, Distribution(family, fits.values).survival(times), np.nan)
    parameters = {parameter.name: values for parameter, values in zip(family.parameters, fits.values.T, strict=True)}
    return _Fitted(curves, limits, parameters, rates={})


def _singly(method: Method, options: Options, draws: Draws, times: Array, context: Context) -> _Fitted:
    curves, limits = np.full((len(draws), times.size), np.nan), np.full((2, len(draws), times.size), np.nan)
    parameters: dict[str, Array] = defaultdict(lambda: np.full(len(draws), np.nan))
    rates: dict[str, Array] = defaultdict(lambda: np.full(len(draws), np.nan))
    for row in range(len(draws)):
        context.progress(0, "")
        try:
            model = fit_one(method, draws.sample(row), options, replace(context, seed=context.seed + row))
        except (FitFailure, ArithmeticError, np.linalg.LinAlgError):
            continue
        curves[row] = model.curve(times)
        if model.band:
            limits[:, row] = model.band(times)
        for name, estimate in model.parameters.items():
            parameters[name][row] = estimate.value
        if "conflict_p" in model.statistics:
            rates["conflict_rate"][row] = model.statistics["conflict_p"] < CONFLICT_LEVEL
            rates["paper_conflict_rate"][row] = model.statistics["paper_conflict"]
    return _Fitted(curves, limits if context.resample else None, parameters, rates)


def _true_parameters(cell: Cell, method: Method) -> dict[str, float]:
    if not isinstance(cell.truth, Single) or method.family is None:
        return {}
    truth = cell.truth.distribution
    named = truth.named
    if method.family is BURR and truth.family is WEIBULL:
        return {**named, "lambda": float(np.power(named["scale"], named["shape"]))}
    return named if method.family is truth.family else {}


def _measures(cell: Cell, method: Method, fitted: _Fitted, truth: Array) -> dict[str, Array]:
    judged = slice(cell.times.size)
    error = fitted.curves - truth
    measures = {
        "imse": (error[:, judged] ** 2).mean(axis=1),
        "mape": (np.abs(error) / truth)[:, judged].mean(axis=1),
        **fitted.rates,
    }
    if fitted.limits is not None:
        holds = (fitted.limits[0] <= truth) & (truth <= fitted.limits[1])
        measures["coverage"] = np.where(np.isnan(measures["imse"]), np.nan, holds[:, judged].mean(axis=1))
    for name, value in _true_parameters(cell, method).items():
        miss = fitted.parameters[name] - value
        measures |= {ParameterMeasure(name, "bias").key: miss, ParameterMeasure(name, "mse").key: miss**2}
    return measures | {
        f"mse_at_{time:g}": error[:, at] ** 2 for at, time in enumerate(cell.extra_times, cell.times.size)
    }


def run_block(cell: Cell, rows: int, rng: np.random.Generator, context: Context) -> Sums:
    """`context.resample` allows the nested bootstraps."""
    with np.errstate(all="ignore"):
        draws, times = cell.draw(rng, rows), np.append(cell.times, cell.extra_times)
        truth, seed = cell.truth.survival(times), int(rng.integers(2**62))
        extras = cell.extra_measures(draws) if cell.extra_measures else [{}] * len(cell.choices)
        measured = []
        for choice, extra in zip(cell.choices, extras, strict=True):
            method = find_method(choice.method)
            own = replace(context, seed=seed, resample=context.resample or not method.resamples, curve_only=True)
            options = method.resolve(choice.options)
            fitted = _together(method, options, draws, times, own) or _singly(method, options, draws, times, own)
            measured.append(_measures(cell, method, fitted, truth) | extra)
        errors = np.array([measures["imse"] for measures in measured])
        errors = np.where(np.isnan(errors), errors[0], errors)
        means = tuple({key: Mean.of(values) for key, values in measures.items()} for measures in measured)
        return Sums(rows, means, errors.sum(axis=1), (errors[:, None] * errors).sum(axis=2))
