"""From options to the cell that a reader sees: the right number under the right heading (make_printed_answers.R)."""

import json
from functools import cache
from statistics import NormalDist

import numpy as np
import pytest

from engine.analysis.json_output import analysis_json
from engine.analysis.report import build_report
from engine.core.estimate import Estimate
from engine.project.examples import example_path
from engine.report.content import Figure, Grid
from engine.results.wording import Wording
from engine.steps.comparison.result import Comparison
from engine.steps.cox.result import Cox
from engine.steps.curves.result import Curves
from engine.steps.subgroups.result import Subgroups
from tests.support import COLON, ROOT, analysed_by, columns_file, paragraphs

R = json.loads((ROOT / "tests/reference/printed_answers.json").read_text("utf-8"))
BY_ARM = "--group arm --control Obs --unit days --level 0.9 --at 1095,1826"
ADJUSTED = f"{BY_ARM} --factor arm --covariate age --covariate nodes --ties breslow"
COMPETING = "--event-value progression --competing-value died --level 0.9 --at 120"


@cache
def colon(options):
    return analysed_by(*COLON, *options.split())


@cache
def mgus(options=""):
    return analysed_by(example_path("mgus"), *COMPETING.split(), *options.split())


@cache
def blocks(results):
    return [(section.id, block) for section in build_report([results]).sections for block in section.blocks]


def column(results, title, heading):
    """Of the first table whose title starts so."""
    table = next(block for _, block in blocks(results) if isinstance(block, Grid) and block.title.startswith(title))
    return [row[table.header.index(heading)] for row in table.rows]


def with_limits(cells):
    return np.array([(cell.value, cell.lower, cell.upper) for cell in cells if isinstance(cell, Estimate)])


def near(expected):
    return pytest.approx(np.array(expected), rel=1e-6)


def test_differences_from_the_control():
    assert with_limits(column(colon(BY_ARM), "Difference in", "Difference, percentage points")[2:]) == near(
        R["differences"]
    )


def test_the_summary_quotes_the_difference_at_the_time_that_it_names():
    (text,) = paragraphs(colon(f"{BY_ARM} --where arm!=Lev"))
    gap, lower, upper = (f"{100 * number:.1f}" for number in R["differences"][1])
    assert "at 1,826 days" in text
    assert f"a difference of {gap} percentage points ({lower} to {upper})" in text


def test_each_test_has_its_own_name():
    names, statistics = (column(colon(BY_ARM), "Tests between", heading) for heading in ("Test", "Chi-square"))
    assert dict(zip(names, statistics, strict=True)) == pytest.approx(R["tests"])


def test_pairwise_p_before_and_after_holm():
    results = colon(BY_ARM)
    printed = [column(results, "Pairwise", heading) for heading in ("p", "p, Holm-corrected")]
    assert np.transpose(printed) == near(R["pairs"])
    pairs = analysis_json(results)["comparison"]["pairwise"]
    assert np.array([(pair["p"], pair["p_holm"]) for pair in pairs]) == near(R["pairs"])


def test_strata_reach_the_trend_and_grays_test():
    assert colon(f"{BY_ARM} --strata sex --trend")[Comparison].trend.statistic == pytest.approx(R["trend_by_sex"])
    stratified = analysed_by(
        example_path("mgus"), *COMPETING.split(), "--group", "sex", "--cut", "age=70", "--strata", "age group"
    )
    assert stratified[Comparison].gray.statistic == pytest.approx(R["gray_by_age"])


def test_a_rate_from_days_is_per_person_years():
    rates = column(colon("--unit days --level 0.9 --rates"), "Rate of", "Events per 100 person-years")
    assert with_limits(rates) == near([R["rate"]])


def test_the_baseline_median_and_quartiles():
    (cell,) = column(colon("--describe age"), "Patients at baseline", "Overall (n = 929)")
    assert cell.text == "{} ({} to {})".format(*R["age"])


