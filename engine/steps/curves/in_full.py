"""The curves at every time."""

from collections.abc import Sequence

import numpy as np

from engine.core.estimate import Array
from engine.core.words import capitalised
from engine.report.content import ArrayRows, Block, Field, Grid, Media
from engine.results.fields import GROUP, group_name, limit_fields
from engine.results.results import Results
from engine.steps.curves.result import Curves


def _long_table(
    results: Results, title: str, sheet: str, fields: Sequence[Field], parts: Sequence[Sequence[Array]], note: str
) -> list[Block]:
    """The first column is the group, and the last two are limits."""
    skip = 0 if results.others else 1
    rows = ArrayRows(*(np.concatenate(column) for column in list(zip(*parts, strict=True))[skip:]))
    fields = (GROUP, *fields, Field("Standard error", "share"), *limit_fields(results, "share"))
    table = Grid(results.wording.titled(title), sheet, fields[skip:], rows, note, Media.SCREEN | Media.EXCEL)
    return [table] if rows else []


def _kaplan_meier(results: Results) -> list[Block]:
    curves, parts = results[Curves], []
    for group, own in curves.of.items():
        curve, tally = own.kaplan_meier, group.sample.tally
        with np.errstate(invalid="ignore"):
            se = curve.survival * np.sqrt(curve.log_variance)
        name = np.full(tally.time.size, group_name(results, group), object)
        parts.append((name, tally.time, tally.at_risk, tally.events, tally.censored, curve.survival, se, *curve.limits))
    fields = (
        Field(results.cohort.time_label, "time"),
        *(Field(title, "count") for title in ("At risk", "Events", "Censored")),
        Field(capitalised(results.wording.curve), "share"),
    )
    errors = "Cluster-robust" if curves.clustered else "Greenwood"
    interval = curves.of[results.groups[0]].kaplan_meier.interval
    note = f"{errors} standard errors and {interval} confidence intervals."
    return _long_table(results, "Kaplan-Meier at every time", "Kaplan-Meier", fields, parts, note)


def _incidence(results: Results) -> list[Block]:
    causes, parts = (results.wording.event, *map(results.cohort.competing_label, results.cohort.competing_names)), []
    for group, own in results[Curves].of.items():
        for cause, curve in zip(causes, own.incidence, strict=True):
            tally, rises = curve.tally, curve.tally.events > 0
            names = (np.full(rises.size, name, object) for name in (group_name(results, group), cause))
            columns = (*names, tally.time, tally.at_risk, tally.events, curve.risk, curve.se, *curve.limits)
            parts.append([column[rises] for column in columns])
    fields = (
        Field("Cause"),
        Field(results.cohort.time_label, "time"),
        *(Field(title, "count") for title in ("At risk", "Events")),
        Field("Cumulative incidence", "share"),
    )
    note = "Aalen-Johansen estimates, with Aalen's standard errors."
    return _long_table(results, "cumulative incidence at every event", "Cumulative incidence", fields, parts, note)


def blocks(results: Results) -> list[Block]:
    if results[Curves].are_counts:
        return []
    return _incidence(results) if results[Curves].are_incidence else _kaplan_meier(results)
