"""A test statistic with its degrees of freedom."""

import math
from dataclasses import dataclass

import scipy


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    df: int

    @property
    def p(self) -> float:
        return float(scipy.special.chdtrc(self.df, self.statistic)) if self.df else math.nan


NO_TEST = ChiSquare(math.nan, 0)
