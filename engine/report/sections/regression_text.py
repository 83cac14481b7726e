"""Regression models in sentences."""

from engine.core.words import (
    NOT_ESTIMABLE,
    inline,
    level_percent,
    listed,
    number,
)
from engine.report.sections.phrases import range_text
from engine.results.results import Results


def cox_sentences(results: Results, lead: str) -> list[str]:
    if results.regressions.cox is None or not results.regressions.cox.terms:
        return []
    parts = [
        f"{number(term.hazard_ratio.value)}{range_text(term.hazard_ratio, '' if at else lead, NOT_ESTIMABLE)} "
        + (
            f"for {inline(term.covariate)} {inline(term.level)} against {inline(term.reference)}"
            if term.level
            else f"per unit of {inline(term.covariate)}"
        )
        for at, term in enumerate(results.regressions.cox.terms)
    ]
    adjusted = "adjusted " if len(results.cohort.covariates) > 1 else ""
    return [f"In Cox regression the {adjusted}hazard ratio was {listed(parts, 6)}."]


def summary_sentences(results: Results) -> list[str]:
    return cox_sentences(results, f"{level_percent(results.plan.level)} CI ")


def methods_sentences(results: Results) -> list[str]:
    cox = results.regressions.cox
    return ["Hazard ratios were estimated by Cox regression on complete cases."] if cox and cox.terms else []
