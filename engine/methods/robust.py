"""The outlier-resistant likelihood: finds times that do not belong, and fits without their pull."""

from dataclasses import dataclass, replace
from functools import partial

from engine.core.draws import Draws
from engine.core.errors import FitFailure
from engine.core.progress import Progress
from engine.core.sample import Sample
from engine.core.words import number, percent, row_list
from engine.distributions import LOGLOGISTIC, LOGNORMAL, WEIBULL
from engine.distributions.family import Distribution, Family
from engine.fitting.contamination import MixtureFit, fit_mixture
from engine.methods.maximum_likelihood import maximum
from engine.methods.method import BOOTSTRAP, Context, ManyFits, Method, Model, Purpose
from engine.methods.options import Options
from engine.methods.probability_plot import probability_plot
from engine.numerics.batch import Batch

FAMILIES = (WEIBULL, LOGNORMAL, LOGLOGISTIC)
LEAST_EVENTS = 8
# In log-likelihood. Advice that nobody asked for needs stronger evidence than the fit itself.
SCREEN_GAIN, SCREEN_SLACK = 6.0, 3.0


@dataclass(frozen=True)
class Suspects:
    method: str  # the outlier-resistant method that found them
    rows: tuple[int, ...]


def _suspect_rows(fit: MixtureFit, sample: Sample, certainty: float = 0.5) -> tuple[int, ...]:
    if not fit.significant[0]:
        return ()
    return tuple(sample.rows[fit.stray_probability(sample.time, sample.event) > certainty].tolist())


def screen(sample: Sample, progress: Progress) -> Suspects | None:
    """Rows that look out of place, for an analysis that did not ask for an outlier-resistant fit."""
    if sample.events < LEAST_EVENTS or sample.last_time == 0:
        return None
    sample = sample.without_zeros()
    batch = Batch.of(sample).coarse(250)
    fits = [fit_mixture(family, batch, progress) for family in FAMILIES]
    fits = [fit for fit in fits if fit.plain.found[0]]
    scores = [fit.mixed.value[0] if fit.significant[0] else fit.plain.value[0] for fit in fits]
    # Only the first family that describes the data has a say. A tail that is natural to
    # another family is a reason to change family, not to doubt rows.
    fit = next((fit for fit, score in zip(fits, scores, strict=True) if score > max(scores) - SCREEN_SLACK), None)
    if fit is None or not fit.gain[0] > SCREEN_GAIN or not _suspect_rows(fit, sample, certainty=0.95):
        return None
    return Suspects(f"{fit.family.id}-robust", _suspect_rows(fit, sample))


def _estimate(family: Family, sample: Sample, options: Options, context: Context) -> Model:
    batch = Batch.of(sample)
    plain = Distribution(family, family.from_working(maximum(family, batch, context.progress).working[0]))
    fit = fit_mixture(family, batch, context.progress)
    if fit.collapsed[0]:
        raise FitFailure("The times are too heavily tied to tell outliers from the rest. Use the plain fit.")
    distribution = Distribution(family, fit.values[0])
    model, rows = Model.parametric(distribution), _suspect_rows(fit, sample)
    plain_median = float(plain.quantile([0.5])[0])
    warnings = []
    lines = [("Fit", distribution)]
    if fit.significant[0]:
        lines = [("Without their pull", distribution), ("With their pull (plain fit)", plain)]
        found = (
            f"Suspect times, in {row_list(rows)}, do not fit with the rest"
            if rows
            else "Some times fit poorly, though no one row stands out"
        )
        warnings.append(
            f"{found}. The median is {number(model.median.value)} without their pull and {number(plain_median)} with "
            "it. "
            "Nothing was deleted: check them against the records."
        )
    if fit.share[0] > 0.25:
        warnings.append(
            f"About {percent(fit.share[0])} of the times count as stray. "
            "That suggests two kinds of patient or the wrong family."
        )
    return replace(
        model,
        interval=BOOTSTRAP,
        statistics={"outlier_share": float(fit.share[0]), "plain_median": plain_median},
        warnings=tuple(warnings),
        outlier_rows=rows,
        charts=lambda label: (probability_plot(family, sample, lines, label, rows, "Suspect"),),
    )


def _fit_many(family: Family, draws: Draws, options: Options) -> ManyFits:
    return ManyFits(fit_mixture(family, Batch.of_draws(draws)).values)


METHODS = tuple(
    Method(
        f"{family.id}-robust",
        f"Outlier-resistant {family.name}",
        Purpose.OUTLIERS,
        "For data that may hold a slipped digit or a wrong unit: names the suspect rows and fits without their pull.",
        "The {families} fitted by an outlier-resistant likelihood, which lets up to 40% of times come from a wide, "
        "heavy-tailed distribution on log time where that raises the log-likelihood by more than 3, with percentile "
        "bootstrap intervals.",
        partial(_estimate, family),
        min_events=LEAST_EVENTS,
        family=family,
        zero_moved=True,
        fit_many=partial(_fit_many, family),
        resamples=500,
        slow=True,
        finds_errors=True,
        own=True,
    )
    for family in FAMILIES
)
