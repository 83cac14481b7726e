"""Tables about the fitted models."""

import math

import numpy as np

from engine.core.words import NOT_REACHED, listed
from engine.report.content import Field, Grid, Media, Value, grid
from engine.report.sections.fields import GROUP, group_name, interval_note, limit_fields
from engine.results.fits import CLOSE_AIC, Fit
from engine.results.results import GroupResults, Results

MODEL = Field("Model")
STATISTICS = {
    "correlation": "Correlation of the points on the line",
    "mttf": "Mean life",
    "mse": "Mean squared error of the line",
    "outlier_share": "Estimated share of stray times",
    "plain_median": "Median with the outliers' pull (plain fit)",
    "conflict_p": "Prior-data conflict p-value (conflict below 0.05)",
    "paper_conflict": "The paper's own conflict test (unreliable)",
    "weight": "Weight of the lognormal part",
    "rhat": "R-hat (good up to 1.01)",
    "ess": "Effective sample size",
}
TESTS = {"ks": "Kolmogorov-Smirnov", "ad": "Anderson-Darling", "chi2": "Chi-square"}


def _each_fit(results: Results) -> list[tuple[str, GroupResults, Fit]]:
    return [(group_name(results, group), group, fit) for group in results.groups for fit in group.fits]


def ranking(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = []
    for group in results.groups:
        for rank, entry in enumerate(order := group.ranking, 1):
            verdict = (
                "misses the data"
                if entry.fit.misses
                else "best" * (len(order) > 1)
                if rank == 1
                else "about as good"
                if entry.aic - order[0].aic < CLOSE_AIC
                else ""
            )
            rows.append(
                (
                    group_name(results, group),
                    rank,
                    entry.fit.label,
                    entry.loglik,
                    entry.aic,
                    entry.aic - order[0].aic,
                    entry.bic,
                    verdict,
                )
            )
    fields = (
        GROUP,
        Field("Rank", "count"),
        MODEL,
        *(Field(title, "fixed") for title in ("Log-likelihood", "AIC", "Above best", "BIC")),
        Field("Verdict"),
    )
    note = "A lower AIC is better, and a gap under 2 means little."
    if any(group.sample.has_event_at_zero for group in results.groups):
        note += " For this ranking every model has the events at time 0 placed at half the smallest positive time."
    return grid("Models ranked by AIC", "Model ranking", fields, rows, note)


def medians(results: Results) -> list[Grid]:
    fitted = [(name, fit, fit.model) for name, _, fit in _each_fit(results) if fit.model]
    rows: list[tuple[Value, ...]] = [
        (
            name,
            fit.label,
            model.median.value,
            *((model.median.lower, model.median.upper) if model.band else ("no interval",) * 2),
        )
        for name, fit, model in fitted
    ]
    fields = (
        GROUP,
        Field("Method"),
        Field("Median", "number", NOT_REACHED),
        *limit_fields(results, "number", NOT_REACHED),
    )
    return grid("Median survival by each method", "Medians", fields, rows, interval_note([fit for _, fit, _ in fitted]))


def failures(results: Results) -> list[Grid]:
    rows = [(name, fit.label, fit.message) for name, _, fit in _each_fit(results) if not fit.model]
    return grid(
        "Methods that could not be fitted",
        "Not fitted",
        (GROUP, Field("Method"), Field("Reason")),
        rows,
        media=Media.SCREEN | Media.EXCEL | Media.TEXT,
    )


def fit_warnings(results: Results) -> list[Grid]:
    rows = [(name, fit.label, warning) for name, _, fit in _each_fit(results) for warning in fit.warnings]
    return grid(
        "Warnings on each fit",
        "Fit warnings",
        (GROUP, Field("Method"), Field("Warning")),
        rows,
        media=Media.SCREEN | Media.EXCEL,
    )


def parameters(results: Results) -> list[Grid]:
    fitted = [
        (name, group, fit, fit.model) for name, group, fit in _each_fit(results) if fit.model and fit.model.parameters
    ]
    fields = (
        GROUP,
        MODEL,
        Field("Parameter"),
        Field("Estimate", "number"),
        Field("Standard error", "number", ""),
        *limit_fields(results, "number", ""),
        Field("Meaning"),
    )

    def table(brief: bool, media: Media) -> list[Grid]:
        shown = [(name, fit, model) for name, group, fit, model in fitted if not brief or fit in group.featured]
        rows = [
            (name, fit.label, key, value.value, value.se, value.lower, value.upper, model.meanings[key])
            for name, fit, model in shown
            for key, value in model.parameters.items()
        ]
        note = interval_note(
            [fit for _, fit, _ in shown]
        ) + " The Excel report has the parameters of the other distributions." * (len(shown) < len(fitted))
        return grid("Fitted parameters", "Parameters", fields, rows, note, media)

    return [*table(False, Media.ALL & ~Media.PRINT), *table(True, Media.PRINT)]


def other_statistics(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = [
        (
            name,
            fit.label,
            STATISTICS[key],
            ("conflict" if value else "no conflict") if key == "paper_conflict" and not math.isnan(value) else value,
        )
        for name, _, fit in _each_fit(results)
        for key, value in fit.statistics.items()
        if key in STATISTICS
    ]
    return grid("Further statistics", "Statistics", (GROUP, MODEL, Field("Statistic"), Field("Value", "number")), rows)


def _goodness(
    title: str,
    sheet: str,
    fits: list[tuple[str, str, Fit]],
    lead: str,
    media: Media = Media.ALL,
    parameters: tuple[str, ...] = (),
) -> list[Grid]:
    fields = [
        GROUP,
        MODEL,
        *(Field(name.capitalize(), "number") for name in parameters),
        *(field for name in TESTS.values() for field in (Field(name, "number", ""), Field("p", "p", ""))),
        Field("Verdict"),
    ]
    rows: list[tuple[Value, ...]] = [
        (
            group,
            label,
            *(fit.model.parameters[name].value if fit.model else math.nan for name in parameters),
            *(fit.statistics.get(key + suffix, math.nan) for key in TESTS for suffix in ("", "_p")),
            "misses the data" if fit.misses else fit.message,
        )
        for group, label, fit in fits
    ]
    reasons = dict.fromkeys(
        f"{TESTS.get(key, 'The p-value')} is left out where {reason}."
        for _, _, fit in fits
        if fit.goodness
        for key, reason in fit.goodness.left_out.items()
    )
    tested = any("ks_p" in fit.statistics for _, _, fit in fits)
    return grid(
        title,
        sheet,
        fields,
        rows,
        " ".join(
            [lead, *["p-values are from a parametric bootstrap; a small one means a poor fit."] * tested, *reasons]
        ),
        media,
    )


def goodness_of_fit(results: Results) -> list[Grid]:
    fits = [
        (group_name(results, group), fit.label, fit)
        for group in results.groups
        for fit in sorted((fit for fit in group.fits if fit.goodness), key=lambda fit: fit.statistics["ks"])
    ]
    lead = (
        "Kolmogorov-Smirnov is the largest distance from Kaplan-Meier, and compares any two fits; the closest comes "
        "first."
    )
    unranked = any(fit.model and fit.model.ranking_loglik is None for _, _, fit in fits)
    return _goodness(
        "Goodness of fit",
        "Goodness of fit",
        fits,
        lead,
        Media.ALL if unranked or results.plan.goodness_p else Media.ALL & ~Media.PRINT,
    )


def wavelet_comparison(results: Results) -> list[Grid]:
    fits = [
        (
            group_name(results, group),
            f"{fit.options['wavelet']}, {fit.options['threshold']}" if fit.options else "Plain fit",
            fit,
        )
        for group in results.groups
        for fit in sorted(group.wavelet_comparison, key=lambda fit: fit.statistics.get("ks", math.inf))
    ]
    cautions = dict.fromkeys(warning for _, _, fit in fits for warning in fit.warnings if "row order" in warning)
    lead = " ".join(
        ["Weibull fits judged against the original times, closest first. Small differences mean little.", *cautions]
    )
    return _goodness(
        "The nine wavelet combinations and the plain fit",
        "Wavelet comparison",
        fits,
        lead,
        parameters=("shape", "scale"),
    )


def chi_square_bins(results: Results) -> list[Grid]:
    rows = [
        (name, fit.label, float(low), float(high), int(seen), bins.expected)
        for name, _, fit in _each_fit(results)
        if fit.goodness and (bins := fit.goodness.bins)
        for low, high, seen in zip(bins.edges[:-1], bins.edges[1:], bins.observed, strict=True)
    ]
    fields = (
        GROUP,
        MODEL,
        Field("From", "number", "the end"),
        Field("To", "number", "the end"),
        Field("Observed", "count"),
        Field("Expected", "fixed"),
    )
    return grid(
        "Bins of the chi-square statistic",
        "Chi-square bins",
        fields,
        rows,
        "Each bin is equally likely under its model.",
        Media.SCREEN | Media.EXCEL,
    )


def flagged_rows(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = []
    for group in results.groups:
        flagged = {row: ["the outlier check"] for row in (group.suspects.rows if group.suspects else ())}
        for fit in group.fits:
            for row in fit.model.outlier_rows if fit.model else ():
                flagged.setdefault(row, []).append(fit.label)
        sample = group.sample.subset(np.isin(group.sample.rows, list(flagged)))
        for row, time, event in zip(sample.rows.tolist(), sample.time.tolist(), sample.event.tolist(), strict=True):
            rows.append((row, group_name(results, group), time, "event" if event else "censored", listed(flagged[row])))
    fields = (
        Field("Row", "row"),
        GROUP,
        Field(results.cohort.time_label, "time"),
        Field("Status"),
        Field("Flagged by"),
    )
    return grid(
        "Suspect or rejected rows",
        "Suspect rows",
        fields,
        rows,
        "Nothing was deleted: these rows are still in the data and in every plain fit.",
    )
