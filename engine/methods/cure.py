"""Cure models: a share of long-term survivors, and a family for the rest."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.errors import FitFailure
from engine.core.estimate import Estimate, critical_z
from engine.core.features import Feature
from engine.core.sample import Sample
from engine.core.words import capitalised, percent
from engine.distributions import CURE_FAMILIES
from engine.distributions.conditional import after
from engine.distributions.family import Distribution, Family
from engine.fitting import likelihood
from engine.methods.curves import read_median
from engine.methods.maximum_likelihood import fit_many, wald_model
from engine.methods.method import Context, Method, Model, Purpose
from engine.methods.options import Options
from engine.methods.plateau import LEAST_WATCHED, levelling
from engine.numerics.batch import Batch

MOST_UNSEEN = 0.1  # of the events that the model expects
MOST_UNSURE_LOGIT = 1.0  # a standard error; the interval then spans a factor of 50 in the odds


def _doubt(family: Family, model: Model, sample: Sample, level: float) -> str:
    """Why follow-up cannot pin down the cured share; empty where it can."""
    assert model.distribution is not None and family.uncured is not None
    tally, share = sample.tally, _long_term(model, sample)
    watched = tally.time[tally.at_risk >= LEAST_WATCHED].max(initial=0)
    uncured = Distribution(after(family.uncured, sample.first_entry), model.distribution.values[1:])
    unseen = float(uncured.survival([watched])[0])
    if unseen > MOST_UNSEEN:
        return f"{percent(unseen)} of the events that the model expects would come after follow-up has thinned out"
    if not levelling(sample):
        return "events were still occurring towards its end"
    widest_odds = math.exp(2 * critical_z(level) * MOST_UNSURE_LOGIT)
    if not share.upper * (1 - share.lower) < widest_odds * share.lower * (1 - share.upper):
        return "too few patients were followed past the last events"
    return ""


def _long_term(model: Model, sample: Sample) -> Estimate:
    """Where the curve ends. That is above the cured share if some have the event before the first entry."""
    if not sample.first_entry:
        return model.parameters["cured"]
    for_ever = np.array([np.inf])
    lower, upper = model.limits(for_ever)
    return Estimate(float(model.curve(for_ever)[0]), float(lower[0]), float(upper[0]))


def _estimate(family: Family, sample: Sample, options: Options, context: Context) -> Model:
    assert family.uncured is not None
    batch = Batch.of(sample)
    optimum = likelihood.fit(family, batch, context.progress)
    if not likelihood.has_maximum(family, batch)[0] or batch.first_event[0] == batch.last_event[0]:
        raise FitFailure("The likelihood has no maximum: all events fall at one time.")
    if not optimum.found[0]:
        raise FitFailure(
            "These data show no long-term survivors: the likelihood is highest as their share goes to 0. "
            f"Use the plain {family.uncured.name} model."
        )
    model = wald_model(family, optimum, sample, context.level)
    if not context.curve_only:
        # The median can be infinite within its interval, which the band shows and the delta method cannot.
        value = model.median.value if math.isfinite(model.median.value) else math.nan
        model = replace(model, median=replace(read_median(model.curve, model.band, sample), value=value, se=np.nan))
    if doubt := _doubt(family, model, sample, context.level):
        return model.with_warning(
            f"Follow-up is too short to tell long-term survivors from late events: {doubt}. "
            "Use the curve within follow-up, and do not quote the cured share."
        )
    return replace(model, long_term=_long_term(model, sample))


BY_FAMILY = {
    family: Method(
        family.id,
        f"{capitalised(family.name)} model",
        Purpose.LONG_TERM,
        "For a curve that levels off: estimates the share of long-term survivors, and how soon the rest have the "
        "event.",
        "The {families} fitted by maximum likelihood with {censoring}, as a mixture of long-term survivors and "
        "patients who have the event, with Wald intervals (on the logit scale for the share of survivors).",
        partial(_estimate, family),
        cluster="Cure models",
        min_events=5,
        family=family,
        zero_moved=True,
        fit_many=partial(fit_many, family),
        handles=Feature.LATE_ENTRY,
        follows_plateau=True,
    )
    for family in CURE_FAMILIES
}
METHODS = tuple(BY_FAMILY.values())
