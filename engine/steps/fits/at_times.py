"""Each fit read at the table's times, for the report and the JSON alike."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.core.estimate import Array, Estimate
from engine.core.sample import Sample
from engine.core.tally import TIE_TOLERANCE
from engine.core.words import capitalised
from engine.methods.method import Model
from engine.report.content import Field, Grid, Media, Value, grid
from engine.results.fields import GROUP, group_name, limit_fields
from engine.results.results import Results
from engine.steps.fits.result import Fit, Fits, GroupFits, each_fit
from engine.steps.fits.tables import MISSES, interval_note


@dataclass(frozen=True)
class Reading:
    time: float
    survival: Estimate
    at_risk: int
    extrapolated: bool
    envelope: tuple[float, float] | None


def readings(model: Model, sample: Sample, times: Array) -> list[Reading]:
    estimates = np.column_stack([model.survival(times), *model.limits(times)]).tolist()
    envelopes = np.column_stack(model.envelope(times)).tolist() if model.envelope else [None] * len(times)
    at_risk = sample.tally.at_risk_at(times).tolist()
    end = sample.last_time * (1 + TIE_TOLERANCE)
    return [
        Reading(time, Estimate(*estimate), count, extrapolated=time > end, envelope=envelope and tuple(envelope))
        for time, estimate, count, envelope in zip(times.tolist(), estimates, at_risk, envelopes, strict=True)
    ]


def _rows(results: Results, group: GroupFits, fit: Fit) -> list[tuple[Value, ...]]:
    rows: list[tuple[Value, ...]] = []
    for reading in readings(fit.model, group.sample, results.times) if fit.model else ():
        survival = (reading.survival.value, reading.survival.lower, reading.survival.upper)
        envelope = reading.envelope or (math.nan, math.nan)
        notes = {MISSES: fit.misses, "beyond follow-up": reading.extrapolated}
        note = "; ".join(text for text, applies in notes.items() if applies)
        rows.append((group_name(results, group), fit.label, reading.time, reading.at_risk, *survival, *envelope, note))
    return rows


def tables(results: Results) -> list[Grid]:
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
    rows = {fit: _rows(results, group, fit) for group, fit in each_fit(results) if fit.model}
    featured = {fit for group in results[Fits].groups for fit in group.featured}

    def table(title: str, wanted: Callable[[Fit], bool], media: Media) -> list[Grid]:
        fits = list(filter(wanted, rows))
        note = interval_note(fits)
        if any(fit.model and fit.model.envelope for fit in fits):
            note += " The envelope is the range of the estimate over the set of priors, not an interval of uncertainty."
        return grid(title, "Survival table", fields, [row for fit in fits for row in rows[fit]], note, media)

    title = results.wording.titled(f"{results.wording.curve} at chosen times, by each method")
    return [
        *table(title, featured.__contains__, Media.SCREEN | Media.PRINT),
        *table("The same under the other distributions", lambda fit: fit not in featured, Media.SCREEN),
        *table(title, lambda fit: True, Media.EXCEL | Media.TEXT),
    ]
