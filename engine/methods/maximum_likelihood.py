"""Maximum likelihood for each family."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.features import Feature
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.words import capitalised, number, percent
from engine.distributions import EXPONENTIAL2, GENGAMMA, GOMPERTZ, STANDARD_FAMILIES
from engine.distributions.conditional import after
from engine.distributions.family import Distribution, Family
from engine.fitting import likelihood
from engine.methods.method import Context, ManyFits, Method, Model, Purpose
from engine.methods.options import Options
from engine.methods.runner import with_parameter_draws
from engine.methods.yardstick import person_time
from engine.numerics.batch import Batch
from engine.numerics.newton import Optimum

NOTABLE_SHARE = 0.01
HELP = {
    "exponential": "For a risk that stays the same over time; the simplest model.",
    "weibull": "For a risk that steadily rises or falls with time; the usual first choice.",
    "lognormal": "For a risk that rises to an early peak and then falls.",
    "loglogistic": "Like the lognormal, with more long survivors.",
    "gamma": "For a risk that rises or falls and then levels off.",
    "gompertz": "For a risk that grows by a fixed percentage, as with ageing, or that fades away.",
    "gengamma": "A flexible model that includes Weibull, gamma and lognormal; it needs many events.",
    "exponential2": "For a constant risk that begins only after an event-free period.",
}


def maximum(family: Family, batch: Batch, progress: Progress = silent) -> Optimum:
    """The fit to a one-row batch, or the reason that there is none."""
    if not batch.events[0]:
        raise FitFailure("The likelihood has no maximum: nobody had the event.")
    optimum = likelihood.fit(family, batch, progress)
    if optimum.found[0]:
        return optimum
    if batch.last_time[0] == 0:
        raise FitFailure("The likelihood has no maximum: every time is 0.")
    if not likelihood.has_maximum(family, batch)[0]:
        raise FitFailure("The likelihood has no maximum: all events fall at one time, and nobody was followed past it.")
    if batch.entry_time.size:
        raise FitFailure(
            "The likelihood has no maximum: with late entry, these data do not settle this model's shape. "
            "Use a simpler model."
        )
    if family is GENGAMMA:
        raise FitFailure(
            "The likelihood has no maximum: it keeps rising as q grows without limit. Use a simpler model."
        )
    raise FitFailure(
        "No maximum of the likelihood was found within the range of numbers that can be stored. Use another model."
    )


def best_distribution(family: Family, batch: Batch, progress: Progress = silent) -> Distribution:
    return Distribution(family, family.from_working(maximum(family, batch, progress).working[0]))


def information_criteria(loglik: float, parameters: int, n: int) -> dict[str, float]:
    return {"loglik": loglik, "aic": 2 * parameters - 2 * loglik, "bic": parameters * math.log(n) - 2 * loglik}


def _unobserved_start(from_zero: Distribution, start: float) -> tuple[str, ...]:
    if not start or from_zero.survival([start])[0] > 1 - NOTABLE_SHARE:
        return ()
    return (
        f"Nobody was observed before time {number(start)}, so the curve and median describe those who reach that "
        "time, as Kaplan-Meier's do. The parameters count from time 0.",
    )


def wald_model(family: Family, optimum: Optimum, sample: Sample, level: float) -> Model:
    working, root, loglik = optimum.working[0], optimum.root[0], float(optimum.value[0])
    from_zero, start = Distribution(family, family.from_working(working)), sample.first_entry
    family = after(family, start)
    distribution = Distribution(family, from_zero.values)
    return Model(
        distribution.survival,
        likelihood.wald_median(family, working, root, level),
        partial(likelihood.wald_band, family, working, root, level=level),
        parameters=likelihood.wald_parameters(family, working, root, level),
        meanings=family.meanings,
        statistics=information_criteria(loglik, len(working), sample.patient_count),
        warnings=_unobserved_start(from_zero, start),
        distribution=distribution,
        ranking_loglik=loglik,
    )


def _never(gompertz: dict[str, float], sample: Sample) -> float:
    shape = gompertz["shape"]
    return math.exp(gompertz["rate"] * math.exp(shape * sample.first_entry) / shape)


def _estimate(family: Family, sample: Sample, options: Options, context: Context) -> Model:
    optimum = maximum(family, Batch.of(sample), context.progress)
    model = wald_model(family, optimum, sample, context.level)
    distribution = model.distribution
    assert distribution is not None
    if sample.has_event_at_zero and sample.last_time > 0:
        # Other families see these events moved, and a ranking needs the same data for all.
        model = replace(model, ranking_loglik=float(likelihood.fit(family, Batch.of(sample.without_zeros())).value[0]))
    if family is EXPONENTIAL2:
        bare = Model.parametric(distribution)
        model = replace(model, median=bare.median, band=None, parameters=bare.parameters)
        return _with_pivot_intervals(model, sample, context)
    named = distribution.named
    if family is GOMPERTZ and named["shape"] < 0 and (never := _never(named, sample)) > 0.05:
        warning = f"The shape is negative, so this model implies that {percent(never)} never have the event."
        return model.with_warning(warning)
    return model


def _with_pivot_intervals(model: Model, sample: Sample, context: Context) -> Model:
    """Wald theory fails for a location on the edge of its range, so resample its two pivots instead.

    rate x exposure is Gamma(d - 1), and rate x exposure from the location to the first event is standard
    exponential.
    """
    events = sample.events
    if events < 2:
        return replace(model, warnings=("There is no interval: it needs at least 2 events.",))
    rate, first = model.parameters["rate"].value, model.parameters["location"].value
    rng, at_risk = context.rng("pivots"), float(sample.tally.at_risk_at([first])[0])
    rates = rng.gamma(events - 1, size=4000) * rate / events
    exposures = rng.exponential(size=rates.size) / rates
    locations = first - exposures / at_risk
    if late := sample.tally.entries:
        # Fewer were at risk earlier on, and before the first entry the data say nothing.
        times = np.union1d([sample.first_entry, first], np.minimum(np.append(late.time, sample.tally.time), first))
        lived = person_time(sample, times)
        locations = np.interp(lived[-1] - exposures, lived, times)
    model = with_parameter_draws(model, np.column_stack([rates, locations]), context.level)
    errors = {"rate": rate / math.sqrt(events), "location": 1 / (at_risk * rate)}
    return replace(model, parameters={name: replace(model.parameters[name], se=se) for name, se in errors.items()})


def fit_many(family: Family, draws: Draws, options: Options) -> ManyFits:
    optimum = likelihood.fit(family, Batch.of_draws(draws))
    return ManyFits(family.from_working(optimum.working), None if family is EXPONENTIAL2 else optimum.root)


METHODS = tuple(
    Method(
        f"{family.id}-mle",
        capitalised(family.name),
        Purpose.FIT,
        HELP[family.id],
        "The {families} fitted by maximum likelihood with {censoring}, with "
        + (
            "intervals from a parametric bootstrap."
            if family is EXPONENTIAL2
            else "Wald intervals from the observed information."
        ),
        partial(_estimate, family),
        cluster="Maximum likelihood",
        min_events=1,
        plain=True,
        handles=Feature.LATE_ENTRY,
        family=family,
        zero_moved=family.needs_positive_time,
        fit_many=partial(fit_many, family),
    )
    for family in (*STANDARD_FAMILIES, EXPONENTIAL2)
)
