"""How the analysis was done: a paragraph for a paper, and the settings behind it."""

from collections.abc import Iterator

from engine.core.words import capitalised, level_percent, listed
from engine.methods.method import Purpose
from engine.project.report_settings import ReportSettings
from engine.report.content import Block, Field, Grid, Media, Text
from engine.report.part import Part
from engine.report.sections import cohort_text, model_methods, outcome_text, regression_text
from engine.report.sections.baseline_table import tests_used
from engine.results.phrases import curve_name, moment, strata_text
from engine.results.results import Results
from engine.version import PRODUCT, VERSION

CONVENTIONS = (
    (
        "Ties",
        "Times that agree to 1 part in 100,000,000 count as equal. "
        "A patient censored at an event's time is still at risk for it.",
    ),
    (
        "Median",
        "The first time with survival at or under 50%, or the midpoint where it stays at 50%. "
        "Its limits are where the band crosses 50%.",
    ),
)


def _on_the_baseline(results: Results) -> Iterator[str]:
    columns = results.baseline.columns if results.baseline else ()
    kinds = {
        "numbers by median and quartiles": any(not (column.levels or column.as_mean) for column in columns),
        "numbers by mean and standard deviation": any(column.as_mean and not column.levels for column in columns),
        "categories by counts and percentages": any(column.levels for column in columns),
    }
    if columns:
        yield f"At baseline we described {listed(kind for kind, used in kinds.items() if used)}."
    if tests := tests_used(results):
        yield f"The baseline comparisons were: {tests}."


def _on_the_curves(results: Results, short: bool) -> Iterator[str]:
    cohort = results.cohort
    if cohort.sample.recurrent:
        yield "The mean number of events per patient was estimated by the Nelson-Aalen method, with robust intervals."
    elif cohort.competing_names:
        limits = "" if cohort.sample.clustered else ", with Aalen's variance and log-log confidence intervals"
        yield f"{capitalised(curve_name(results))} was estimated by the Aalen-Johansen method{limits}."
    elif not any(
        fit.model and fit.method.purpose is Purpose.DESCRIBE for group in results.groups for fit in group.fits
    ):
        yield f"{capitalised(curve_name(results))} was described by the Kaplan-Meier method, with log-log intervals."
    yield from model_methods.methods_sentences(results, short=short)
    if cohort.groups_change:
        yield "Each patient counted in a group only for the time spent in it (Simon-Makuch curves)."
    yield "Median follow-up was estimated by the reverse Kaplan-Meier method."
    if results.plan.rates or cohort.sample.recurrent:
        kind = "cluster-robust" if cohort.sample.clustered else "exact Poisson"
        yield f"Event rates per person-time have {kind} intervals."
    if any(group.life_table for group in results.groups):
        yield "The life table used the actuarial method."


def _on_the_comparison(results: Results) -> Iterator[str]:
    cohort, comparison = results.cohort, results.comparison
    if comparison and comparison.main.test.df:
        test = comparison.main.name.removeprefix("stratified ").removesuffix(" test")
        article = "" if comparison.main.test is comparison.gray else "the "
        strata = f", stratified by {strata_text(results)}" if cohort.strata else ""
        yield f"Groups were compared by {article}{test} test{strata}."
    if comparison and comparison.pairwise:
        yield f"Pairwise {'cause-specific ' * bool(cohort.competing_names)}log-rank tests had Holm's correction."
    if comparison and comparison.trend and comparison.trend.df:
        yield "The log-rank test for trend gave the groups equally spaced scores in their order."
    if comparison and not results.has_no_survival:
        yield "Intervals for differences at fixed times used the normal approximation."
    if results.plan.tau and not (cohort.competing_names or results.has_no_survival):
        horizon = moment(results, results.tau)
        yield f"Restricted mean {results.wording.duration} was the area under the curve up to {horizon}."


def paragraph(results: Results, short: bool = False) -> str:
    """A `short` one is silent on fitted models that its report does not show."""
    sentences = (
        *outcome_text.methods_sentences(results),
        *_on_the_baseline(results),
        *_on_the_curves(results, short),
        *_on_the_comparison(results),
        *regression_text.methods_sentences(results),
        f"Intervals are at the {level_percent(results.plan.level)} level, and p-values are two-sided.",
        f"The analysis used {PRODUCT} {VERSION}.",
    )
    return " ".join(sentences)


def _settings(results: Results) -> list[Block]:
    cohort, source = results.cohort, results.cohort.source
    facts = [
        ("Input", source.name + (", edited since it was read" if source.edited and source.checksum else "")),
        ("Sheet", source.sheet),
        ("SHA-256 of the input", source.checksum),
        *cohort_text.facts(results),
        *(("Note on the data", note) for note in cohort.notes),
        ("Confidence level", level_percent(results.plan.level)),
        ("Seed", str(results.plan.seed)),
        ("Version", f"{PRODUCT} {VERSION}"),
        *model_methods.method_facts(results),
        *CONVENTIONS,
    ]
    title, rows = results.wording.titled("settings and conventions"), [row for row in facts if row[1]]
    return [Grid(title, "Methods", (Field("Item"), Field("Value")), rows, media=Media.ALL & ~Media.TEXT)]


def parts(settings: ReportSettings) -> tuple[Part, ...]:
    def blocks(results: Results) -> list[Block]:
        short = settings.sections is None or "models" not in settings.sections
        notes = " ".join(results.cohort.notes)
        return [
            Text(paragraph(results, short), media=Media.SCREEN | Media.PRINT),
            Text(paragraph(results, short and settings.sections is not None), media=Media.EXCEL),
            *[Text(f"How the file was read. {notes}", media=Media.PRINT)] * bool(notes),
        ]

    return Part("methods", "Methods", blocks), Part("settings", "Settings", _settings, lambda results: False)
