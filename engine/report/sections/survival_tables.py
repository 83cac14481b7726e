"""Tables of survival, or of incidence, at chosen times."""

from engine.core.estimate import Estimate
from engine.core.journal import share_decimals
from engine.core.words import capitalised, inline
from engine.report.content import ArrayRows, Block, Field, Grid, Value, grid
from engine.report.part import Part
from engine.report.sections.fields import (
    GROUP,
    brackets_note,
    count_cell,
    group_field,
    group_name,
)
from engine.report.sections.rate_table import rate_table
from engine.results.phrases import curve_name, moment
from engine.results.results import GroupResults, Results


def _group_rows(results: Results, group: GroupResults, times: list[float]) -> list[list[Value]]:
    """The group's own row, then those that belong under it."""
    name = group_name(results, group) or "All patients"
    at_risk: list[Value] = ["At risk", *map(count_cell, group.sample.tally.at_risk_at(times).tolist())]
    if group.mean_count:
        return [[name, *map(group.mean_count.at, times)], at_risk]
    if not group.incidence:
        return [[name, *(group.at(time).estimate for time in times)], at_risk]
    rivals = zip(results.cohort.competing_names, group.incidence[1:], strict=True)
    competing: list[list[Value]] = [
        [f"Competing: {inline(results.cohort.competing_label(cause))}", *map(curve.at, times)]
        for cause, curve in rivals
    ]
    return [[name, *map(group.incidence[0].at, times)], *competing, at_risk]


def _at_times(results: Results) -> list[Grid]:
    times = results.times.tolist()
    rows: list[list[Value]] = []
    indented: list[int] = []
    for group in results.shown_groups:
        own = _group_rows(results, group, times)
        indented += range(len(rows) + 1, len(rows) + len(own))
        rows += own
    first = group_field(results) if results.comparison else Field("Patients")
    decimals = share_decimals(cell for row in rows for cell in row if isinstance(cell, Estimate))
    fields = (first, *(Field(capitalised(moment(results, time)), "share", decimals=decimals) for time in times))
    cohort = results.cohort
    method = "Aalen-Johansen" if cohort.competing_names else "Simon-Makuch" if cohort.groups_change else "Kaplan-Meier"
    if cohort.sample.recurrent:
        method, fields = "Nelson-Aalen", (first, *(Field(field.title, "number", decimals=2) for field in fields[1:]))
    note = f"{method} estimates. {brackets_note(results)}"
    if cohort.groups_change:
        note += " Each is for someone who stayed in that group from the start, which no patient need have done."
    elif cohort.everyone.entry is not None and (start := cohort.everyone.entry.min()) > 0:
        note += f" They are for those still free of the event at {moment(results, float(start))}, the first entry."
    title = results.wording.titled(f"{curve_name(results)} at chosen times")
    return grid(title, "At chosen times", fields, rows, note, indented=indented)


def _life_tables(results: Results) -> list[Grid]:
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
            Field("Event-free at end", "share"),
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
        results.wording.titled("actuarial life table"),
        "Life table",
        fields,
        rows,
        "A censored patient counts as at risk for half of the interval.",
    )


def _blocks(results: Results) -> list[Block]:
    return [*_at_times(results), *rate_table(results), *_life_tables(results)]


PART = Part("survival", "At chosen times", _blocks)
