"""What a family of distributions declares."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from engine.core.estimate import Array
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum

Formula = Callable[..., Array]  # (times or probabilities, *parameters), broadcasting


@dataclass(frozen=True)
class Parameter:
    name: str
    meaning: str
    positive: bool = True
    share: bool = False  # also under 1


@dataclass(frozen=True)
class Paper:
    """Axes on which the family's distribution function is a straight line."""

    log_time: bool
    y: Callable[[Array], Array]  # of the share that has had the event
    from_line: Callable[[float, float], tuple[float, float]]  # (slope, intercept) to parameters

    def x(self, time: Array) -> Array:
        return np.log(time) if self.log_time else time


@dataclass(frozen=True)
class Search:
    """What the likelihood fitter needs where the maximum has no closed form."""

    starts: Callable[[Batch], list[Array]]
    # The change in each working parameter that alters the curve noticeably.
    steps: Callable[[Array, Batch], Array]
    escaped: Callable[[Array], Array] | None = None  # the maximum lies at infinity


@dataclass(frozen=True, eq=False)
class Family:
    id: str
    name: str
    parameters: tuple[Parameter, ...]
    log_survival: Formula
    log_density: Formula
    quantile: Formula
    needs_positive_time: bool = True
    solve: Callable[[Batch], Optimum] | None = None
    search: Search | None = None
    paper: Paper | None = None
    mean: Callable[..., float] | None = None
    uncured: "Family | None" = None  # of a cure model: the family of those who are not cured
    smooth: bool = True  # without a corner, so that its likelihood may be summed over condensed times

    @cached_property
    def positive(self) -> Array:
        return np.array([parameter.positive for parameter in self.parameters])

    @property
    def meanings(self) -> dict[str, str]:
        return {parameter.name: parameter.meaning for parameter in self.parameters}

    @cached_property
    def _shares(self) -> list[int]:
        return [at for at, parameter in enumerate(self.parameters) if parameter.share]

    def to_working(self, values: Array) -> Array:
        """Positive parameters are fitted, and get their intervals, on the log scale; shares on the logit scale."""
        working = np.where(self.positive, np.log(np.where(self.positive, values, 1)), values)
        for at in self._shares:
            working[..., at] -= np.log1p(-values[..., at])
        return working

    def from_working(self, working: Array) -> Array:
        values = np.where(self.positive, np.exp(np.where(self.positive, working, 0)), working)
        for at in self._shares:
            values[..., at] /= 1 + values[..., at]
        return values


def spread(values: Array) -> list[Array]:
    """Parameter sets (..., k) as k arrays (..., 1) that broadcast against times."""
    return [values[..., index, None] for index in range(values.shape[-1])]


@dataclass(frozen=True, eq=False)
class Distribution:
    """A family with values. Several rows of values give as many rows of results."""

    family: Family
    values: Array

    @property
    def named(self) -> dict[str, float]:
        return {
            parameter.name: float(value) for parameter, value in zip(self.family.parameters, self.values, strict=True)
        }

    def log_survival(self, times: ArrayLike) -> Array:
        time = np.asarray(times, dtype=float)
        with np.errstate(all="ignore"):
            return np.where(time <= 0, 0.0, np.minimum(self.family.log_survival(time, *spread(self.values)), 0))

    def log_density(self, times: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            return self.family.log_density(np.asarray(times, dtype=float), *spread(self.values))

    def quantile(self, shares: ArrayLike) -> Array:
        """The time by which each share has had the event; infinite where it never does."""
        with np.errstate(all="ignore"):
            return self.family.quantile(np.asarray(shares, dtype=float), *spread(self.values))

    def survival(self, times: ArrayLike) -> Array:
        return np.exp(self.log_survival(times))

    def density(self, times: ArrayLike) -> Array:
        return np.exp(self.log_density(times))

    def hazard(self, times: ArrayLike) -> Array:
        with np.errstate(all="ignore"):
            return np.exp(self.log_density(times) - self.log_survival(times))

    def sample(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Array:
        return self.quantile(rng.random(shape))
