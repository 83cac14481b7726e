"""Adjusted curves: give every patient of a Cox model each group in turn, and average their predicted curves.

The variance of an average has three independent parts, each by the delta method: from the steps of the baseline
hazard, from the coefficients, and from which patients happened to be averaged.
"""

import math
from dataclasses import dataclass

import numpy as np

from engine.core.chart import thinned
from engine.core.estimate import Array, Estimate, critical_z
from engine.core.tally import count_before, count_through
from engine.regression.cox import Solved

MOST_KINDS = 4000  # beyond this many patients, those of nearly equal risk are taken together
SHARE_UNFOLLOWED = 0.1  # the curves end once strata with this share of the patients are no longer followed


@dataclass(frozen=True, eq=False)
class AdjustedCurve:
    group: str
    time: Array  # where it steps; it ends at the last
    survival: Array
    band: tuple[Array, Array]
    at_times: tuple[Estimate, ...]
    mean: Estimate  # restricted
    differences: tuple[Estimate, ...] = ()  # from the control, at the same times; none for the control
    mean_difference: Estimate = Estimate()


@dataclass(frozen=True, eq=False)
class _Average:
    """A curve at the grid's times, or a difference of two, with its derivatives."""

    value: Array
    by_kind: Array  # each kind of patient's own curve
    by_hazard: Array  # for each stratum and period
    by_coefficient: Array

    def __sub__(self, other: "_Average") -> "_Average":
        return _Average(
            value=self.value - other.value,
            by_kind=self.by_kind - other.by_kind,
            by_hazard=self.by_hazard - other.by_hazard,
            by_coefficient=self.by_coefficient - other.by_coefficient,
        )


def _followed_until(time: Array, event: Array) -> float:
    """As with Kaplan-Meier, a curve is not carried past a censored last time."""
    return math.inf if event[time == time.max()].all() else float(time.max())


class _Averaging:
    def __init__(self, solved: Solved, group: str, times: Array) -> None:
        self._solved, self._group_terms = solved, list(solved.design.positions(group))
        self._point, sample = solved.solution.point, solved.setting.sample
        self._in_force, sets = solved.design.in_force(), self._point.sets
        strata = np.zeros(sample.time.size, np.int64) if solved.setting.strata is None else solved.setting.strata
        present, strata = np.unique(strata, return_inverse=True)
        self._gather_kinds(strata)

        members = [strata == stratum for stratum in range(present.size)]
        ends = np.array([_followed_until(sample.time[each], sample.event[each]) for each in members])
        unfollowed = np.cumsum(np.bincount(strata, sample.count)[np.argsort(ends)]) / sample.n
        self.end = float(np.sort(ends)[np.argmax(unfollowed >= SHARE_UNFOLLOWED)])

        self._steps = np.union1d(0, sets.time)
        self._kept = np.union1d(thinned(self._steps.size), count_through(self._steps, times) - 1)
        self.grid = self._steps[self._kept]
        shape = (present.size, self._in_force.shape[1], self.grid.size)
        place = (
            np.searchsorted(present, sets.stratum),
            count_before(solved.design.cuts, sets.time),
            np.searchsorted(self.grid, sets.time),
        )
        cell = np.ravel_multi_index(place, shape)

        def on_grid(by_turn: Array) -> Array:
            return np.bincount(cell, by_turn, math.prod(shape)).reshape(shape)

        self._baseline = on_grid(self._point.hazard).cumsum(axis=-1)
        self._step_variance = on_grid(self._point.hazard / self._point.total_risk)
        self._baseline_means = np.array([on_grid(self._point.hazard * mean) for mean in self._point.means]).cumsum(-1)

    def _scaled(self, values: Array) -> Array:
        """For each period, term and patient."""
        likelihood = self._point.likelihood
        return (values * self._in_force.T[:, :, None] - likelihood.centres[:, None]) / likelihood.scales[:, None]

    def _gather_kinds(self, strata: Array) -> None:
        values, count = self._solved.design.values.copy(), self._solved.setting.sample.count
        values[self._group_terms] = 0
        predictors = (self._point.coefficients / self._point.likelihood.scales * self._in_force.T) @ values
        kind = strata
        for predictor in predictors:
            if strata.size > MOST_KINDS:
                width = max(0.01, 6 * float(predictor.std()) * (strata.max() + 1) / MOST_KINDS)
                predictor = np.floor(predictor / width)
            ranks = np.unique(predictor, return_inverse=True)[1]
            kind = np.unique(kind * strata.size + ranks, return_inverse=True)[1]
        patients = np.bincount(kind, count)
        self._values = np.array([np.bincount(kind, count * row) for row in values]) / patients
        self._patients, self._share = patients.sum(), patients / patients.sum()
        self._stratum_starts = np.append(0, np.cumsum([np.unique(kind[strata == at]).size for at in np.unique(strata)]))

    def average(self, like_entry: int) -> _Average:
        """With everyone in the group of this entry."""
        values = self._values.copy()
        values[self._group_terms] = self._solved.design.values[self._group_terms, like_entry][:, None]
        x = self._scaled(values)
        risks = np.exp(np.minimum(self._point.coefficients @ x - self._point.shift, 300))
        by_kind, by_hazard = np.empty((values.shape[1], self.grid.size)), np.empty_like(self._baseline)
        by_coefficient = np.zeros((len(values), self.grid.size))
        for stratum, baseline in enumerate(self._baseline):
            kinds = slice(*self._stratum_starts[stratum : stratum + 2])
            curves = np.exp(-risks[:, kinds].T @ baseline, out=by_kind[kinds])
            weights = self._share[kinds] * risks[:, kinds]
            by_hazard[stratum] = -weights @ curves
            by_coefficient -= ((x[:, :, kinds] * weights[:, None]) @ curves * baseline[:, None]).sum(axis=0)
        by_coefficient -= (by_hazard * self._baseline_means).sum(axis=(1, 2))
        return _Average(self._share @ by_kind, by_kind, by_hazard, by_coefficient)

    def _other_variances(self, value: Array, by_kind: Array, by_coefficient: Array) -> Array:
        from_coefficients = (by_coefficient * (self._solved.solution.covariance @ by_coefficient)).sum(axis=0)
        return from_coefficients + self._share @ (by_kind - value) ** 2 / self._patients

    def errors(self, curve: _Average) -> Array:
        from_hazard = (curve.by_hazard**2 * self._step_variance.cumsum(axis=-1)).sum(axis=(0, 1))
        return np.sqrt(from_hazard + self._other_variances(curve.value, curve.by_kind, curve.by_coefficient))

    def area(self, curve: _Average, tau: float) -> Estimate:
        # A step that is not on the grid is taken to lie in proportion between its neighbours that are.
        widths = np.diff(np.minimum(np.append(self._steps, tau), tau))
        place = np.interp(np.arange(self._steps.size), self._kept, np.arange(self.grid.size))
        left, onward = place.astype(int), place % 1
        size = self.grid.size + 1
        weights = (np.bincount(left, widths * (1 - onward), size) + np.bincount(left + 1, widths * onward, size))[:-1]
        value, by_step = curve.value @ weights, (curve.by_hazard * weights)[..., ::-1].cumsum(axis=-1)[..., ::-1]
        variance = (by_step**2 * self._step_variance).sum() + self._other_variances(
            value, curve.by_kind @ weights, curve.by_coefficient @ weights
        )
        return Estimate.normal(float(value), math.sqrt(variance), self._solved.setting.level)


