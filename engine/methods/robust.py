"""The outlier-resistant likelihood: finds times that do not belong, and fits without their pull."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.core.words import number, percent, row_list
from engine.distributions.family import Distribution, Family
from engine.fitting.explanations import FAMILIES, Explanations
from engine.methods.maximum_likelihood import best_distribution
from engine.methods.method import Context, ManyFits, Method, Model, Purpose
from engine.methods.options import Options
from engine.methods.plateau import find_plateau
from engine.methods.probability_plot import probability_plot
from engine.methods.screen import LEAST_EVENTS, standing_apart
from engine.numerics.batch import Batch

MOST_LEEWAY = 0.1
RESAMPLE_CELLS = 25  # a resample's likelihood needs far fewer digits than the estimate's


def _refusal(found: Explanations, sample: Sample) -> str:
    if found.survivors[0] or find_plateau(sample):
        return (
            "The curve levels off: the long times are long-term survivors, not errors, and this fit would discard "
            "them. Use a cure model."
        )
    return (
        f"Too many times depart from the {found.mixture.family.name} curve for errors to be the reason: that is "
        "the shape of these data, or a second kind of patient. Use the flexible spline, or Kaplan-Meier."
    )


def _without_pull(found: Explanations, sample: Sample, model: Model) -> Model:
    """Rows are called suspect only if they stand apart and no other family explains them as well."""
    mixture = found.mixture
    medians = (
        f"The median is {number(model.median.value)} without their pull and "
        f"{number(model.statistics['plain_median'])} with it."
    )
    share = float(mixture.share[0])
    apart = standing_apart(found, sample)
    model = replace(model, statistics={**model.statistics, "outlier_share": share})
    if not found.errors_lead(wide=0, slip=0):
        other = f"a {found.rival.name} model explains them as well. Prefer that fit"
    elif not apart.any():
        other = "they may be an early peak in risk, or a long tail. Prefer the flexible spline"
    else:
        rows = tuple(np.unique(sample.rows[apart]).tolist())
        warning = (
            f"Suspect times, in {row_list(rows)}, do not fit with the rest. {medians} "
            "Nothing was deleted: check them against the records."
        )
        leeway = min(float(sample.count[apart].sum() / sample.n), MOST_LEEWAY)
        return replace(model, warnings=(warning,), outlier_rows=rows, leeway=leeway)
    warning = f"This fit discounts about {percent(share)} of the times, but no row is suspect: {other}. {medians}"
    return replace(model, warnings=(warning,), quotable=False)


def _estimate(family: Family, sample: Sample, options: Options, context: Context) -> Model:
    batch = Batch.of(sample)
    plain = best_distribution(family, batch, context.progress)
    found = Explanations.of(family, batch.compact, context.progress)
    if found.mixture.collapsed[0]:
        raise FitFailure("The times are too heavily tied to tell outliers from the rest. Use the plain fit.")
    if found.declined[0]:
        raise FitFailure(_refusal(found, sample))
    distribution = Distribution(family, found.values[0])
    model = replace(
        Model.parametric(distribution),
        statistics={"outlier_share": 0.0, "plain_median": float(plain.quantile([0.5])[0])},
    )
    lines = [("Fit", distribution)]
    if found.discounted[0]:
        lines = [("Without their pull", distribution), ("With their pull (plain fit)", plain)]
        model = _without_pull(found, sample, model)
    elif found.natural[0]:
        model = model.with_warning(
            f"No time was discounted, so this is the plain fit. The times that depart from it are natural to a "
            f"{found.other_family.family.name} curve, which fits better."
        )
    rows = model.outlier_rows
    return replace(model, charts=lambda label: (probability_plot(family, sample, lines, label, rows, "Suspect"),))


def _fit_many(family: Family, draws: Draws, options: Options) -> ManyFits:
    return ManyFits(Explanations.of(family, Batch.of_draws(draws).condensed(RESAMPLE_CELLS)).values)


BY_FAMILY = {
    family: Method(
        f"{family.id}-robust",
        f"Outlier-resistant {family.name}",
        Purpose.OUTLIERS,
        "For data that may hold a slipped digit or a wrong unit: names the suspect rows and fits without their pull.",
        "The {families} fitted by an outlier-resistant likelihood, which lets a few times come from a wide, "
        "heavy-tailed distribution on log time where that raises the log-likelihood by more than 3 and neither "
        "long-term survivors nor another family explain them better, with percentile bootstrap intervals.",
        partial(_estimate, family),
        min_events=LEAST_EVENTS,
        family=family,
        zero_moved=True,
        fit_many=partial(_fit_many, family),
        cells_at_once=100_000,
        resamples=500,
        slow=True,
        finds_errors=True,
        own=True,
    )
    for family in FAMILIES
}
METHODS = tuple(BY_FAMILY.values())
