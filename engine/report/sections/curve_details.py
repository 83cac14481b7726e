"""The curves in full: at every time, and by each method."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.words import capitalised
from engine.report.content import ArrayRows, Block, Field, Grid, Media, Value, grid
from engine.report.part import Part
from engine.report.readings import readings
from engine.report.sections.fields import GROUP, group_name, interval_note, limit_fields
from engine.report.sections.model_tables import MISSES
from engine.results.fits import Fit
from engine.results.results import GroupResults, Results


def _rows(results: Results, group: GroupResults, fit: Fit) -> list[tuple[Value, ...]]:
    return [
        (
            group_name(results, group),
            fit.label,
            reading.time,
            reading.at_risk,
            reading.survival.value,
            reading.survival.lower,
            reading.survival.upper,
            *(reading.envelope or (math.nan, math.nan)),
            "; ".join([MISSES] * fit.misses + ["beyond follow-up"] * reading.extrapolated),
        )
        for reading in (readings(fit.model, group.sample, results.times) if fit.model else ())
    ]


def _by_method(results: Results) -> list[Grid]:
    fields = (
        GROUP,
        Field("Method"),
        Field(results.cohort.time_label, "time"),
        Field("At risk", "count"),
        Field(capitalised(results.wording.curve), "share"),
        *limit_fields(results, "share"),
        Field("Envelope low", "share", ""),
        Field("Envelope high", "share", ""),
        Field("Note"),
    )
    rows = {fit: _rows(results, group, fit) for group in results.groups for fit in group.fits if fit.model}
    featured = {fit for group in results.groups for fit in group.featured}

    def table(title: str, wanted: Callable[[Fit], bool], media: Media) -> list[Grid]:
        fits = list(filter(wanted, rows))
        envelope = any(fit.model and fit.model.envelope for fit in fits)
        note = (
            interval_note(fits)
            + " The envelope is the range of the estimate over the set of priors, not an interval of uncertainty."
            * envelope
        )
        return grid(title, "Survival table", fields, [row for fit in fits for row in rows[fit]], note, media)

    title = results.wording.titled(f"{results.wording.curve} at chosen times, by each method")
    return [
        *table(title, featured.__contains__, Media.SCREEN | Media.PRINT),
        *table("The same under the other distributions", lambda fit: fit not in featured, Media.SCREEN),
        *table(title, lambda fit: True, Media.EXCEL | Media.TEXT),
    ]


def _full_kaplan_meier(results: Results) -> list[Grid]:
    parts = []
    for group in results.groups:
        curve, tally = group.kaplan_meier, group.sample.tally
        with np.errstate(invalid="ignore"):
            se = curve.survival * np.sqrt(curve.log_variance)
        parts.append(
            (
                np.full(tally.time.size, group_name(results, group), object),
                tally.time,
                tally.at_risk,
                tally.events,
                tally.censored,
                curve.survival,
                se,
                *curve.limits,
            )
        )
    counts = (Field(title, "count") for title in ("At risk", "Events", "Censored"))
    fields = (
        GROUP,
        Field(results.cohort.time_label, "time"),
        *counts,
        Field(capitalised(results.wording.curve), "share"),
        Field("Standard error", "share"),
        *limit_fields(results, "share"),
    )
    skip = int(len(results.groups) == 1)
    rows = ArrayRows(*(np.concatenate(column) for column in list(zip(*parts, strict=True))[skip:]))
    errors = "Cluster-robust" if results.cohort.sample.clustered else "Greenwood"
    note = f"{errors} standard errors and {results.groups[0].kaplan_meier.interval} confidence intervals."
    return [
        Grid(
            results.wording.titled("Kaplan-Meier at every time"),
            "Kaplan-Meier",
            fields[skip:],
            rows,
            note,
            Media.SCREEN | Media.EXCEL,
        )
    ]


def _full_incidence(results: Results) -> list[Grid]:
    causes, parts = (results.wording.event, *map(results.cohort.competing_label, results.cohort.competing_names)), []
    for group in results.groups:
        for cause, curve in zip(causes, group.incidence, strict=True):
            tally, rises = curve.tally, curve.tally.events > 0
            names = (np.full(rises.size, name, object) for name in (group_name(results, group), cause))
            columns = (*names, tally.time, tally.at_risk, tally.events, curve.risk, curve.se, *curve.limits)
            parts.append([column[rises] for column in columns])
    fields = (
        GROUP,
        Field("Cause"),
        Field(results.cohort.time_label, "time"),
        *(Field(title, "count") for title in ("At risk", "Events")),
        *(Field(title, "share") for title in ("Cumulative incidence", "Standard error")),
        *limit_fields(results, "share"),
    )
    skip = int(len(results.groups) == 1)
    rows = ArrayRows(*(np.concatenate(column) for column in list(zip(*parts, strict=True))[skip:]))
    title = results.wording.titled("cumulative incidence at every event")
    note = "Aalen-Johansen estimates, with Aalen's standard errors."
    return [Grid(title, "Cumulative incidence", fields[skip:], rows, note, Media.SCREEN | Media.EXCEL)] * bool(rows)


def _blocks(results: Results) -> list[Block]:
    if results.cohort.sample.recurrent:
        return []
    return (
        [*_full_incidence(results)]
        if results.cohort.competing_names
        else [*_by_method(results), *_full_kaplan_meier(results)]
    )


def _has_a_chosen_method(results: Results) -> bool:
    return any(fit.model and not fit.method.is_default for group in results.groups for fit in group.fits)


PART = Part("curves", "Curves in full", _blocks, _has_a_chosen_method)