def test_the_columns_of_a_life_table(tmp_path):
    """By counting: of 6, two die and one is censored in the first interval."""
    data = columns_file(tmp_path, {"time": [1, 2, 3, 11, 12, 13], "status": [1, 1, 0, 0, 0, 0]})
    results = analysed_by(data, "--method", "km", "--life-table", 10)
    expected = {"Entering": 6, "Censored": 1, "Events": 2, "Effective at risk": 5.5, "Event-free at end": 3.5 / 5.5}
    assert {heading: column(results, "Actuarial", heading)[0] for heading in expected} == pytest.approx(expected)


def test_the_incidence_of_each_cause():
    cells = column(mgus("--covariate age --factor sex"), "Cumulative incidence of progression at chosen", "Time 120")
    assert with_limits(cells) == near(R["incidence"])


def test_no_incidence_is_given_past_a_censored_last_time(tmp_path):
    data = columns_file(tmp_path, {"time": [1, 2, 3, 4], "status": ["progression", "died", "progression", "alive"]})
    (group,) = analysed_by(data, *COMPETING.split())[Curves].of.values()
    assert group.at(4).estimate.value == pytest.approx(2 / 4)
    assert np.isnan(group.at(5).estimate.value)


def test_the_univariable_column_of_fine_and_gray_is_their_model_too():
    heading = "Univariable subdistribution hazard ratio (90% CI)"
    assert with_limits(column(mgus("--covariate age --factor sex"), "Fine-Gray", heading)[:1]) == near(
        R["fine_gray_age"]
    )


def test_the_table_and_the_forest_plot_have_the_adjusted_ratios_with_the_ties_chosen():
    results = colon(ADJUSTED)
    assert with_limits(column(results, "Cox regression", "Adjusted hazard ratio (90% CI)")) == near(R["breslow"])
    (forest,) = [block for part, block in blocks(results) if part == "forest" and isinstance(block, Figure)]
    assert {"{:.2f} ({:.2f} to {:.2f})".format(*ratio) for ratio in R["breslow"][:2]} <= set(forest.chart.texts())


def test_adjusted_survival_stands_under_its_own_time_and_inside_its_limits():
    value, lower, upper = with_limits(column(colon(ADJUSTED), "Adjusted survival at", "Adjusted survival (90% CI)")).T
    assert value[[2, 5]] == near(R["adjusted_obs"])
    assert ((lower < value) & (value < upper)).all()


def test_an_interaction_leaves_out_gaps_and_for_one_group_the_others():
    (grade,) = colon(f"{BY_ARM} --subgroup grade")[Subgroups].columns
    assert [grade.interaction.p, grade.interaction_of["Lev+5FU"].p] == pytest.approx(R["interaction"], rel=1e-5)


def test_a_ratio_is_per_the_unit_in_its_label():
    results = analysed_by(*COLON, "--covariate", "age", "--per", "age=10", "--label", "age=Age (years)")
    assert column(results, "Cox regression", "Term") == ["Age, per 10 years"]


def test_a_title_names_its_curve_once():
    wording = Wording("Relapse-free survival (copy)", "relapse")
    assert wording.titled(f"{wording.curve} by arm") == "Relapse-free survival (copy) by arm"


def test_firths_limits_follow_the_level(tmp_path):
    """If of two patients the exposed one dies, the penalised likelihood of a ratio r is r^1.5 / (1 + r)^2."""
    data = columns_file(tmp_path, {"time": [1, 2], "status": [1, 0], "x": [1, 0]})
    (term,) = analysed_by(data, "--method", "km", "--covariate", "x", "--firth", "--level", 0.9)[Cox].fit.terms
    (ratios,) = with_limits([term.hazard_ratio])
    loglik = 1.5 * np.log(ratios) - 2 * np.log1p(ratios)
    assert ratios[0] == pytest.approx(3, rel=1e-5)
    assert 2 * (loglik[0] - loglik[1:]) == pytest.approx([NormalDist().inv_cdf(0.95) ** 2] * 2, rel=1e-5)
