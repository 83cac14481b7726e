"""The curves at chosen times, events per person-time, and the life table."""

import math
from collections.abc import Callable

from engine.core.estimate import Estimate
from engine.core.journal import share_decimals
from engine.core.words import capitalised, inline
from engine.report.content import ArrayRows, Block, Field, Grid, Value, grid, under_headings
from engine.results.fields import GROUP, brackets_note, count_cell, group_field, group_name
from engine.results.phrases import moment
from engine.results.results import Group, Results
from engine.steps.curves.result import Curves, curve_name
from engine.table.numbers import DAYS_IN

LEAST_FOR_YEARS = 60  # days of follow-up for the average row


def _group_rows(results: Results, group: Group, times: list[float]) -> list[list[Value]]:
    """The group's own row, then those that belong under it."""
    name = group_name(results, group) or "All patients"
    own = results[Curves].of[group]
    at_risk: list[Value] = ["At risk", *map(count_cell, group.sample.tally.at_risk_at(times).tolist())]
    if own.mean_count:
        return [[name, *map(own.mean_count.at, times)], at_risk]
    if not own.incidence:
        return [[name, *(own.at(time).estimate for time in times)], at_risk]
    rivals = zip(results.cohort.competing_names, own.incidence[1:], strict=True)
    competing: list[list[Value]] = [
        [f"Competing: {inline(results.cohort.competing_label(cause))}", *map(curve.at, times)]
        for cause, curve in rivals
    ]
    return [[name, *map(own.incidence[0].at, times)], *competing, at_risk]


def _at_times(results: Results) -> list[Grid]:
    times = results.times.tolist()
    rows, indented = under_headings(_group_rows(results, group, times) for group in results.shown_groups)
    first = group_field(results) if results.others else Field("Patients")
    decimals = share_decimals(cell for row in rows for cell in row if isinstance(cell, Estimate))
    fields = (first, *(Field(capitalised(moment(results, time)), "share", decimals=decimals) for time in times))
    curves, start = results[Curves], results.cohort.everyone.first_entry
    if curves.are_counts:
        fields = (first, *(Field(field.title, "number", decimals=2) for field in fields[1:]))
    note = f"{curves.estimator} estimates. {brackets_note(results)}"
    if curves.groups_change:
        note += " Each is for someone who stayed in that group from the start, which no patient need have done."
    elif start > 0:
        note += f" They are for those still free of the event at {moment(results, start)}, the first entry."
    title = results.wording.titled(f"{curve_name(results)} at chosen times")
    return grid(title, "At chosen times", fields, rows, note, indented=indented)


def _life_tables(results: Results) -> list[Grid]:
    fields = (
        GROUP,
        Field("From", "time"),
        Field("To before", "time", "the end"),
        *(Field(title, "count") for title in ("Entering", "Censored", "Events")),
        Field("Effective at risk", "time"),
        *(Field(title, "share") for title in ("Risk", "Event-free at end", "Standard error")),
    )
    rows: list[tuple[Value, ...]] = []
    for group in results.groups:
        if table := results[Curves].of[group].life_table:
            counts = (table.entering, table.censored, table.events, table.effective)
            own = ArrayRows(table.start, table.end, *counts, table.risk, table.survival, table.se)
            rows += [(group_name(results, group), *row) for row in own]
    note = "A censored patient counts as at risk for half of the interval."
    return grid(results.wording.titled("actuarial life table"), "Life table", fields, rows, note)


def _person_unit(results: Results) -> tuple[str, float]:
    """Its name, and how many of the report's units make one."""
    unit, lived = results.cohort.unit, sum(each.rate.person_time for each in results[Curves].of.values())
    if not unit:
        return "units of person-time", 1.0
    if lived * DAYS_IN[unit] >= LEAST_FOR_YEARS * results.cohort.everyone.n:
        return "person-years", DAYS_IN["years"] / DAYS_IN[unit]
    return f"person-{unit}", 1.0


def rate_column(results: Results) -> tuple[Field, Callable[[Group], Value]]:
    name, size = _person_unit(results)
    rates = {group: curve.rate.rate for group, curve in results[Curves].of.items()}
    highest = max((rate.value * size for rate in rates.values() if rate.value > 0), default=1.0)
    per = 10 ** max(2, -math.floor(math.log10(highest)))

    def scaled(group: Group) -> Estimate:
        return Estimate(*(each * size * per for each in (rates[group].value, rates[group].lower, rates[group].upper)))

    return Field(f"Events per {per:,} {name}", "number"), scaled


def _rates(results: Results) -> list[Grid]:
    curves, (name, size), (field, rate) = results[Curves], _person_unit(results), rate_column(results)
    rows = [
        (group_name(results, group), group.sample.events, Estimate(curve.rate.person_time / size), rate(group))
        for group, curve in curves.of.items()
    ]
    kind = "They allow for several rows per patient." if curves.clustered else "They are exact (Poisson)."
    if curves.groups_change:
        kind += " The groups cover different stretches of follow-up, so compare them by the hazard ratio, not by these."
    fields = (group_field(results), Field("Events", "count"), Field(capitalised(name), "number"), field)
    note = f"{brackets_note(results)} {kind} A rate is an average over follow-up."
    return grid(results.wording.titled(f"rate of {results.wording.event}"), "Rates", fields, rows, note)


def blocks(results: Results) -> list[Block]:
    return [*_at_times(results), *(_rates(results) if results[Curves].with_rates else ()), *_life_tables(results)]
