"""Tables and the forest plot that compare groups."""

import math

import numpy as np

from engine.chart import Axis, Chart, Series, colour
from engine.comparison.cox import CoxFit
from engine.report.content import Block, Field, Figure, Grid, Text, Value, grid
from engine.report.survival_tables import GROUP, group_name, limit_fields
from engine.results import Results
from engine.words import counted, inline, level_percent, number, p_value

TEST_NAMES = {"logrank": "Log-rank", "gehan": "Gehan", "tarone_ware": "Tarone-Ware"}
_TEST_FIELDS = (Field("Chi-square", "fixed"), Field("Degrees of freedom", "count"), Field("p", "p"))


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
            (Field("Test"), *_TEST_FIELDS),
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
            (GROUP, Field("Against"), _TEST_FIELDS[0], Field("p", "p"), Field("p, Holm-corrected", "p")),
            pairs,
        ),
    ]


def restricted_means(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = [
        (group_name(results, group), mean.value, mean.se, mean.lower, mean.upper, math.nan)
        for group in results.groups
        for mean in [group.restricted_mean]
    ]
    for name, gap, p in results.comparison.mean_differences if results.comparison else ():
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


def _forest(cox: CoxFit, level: float) -> list[Block]:
    terms = [term for term in cox.terms if math.isfinite(term.hazard_ratio.value)]
    if not terms:
        return []
    y = -np.arange(len(terms), dtype=float)
    limits = np.array([(term.coefficient.lower, term.coefficient.upper) for term in terms])
    reach = max(0.2, float(np.ptp([*limits.ravel(), 0]))) * 0.08
    series = (
        Series("", np.zeros(2), np.array([0.6, y[-1] - 0.6]), "guide", colour(7)),
        Series("", limits.ravel(), np.repeat(y, 2), "segments"),
        Series("", np.array([term.coefficient.value for term in terms]), y, "squares", colour(0)),
    )
    labels = tuple(
        (
            float(at),
            f"{inline(term.covariate)}: {inline(term.level)} against {inline(term.reference)}"
            if term.level
            else f"{inline(term.covariate)}, per unit",
        )
        for at, term in zip(y, terms, strict=True)
    )
    x = Axis(
        f"Hazard ratio, with {level_percent(level)} confidence interval",
        (min(limits.min(), 0) - reach, max(limits.max(), 0) + reach),
        logarithmic=True,
    )
    caption = "Right of the line at 1, events come sooner; left of it, later."
    return [
        Figure(
            Chart(
                "Hazard ratios",
                x,
                Axis("", (y[-1] - 0.6, 0.6), labels),
                series,
                caption,
                aspect=min(1.2, 0.14 + 0.045 * len(terms)),
            )
        )
    ]


def cox_blocks(results: Results) -> list[Block]:
    cox = results.cox
    if cox is None:
        return []
    if cox.message:
        return [Text(f"Cox regression was not fitted. {cox.message}", warning=True)]
    rows = [
        (
            term.covariate,
            f"{inline(term.level)} against {inline(term.reference)}" if term.level else "per unit",
            ratio.value,
            ratio.lower,
            ratio.upper,
            term.p,
            term.coefficient.value,
            term.coefficient.se,
        )
        for term in cox.terms
        for ratio in [term.hazard_ratio]
    ]
    fields = (
        Field("Term"),
        Field("Contrast"),
        Field("Hazard ratio", "number"),
        *limit_fields(results, "number"),
        Field("p", "p"),
        Field("Coefficient", "number"),
        Field("Standard error", "number"),
    )
    ratio_test = cox.likelihood_ratio
    note = (
        f"{counted(cox.n, 'patient')}, {counted(cox.events, 'event')}. "
        f"Concordance {cox.concordance:.3f} (0.5 is chance, 1 is perfect). Log partial likelihood {cox.loglik:.2f}; "
        f"likelihood-ratio test {ratio_test.statistic:.2f} on {counted(ratio_test.df, 'degree')} of freedom, "
        f"{p_value(ratio_test.p)}."
    )
    checks = [
        (name, test.statistic, test.df, test.p)
        for name, test in (*cox.proportional_by_covariate, ("All terms together", cox.proportional))
    ]
    return [
        *grid("Cox regression", "Cox regression", fields, rows, note),
        *_forest(cox, results.plan.level),
        *grid(
            "Test of proportional hazards",
            "Cox regression",
            (Field("Term"), *_TEST_FIELDS),
            checks,
            "A small p means that the hazard ratio changes over time.",
        ),
    ]
