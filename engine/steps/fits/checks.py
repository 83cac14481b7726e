"""Tables on how well the models fit, and on the rows that they single out."""

import math
from collections import defaultdict

import numpy as np

from engine.core.words import listed
from engine.methods.wavelet import ENTERED_ORDER
from engine.report.content import Field, Grid, Media, Value, grid
from engine.results.fields import P_OR_BLANK, group_field, group_name
from engine.results.results import Results
from engine.steps.fits.result import Fit, Fits, named_fits
from engine.steps.fits.tables import MISSES, MODEL

TESTS = {"ks": "Kolmogorov-Smirnov", "ad": "Anderson-Darling", "chi2": "Chi-square"}


def _goodness(
    results: Results,
    title: str,
    sheet: str,
    fits: list[tuple[str, str, Fit]],
    lead: str,
    media: Media = Media.ALL,
    parameters: tuple[str, ...] = (),
) -> list[Grid]:
    fields = [
        group_field(results),
        MODEL,
        *(Field(name.capitalize(), "number") for name in parameters),
        *(field for name in TESTS.values() for field in (Field(name, "number", ""), P_OR_BLANK)),
        Field("Verdict"),
    ]
    rows: list[tuple[Value, ...]] = [
        (
            group,
            label,
            *(fit.model.parameters[name].value if fit.model else math.nan for name in parameters),
            *(fit.statistics.get(key + suffix, math.nan) for key in TESTS for suffix in ("", "_p")),
            MISSES if fit.misses else fit.message,
        )
        for group, label, fit in fits
    ]
    reasons = dict.fromkeys(
        f"{TESTS.get(key, 'The p-value')} is left out where {reason}."
        for _, _, fit in fits
        if fit.goodness
        for key, reason in fit.goodness.left_out.items()
    )
    if any("ks_p" in fit.statistics for _, _, fit in fits):
        lead += " p-values are from a parametric bootstrap; a small one means a poor fit."
    return grid(title, sheet, fields, rows, " ".join([lead, *reasons]), media)


def goodness_of_fit(results: Results) -> list[Grid]:
    fits = [
        (group_name(results, group), fit.label, fit)
        for group in results[Fits].groups
        for fit in sorted((fit for fit in group.fits if fit.goodness), key=lambda fit: fit.statistics["ks"])
    ]
    lead = (
        "Kolmogorov-Smirnov is the largest distance from Kaplan-Meier, and compares any two fits; the closest comes "
        "first."
    )
    if any(group.sample.tally.entries for group in results[Fits].groups):
        lead += " With late entry, both curves are taken from the time when enough patients are at risk."
    unranked = any(fit.model and fit.model.ranking_loglik is None for _, _, fit in fits)
    media = Media.ALL if unranked or results[Fits].tested else Media.NOT_PRINT
    return _goodness(results, "Goodness of fit", "Goodness of fit", fits, lead, media)


def _wavelet_label(fit: Fit) -> str:
    return f"{fit.options['wavelet']}, {fit.options['threshold']}" if fit.options else "Plain fit"


def wavelet_comparison(results: Results) -> list[Grid]:
    fits = [
        (group_name(results, group), _wavelet_label(fit), fit)
        for group in results[Fits].groups
        for fit in sorted(group.wavelet_comparison, key=lambda fit: fit.statistics.get("ks", math.inf))
    ]
    lead = "Weibull fits judged against the original times, closest first. Small differences mean little."
    if any(ENTERED_ORDER in fit.warnings for _, _, fit in fits):
        lead += f" {ENTERED_ORDER}"
    title = "The nine wavelet combinations and the plain fit"
    return _goodness(results, title, "Wavelet comparison", fits, lead, parameters=("shape", "scale"))


def chi_square_bins(results: Results) -> list[Grid]:
    rows = [
        (name, fit.label, float(low), float(high), int(seen), bins.expected)
        for name, _, fit in named_fits(results)
        if fit.goodness and (bins := fit.goodness.bins)
        for low, high, seen in zip(bins.edges[:-1], bins.edges[1:], bins.observed, strict=True)
    ]
    edges = (Field("From", "number", "the end"), Field("To", "number", "the end"))
    fields = (group_field(results), MODEL, *edges, Field("Observed", "count"), Field("Expected", "fixed"))
    note = "Each bin is equally likely under its model."
    return grid("Bins of the chi-square statistic", "Chi-square bins", fields, rows, note, Media.SCREEN | Media.EXCEL)


def _listed_rows(results: Results, *, errors: bool) -> list[tuple[Value, ...]]:
    rows: list[tuple[Value, ...]] = []
    for group in results[Fits].groups:
        by: dict[int, list[str]] = defaultdict(list)
        for row in group.suspects.rows if group.suspects and errors else ():
            by[row].append("the review")
        for fit in group.fits:
            for row in fit.model.outlier_rows if fit.model and fit.method.finds_errors == errors else ():
                by[row].append(fit.label)
        if by:
            sample = group.sample.subset(np.isin(group.sample.rows, list(by)))
            for row, time, event in zip(sample.rows.tolist(), sample.time.tolist(), sample.event.tolist(), strict=True):
                rows.append((row, group_name(results, group), time, "event" if event else "censored", listed(by[row])))
    return rows


def _row_fields(results: Results, last: str) -> tuple[Field, ...]:
    time = Field(results.cohort.time_label, "time")
    return Field("Row", "row"), group_field(results), time, Field("Status"), Field(last)


def suspect_rows(results: Results) -> list[Grid]:
    fields, rows = _row_fields(results, "Flagged by"), _listed_rows(results, errors=True)
    note = "Nothing was deleted: these rows are still in the data and in every plain fit."
    return grid("Suspect rows", "Suspect rows", fields, rows, note)


def rows_off_the_line(results: Results) -> list[Grid]:
    fields, rows = _row_fields(results, "Method"), _listed_rows(results, errors=False)
    note = (
        "These methods leave out the ends of the probability plot even in correct data, so this is no list of errors."
    )
    return grid("Events left off the robust line", "Left off the line", fields, rows, note, Media.SCREEN | Media.EXCEL)
