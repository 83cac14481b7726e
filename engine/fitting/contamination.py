"""The likelihood of a family mixed with a share of times that do not belong.

A stray time's distance from the median event, on log time, is log-logistic with shape 3:
heavy-tailed, but nearly empty where the honest times are. Times too short and times too
long each have their own share, so that errors on one side do not cast suspicion on the
honest tail of the other.
"""

from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.distributions.family import Family, Formula, spread
from engine.fitting import likelihood
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum, maximise

LARGEST_SHARE = 0.4
WIDTH_IN_SPREADS = 2.5
LEAST_WIDTH = 1.0
SLIP = 10.0
REQUIRED_GAIN = 3.0  # in log-likelihood, over the plain fit
COLLAPSED = 0.2  # a fit this much narrower than the events' own spread has locked onto ties


@dataclass(frozen=True, eq=False)
class Strays:
    """The distribution of stray times, a row per sample. `width` is their median distance from `centre`."""

    centre: Array
    width: Array

    def density(self, time: Array) -> Array:
        """Of a time too short, and of one too long, along the first axis."""
        z = (np.log(time) - self.centre) / self.width
        return np.array([z < 0, z >= 0]) * (3 * z * z / (self.width * time * (1 + z * z * np.abs(z)) ** 2))

    def survival(self, time: Array) -> Array:
        z = (np.log(time) - self.centre) / self.width
        farther = 1 / (1 + z * z * np.abs(z))
        return np.where(z < 0, [1 - farther, np.ones_like(z)], [np.zeros_like(z), farther])


@dataclass(frozen=True, eq=False)
class MixtureFit:
    family: Family
    plain: Optimum
    mixed: Optimum
    strays: Strays
    collapsed: Array

    @property
    def gain(self) -> Array:
        with np.errstate(invalid="ignore"):
            return self.mixed.value - self.plain.value

    @property
    def significant(self) -> Array:
        return ~self.collapsed & (self.gain > REQUIRED_GAIN)

    @property
    def share(self) -> Array:
        return np.add(*_shares(self.mixed.working))[:, 0]

    def stray_probability(self, time: Array, *, event: bool) -> Array:
        """A row of times for each sample. A censored time can be seen to be too long, but never too short."""
        with np.errstate(all="ignore"):
            densities = self.strays.density(time)
            own, stray = _parts(self.family.log_density, self.family, self.mixed.working, time, densities)
            return np.nan_to_num(stray / (own + stray)) * (event | (np.log(time) > self.strays.centre))


def _shares(working: Array) -> tuple[Array, Array]:
    """Squares keep a share of 0 an ordinary point, where a logit would put it at infinity."""
    short, long = working[..., 2, None] ** 2, working[..., 3, None] ** 2
    scale = LARGEST_SHARE * np.sinc(np.sqrt(short + long) / np.pi) ** 2
    return scale * short, scale * long


def _parts(log_own: Formula, family: Family, working: Array, time: Array, stray: Array) -> tuple[Array, Array]:
    """The family's part of each time's likelihood, and the strays'."""
    short, long = _shares(working)
    own = np.exp(log_own(time, *spread(family.from_working(working[..., :2]))))
    return (1 - short - long) * own, short * stray[0] + long * stray[1]


def _event_quantiles(batch: Batch, shares: tuple[float, ...]) -> tuple[Array, Array]:
    """Log times at these shares of the events, and the Kaplan-Meier share failed by each."""
    time = np.concatenate([batch.event_time, batch.censored_time], axis=1)
    order = np.argsort(time, axis=1, kind="stable")
    weight = np.concatenate([batch.event_weight, batch.censored_weight], axis=1)
    time, weight = np.take_along_axis(time, order, axis=1), np.take_along_axis(weight, order, axis=1)
    events = weight * (order < batch.event_time.shape[1])
    at_risk = np.cumsum(weight[:, ::-1], axis=1)[:, ::-1]
    failed = 1 - np.cumprod(1 - events / np.maximum(at_risk, 1), axis=1)
    passed = np.cumsum(events, axis=1)
    at = np.stack(
        [time[np.arange(len(time)), (passed >= share * passed[:, -1:]).argmax(axis=1)] for share in shares], axis=1
    )
    before, after = (
        (failed[:, None, :] * earlier(time[:, None, :], at[:, :, None])).max(axis=2)
        for earlier in (np.less, np.less_equal)
    )
    return np.log(at), (before + after) / 2


