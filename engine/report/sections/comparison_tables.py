"""Tables that compare the groups."""

from dataclasses import replace
from functools import partial

from engine.core.words import capitalised, inline
from engine.numerics.chi_square import ChiSquare
from engine.project.report_settings import ReportSettings
from engine.report.content import Block, Field, Grid, Media, Text, Value, grid
from engine.report.part import Part
from engine.report.sections.fields import TEST_FIELDS, brackets_note, group_field, group_name, in_unit
from engine.results.phrases import curve_name, moment, named, strata_text
from engine.results.results import Comparison, Results
from engine.results.support import LEAST_PATIENTS

TEST_NAMES = {"logrank": "Log-rank", "gehan": "Gehan", "tarone_ware": "Tarone-Ware"}
NOT_PRINTED = Media.ALL & ~Media.PRINT


def _differences(results: Results, comparison: Comparison) -> list[Grid]:
    if results.has_no_survival:
        return []
    label = results.cohort.group_label
    rows = [(label(each.group), each.time, each.gap, each.p) for each in comparison.differences if each.time > 0]
    fields = (
        group_field(results),
        Field(results.cohort.time_label, "time"),
        Field("Difference, percentage points", "points"),
        Field("p", "p", ""),
    )
    return grid(
        results.wording.titled(f"difference in {curve_name(results)} from {named(results, results.control)}"),
        "Comparison",
        fields,
        rows,
        f"{brackets_note(results)} The differences are unadjusted, and p does not allow for testing at several times.",
    )


def _tests(results: Results, comparison: Comparison) -> list[Grid]:
    cohort = results.cohort
    kind = ", cause-specific" * bool(cohort.competing_names)
    tests: dict[str, ChiSquare] = {}
    if cohort.sample.clustered:
        tests[capitalised(comparison.main.name)] = comparison.main.test
        note = "Rank tests are not given, because they assume one outcome for each patient."
    else:
        tests |= {"Gray's test": comparison.gray} if comparison.gray and comparison.gray.df else {}
        tests |= {TEST_NAMES[name] + kind: test for name, test in comparison.tests.items()}
        tests |= {f"Log-rank test for trend{kind}": comparison.trend} if comparison.trend else {}
        note = "Gehan and Tarone-Ware give early events more weight than the log-rank test."
        if comparison.gray and comparison.gray.df:
            note = f"Gray's test compares incidence; the others compare hazards among those still event-free. {note}"
    if cohort.strata:
        note += f" All are stratified by {strata_text(results)}."
    rows = [(name, test.statistic, test.df, test.p) for name, test in tests.items()]
    return grid(
        results.wording.titled("tests between the groups"), "Comparison", (Field("Test"), *TEST_FIELDS), rows, note
    )


def _expected(results: Results, comparison: Comparison) -> list[Grid]:
    rows = [
        (group_name(results, group), group.sample.patient_count, group.sample.events, float(expected))
        for group, expected in zip(results.groups, comparison.expected, strict=True)
    ]
    return grid(
        results.wording.titled("events observed and expected"),
        "Comparison",
        (group_field(results), Field("Patients", "count"), Field("Observed", "count"), Field("Expected", "fixed")),
        rows,
        "Expected is the number of events if the hazard were the same in every group.",
        NOT_PRINTED,
    )


def _pairs(results: Results, comparison: Comparison) -> list[Grid]:
    names = [group_name(results, group) for group in results.groups]
    rows = [
        (names[pair.first], names[pair.second], pair.test.statistic, pair.test.p, pair.holm_p)
        for pair in comparison.pairwise
    ]
    return grid(
        results.wording.titled(f"pairwise {'cause-specific ' * bool(results.cohort.competing_names)}log-rank tests"),
        "Comparison",
        (group_field(results), Field("Against"), TEST_FIELDS[0], Field("p", "p"), Field("p, Holm-corrected", "p")),
        rows,
    )


def _comparison(results: Results, ticked: bool) -> list[Block]:
    """The first page has the main test, so the others are printed only if they were asked for."""
    comparison, found = results.comparison, results.regressions
    if comparison is None:
        return []
    tests = _tests(results, comparison)
    if not (ticked or results.plan.trend):
        tests = [replace(table, media=NOT_PRINTED) for table in tests]
    failures = (("A hazard ratio", found.group_ratios), ("A subdistribution hazard ratio", found.group_subdistribution))
    failure = [Text(f"{name} could not be estimated. {fit.message}") for name, fit in failures if fit and fit.message]
    return [
        *failure,
        *_differences(results, comparison),
        *tests,
        *_pairs(results, comparison),
        *_expected(results, comparison),
    ]


def _restricted_means(results: Results) -> list[Grid]:
    cohort = results.cohort
    if cohort.competing_names or results.has_no_survival:
        return []
    gaps = {each.group: each for each in results.comparison.mean_differences} if results.comparison else {}
    rows: list[tuple[Value, ...]] = []
    at_risk = [int(group.sample.tally.at_risk_at(results.tau)) for group in results.shown_groups]
    for group, left in zip(results.shown_groups, at_risk, strict=True):
        each = gaps.get(group.name)
        rows.append(
            (group_name(results, group), left, group.restricted_mean, *((each.gap, each.p) if each else ("", "")))
        )
    fields = (
        group_field(results),
        Field("At risk at the horizon", "count"),
        Field(in_unit(results, "Mean"), "time"),
        Field(f"Difference from {inline(cohort.group_label(results.control.name))}", "time"),
        Field("p", "p", ""),
    )
    state = "alive" if results.wording.is_death else f"without {results.wording.event}"
    note = f"{brackets_note(results)} It is the unadjusted mean time {state}."
    if any(group.small for group in results.groups):
        note += f" A group of under {LEAST_PATIENTS} patients has no interval or p."
    if results.plan.tau is None and min(at_risk) < LEAST_PATIENTS:
        note += " This automatic horizon has few patients at risk: choose an earlier one before you quote the means."
    title = results.wording.titled(f"restricted mean {results.wording.duration} up to {moment(results, results.tau)}")
    return grid(title, "Comparison" if results.comparison else "Restricted mean", fields, rows, note)


def _has_more_than_the_first_page(results: Results) -> bool:
    return results.comparison is not None and (len(results.groups) > 2 or results.plan.trend)


def parts(settings: ReportSettings) -> tuple[Part, ...]:
    return (
        Part(
            "comparison",
            "Group comparison",
            partial(_comparison, ticked=settings.sections is not None),
            _has_more_than_the_first_page,
        ),
        Part(
            "restricted-mean",
            "Restricted mean",
            _restricted_means,
            lambda results: results.plan.tau is not None and not results.compares_means,
        ),
    )
