"""The maximum of a model's likelihood, and the variances, limits and tests that follow from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.estimate import Array, Estimate, critical_z, normal_p
from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.statistics.regression.model import BaselineHazard, CoxModel, Design
from engine.statistics.regression.newton import FOR_HEIGHT, Peak, climb
from engine.statistics.regression.partial_likelihood import Point
from engine.statistics.regression.setup import Setup

MOST_PROFILE_STEPS = 60


def quadratic_test(values: Array, covariance: Array, negligible: float = 0) -> ChiSquare:
    """That normal values with this covariance have a mean of 0."""
    if not np.isfinite(covariance).all():
        return NO_TEST
    if np.linalg.eigvalsh(covariance)[0] <= max(negligible, 1e-12 * np.trace(covariance)):
        return NO_TEST
    return ChiSquare(float(values @ np.linalg.solve(covariance, values)), values.size)


def robust_score_test(null: Point) -> ChiSquare:
    """That no term has an effect. For a group it is the log-rank test, made valid for clusters."""
    return quadratic_test(null.slope.score, null.sets.spread(null.residuals()), 1e-11)


@dataclass(frozen=True, eq=False)
class Solution:
    """Coefficients and variances are those of the scaled terms, unless they say otherwise."""

    setup: Setup
    peak: Peak

    @property
    def point(self) -> Point:
        return self.peak.point

    @property
    def scales(self) -> Array:
        return self.point.likelihood.scales

    @cached_property
    def inverse_information(self) -> Array:
        return np.linalg.inv(self.point.slope.information)

    @cached_property
    def covariance(self) -> Array:
        bread = self.inverse_information
        return (
            bread @ self.point.sets.spread(self.point.residuals()) @ bread if self.setup.conventions.robust else bread
        )

    def model(self, design: Design) -> CoxModel:
        return CoxModel(
            design, self.point.coefficients / self.scales, self.covariance / np.outer(self.scales, self.scales)
        )

    def baseline(self) -> BaselineHazard:
        point = self.point
        return BaselineHazard(
            centres=point.likelihood.centres,
            offset=float(point.shift),
            stratum=point.sets.stratum,
            time=point.sets.time,
            step=point.hazard,
            step_variance=point.hazard / point.total_risk,
            means=point.means * self.scales[:, None],
        )

    def estimate(self, at: int) -> tuple[Estimate, float]:
        """One coefficient in its term's own units, and its p."""
        scale = float(self.scales[at])
        value, se = float(self.point.coefficients[at]) / scale, math.sqrt(max(self.covariance[at, at], 0)) / scale
        if self.setup.conventions.penalised:
            lower, upper = (self._profile_limit(at, side) / scale for side in (-1, 1))
            return Estimate(value, lower, upper, se), self.test((at,)).p
        if self.covariance[at, at] < 1e-10 * self.inverse_information[at, at]:  # a sandwich from too few patients
            return Estimate(value), math.nan
        return Estimate.normal(value, se, self.setup.level), normal_p(value / se)

    def test(self, positions: tuple[int, ...]) -> ChiSquare:
        """That these coefficients are all 0: by the likelihood ratio, or by Wald's test where there is none."""
        index = list(positions)
        if self.setup.conventions.robust:
            if self.peak.runaway:
                return NO_TEST
            return quadratic_test(self.point.coefficients[index], self.covariance[index][:, index])
        return self._ratio(self._holding(positions, np.zeros(len(index))).height, len(index))

    def test_all(self, null: Point) -> ChiSquare:
        size = self.scales.size
        if self.setup.conventions.robust:
            return self.test(tuple(range(size)))
        return self._ratio(null.height, size)

    def _ratio(self, lower_height: float, df: int) -> ChiSquare:
        return (
            ChiSquare(max(0.0, 2 * (self.point.height - lower_height)), df) if math.isfinite(lower_height) else NO_TEST
        )

    def _holding(self, positions: tuple[int, ...], values: Array) -> Point:
        """The peak with some coefficients held at these values. Any penalty stays that of the whole model."""
        index = list(positions)
        if not self.peak.runaway:
            # Where the peak would be if the likelihood were quadratic.
            inverse, best = self.inverse_information, self.point.coefficients
            start = best + inverse[:, index] @ np.linalg.solve(inverse[index][:, index], values - best[index])
            start[index] = values
            peak = climb(self.point.moved_to(start), positions, FOR_HEIGHT)
            if math.isfinite(peak.point.height) and not peak.runaway:
                return peak.point
        start = np.zeros(self.scales.size)
        start[index] = values
        return climb(self.point.moved_to(start), positions, FOR_HEIGHT).point

    def _profile_limit(self, at: int, side: int) -> float:
        """Where the root of the penalised likelihood ratio reaches z. It is nearly straight, so Newton is quick."""
        z, best = critical_z(self.setup.level), self.point.coefficients[at]
        near, far, distance = 0.0, math.inf, z * math.sqrt(self.covariance[at, at])
        for _ in range(MOST_PROFILE_STEPS):
            held, guess = self._holding((at,), np.array([best + side * distance])), math.nan
            root = np.sqrt(2 * np.maximum(self.point.height - held.height, 0))
            if math.isfinite(root):
                guess = distance + (root - z) * root / (side * held.gradient[at])
                if abs(root - z) < 1e-4:
                    return float(best + side * guess)
            near, far = (distance, far) if root < z else (near, distance)
            distance = guess if near < guess < min(far, 4 * distance) else min((near + far) / 2, 4 * distance)
        return math.nan