def _log_log_limits(survival: Array, errors: Array, level: float) -> tuple[Array, Array]:
    with np.errstate(all="ignore"):
        power = np.exp(np.nan_to_num(-critical_z(level) * errors / (survival * np.log(survival))))
        return np.where(errors > 0, survival**power, survival), np.where(errors > 0, survival ** (1 / power), survival)


def adjusted_curves(
    solved: Solved, groups: dict[str, Array], control: str, column: str, times: Array, tau: float
) -> tuple[AdjustedCurve, ...]:
    """`groups` marks each group's entries among the model's, and `column` is the covariate that holds the group."""
    averaging, sample, level = (
        _Averaging(solved, column, np.append(times, tau)),
        solved.setting.sample,
        solved.setting.level,
    )
    grid, places = averaging.grid, count_through(averaging.grid, times) - 1
    ends = {
        name: min(averaging.end, _followed_until(sample.time[members], sample.event[members]))
        for name, members in groups.items()
    }
    of_control = averaging.average(int(groups[control].argmax()))

    def within(end: float, time: float, estimate: Estimate) -> Estimate:
        return estimate if count_before(np.array([end]), time) == 0 else Estimate()

    def curve(name: str) -> AdjustedCurve:
        own = of_control if name == control else averaging.average(int(groups[name].argmax()))
        survival, errors, end = np.where(own.by_kind.min(axis=0) < 1, own.value, 1), averaging.errors(own), ends[name]
        lower, upper = _log_log_limits(survival, errors, level)
        size = int(count_through(grid, end))
        drawn = np.append(np.arange(size), size - 1)
        shared_end, differences, mean_difference = min(end, ends[control]), [], Estimate()
        if name != control:
            gap = own - of_control
            gaps = zip(times, gap.value[places].tolist(), averaging.errors(gap)[places].tolist(), strict=True)
            differences = [within(shared_end, time, Estimate.normal(value, se, level)) for time, value, se in gaps]
            mean_difference = within(shared_end, tau, averaging.area(gap, tau))
        return AdjustedCurve(
            group=name,
            time=np.append(grid[:size], min(end, sample.last_time)),
            survival=survival[drawn],
            band=(lower[drawn], upper[drawn]),
            at_times=tuple(
                within(end, time, Estimate(*(float(each[at]) for each in (survival, lower, upper, errors))))
                for time, at in zip(times, places, strict=True)
            ),
            mean=within(end, tau, averaging.area(own, tau)),
            differences=tuple(differences),
            mean_difference=mean_difference,
        )

    return tuple(map(curve, groups))
