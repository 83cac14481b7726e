"""Percentile and downhill-simplex estimators of the weighted Pareto-Poisson distribution."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.words import listed, number
from engine.distributions import WPP
from engine.distributions.family import Distribution
from engine.distributions.pareto_poisson import Kernel
from engine.fitting.likelihood import log_likelihood
from engine.fitting.ranks import johnson_ranks
from engine.methods.maximum_likelihood import information_criteria
from engine.methods.method import Context, ManyFits, Method, Model, Purpose
from engine.methods.options import Option, Options
from engine.numerics.batch import Batch
from engine.numerics.simplex import minimise

LOG_THETA_RANGE = (np.log(1e-6), np.log(1e3))
LOG_G_RANGE = (-12.0, 12.0)
# (ln theta, ln g, start): gamma < 1, gamma far above 1, a sharp early peak, and twice the narrow
# ridge just above gamma = 1, where events begin exactly at the first one.
STARTS = np.array([(-3, 1, 0.3), (-3, -3, 0.1), (1.5, -1, 0.1), (-3, -0.15, 0), (1, -0.15, 0)])
WORST = 1e300


class SimplexSearch:
    """The search runs over (ln alpha, ln theta, ln g, start), on times divided by the first event time.

    The likelihood needs events to begin by the first one, so there `start` is the root of the gap.
    The quantile criterion is linear in the start, which is solved for directly.
    """

    def __init__(self, draws: Draws, options: Options, progress: Progress = silent) -> None:
        ordered = draws.in_time_order()
        batch, n = Batch.of_draws(ordered), draws.time.shape[1]
        self.criterion, self.progress = options.get("objective", "percentile"), progress
        self.first = batch.first_event
        self.usable = batch.last_event > self.first
        self.weight, self.censored_weight = batch.event_weight, batch.censored_weight
        unit = np.where(self.usable, self.first, 1)[:, None]
        self.y, self.censored_y = np.log(batch.event_time / unit), np.log(batch.censored_time / unit)
        ranks = Batch.of_draws(Draws(johnson_ranks(ordered.event), ordered.event)).event_time
        positions = (ranks - 0.375) / (n + 0.25) if options.get("positions") == "blom" else ranks / (n + 1)
        self.target = np.log1p(-positions)
        self.alpha = np.vecdot(-self.target * self.y, self.weight) / np.vecdot(self.y**2, self.weight)

    def shape_of(self, points: Array) -> tuple[Array, Array, Array]:
        return (
            np.exp(np.clip(points[:, :1], -12, 12)),
            np.exp(np.clip(points[:, 1:2], *LOG_THETA_RANGE)),
            np.clip(points[:, 2:3], *LOG_G_RANGE),
        )

    def evaluate(self, points: Array, rows: Array) -> tuple[Array, Array]:
        """The criterion per event, and the log of the time at which events begin."""
        self.progress(0, "")
        alpha, theta, log_g = self.shape_of(points)
        kernel, y, weight = Kernel(theta, log_g), self.y[rows], self.weight[rows]
        events = weight.sum(axis=1)
        if self.criterion == "likelihood":
            start = -(points[:, 3:] ** 2) / alpha
            total = np.vecdot(kernel.log_density(alpha * (start - y)) + np.log(alpha), weight)
            if self.censored_y.size:
                log_survival = kernel.log_survival(alpha * (start - self.censored_y[rows]))
                total += np.vecdot(log_survival, self.censored_weight[rows])
            return -total / events, start
        if self.criterion == "percentile":
            start = points[:, 3:] / alpha
            miss = self.target[rows] - kernel.log_survival(alpha * (start - y))
            return np.vecdot(miss**2, weight) / events, start
        log_shape = -kernel.invert(self.target[rows], 1e-7) / alpha
        top = log_shape.max(axis=1, keepdims=True)
        shape, time = np.exp(log_shape - top), np.exp(y)
        scale = (np.vecdot(shape * time, weight) / np.vecdot(shape * shape, weight))[:, None]
        return np.vecdot((scale * shape - time) ** 2, weight) / np.vecdot(time * time, weight), np.log(scale) - top

    def solve(self) -> Array:
        owner = np.repeat(np.flatnonzero(self.usable), len(STARTS))
        values = np.full((len(self.first), 4), np.nan)
        if not owner.size:
            return values

        def objective(points: Array, problems: Array) -> Array:
            return np.minimum(np.nan_to_num(self.evaluate(points, owner[problems])[0], nan=WORST), WORST)

        free = 3 if self.criterion == "quantile" else 4
        start = np.column_stack([np.log(self.alpha[owner]), np.resize(STARTS, (owner.size, 3))])
        step = np.array([0.3, 1.5, -0.5, 0.1])[:free]
        points, reached = minimise(objective, start[:, :free], step, 1e-4, 90)
        # A fresh simplex at the leading points escapes one that has flattened too soon.
        for had, keep, tolerance in ((len(STARTS), 3, 1e-6), (3, 1, 1e-9)):
            best = (np.arange(0, owner.size, had)[:, None] + reached.reshape(-1, had).argsort(axis=1)[:, :keep]).ravel()
            owner = owner[best]
            points, reached = minimise(objective, points[best], step / 2, tolerance, 250)
        alpha, theta, log_g = self.shape_of(points)
        # As theta vanishes every gamma under 1 gives the same curve; 1 keeps lambda readable.
        log_gamma = np.where((theta < 1e-4) & (log_g > 0), 0, -log_g / alpha)
        # The shave keeps a start on the first event from rounding to just after it.
        scale = self.first[owner, None] * np.exp(self.evaluate(points, owner)[1] + np.minimum(log_gamma, 0) - 1e-12)
        found = np.hstack([alpha, theta, scale, np.exp(log_gamma)])
        stored = ((found > 0) & np.isfinite(found)).all(axis=1) & (reached < WORST)
        values[owner[stored]] = found[stored]
        return values


def _estimate(sample: Sample, options: Options, context: Context) -> Model:
    patients = sample.patients()
    search = SimplexSearch(Draws(patients.time[None], patients.event[None]), options, context.progress)
    if not search.usable[0]:
        raise FitFailure("All events are tied at one time, so the shape of the curve cannot be estimated.")
    values = search.solve()[0]
    if not np.isfinite(values).all():
        raise FitFailure("The search ended on parameters too extreme to store. This family does not suit these data.")
    alpha, theta, scale, gamma = values
    edges = {"theta": not 1e-3 < theta < 500, "gamma": abs(alpha * np.log(gamma)) > 7}
    warning = (
        "The four parameters are weakly identified: very different values give nearly the same curve. "
        "Read the curve, not the values."
    )
    if any(edges.values()):
        warning += (
            f" The fit ends on a boundary for {listed(name for name, edge in edges.items() if edge)}, so there are no "
            "standard errors."
        )
    warnings = [warning]
    loglik = float(log_likelihood(WPP, values, Batch.of(sample))[0])
    if not np.isfinite(loglik):
        begins = number(scale * max(1, 1 / gamma))
        warnings.append(
            f"The fitted curve lets events begin only at {begins}, after the first event ({number(search.first[0])})."
        )
    maximised = search.criterion == "likelihood"
    return replace(
        Model.parametric(Distribution(WPP, values)),
        statistics=information_criteria(loglik, 4, sample.n) if maximised else {"loglik": loglik},
        warnings=tuple(warnings),
        ranking_loglik=loglik if maximised else None,
    )


_method = partial(
    Method,
    purpose=Purpose.FIT,
    estimate=_estimate,
    cluster="Weighted Pareto-Poisson",
    min_events=6,
    family=WPP,
    zero_moved=True,
    fit_many=lambda draws, options: ManyFits(SimplexSearch(draws, options).solve()),
    resamples=200,
    slow=True,
)
DESCRIPTION = (
    "The weighted Pareto-Poisson distribution (Noaman and Mahmoud 2025, with its survival function corrected) was "
    "fitted by "
)

METHODS = (
    _method(
        id="wpp-percentile",
        name="Pareto-Poisson by percentiles",
        help="For very skewed times with a few long survivors; matches the curve to the ranked times.",
        description=DESCRIPTION
        + "the percentile method with {positions} plotting positions, with percentile bootstrap intervals.",
        options=(
            Option(
                "positions",
                "Plotting positions",
                "mean is i/(n + 1); blom is (i - 0.375)/(n + 0.25).",
                "mean",
                ("mean", "blom"),
            ),
        ),
    ),
    _method(
        id="wpp-simplex",
        name="Pareto-Poisson by simplex",
        help="For very skewed times with a few long survivors; searches from several starts for the best fit.",
        description=DESCRIPTION
        + "the downhill simplex on the {objective} objective, with percentile bootstrap intervals.",
        options=(
            Option(
                "objective",
                "Objective",
                "quantile minimises the squared gap between fitted and observed times.",
                "likelihood",
                ("likelihood", "quantile"),
            ),
        ),
    ),
)
