"""Events per person-time."""

import math

from engine.core.estimate import Estimate
from engine.core.words import capitalised
from engine.report.content import Field, Grid, Value, grid
from engine.report.sections.fields import brackets_note, group_field, group_name
from engine.results.results import Results
from engine.table.numbers import DAYS_IN

LEAST_FOR_YEARS = 60  # days of follow-up for the average row


def _person_unit(results: Results) -> tuple[str, float]:
    """Its name, and how many of the report's units make one."""
    unit, lived = results.cohort.unit, sum(group.rate.person_time for group in results.groups)
    if not unit:
        return "units of person-time", 1.0
    if lived * DAYS_IN[unit] >= LEAST_FOR_YEARS * results.cohort.everyone.n:
        return "person-years", DAYS_IN["years"] / DAYS_IN[unit]
    return f"person-{unit}", 1.0


def rate_column(results: Results) -> tuple[Field, list[Value]]:
    name, size = _person_unit(results)
    rates = [group.rate.rate for group in results.groups]
    highest = max((rate.value * size for rate in rates if rate.value > 0), default=1.0)
    per = 10 ** max(2, -math.floor(math.log10(highest)))
    return Field(f"Events per {per:,} {name}", "number"), [
        Estimate(*(number * size * per for number in (rate.value, rate.lower, rate.upper))) for rate in rates
    ]


def rate_table(results: Results) -> list[Grid]:
    if not results.plan.rates:
        return []
    (name, size), (field, rates) = _person_unit(results), rate_column(results)
    rows = [
        (group_name(results, group), group.sample.events, Estimate(group.rate.person_time / size), rate)
        for group, rate in zip(results.groups, rates, strict=True)
    ]
    kind = (
        "They allow for several rows per patient." if results.cohort.sample.clustered else "They are exact (Poisson)."
    )
    if results.cohort.groups_change:
        kind += " The groups cover different stretches of follow-up, so compare them by the hazard ratio, not by these."
    return grid(
        results.wording.titled(f"rate of {results.wording.event}"),
        "Rates",
        (group_field(results), Field("Events", "count"), Field(capitalised(name), "number"), field),
        rows,
        f"{brackets_note(results)} {kind} A rate is an average over follow-up.",
    )
