"""Royston and Parmar's flexible model, with its number of knots given or chosen by AIC."""

from dataclasses import replace

import numpy as np

from engine.core.errors import FitFailure, InputError
from engine.core.features import Feature
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.words import counted
from engine.distributions.spline import Spline, knots_for
from engine.fitting import likelihood
from engine.methods.maximum_likelihood import wald_model
from engine.methods.method import Context, Method, Model, Purpose
from engine.methods.options import Option, Options
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum

KNOTS_TRIED = (1, 2, 3)
MOST_KNOTS = 8
EVENTS_PER_PARAMETER = 3


def _fit(sample: Sample, inner: int) -> tuple[Spline, Optimum]:
    knots, needed = counted(inner, "knot"), EVENTS_PER_PARAMETER * (inner + 2)
    if sample.events < needed:
        need = "needs" if inner == 1 else "need"
        raise FitFailure(f"Too few events: {knots} {need} at least {needed}. Use a simpler model.")
    spline = Spline(knots_for(sample.tally, inner))
    if np.diff(spline.knots).min() < 1e-9 or sample.tally.event_times.size < inner + 2:
        raise FitFailure(f"The event times are too heavily tied to place {knots}. Use fewer knots, or another model.")
    optimum = likelihood.fit(spline.family, Batch.of(sample))
    if not optimum.found[0]:
        raise FitFailure(
            f"With {knots} the likelihood has no maximum at which the hazard stays positive. "
            "Try another number of knots, or a cure model."
        )
    return spline, optimum


def best_spline(sample: Sample, progress: Progress = silent) -> tuple[Spline, Optimum]:
    fits, failures = [], []
    for inner in KNOTS_TRIED:
        progress(0, "")
        try:
            fits.append(_fit(sample, inner))
        except FitFailure as failure:
            failures.append(failure)
    if not fits:
        raise FitFailure(f"No spline of {KNOTS_TRIED[0]} to {KNOTS_TRIED[-1]} knots can be fitted. {failures[0]}")
    return max(fits, key=lambda fit: fit[1].value[0] - len(fit[0].knots))


def _estimate(sample: Sample, options: Options, context: Context) -> Model:
    given = options["knots"]
    spline, optimum = best_spline(sample, context.progress) if given is None else _fit(sample, given)
    model, inner = wald_model(spline.family, optimum, sample, context.level), len(spline.knots) - 2
    return replace(
        model,
        statistics={**model.statistics, "knots": inner},
        chosen={"knots": f"{inner}, chosen by AIC"} if given is None else {},
    )


def _check(options: Options) -> None:
    if not 0 <= (options["knots"] or 0) <= MOST_KNOTS:
        raise InputError(f"A spline takes from 0 to {MOST_KNOTS} knots. Leave the number out to have AIC choose it.")


METHODS = (
    Method(
        "spline-mle",
        "Flexible spline",
        Purpose.LONG_TERM,
        "For a curve that no simple family follows, such as one with an early peak in risk. "
        "Do not trust it past the last event.",
        "A Royston-Parmar model, in which the log cumulative hazard is a natural cubic spline of log time "
        "({settings}), was fitted by maximum likelihood with {censoring}, with Wald intervals.",
        _estimate,
        (
            Option(
                "knots",
                "Knots",
                "More knots allow more bends; 0 is the Weibull. Empty lets AIC choose from 1 to 3.",
                positive=False,
                whole=True,
            ),
        ),
        min_events=2 * EVENTS_PER_PARAMETER,
        zero_moved=True,
        check=_check,
        handles=Feature.LATE_ENTRY,
        follows_plateau=True,
    ),
)
