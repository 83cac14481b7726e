"""The pages about fitted models."""

from dataclasses import replace

from engine.project.plan import Plan
from engine.report.content import Block, Figure, Media, Text
from engine.report.figures.curve_charts import Plot, curve_chart, drawable, has_curves
from engine.report.part import Part
from engine.report.sections import model_checks, model_tables, model_text
from engine.report.sections.model_scope import in_short_report
from engine.results.phrases import named
from engine.results.results import GroupResults, Results

MOST_GROUPS_DRAWN = 8


def _titled(results: Results, title: str, group: GroupResults) -> str:
    return f"{title}: {named(results, group)}" if len(results.groups) > 1 else title


def _undrawn(results: Results, media: Media) -> list[Block]:
    text = (
        f"The figures cover only the first {MOST_GROUPS_DRAWN} of {len(results.groups)} groups; the tables cover all."
    )
    return [Text(text, media=media)] if len(results.groups) > MOST_GROUPS_DRAWN else []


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
                replace(curve_chart(results, Plot.SURVIVAL, shown), title="Fits over Kaplan-Meier", aspect=0.5),
                Media.PRINT,
            )
        ]
    return [
        Figure(
            replace(
                curve_chart(results, Plot.SURVIVAL, [pair]), title=_titled(results, "Fits over Kaplan-Meier", pair[0])
            ),
            Media.PRINT,
        )
        for pair in shown
        if pair[1]
    ]


def diagnostics(results: Results) -> list[Block]:
    figures = [
        Figure(replace(chart, title=_titled(results, f"{chart.title} ({fit.label})", group)))
        for group in results.groups[:MOST_GROUPS_DRAWN]
        for fit in group.fits
        if fit.model and fit.model.charts
        for chart in fit.model.charts(results.cohort.time_label)
    ]
    return [
        *model_checks.flagged_rows(results),
        *model_checks.wavelet_comparison(results),
        *figures,
        *(_undrawn(results, Media.SCREEN | Media.PRINT) if figures else ()),
        *model_tables.other_statistics(results),
    ]


def _models(results: Results) -> list[Block]:
    declined = map(Text, model_text.declined_sentences(results))
    if not has_curves(results):
        asked = len(results.plan.choices) > 1 and results.plan.choices != Plan().choices
        failures = model_tables.failures(results)
        media = Media.ALL if asked or failures else Media.EXCEL | Media.TEXT  # no page for what nobody chose
        return [*(replace(line, media=media) for line in declined), *failures]
    verdicts = " ".join(model_text.ranking_sentences(results)) if len(results.groups) <= MOST_GROUPS_DRAWN else ""
    return [
        *declined,
        *([Text(verdicts, media=Media.ALL & ~Media.TEXT)] if verdicts else ()),
        *model_tables.ranking(results),
        *model_tables.failures(results),
        *fit_figures(results),
        *_undrawn(results, Media.PRINT),
        *model_tables.medians(results),
        *model_checks.goodness_of_fit(results),
        *model_tables.fit_warnings(results),
        *model_checks.chi_square_bins(results),
        *map(Text, model_text.unscreened_sentences(results)),
    ]


PARTS = (
    Part("models", "Models", _models, in_short_report),
    Part("parameters", "Parameters", model_tables.parameters, in_short_report),
    Part("diagnostics", "Diagnostics", diagnostics, in_short_report),
)
