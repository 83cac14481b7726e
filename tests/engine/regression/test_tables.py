"""What the regression sections print. The ratios in them are R's, from coxph and crr on the same columns."""

from dataclasses import replace

import pytest

from engine.analysis.json_output import analysis_json
from engine.analysis.report import PARTS
from engine.project.analysis import Dismissal
from engine.project.labels import ColumnLabels, Labels
from engine.project.roles import Roles, Term
from engine.report.content import Figure, Text
from engine.results.results import Subset
from engine.steps.comparison.result import Comparison
from engine.steps.cox.result import Cox
from engine.steps.cox.step import COX
from tests.engine.regression.studies import (
    BY_ARM,
    COLON,
    DEATHS,
    MGUS,
    PROGRESSION,
    TRANSPLANTS,
    analysed,
    blocks,
    printed,
    rerun,
    tables,
)
from tests.support import VETERAN, methods_paragraph, page_of, results_of, table_of

EXPOSED = {"time": "time", "event": "status", "exposure": "days_to_transplant"}
PAIRS = {
    **VETERAN,
    "id": [at // 2 for at in range(137)],
    "old": ["yes" if age > 60 else "no" for age in VETERAN["age"]],
}
CLUSTERED = {"time": "time", "event": "status", "group": "old", "id": "id", "repeats": "cluster"}
REGRESSION_PARTS = [PARTS[name] for name in ("cox", "forest", "adjusted", "subgroups", "cox-checks")]


def short_report(results):
    return [part.id for part in REGRESSION_PARTS if part.blocks(results) and part.in_short_report(results)]


def test_one_table_has_counts_the_reference_both_ratios_and_one_p_for_each_term():
    labels = Labels({"age": ColumnLabels("Age, years"), "arm": ColumnLabels("Treatment", {"Obs": "Observation"})})
    results = analysed(COLON, BY_ARM, Term("age", per=10), "nodes", "arm", labels=labels)
    (table,) = tables(results, "cox")
    assert printed(table) == [
        ["Age, per 10 years", "911", "441", "1.02 (0.94 to 1.10)", "0.63", "1.05 (0.97 to 1.14)", "0.19"],
        ["nodes, per unit", "911", "441", "1.10 (1.08 to 1.12)", "<0.001", "1.10 (1.08 to 1.12)", "<0.001"],
        ["Treatment", "", "", "", "0.002", "", "0.002"],
        ["Observation", "312", "167", "1 (reference)", "", "1 (reference)", ""],
        ["Lev", "304", "156", "0.97 (0.78 to 1.21)", "", "0.92 (0.74 to 1.15)", ""],
        ["Lev+5FU", "295", "118", "0.69 (0.55 to 0.87)", "", "0.67 (0.53 to 0.85)", ""],
    ]
    assert table.indented == {3, 4, 5}
    assert "18 more lacked nodes" in table.note
    assert results[Cox].subsets == (Subset("Cox regression", analysed=911, dropped=18),)
    assert short_report(results) == ["cox"]
    assert page_of(COX, results).paragraphs == [
        "Adjusted for age and nodes (911 patients), the hazard ratio for death was 0.92 (95% CI 0.74 to 1.15) for Lev "
        "against Observation and 0.67 (0.53 to 0.85) for Lev+5FU."
    ]


def test_the_summary_leaves_a_model_of_the_group_alone_to_the_comparison():
    assert page_of(COX, analysed(COLON, BY_ARM, "arm")).paragraphs == []


def test_an_exposure_alone_has_no_univariable_column_and_counts_patients_once():
    results = analysed(TRANSPLANTS, EXPOSED)
    (table,) = tables(results, "cox")
    assert table.header == ["Term", "Patients", "Events", "Hazard ratio (95% CI)", "p"]
    assert (results[Cox].fit.n, printed(table)[2][3]) == (102, "1.04 (0.58 to 1.87)")
    assert "time-dependent" in methods_paragraph(results)


def test_an_exposure_can_have_periods():
    cox = analysed(TRANSPLANTS, EXPOSED, Term("days_to_transplant", periods=(60,)))[Cox].fit
    assert [term.coefficient.value for term in cox.terms] == pytest.approx([-0.0038595, 0.0917518], abs=1e-6)
    assert cox.n == 102


def test_fine_and_gray_stands_beside_cox_in_the_same_form():
    results = analysed(MGUS, {**PROGRESSION, "group": "sex"}, "sex", "age")
    cox, fine_gray = tables(results, "cox")
    assert [row[:3] for row in printed(cox)] == [row[:3] for row in printed(fine_gray)]
    assert (printed(cox)[2][5], printed(fine_gray)[2][5]) == ("0.98 (0.67 to 1.41)", "0.77 (0.54 to 1.11)")
    assert "cause-specific" in cox.header[3]
    assert "prognosis" in blocks(results, "cox")[0].text
    assert "0.77 (95% CI 0.54 to 1.11)" in page_of(COX, results).paragraphs[0]


def test_clusters_count_both_patients_and_rows():
    (table,) = tables(analysed(table_of(PAIRS), CLUSTERED, "karno"), "cox")
    assert (table.header[1:4], printed(table)[0][1:4]) == (["Patients", "Rows", "Events"], ["69", "137", "128"])


def test_a_failed_model_still_gives_the_univariable_ratios():
    results = analysed(table_of({**VETERAN, "x": [2 * age for age in VETERAN["age"]]}), {}, "age", "x")
    failure, table = blocks(results, "cox")
    assert "collinear" in failure.text
    assert "collinear" in page_of(COX, results).paragraphs[0]
    assert table.header[3:] == ["Univariable hazard ratio (95% CI)", "p"]


def test_a_curve_is_drawn_through_1_at_its_median():
    results = analysed(COLON, DEATHS, Term("nodes", spline=True))
    (figure,) = (block for block in blocks(results, "cox") if isinstance(block, Figure))
    curve = figure.chart.series[-1]
    assert curve.value_at(2, curve.y) == 0
    assert [row[0] for row in printed(tables(results, "cox")[0])] == ["nodes (curved)", "at 1", "at 2", "at 3", "at 11"]


def test_checks_are_printed_with_their_plots_only_when_a_term_fails():
    results = analysed(table_of(VETERAN), {}, "karno", "age")
    assert short_report(results) == ["cox", "cox-checks"]
    assert sum(isinstance(block, Figure) for block in blocks(results, "cox-checks")) == 2
    assert [row[2] for row in printed(tables(results, "cox-checks")[1])] == ["up to time 100", "after time 100"]
    answered = replace(results.analysis, dismissed=(Dismissal("non-proportional", "karno", "An average will do."),))
    assert short_report(rerun(results.cohort.table, answered)) == ["cox"]


def test_each_group_has_its_own_subgroup_plot_and_test():
    results = analysed(COLON, {**BY_ARM, "subgroups": ("sex", "grade")})
    _, table = tables(results, "subgroups")
    assert printed(table)[1:4:2] == [
        ["sex", "", "", "", "0.042"],
        ["male", "48 / 141", "91 / 166", "0.52 (0.37 to 0.74)", ""],
    ]
    assert "The 4 tests" in table.note
    assert "19% of studies" in table.note
    assert "grade for 23 patients" in table.note


def test_a_subgroup_without_the_control_has_no_ratio_against_another_group():
    site = ["few" if cell != "adeno" and at % 3 == 0 else "rest" for at, cell in enumerate(VETERAN["group"])]
    results = results_of({**VETERAN, "site": site}, roles=Roles(group="group", subgroups=("site",)))
    found = tables(results, "subgroups")
    assert len(found) == 3
    for table in found:
        assert printed(table)[2][2:4] == ["0 / 0", "not estimable"]


def test_a_group_without_events_leaves_the_other_ratios():
    status = [status * (cell != "large") for status, cell in zip(VETERAN["status"], VETERAN["group"], strict=True)]
    rest = {
        name: [value for value, cell in zip(values, VETERAN["group"], strict=True) if cell != "large"]
        for name, values in VETERAN.items()
    }
    whole, without = (
        results_of(columns, roles=Roles(group="group"))[Comparison].ratios
        for columns in ({**VETERAN, "status": status}, rest)
    )
    assert "no events with group=large" in whole.message
    assert whole.terms == without.terms


ENTERED = table_of(
    {
        **VETERAN,
        "status": [
            ("alive", "other" if at % 4 == 0 else "dead")[status] for at, status in enumerate(VETERAN["status"])
        ],
        "entry": [time // 2 for time in VETERAN["time"]],
    }
)
LATE = {"time": "time", "event": "status", "entry": "entry", "event_values": ("dead",), "competing_values": ("other",)}


@pytest.mark.parametrize(
    ("table", "roles", "terms", "plan", "words"),
    [
        (ENTERED, LATE, ("age",), {}, "cannot be combined with late entry"),
        (MGUS, {**PROGRESSION, "group": "sex"}, ("sex", "age"), {}, "not given with competing events"),
        (MGUS, PROGRESSION, ("sex",), {"firth": True}, "cause-specific ratios only"),
        (MGUS, PROGRESSION, (Term("age", periods=(60,)),), {}, "Gray's model has no periods"),
        (TRANSPLANTS, EXPOSED, ("age",), {}, "not given where a patient's group or terms change"),
        (table_of(PAIRS), CLUSTERED, ("old", "karno"), {}, "not given with clustered rows"),
        (table_of(PAIRS), CLUSTERED, (), {"firth": True}, "cannot be combined with clustered errors"),
        (COLON, DEATHS, (), {"ties": "breslow"}, "there is no regression"),
        (COLON, DEATHS, (Term("age", periods=(365, 9000)),), {}, "not cut at 9,000"),
        (COLON, DEATHS, (Term("age", spline=True, periods=(365,)),), {}, "age is curved"),
        (COLON, DEATHS, (Term("extent", spline=True),), {}, "too few different values"),
    ],
)
def test_what_cannot_be_combined_is_said(table, roles, terms, plan, words):
    results = analysed(table, roles, *terms, **plan)
    said = [
        block.text if isinstance(block, Text) else getattr(block, "note", "")
        for part in REGRESSION_PARTS
        for block in part.blocks(results)
    ]
    assert words in " ".join([*said, *results.notes])


def test_a_coefficient_of_a_curve_is_no_hazard_ratio():
    terms = analysis_json(analysed(COLON, DEATHS, Term("nodes", spline=True)))["cox"]["terms"]
    assert [term["name"] for term in terms] == ["nodes", "nodes'", "nodes''"]
    assert [term["hazard_ratio"]["estimate"] for term in terms] == [None] * 3
