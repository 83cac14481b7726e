"""A number with its uncertainty, and the array alias used throughout."""

import math
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Estimate:
    """NaN marks a part that cannot be estimated; reports put it into words."""

    value: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    se: float = math.nan

    @property
    def p(self) -> float:
        """That it is 0, by the normal approximation."""
        return normal_p(self.value / self.se) if self.se > 0 else math.nan

    @classmethod
    def normal(cls, value: float, se: float, level: float) -> "Estimate":
        margin = critical_z(level) * se
        return cls(value, value - margin, value + margin, se)


def critical_z(level: float) -> float:
    return NormalDist().inv_cdf(0.5 + level / 2)


def tails(level: float) -> tuple[float, float]:
    return (1 - level) / 2, (1 + level) / 2


def normal_p(z: float) -> float:
    return math.erfc(abs(z) / math.sqrt(2))
