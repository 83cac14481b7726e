"""A model's warnings, for the JSON. The window and the reports show the cautions instead."""

from engine.core.words import counted, inline, listed, number, p_value, row_list, was_or_were
from engine.results.results import Results
from engine.statistics.regression.fit import EVENTS_PER_TERM, CoxFit
from engine.statistics.regression.proportional import not_proportional


def _dropped(fit: CoxFit) -> str:
    lacking = listed((inline(name) for name, _ in fit.missing), last="or")
    count, noun = (fit.dropped, "patient") if fit.dropped else (len(fit.dropped_rows), "row")
    return (
        f"{counted(count, noun)} with {lacking} missing {was_or_were(count)} dropped from the model: "
        f"{row_list(fit.dropped_rows)}."
    )


def fit_warnings(fit: CoxFit, results: Results) -> list[str]:
    warnings = [_dropped(fit)] if fit.dropped_rows else []
    if fit.has_few_events:
        warnings.append(
            f"There are few events per term ({number(fit.events / len(fit.terms), 2)}; at least {EVENTS_PER_TERM} is "
            "usual), so the hazard ratios are unstable."
        )
    warnings += [
        f"One unit of {inline(term.name)} is too large a step for a meaningful hazard ratio. "
        "Give its ratio per a smaller unit."
        for term in fit.terms
        if term.step_too_large
    ]
    warnings += [
        f"The effect of {inline(column.name)} changes over time (test of proportional hazards, "
        f"{p_value(column.proportional.p)}), so its hazard ratio is only an average over follow-up."
        for column in not_proportional(fit, results.cohort.group_column)
    ]
    return [*warnings, *fit.notes, *results.regressions.notes]
