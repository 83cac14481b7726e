"""Tables that compare the groups."""

from dataclasses import replace

from engine.core.words import capitalised
from engine.numerics.chi_square import ChiSquare
from engine.report.content import Block, Field, Grid, Media, Text, grid
from engine.results.fields import P_OR_BLANK, TEST_FIELDS, P, brackets_note, group_field, group_name
from engine.results.phrases import named, stratified
from engine.results.results import Results
from engine.results.step import Part
from engine.steps.comparison.result import RANK_TESTS, Comparison, GroupTest
from engine.steps.curves.result import Curves, curve_name

SHEET = "Comparison"
TEST_NAMES = {"logrank": "Log-rank", "gehan": "Gehan", "tarone_ware": "Tarone-Ware"}


def _differences(results: Results, comparison: Comparison) -> list[Grid]:
    if not results[Curves].are_lived:
        return []
    label = results.cohort.group_label
    rows = [(label(group.name), time, gap, gap.p) for group, time, gap in comparison.differences if time > 0]
    gap_field = Field("Difference, percentage points", "points")
    fields = (group_field(results), Field(results.cohort.time_label, "time"), gap_field, P_OR_BLANK)
    title = results.wording.titled(f"difference in {curve_name(results)} from {named(results, results.control)}")
    caveat = "The differences are unadjusted, and p does not allow for testing at several times."
    return grid(title, SHEET, fields, rows, f"{brackets_note(results)} {caveat}")


def _tests(results: Results, comparison: Comparison) -> list[Grid]:
    kind = ", cause-specific" if comparison.cause_specific else ""
    tests: dict[str, ChiSquare] = {}
    if comparison.main_kind is GroupTest.CLUSTER_ROBUST:
        tests[capitalised(comparison.main_name)] = comparison.main
        note = RANK_TESTS.obstacle(results.cohort)
    else:
        tests |= {"Gray's test": comparison.gray} if comparison.gray and comparison.gray.df else {}
        tests |= {TEST_NAMES[name] + kind: test for name, test in comparison.tests.items()}
        tests |= {f"Log-rank test for trend{kind}": comparison.trend} if comparison.trend else {}
        note = "Gehan and Tarone-Ware give early events more weight than the log-rank test."
        if comparison.gray and comparison.gray.df:
            note = f"Gray's test compares incidence; the others compare hazards among those still event-free. {note}"
    if comparison.strata:
        note += f" All are {stratified(results, comparison.strata)}."
    rows = [(name, test.statistic, test.df, test.p) for name, test in tests.items()]
    return grid(results.wording.titled("tests between the groups"), SHEET, (Field("Test"), *TEST_FIELDS), rows, note)


def _expected(results: Results, comparison: Comparison) -> list[Grid]:
    rows = [
        (group_name(results, group), group.sample.patient_count, group.sample.events, float(expected))
        for group, expected in zip(results.groups, comparison.expected, strict=True)
    ]
    fields = (group_field(results), Field("Patients", "count"), Field("Observed", "count"), Field("Expected", "fixed"))
    note = "Expected is the number of events if the hazard were the same in every group."
    return grid(results.wording.titled("events observed and expected"), SHEET, fields, rows, note, Media.NOT_PRINT)


def _pairs(results: Results, comparison: Comparison) -> list[Grid]:
    names = [group_name(results, group) for group in results.groups]
    rows = [
        (names[pair.first], names[pair.second], pair.test.statistic, pair.test.p, pair.holm_p)
        for pair in comparison.pairwise
    ]
    fields = (group_field(results), Field("Against"), TEST_FIELDS[0], P, Field("p, Holm-corrected", "p"))
    return grid(results.wording.titled(f"pairwise {comparison.of_hazards('log-rank')} tests"), SHEET, fields, rows)


def _blocks(results: Results) -> list[Block]:
    """The first page has the main test, so the others are printed only if they were asked for."""
    comparison = results[Comparison]
    tests = _tests(results, comparison)
    if results.report.sections is None and not comparison.trend:
        tests = [replace(table, media=Media.NOT_PRINT) for table in tests]
    failures = (("A hazard ratio", comparison.ratios), ("A subdistribution hazard ratio", comparison.subdistribution))
    failure = [Text(f"{name} could not be estimated. {fit.message}") for name, fit in failures if fit and fit.message]
    return [
        *failure,
        *_differences(results, comparison),
        *tests,
        *_pairs(results, comparison),
        *_expected(results, comparison),
    ]


def _has_more_than_the_first_page(results: Results) -> bool:
    return len(results.groups) > 2


PART = Part(
    "comparison", "Group comparison", _blocks, _has_more_than_the_first_page, manual="comparing.md#tests-between-groups"
)
