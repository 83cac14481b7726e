"""A straight line through the probability plot, plain or robust (Sedeeq 2024)."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.errors import FitFailure
from engine.core.sample import Sample
from engine.core.words import capitalised, number
from engine.distributions import EXPONENTIAL2, LOGLOGISTIC, LOGNORMAL, WEIBULL
from engine.distributions.family import Distribution, Family
from engine.fitting.ranks import johnson_ranks, median_ranks
from engine.fitting.robust_covariance import QUICK, SINGULAR, THOROUGH, fmcd_inliers, ogk_inliers
from engine.methods.method import Context, Method, Model, Purpose
from engine.methods.options import Options
from engine.methods.probability_plot import probability_plot

MOST_DROPPED = 0.1  # of the events, without a warning
HELP = {
    "rry": "Fits a line through the probability plot; simple, and usual in small reliability studies.",
    "rrx": "Fits a line through the probability plot, treating the times as the uncertain part.",
    "fmcd": "Fits the line to the tightest half of the probability plot and the points near it, and so trims honest "
    "ends.",
    "ogk": "Fits the line after a quick robust screen of the probability plot; the points dropped need not be errors.",
}
NAMES = {
    "rry": "rank regression on y",
    "rrx": "rank regression on x",
    "fmcd": "FMCD rank regression",
    "ogk": "OGK rank regression",
}
SCREENS = {
    "fmcd": "the fast minimum covariance determinant",
    "ogk": "the orthogonalised Gnanadesikan-Kettenring estimator",
}


def _estimate(family: Family, variant: str, sample: Sample, options: Options, context: Context) -> Model:
    paper = family.paper
    assert paper is not None and family.mean is not None
    patients = sample.patients()
    time, rows = patients.time[patients.event], patients.rows[patients.event]
    if time[0] == time[-1]:
        raise FitFailure("All events are tied at one time, so no line can be drawn through them.")
    x, y = paper.x(time), paper.y(median_ranks(johnson_ranks(patients.event)[patients.event], sample.n))
    if variant == "fmcd":
        kept = fmcd_inliers(x, y, QUICK if context.is_resample else THOROUGH)
    else:
        kept = ogk_inliers(x, y) if variant == "ogk" else np.ones(x.size, bool)
    x, y = x[kept], y[kept]
    if x[0] == x[-1]:
        raise FitFailure(SINGULAR)
    (sxx, sxy), (_, syy) = np.cov(x, y)
    slope = syy / sxy if variant == "rrx" else sxy / sxx
    intercept = y.mean() - slope * x.mean()
    distribution = Distribution(family, np.array(paper.from_line(slope, intercept)))

    warnings: tuple[str, ...] = ()
    if family is EXPONENTIAL2 and (location := distribution.values[1]) > time[0]:
        warnings = (
            f"The location ({number(location)}) lies after the first event ({number(time[0])}), which this model "
            "calls impossible.",
        )
    elif family is EXPONENTIAL2 and location < 0:
        warnings = (f"The location ({number(location)}) is negative, so the curve drops at once after time 0.",)
    if (dropped := int((~kept).sum())) > MOST_DROPPED * kept.size:
        warnings += (
            f"The line leaves out {dropped:,} of {kept.size:,} events, so it describes only part of the cohort: the "
            f"events from time {number(time[kept][0])} to {number(time[kept][-1])}. This method trims correct data "
            "too, so those rows need not be errors.",
        )
    rejected = tuple(np.unique(rows[~kept]).tolist())
    return replace(
        Model.parametric(distribution),
        statistics={
            "correlation": float(sxy / np.sqrt(sxx * syy)),
            "mttf": float(family.mean(*distribution.values)),
            "mse": float(np.mean((y - intercept - slope * x) ** 2)),
        },
        warnings=warnings,
        outlier_rows=rejected,
        charts=lambda label: (
            probability_plot(family, sample, [("Fitted line", distribution)], label, rejected, "Left off the line"),
        ),
    )


def _method(family: Family, variant: str) -> Method:
    robust = variant in SCREENS
    how = f"robust rank regression with {SCREENS[variant]} (Sedeeq 2024)" if robust else NAMES[variant]
    return Method(
        f"{family.id}-{variant}",
        f"{capitalised(family.name)} by {NAMES[variant]}",
        Purpose.OUTLIERS if robust else Purpose.FIT,
        HELP[variant],
        f"The {{families}} fitted by {how}, using exact median ranks with Johnson's adjustment for censoring, and "
        "percentile bootstrap intervals.",
        partial(_estimate, family, variant),
        cluster="Robust rank regression" if robust else "Rank regression",
        min_events=5 if robust else 2,
        family=family,
        zero_moved=family.needs_positive_time,
        resamples=500,
        slow=True,
    )


METHODS = tuple(
    _method(family, variant) for family in (WEIBULL, LOGNORMAL, LOGLOGISTIC, EXPONENTIAL2) for variant in NAMES
)
