"""Tables of survival over time."""

import math
from collections.abc import Callable

import numpy as np

from engine.core.words import NOT_REACHED
from engine.report.content import ArrayRows, Field, Grid, Media, Value, grid
from engine.report.readings import readings
from engine.report.sections.fields import GROUP, group_name, interval_note, limit_fields
from engine.results.fits import Fit
from engine.results.results import Results


def overview(results: Results) -> list[Grid]:
    fields = (
        GROUP,
        Field("Patients", "count"),
        Field("Events", "count"),
        Field("Censored", "count"),
        Field("Median survival", "number", NOT_REACHED),
    )
    rows = [
        (
            group_name(results, group),
            sample.n,
            sample.events,
            sample.n - sample.events,
            median.value,
            median.lower,
            median.upper,
            group.median_follow_up.value,
        )
        for group in results.groups
        for sample, median in [(group.sample, group.kaplan_meier.median)]
    ]
    unit = f", in {results.cohort.unit}" if results.cohort.unit else ""
    fields_after = (*limit_fields(results, "number", NOT_REACHED), Field("Median follow-up", "number", NOT_REACHED))
    return grid(
        f"Patients and median survival{unit}",
        "Summary",
        (*fields, *fields_after),
        rows,
        "Kaplan-Meier estimates with confidence intervals.",
    )


def at_chosen_times(results: Results) -> list[Grid]:
    fields = (
        *(
            GROUP,
            Field("Method"),
            Field(results.cohort.time_label, "time"),
            Field("At risk", "count"),
            Field("Survival", "share"),
            *limit_fields(results, "share"),
        ),
        *(Field("Envelope low", "share", ""), Field("Envelope high", "share", ""), Field("Note")),
    )
    rows: dict[Fit, list[tuple[Value, ...]]] = {
        fit: [
            (
                *(
                    group_name(results, group),
                    fit.label,
                    reading.time,
                    reading.at_risk,
                    reading.survival.value,
                    reading.survival.lower,
                    reading.survival.upper,
                ),
                *(reading.envelope or (math.nan, math.nan)),
                "beyond follow-up" if reading.extrapolated else "",
            )
            for reading in readings(fit.model, group.sample, results.times)
        ]
        for group in results.groups
        for fit in group.fits
        if fit.model
    }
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

    return [
        *table("Survival at chosen times", featured.__contains__, Media.SCREEN | Media.PRINT),
        *table("The same under the other distributions", lambda fit: fit not in featured, Media.SCREEN),
        *table("Survival at chosen times", lambda fit: True, Media.EXCEL | Media.TEXT),
    ]


def full_kaplan_meier(results: Results) -> list[Grid]:
    parts = []
    for group in results.groups:
        curve, tally = group.kaplan_meier, group.sample.tally
        with np.errstate(invalid="ignore"):
            se = curve.survival * np.sqrt(curve.log_variance)
        parts.append(
            (
                np.full(tally.time.size, group.name, object),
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
        Field("Survival", "share"),
        Field("Standard error", "share"),
        *limit_fields(results, "share"),
    )
    skip = int(len(results.groups) == 1)
    rows = ArrayRows(*(np.concatenate(column) for column in list(zip(*parts, strict=True))[skip:]))
    note = f"Greenwood standard errors and {results.groups[0].kaplan_meier.interval} confidence intervals."
    return [Grid("Kaplan-Meier at every time", "Kaplan-Meier", fields[skip:], rows, note, Media.SCREEN | Media.EXCEL)]


def life_tables(results: Results) -> list[Grid]:
    fields = (
        *(
            GROUP,
            Field("From", "time"),
            Field("To before", "time", "the end"),
            *(Field(title, "count") for title in ("Entering", "Censored", "Events")),
        ),
        *(
            Field("Effective at risk", "time"),
            Field("Risk", "share"),
            Field("Survival at end", "share"),
            Field("Standard error", "share"),
        ),
    )
    rows = [
        (group_name(results, group), *row)
        for group in results.groups
        if (table := group.life_table)
        for row in ArrayRows(
            table.start,
            table.end,
            table.entering,
            table.censored,
            table.events,
            table.effective,
            table.risk,
            table.survival,
            table.se,
        )
    ]
    return grid(
        "Actuarial life table",
        "Life table",
        fields,
        rows,
        "A censored patient counts as at risk for half of the interval.",
    )
