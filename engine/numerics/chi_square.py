"""A test statistic with its degrees of freedom."""

import math
from dataclasses import dataclass

from scipy import special


@dataclass(frozen=True)
class ChiSquare:
    statistic: float
    df: int

    @property
    def p(self) -> float:
        return float(special.chdtrc(self.df, self.statistic)) if self.df else math.nan
