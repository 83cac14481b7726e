"""Firth's penalty adds half the log determinant of the information, which keeps every coefficient finite."""

import math

import numpy as np

from engine.core.estimate import Array
from engine.statistics.regression.partial_likelihood import Point


class PenalisedPoint(Point):
    exact_curvature = False

    @property
    def height(self) -> float:
        if not math.isfinite(self.loglik):
            return self.loglik
        sign, log_determinant = np.linalg.slogdet(self.slope.information)
        return self.loglik + float(log_determinant) / 2 if sign > 0 else math.nan

    @property
    def unscaled_height(self) -> float:
        """The penalty depends on the terms' units."""
        return self.height + float(np.log(self.likelihood.scales).sum())

    @property
    def gradient(self) -> Array:
        """The penalty's part is half the trace of V times each risk set's third moments, with V = 1/information.

        That is half of E[(x - m)' V (x - m) (x - m)] summed over events, here multiplied out and gathered row by row.
        """
        sets, x, means = self.sets, self.x, self.means
        inverse = np.linalg.inv(self.slope.information)
        row_size, turned_means = (x * (inverse @ x)).sum(axis=0), inverse @ means
        mean_row_size = sets.sums(self.risk, row_size[None]) / self.total_risk
        by_row = (
            row_size * sets.totals(self.hazard)
            - 2 * (x * sets.totals(self.hazard, turned_means)).sum(axis=0)
            + sets.totals(self.hazard, 2 * (means * turned_means).sum(axis=0) - mean_row_size)[0]
        )
        return self.slope.score + x @ (self.risk * by_row) / 2
