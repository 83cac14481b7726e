"""Tables about the fitted models."""

import math

from engine.core.words import NOT_REACHED, listed
from engine.report.content import Field, Grid, Media, Value, grid
from engine.results.fields import group_field, group_name, in_unit, limit_fields
from engine.results.results import Results
from engine.steps.fits.result import EVENTS_TO_RANK, Fit, Fits, GroupFits, named_fits, on_first_page

MODEL = Field("Model")
STATISTICS = {
    "correlation": "Correlation of the points on the line",
    "mttf": "Mean life",
    "mse": "Mean squared error of the line",
    "outlier_share": "Estimated share of stray times",
    "plain_median": "Median with the outliers' pull (plain fit)",
    "conflict_p": "Prior-data conflict p-value (conflict below 0.05)",
    "paper_conflict": "The paper's own conflict test (unreliable)",
    "weight": "Weight of the lognormal part",
    "rhat": "R-hat (good up to 1.01)",
    "ess": "Effective sample size",
}
MISSES = "misses the data"


def interval_note(fits: list[Fit]) -> str:
    kinds: dict[str, dict[str, None]] = {}
    for fit in fits:
        if fit.model:
            kinds.setdefault(fit.model.interval, {})[fit.label] = None
    if len(kinds) == 1:
        return f"The limits are {next(iter(kinds))}s."
    return " ".join(f"The limits are {kind}s for {listed(labels, 50)}." for kind, labels in kinds.items())


def _verdict(group: GroupFits, fit: Fit) -> str:
    if fit.misses:
        return MISSES
    if fit is group.best:
        return "best"
    close = group.contenders if group.sample.events >= EVENTS_TO_RANK else []
    return "about equal" if len(close) > 1 and fit in close else ""


def ranking(results: Results) -> list[Grid]:
    rows: list[tuple[Value, ...]] = []
    for group in results[Fits].groups:
        name, order = group_name(results, group), group.ranking
        for rank, entry in enumerate(order, 1):
            criteria = (entry.loglik, entry.aic, entry.aic - order[0].aic, entry.bic)
            rows.append((name, rank, entry.fit.settled_label, *criteria, _verdict(group, entry.fit)))
    fields = (
        group_field(results),
        Field("Rank", "count"),
        MODEL,
        *(Field(title, "fixed") for title in ("Log-likelihood", "AIC", "Above lowest", "BIC")),
        Field("Verdict"),
    )
    note = "A lower AIC is better, and a gap under 2 means little."
    if any(group.sample.events < EVENTS_TO_RANK and len(group.ranking) > 1 for group in results[Fits].groups):
        note += f" With under {EVENTS_TO_RANK} events the order is mostly chance, so no model is called best."
    if any(group.sample.has_event_at_zero for group in results[Fits].groups):
        note += " For this ranking every model has the events at time 0 placed at half the smallest positive time."
    return grid("Models ranked by AIC", "Model ranking", fields, rows, note)


def medians(results: Results) -> list[Grid]:
    fitted = [(name, group, fit, fit.model) for name, group, fit in named_fits(results) if fit.model]
    rows: list[tuple[Value, ...]] = []
    for name, group, fit, model in fitted:
        beyond = "beyond follow-up" if group.sample.last_time < model.median.value < math.inf else ""
        rows.append((name, fit.label, model.median, MISSES if fit.misses else beyond))
    median = Field(in_unit(results, "Median"), "time", NOT_REACHED)
    fields = (group_field(results), Field("Method"), median, Field("Verdict"))
    title = f"Median {results.wording.duration} by each method"
    return grid(title, "Medians", fields, rows, interval_note([fit for _, _, fit, model in fitted if model.band]))


def failures(results: Results) -> list[Grid]:
    rows = [
        (name, fit.label, fit.message)
        for name, _, fit in named_fits(results)
        if not (fit.model or (fit.declined and fit.method.is_default))
    ]
    fields = (group_field(results), Field("Method"), Field("Reason"))
    return grid("Methods that could not be fitted", "Not fitted", fields, rows, media=Media.NOT_PRINT)


def fit_warnings(results: Results) -> list[Grid]:
    """A document has only those that its first page and its ranking do not."""
    warned = [(name, group, fit, warning) for name, group, fit in named_fits(results) for warning in fit.warnings]
    fields = (group_field(results), Field("Method"), Field("Warning"))
    every = [(name, fit.label, warning) for name, _, fit, warning in warned]
    printed = [
        (name, fit.label, warning)
        for name, group, fit, warning in warned
        if fit in group.featured and not on_first_page(results, fit)
    ]
    return [
        *grid("Warnings on each fit", "Fit warnings", fields, every, media=Media.SCREEN | Media.EXCEL),
        *grid("Warnings on each fit", "Fit warnings", fields, printed, media=Media.PRINT),
    ]


def parameters(results: Results) -> list[Grid]:
    fitted = [
        (name, group, fit, fit.model) for name, group, fit in named_fits(results) if fit.model and fit.model.parameters
    ]
    fields = (
        group_field(results),
        MODEL,
        Field("Parameter"),
        Field("Estimate", "number"),
        Field("Standard error", "number", ""),
        *limit_fields(results, "number", ""),
        Field("Meaning"),
    )

    def table(brief: bool, media: Media) -> list[Grid]:
        shown = [(name, fit, model) for name, group, fit, model in fitted if not brief or fit in group.featured]
        rows = [
            (name, fit.label, key, value.value, value.se, value.lower, value.upper, model.meanings[key])
            for name, fit, model in shown
            for key, value in model.parameters.items()
        ]
        if brief:  # a page has no room to say the same thing for every group
            first = {row[-1]: row for row in reversed(rows)}
            rows = [row if first[row[-1]] is row else (*row[:-1], "") for row in rows]
        note = interval_note([fit for _, fit, _ in shown])
        if len(shown) < len(fitted):
            note += " The Excel report has the parameters of the other distributions."
        return grid("Fitted parameters", "Parameters", fields, rows, note, media)

    return [*table(False, Media.NOT_PRINT), *table(True, Media.PRINT)]


def _statistic(key: str, value: float) -> Value:
    if key == "paper_conflict" and not math.isnan(value):
        return "conflict" if value else "no conflict"
    return value


def other_statistics(results: Results) -> list[Grid]:
    rows = [
        (name, fit.label, STATISTICS[key], _statistic(key, value))
        for name, _, fit in named_fits(results)
        for key, value in fit.statistics.items()
        if key in STATISTICS
    ]
    fields = (group_field(results), MODEL, Field("Statistic"), Field("Value", "number"))
    return grid("Further statistics", "Statistics", fields, rows)
