"""The pages about fitted models."""

from dataclasses import replace

from engine.core.words import inline
from engine.report.content import Block, Figure, Media
from engine.report.figures.curve_charts import curve_chart, drawable
from engine.report.part import Part
from engine.report.sections import model_tables
from engine.report.sections.model_scope import in_short_report
from engine.results.results import Results

MOST_GROUPS_DRAWN = 8


def _titled(results: Results, title: str, group: str) -> str:
    return f"{title}: {inline(group)}" if len(results.groups) > 1 else title


def fit_figures(results: Results) -> list[Block]:
    shown = [
        (group, [fit for fit in drawable(group) if fit in group.featured][:6])
        for group in results.groups[:MOST_GROUPS_DRAWN]
    ]
    if not any(fits for _, fits in shown):
        return []
    if len(shown) <= 3 and all(len(fits) <= 1 for _, fits in shown):
        return [
            Figure(
                replace(curve_chart(results, "Survival", shown), title="The best fit over Kaplan-Meier", aspect=0.5),
                Media.PRINT,
            )
        ]
    return [
        Figure(
            replace(
                curve_chart(results, "Survival", [pair]), title=_titled(results, "Fits over Kaplan-Meier", pair[0].name)
            ),
            Media.PRINT,
        )
        for pair in shown
        if pair[1]
    ]


def diagnostics(results: Results) -> list[Block]:
    figures = [
        Figure(replace(chart, title=_titled(results, f"{chart.title} ({fit.label})", group.name)))
        for group in results.groups[:MOST_GROUPS_DRAWN]
        for fit in group.fits
        if fit.model and fit.model.charts
        for chart in fit.model.charts(results.cohort.time_label)
    ]
    return [
        *model_tables.flagged_rows(results),
        *model_tables.wavelet_comparison(results),
        *figures,
        *model_tables.other_statistics(results),
    ]


def _models(results: Results) -> list[Block]:
    if not any(drawable(group) or model_tables.failures(results) for group in results.groups):
        return []
    return [
        *model_tables.ranking(results),
        *model_tables.failures(results),
        *fit_figures(results),
        *model_tables.medians(results),
        *model_tables.goodness_of_fit(results),
        *model_tables.fit_warnings(results),
        *model_tables.chi_square_bins(results),
    ]


PARTS = (
    Part("models", "Models", _models, in_short_report),
    Part("parameters", "Parameters", model_tables.parameters, in_short_report),
    Part("diagnostics", "Diagnostics", diagnostics, in_short_report),
)
