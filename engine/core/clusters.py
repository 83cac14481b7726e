"""Variances of Kaplan-Meier that allow for several outcomes in one patient, by the infinitesimal jackknife.

A row's influence on ln S(t) is minus the sum, over times s up to t, of (dN - Y h) / (n - d): its own event less what
was expected of it, over the number who survive s. Influences are added within a patient, and then squared.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.core.estimate import Array
from engine.core.tally import Tally, risk_span


@dataclass(frozen=True, eq=False)
class Influence:
    tally: Tally
    entry: Array | None
    time: Array
    event: Array
    count: Array
    patient: Array
    of_hazard: bool = False  # on Nelson and Aalen's sum instead, which divides by n

    @cached_property
    def _span(self) -> tuple[Array, Array]:
        return risk_span(self.tally.time, self.entry, self.time)

    @cached_property
    def _per_survivor(self) -> Array:
        survivors = self.tally.at_risk - (0 if self.of_hazard else self.tally.events)
        return np.where(survivors > 0, 1 / np.maximum(survivors, 1), 0)

    def _expected_before(self, weight: Array) -> Array:
        return np.append(0, np.cumsum(weight * self.tally.events / self.tally.at_risk))

    def by_patient(self, weight: Array) -> Array:
        """On the sum of ln S's steps, each times its weight."""
        (first, stop), weight = self._span, weight * self._per_survivor
        expected = self._expected_before(weight)
        rows = expected[stop] - expected[first] - self.event * weight[stop - 1]
        return np.bincount(self.patient, self.count * rows)

    def variance(self) -> Array:
        """At every time, in one pass.

        A patient's influence is settled + open * expected(t), where `open` counts their rows at risk. Both change
        only when one of their rows enters or leaves, so the three sums in its square can be kept up to date.
        """
        (first, stop), expected = self._span, self._expected_before(self._per_survivor)
        step, patient = np.concatenate([first, stop - 1]), np.tile(self.patient, 2)
        order = np.lexsort((step, patient))
        step, patient = step[order], patient[order]
        fresh = np.append(True, patient[1:] != patient[:-1])
        start = np.maximum.accumulate(np.where(fresh, np.arange(fresh.size), 0))

        def running(on_entering: Array, on_leaving: Array) -> Array:
            total = np.cumsum(np.concatenate([self.count * on_entering, self.count * on_leaving])[order])
            return total - np.append(0, total)[start]

        def over_patients(value: Array) -> Array:
            change = value - np.where(fresh, 0, np.roll(value, 1))
            return np.cumsum(np.bincount(step, change, self.tally.time.size))

        settled = running(-expected[first], expected[stop] - self.event * self._per_survivor[stop - 1])
        open_rows = running(np.ones(first.size), -np.ones(first.size))
        so_far = expected[1:]
        variance = over_patients(settled**2) + so_far * (
            2 * over_patients(settled * open_rows) + so_far * over_patients(open_rows**2)
        )
        return np.maximum(variance, 0)
