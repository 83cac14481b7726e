"""The Cox model's tables and forest plot."""

import math

import numpy as np

from engine.core.chart import Axis, Chart, Series, colour
from engine.core.words import counted, inline, level_percent, p_value
from engine.regression.cox import CoxFit
from engine.report.content import Block, Field, Figure, Text, grid
from engine.report.part import Part
from engine.report.sections.comparison_tables import TEST_FIELDS
from engine.report.sections.fields import limit_fields
from engine.results.results import Results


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
    cox = results.regressions.cox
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
            (Field("Term"), *TEST_FIELDS),
            checks,
            "A small p means that the hazard ratio changes over time.",
        ),
    ]


PARTS = (Part("cox", "Cox regression", cox_blocks),)
