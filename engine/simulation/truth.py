"""The distributions that simulated patients come from."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import capitalised, listed, number, percent, quoted
from engine.distributions import FAMILIES
from engine.distributions.family import Distribution
from engine.distributions.spline import Spline
from engine.methods.options import Option, Options
from engine.numerics.bisection import bisect


class Truth(ABC):
    """Held as plain values, so that it can be sent to another process."""

    @property
    @abstractmethod
    def label(self) -> str:
        """Its name, with its parameters."""

    @abstractmethod
    def survival(self, times: Array) -> Array: ...

    @abstractmethod
    def quantile(self, shares: Array) -> Array: ...

    def sample(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        return self.quantile(rng.random(shape))


def family_options(family: str) -> tuple[Option, ...]:
    if family not in FAMILIES:
        raise InputError(f"There is no family {quoted(family)}. Choose {listed(FAMILIES, last='or')}.")
    return tuple(
        Option(parameter.name, parameter.name, parameter.meaning, positive=parameter.positive)
        for parameter in FAMILIES[family].parameters
    )


def required_settings(owner: str, options: tuple[Option, ...], given: Options) -> dict[str, float]:
    keys = [option.key for option in options]
    values = {option.key: option.parse(given.get(option.key), owner) for option in options}
    if None in values.values() or given.keys() - keys:
        raise InputError(
            f"{capitalised(owner)} takes {listed(keys)}, and was given "
            f"{listed(key for key in given if given[key] != '') or 'none'}. Give exactly those."
        )
    return {key: float(value or 0) for key, value in values.items()}


class Parametric(Truth):
    @property
    @abstractmethod
    def distribution(self) -> Distribution: ...

    @property
    def name(self) -> str:
        return capitalised(self.distribution.family.name)

    @property
    def label(self) -> str:
        return f"{self.name} ({', '.join(f'{key} {number(value)}' for key, value in self.distribution.named.items())})"

    def survival(self, times: Array) -> Array:
        return self.distribution.survival(times)

    def quantile(self, shares: Array) -> Array:
        return self.distribution.quantile(shares)


@dataclass(frozen=True)
class Single(Parametric):
    family: str
    values: tuple[float, ...]

    @classmethod
    def parse(cls, family: str, given: Options) -> "Single":
        values = required_settings(f"the {family} family", family_options(family), given)
        if values.get("location", 0) < 0:
            raise InputError("The location cannot be negative, because times cannot. Enter 0 or more.")
        for parameter in FAMILIES[family].parameters:
            if parameter.share and values[parameter.name] >= 1:
                raise InputError(f"{parameter.name} is a share, so it must be under 1. Enter 0.35 for 35%.")
        return cls(family, tuple(values.values()))

    @property
    def distribution(self) -> Distribution:
        return Distribution(FAMILIES[self.family], np.array(self.values, float))


@dataclass(frozen=True)
class SplineTruth(Parametric):
    knots: tuple[float, ...]
    gammas: tuple[float, ...]

    @property
    def distribution(self) -> Distribution:
        return Distribution(Spline(self.knots).family, np.array(self.gammas))


@dataclass(frozen=True)
class Mixture(Truth):
    first: Single
    second: Single
    share: float  # of the second

    def __post_init__(self) -> None:
        if not 0 < self.share < 1:
            raise InputError("The second kind of patient needs a share above 0 and under 1, such as 0.5.")

    @property
    def label(self) -> str:
        return f"{percent(1 - self.share)} {self.first.label} and {percent(self.share)} {self.second.label}"

    def survival(self, times: Array) -> Array:
        return (1 - self.share) * self.first.survival(times) + self.share * self.second.survival(times)

    def quantile(self, shares: Array) -> Array:
        low, high = np.full(len(shares), -300.0), np.full(len(shares), 300.0)
        low, high = bisect(lambda x: self.survival(np.exp(x)) > 1 - shares, low, high, steps=64)
        return np.where(high < 300, np.exp(high), np.inf)

    def sample(self, rng: np.random.Generator, shape: tuple[int, int]) -> Array:
        return np.where(rng.random(shape) < self.share, self.second.sample(rng, shape), self.first.sample(rng, shape))


@dataclass(frozen=True)
class PiecewiseHazard(Truth):
    """A cumulative hazard that runs straight between knots, and on at its last slope. It belongs to no family."""

    times: tuple[float, ...]
    hazards: tuple[float, ...]
    name = label = "Your Kaplan-Meier curve, smoothed"

    def survival(self, times: Array) -> Array:
        return np.exp(-_continued(times, self.times, self.hazards))

    def quantile(self, shares: Array) -> Array:
        return _continued(-np.log1p(-shares), self.hazards, self.times)


def _continued(x: Array, xs: tuple[float, ...], ys: tuple[float, ...]) -> Array:
    return np.interp(x, xs, ys) + np.maximum(x - xs[-1], 0) * (ys[-1] - ys[-2]) / (xs[-1] - xs[-2])
