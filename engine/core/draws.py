"""Many samples of one size, for bootstraps and simulations."""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.sample import Sample


@dataclass(frozen=True, eq=False)
class Draws:
    """Many samples of one size, a row each: bootstrap resamples or simulated studies."""

    time: Array
    event: Array

    def __len__(self) -> int:
        return len(self.time)

    def sample(self, row: int) -> Sample:
        return Sample.of(self.time[row], self.event[row])

    def in_time_order(self) -> "Draws":
        """Each row sorted, with events first at a tie."""
        order = np.lexsort((~self.event, self.time), axis=1)
        return Draws(np.take_along_axis(self.time, order, axis=1), np.take_along_axis(self.event, order, axis=1))

    def without_zeros(self) -> "Draws":
        zero = self.time == 0
        if not zero.any():
            return self
        smallest = np.where(zero, np.inf, self.time).min(axis=1, keepdims=True)
        return Draws(np.where(zero & self.event & np.isfinite(smallest), smallest / 2, self.time), self.event)
