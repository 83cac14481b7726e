"""Adjusted curves: give every patient of a Cox model each group in turn, and average their predicted curves.

The variance of an average has three independent parts, each by the delta method: from the steps of the baseline
hazard, from the coefficients, and from which patients happened to be averaged.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.chart import thinned
from engine.core.estimate import Array, Estimate, critical_z
from engine.core.tally import count_before, count_through
from engine.statistics.regression.model import CoxModel
from engine.statistics.regression.setup import Setup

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
    def __init__(self, model: CoxModel, patients: Setup, values: Array, group: str, times: Array) -> None:
        assert model.baseline is not None
        self._model, self._hazard, self._level = model, model.baseline, patients.level
        self._group_terms, self._in_force = list(model.design.positions(group)), model.design.in_force()
        self._of_groups = values[self._group_terms]
        sample, hazard = patients.sample, model.baseline
        strata = np.zeros(sample.time.size, np.int64) if patients.strata is None else patients.strata
        present, strata = np.unique(strata, return_inverse=True)
        self._gather_kinds(values, sample.count, strata)

        members = [strata == stratum for stratum in range(present.size)]
        ends = np.array([_followed_until(sample.time[each], sample.event[each]) for each in members])
        unfollowed = np.cumsum(np.bincount(strata, sample.count)[np.argsort(ends)]) / sample.n
        self.end = float(np.sort(ends)[np.argmax(unfollowed >= SHARE_UNFOLLOWED)])

        self._steps = np.union1d(0, hazard.time)
        self._kept = np.union1d(thinned(self._steps.size), count_through(self._steps, times) - 1)
        self.grid = self._steps[self._kept]
        shape = (present.size, self._in_force.shape[1], self.grid.size)
        place = (
            np.searchsorted(present, hazard.stratum),
            count_before(model.design.cuts, hazard.time),
            np.searchsorted(self.grid, hazard.time),
        )
        cell = np.ravel_multi_index(place, shape)

        def on_grid(by_turn: Array) -> Array:
            return np.bincount(cell, by_turn, math.prod(shape)).reshape(shape)

        self._baseline = on_grid(hazard.step).cumsum(axis=-1)
        self._step_variance = on_grid(hazard.step_variance)
        self._baseline_means = np.array([on_grid(hazard.step * mean) for mean in hazard.means]).cumsum(-1)

    def _gather_kinds(self, values: Array, count: Array, strata: Array) -> None:
        values[self._group_terms] = 0
        predictors = (self._model.coefficients * self._in_force.T) @ values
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
        values[self._group_terms] = self._of_groups[:, [like_entry]]
        x = values * self._in_force.T[:, :, None] - self._hazard.centres[:, None]  # by period, term and kind
        risks = np.exp(np.minimum(self._model.coefficients @ x - self._hazard.offset, 300))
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
        from_coefficients = (by_coefficient * (self._model.covariance @ by_coefficient)).sum(axis=0)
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
        return Estimate.normal(float(value), math.sqrt(variance), self._level)


def _log_log_limits(survival: Array, errors: Array, level: float) -> tuple[Array, Array]:
    with np.errstate(all="ignore"):
        power = np.exp(np.nan_to_num(-critical_z(level) * errors / (survival * np.log(survival))))
        return np.where(errors > 0, survival**power, survival), np.where(errors > 0, survival ** (1 / power), survival)


def adjusted_curves(
    model: CoxModel, patients: Setup, covariates: Sequence[Covariate], group: Covariate, times: Array, tau: float
) -> tuple[AdjustedCurve, ...]:
    """Averaged over these patients, who have no gaps. `group` is a term, and its reference is the control."""
    averaging = _Averaging(model, patients, model.design.matrix(covariates), group.name, np.append(times, tau))
    sample, level, control = patients.sample, patients.level, group.levels[group.reference]
    groups = {name: members for code, name in enumerate(group.levels) if (members := group.values == code).any()}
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
