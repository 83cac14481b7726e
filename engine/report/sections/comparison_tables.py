"""Tables and the forest plot that compare groups."""

import math

from engine.core.words import inline, number
from engine.report.content import Field, Grid, Value, grid
from engine.report.sections.fields import GROUP, group_name, limit_fields
from engine.results.results import Results

TEST_NAMES = {"logrank": "Log-rank", "gehan": "Gehan", "tarone_ware": "Tarone-Ware"}
TEST_FIELDS = (Field("Chi-square", "fixed"), Field("Degrees of freedom", "count"), Field("p", "p"))


def group_tests(results: Results) -> list[Grid]:
    comparison, groups = results.comparison, results.groups
    if comparison is None:
        return []
    tests = [(TEST_NAMES[name], test.statistic, test.df, test.p) for name, test in comparison.tests.items()]
    observed = [
        (group.name, group.sample.n, group.sample.events, float(expected))
        for group, expected in zip(groups, comparison.expected, strict=True)
    ]
    pairs = [
        (groups[pair.first].name, groups[pair.second].name, pair.test.statistic, pair.test.p, pair.holm_p)
        for pair in comparison.pairwise
    ]
    return [
        *grid(
            "Tests of equal survival",
            "Comparison",
            (Field("Test"), *TEST_FIELDS),
            tests,
            "Log-rank is the usual test. The other two give early events more weight.",
        ),
        *grid(
            "Events observed and expected",
            "Comparison",
            (GROUP, Field("Patients", "count"), Field("Observed", "count"), Field("Expected", "fixed")),
            observed,
            "Expected is the number of events if survival were the same in every group.",
        ),
        *grid(
            "Pairwise log-rank tests",
            "Comparison",
            (GROUP, Field("Against"), TEST_FIELDS[0], Field("p", "p"), Field("p, Holm-corrected", "p")),
            pairs,
        ),
    ]


def restricted_means(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = [
        (group_name(results, group), mean.value, mean.se, mean.lower, mean.upper, math.nan)
        for group in results.groups
        for mean in [group.restricted_mean]
    ]
    for each in results.comparison.mean_differences if results.comparison else ():
        name, gap, p = each.group, each.gap, each.p
        rows.append(
            (f"{inline(name)} minus {inline(results.groups[0].name)}", gap.value, gap.se, gap.lower, gap.upper, p)
        )
    fields = (
        GROUP,
        Field("Mean", "number"),
        Field("Standard error", "number"),
        *limit_fields(results, "number"),
        Field("p", "p", ""),
    )
    title = f"Restricted mean survival up to {number(results.tau, 5)} {results.cohort.unit}".strip()
    return grid(
        title,
        "Comparison" if results.comparison else "Restricted mean",
        fields,
        rows,
        "The mean time lived without the event up to that horizon. It needs no assumption of proportional hazards.",
    )
