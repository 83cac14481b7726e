"""Royston and Parmar's model: ln H is a natural cubic spline of ln t. Each set of knots makes a family."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import Tally
from engine.core.words import counted
from engine.distributions import weibull
from engine.distributions.family import Family, Parameter
from engine.numerics.batch import Batch
from engine.numerics.bisection import bisect
from engine.numerics.newton import Optimum, maximise


def knots_for(tally: Tally, inner: int) -> tuple[float, ...]:
    """On log time: the first and last events, and `inner` evenly spaced type 7 quantiles of the events."""
    passed = np.cumsum(tally.events)
    place = (passed[-1] - 1) * np.linspace(0, 1, inner + 2)
    below, above = (
        np.log(tally.time[np.searchsorted(passed, at, "right")]) for at in (np.floor(place), np.ceil(place))
    )
    return tuple((below + (place - np.floor(place)) * (above - below)).tolist())


@dataclass(frozen=True)
class Spline:
    knots: tuple[float, ...]  # on log time, rising, with the two boundary knots

    def _terms(self, x: Array) -> tuple[list[Array], list[Array]]:
        """The basis at these log times, and its slopes. Past the last knot each term runs straight on."""
        first, *inner, last = self.knots
        within = np.clip(x, first, last)
        beyond, from_first = np.maximum(x - last, 0), within - first
        values, slopes = [np.ones_like(x), x], [np.zeros_like(x), np.ones_like(x)]
        for knot in inner:
            share, from_knot = (last - knot) / (last - first), np.maximum(within - knot, 0)
            slopes.append(3 * (from_knot**2 - share * from_first**2))
            values.append(from_knot**3 - share * from_first**3 + beyond * slopes[-1])
        return values, slopes

    def _log_cumulative_hazard(self, x: Array, gammas: tuple[Array, ...]) -> tuple[Array, Array]:
        value, slope = (sum(map(np.multiply, gammas, terms), np.zeros(())) for terms in self._terms(x))
        return value, slope

    def log_survival(self, time: Array, *gammas: Array) -> Array:
        return -np.exp(self._log_cumulative_hazard(np.log(time), gammas)[0])

    def log_density(self, time: Array, *gammas: Array) -> Array:
        value, slope = self._log_cumulative_hazard(np.log(time), gammas)
        return value - np.exp(value) + np.log(slope / time)

    def quantile(self, share: Array, *gammas: Array) -> Array:
        wanted = np.log(-np.log1p(-share))
        low, high = np.full(wanted.shape, self.knots[0]), np.full(wanted.shape, self.knots[-1])
        low, high = bisect(lambda x: self._log_cumulative_hazard(x, gammas)[0] < wanted, low, high, steps=24)
        # One Newton step finishes the search between the knots, and is exact on the straight ends.
        value, slope = self._log_cumulative_hazard(low, gammas)
        return np.exp(low + (wanted - value) / slope)

    def _rises(self, gammas: Array) -> Array:
        """Whether the hazard is positive throughout, for each row. Between two knots the slope is a parabola."""
        knots = np.array(self.knots)
        left, middle, right = (
            gammas @ np.array(self._terms(x)[1]) for x in (knots[:-1], (knots[:-1] + knots[1:]) / 2, knots[1:])
        )
        bend, tilt = left + right - 2 * middle, (right - left) / 2
        dips = (np.abs(tilt) < bend) & (middle - tilt**2 / (2 * bend) <= 0)
        return ((left > 0) & (right > 0) & ~dips).all(axis=1)

    def _solve(self, batch: Batch) -> Optimum:
        """Climbs in an orthonormal basis, since the gammas themselves are nearly collinear."""
        grid = np.interp(np.linspace(0, len(self.knots) - 1, 60), np.arange(len(self.knots)), self.knots)
        triangle = np.linalg.qr(np.column_stack(self._terms(grid)[0]) / np.sqrt(grid.size)).R
        to_gammas = np.linalg.inv(triangle)

        def design(time: Array) -> list[Array]:
            return [np.stack(terms, -1) @ to_gammas for terms in self._terms(np.log(time))]

        time, weight = batch.exits_less_entries()
        everyone, (events, slopes) = design(time)[0], design(batch.event_time)
        event_sums = np.einsum("rnk,rn->rk", events, batch.event_weight)
        constant = np.vecdot(np.log(batch.event_time), batch.event_weight)

        def objective(points: Array, rows: Array) -> Array:
            columns, counted_events = points.transpose(1, 2, 0), batch.event_weight[rows, :, None]
            hazards = (weight[rows, :, None] * np.exp(everyone[rows] @ columns)).sum(axis=1)
            log_slopes = np.where(counted_events > 0, counted_events * np.log(slopes[rows] @ columns), 0).sum(axis=1)
            value = np.vecdot(points, event_sums[rows]) + (log_slopes - hazards).T - constant[rows]
            return np.where(np.isnan(value), -np.inf, value)

        def climb(shape: Array, scale: Array) -> Optimum:
            start = np.column_stack([-shape * np.log(scale), shape, np.zeros((len(batch), len(self.knots) - 2))])
            return maximise(objective, start @ triangle.T, np.ones_like(start), batch.events)

        optimum = climb(*weibull.rough_fit(batch))
        if batch.entry_time.size:  # the likelihood is then no longer concave, and the Weibull may lie on a ridge
            constant_risk = climb(np.ones(len(batch)), batch.time_at_risk / batch.events)
            optimum = optimum.improved_by(np.arange(len(batch)), constant_risk)
        gammas = optimum.working @ to_gammas.T
        return Optimum(gammas, optimum.value, to_gammas @ optimum.root, optimum.found & self._rises(gammas))

    @cached_property
    def family(self) -> Family:
        inner = self.knots[1:-1]
        meanings = (
            f"The constant in ln H; end knots at ln t = {self.knots[0]:.5f} and {self.knots[-1]:.5f}",
            "The first slope of ln H on ln t",
            *(f"The bend at ln t = {knot:.5f}" for knot in inner),
        )
        return Family(
            "spline",
            f"spline with {counted(len(inner), 'knot')}",
            tuple(Parameter(f"gamma{at}", meaning, positive=False) for at, meaning in enumerate(meanings)),
            self.log_survival,
            self.log_density,
            self.quantile,
            solve=self._solve,
        )