def fit_mixture(family: Family, batch: Batch, progress: Progress = silent) -> MixtureFit:
    paper = family.paper
    assert paper is not None
    plain = likelihood.fit(family, batch, progress)
    with np.errstate(all="ignore"):
        log_time, failed = _event_quantiles(batch, (0.1, 0.25, 0.5, 0.65, 0.75, 0.9))
        quartile_gap = log_time[:, 4] - log_time[:, 1]
        tightest = np.minimum(
            quartile_gap, np.minimum(log_time[:, 3] - log_time[:, 0], log_time[:, 5] - log_time[:, 1])
        )
        strays = Strays(log_time[:, 2:3], np.maximum(WIDTH_IN_SPREADS * tightest, LEAST_WIDTH)[:, None])

        densities, survivals = strays.density(batch.event_time), strays.survival(batch.censored_time)

        def evaluate(points: Array, part: Batch, rows: Array) -> Array:
            return part.total(
                lambda time: np.log(np.add(*_parts(family.log_density, family, points, time, densities[:, rows]))),
                lambda time: np.log(np.add(*_parts(family.log_survival, family, points, time, survivals[:, rows]))),
            )

        objective = likelihood.objective_over(batch, evaluate, progress)
        height = paper.y(failed)
        located = np.array([parameter.name in ("mu", "scale") for parameter in family.parameters])

        def climb_from_line(first: int, last: int) -> Optimum:
            slope = (height[:, last] - height[:, first]) / (log_time[:, last] - log_time[:, first])
            values = np.stack(paper.from_line(slope, height[:, first] - slope * log_time[:, first]), -1)
            start = np.column_stack([family.to_working(values), np.full((len(batch), 2), 0.35)])
            steps = np.column_stack([np.where(located, 1 / slope[:, None], 1), np.full((len(batch), 2), 0.5)])
            return maximise(objective, start, steps, np.where(plain.found, batch.events, 0), iterations=60)

        # Lines through the earlier and the later events, so that one start is clear of the strays.
        mixed = climb_from_line(0, 3).improved_by(np.arange(len(batch)), climb_from_line(2, 5))
        quartiles = np.log(family.quantile(np.array([0.25, 0.75]), *spread(family.from_working(mixed.working[:, :2]))))
        collapsed = (quartile_gap <= 0) | (quartiles[:, 1] - quartiles[:, 0] < COLLAPSED * quartile_gap) & ~mixed.found
    return MixtureFit(family, plain, mixed, strays, collapsed)


def slipped_loglik(fit: MixtureFit, batch: Batch, progress: Progress = silent) -> Array:
    """The likelihood if the strays are honest times with the decimal point one place off.

    That is the commonest error, and so sharp a guess tells errors from a long tail far better than the wide one.
    """
    family = fit.family

    def evaluate(points: Array, part: Batch, rows: Array) -> Array:
        values = spread(family.from_working(points[..., :2]))

        def mixed(log_own: Formula, time: Array, stretch: float) -> Array:
            slips = [np.exp(log_own(time * SLIP**power, *values)) * stretch**power for power in (1, -1)]
            return np.log(np.add(*_parts(log_own, family, points, time, np.array(slips))))

        return part.total(
            lambda time: mixed(family.log_density, time, SLIP), lambda time: mixed(family.log_survival, time, 1)
        )

    start = fit.mixed.working
    with np.errstate(all="ignore"):
        objective = likelihood.objective_over(batch, evaluate, progress)
        return maximise(objective, start, np.full(start.shape, 0.5), batch.events, iterations=15).value
