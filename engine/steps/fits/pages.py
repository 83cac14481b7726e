"""The pages about fitted models."""

from dataclasses import replace
from functools import partial

from engine.project.plan import Plan
from engine.report.content import Block, Figure, Media, Text
from engine.results.phrases import named
from engine.results.results import Results
from engine.results.step import Part, Place
from engine.steps.fits import at_times, checks, tables, text
from engine.steps.fits.charts import Plot, curve_chart, drawable, has_curves
from engine.steps.fits.result import Fits, GroupFits, each_fit

MOST_GROUPS_DRAWN = 8


def _titled(results: Results, title: str, group: GroupFits) -> str:
    return f"{title}: {named(results, group)}" if results.others else title


def _undrawn(results: Results, media: Media) -> list[Block]:
    count = len(results.groups)
    note = f"The figures cover only the first {MOST_GROUPS_DRAWN} of {count} groups; the tables cover all."
    return [Text(note, media=media)] if count > MOST_GROUPS_DRAWN else []


def fit_figures(results: Results) -> list[Block]:
    shown = [
        (group, [fit for fit in drawable(group) if fit in group.featured][:6])
        for group in results[Fits].groups[:MOST_GROUPS_DRAWN]
    ]
    if not any(fits for _, fits in shown):
        return []
    title = "Fits over Kaplan-Meier"
    if len(shown) <= 3 and all(len(fits) <= 1 for _, fits in shown):
        chart = curve_chart(results, Plot.SURVIVAL, shown)
        return [Figure(replace(chart, title=title, aspect=0.5), Media.PRINT)]
    charts = [(group, curve_chart(results, Plot.SURVIVAL, [(group, fits)])) for group, fits in shown if fits]
    return [Figure(replace(chart, title=_titled(results, title, group)), Media.PRINT) for group, chart in charts]


def diagnostics(results: Results) -> list[Block]:
    figures = [
        Figure(replace(chart, title=_titled(results, f"{chart.title} ({fit.label})", group)))
        for group in results[Fits].groups[:MOST_GROUPS_DRAWN]
        for fit in group.fits
        if fit.model and fit.model.charts
        for chart in fit.model.charts(results.cohort.time_label)
    ]
    return [
        *checks.suspect_rows(results),
        *checks.rows_off_the_line(results),
        *checks.wavelet_comparison(results),
        *figures,
        *(_undrawn(results, Media.SCREEN | Media.PRINT) if figures else ()),
        *tables.other_statistics(results),
    ]


def _models(results: Results) -> list[Block]:
    declined = map(Text, text.declined_sentences(results))
    if not has_curves(results):
        asked = len(results.plan.choices) > 1 and results.plan.choices != Plan().choices
        failures = tables.failures(results)
        media = Media.ALL if asked or failures else Media.EXCEL | Media.TEXT  # no page for what nobody chose
        return [*(replace(line, media=media) for line in declined), *failures]
    verdicts = " ".join(text.ranking_sentences(results)) if len(results.groups) <= MOST_GROUPS_DRAWN else ""
    return [
        *declined,
        *([Text(verdicts, media=Media.NOT_TEXT)] if verdicts else ()),
        *tables.ranking(results),
        *tables.failures(results),
        *fit_figures(results),
        *_undrawn(results, Media.PRINT),
        *tables.medians(results),
        *checks.goodness_of_fit(results),
        *tables.fit_warnings(results),
        *checks.chi_square_bins(results),
        *map(Text, text.unscreened_sentences(results)),
    ]


def _has_a_chosen_method(results: Results) -> bool:
    return any(fit.model and not fit.method.is_default for _, fit in each_fit(results))


_part = partial(Part, in_short_report=lambda results: results[Fits].wanted, place=Place.CHECKS, detail=True)
PARTS = (
    _part("models", "Models", _models, manual="methods.md"),
    _part("parameters", "Parameters", tables.parameters),
    _part("diagnostics", "Diagnostics", diagnostics),
    _part("curves", "Curves in full", at_times.tables, in_short_report=_has_a_chosen_method),
)
