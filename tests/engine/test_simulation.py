import multiprocessing
import pickle
from dataclasses import replace

import numpy as np
import pytest

from engine.core.errors import Cancelled, InputError
from engine.project.plan import Choice
from engine.project.roles import Roles
from engine.report.formats.as_text import report_text
from engine.simulation import like_mine
from engine.simulation.design import Cell, Censoring, Contamination, own_study
from engine.simulation.json_output import study_json
from engine.simulation.report import build_study_report
from engine.simulation.run import run_study
from engine.simulation.studies import PRESETS, published_study
from engine.simulation.text import reproduction
from engine.simulation.truth import Mixture, Single
from engine.steps.fits.result import Fits
from tests.support import example_results, example_sample, results_of, simulated, weibull_sample

WEIBULL = Single("weibull", (1.5, 10))
MIXTURE = Mixture(WEIBULL, Single("lognormal", (4, 0.3)), 0.3)


def near(mean, expected):
    return abs(mean.estimate - expected) < 3.5 * mean.mc_se


def test_measures_against_algebra():
    km, exponential = simulated(Single("exponential", (2,)), 20, ["km", "exponential-mle"], 3000)
    assert near(km["imse"], 0.175 / 20)  # the mean of p(1 - p)/n
    assert near(exponential["rate.bias"], 2 / 19)
    assert near(exponential["rate.mse"], 4 * 22 / (19 * 18))
    assert exponential["rate.bias"].mc_se == pytest.approx(np.sqrt(4 * 400 / (19**2 * 18) / 3000), rel=0.1)
    assert exponential["coverage"].estimate == pytest.approx(0.95, abs=0.02)
    assert "rate.bias" not in km


@pytest.mark.parametrize(
    "truth", [WEIBULL, MIXTURE, Single("wpp", (0.5, 0.8, 0.1, 0.5)), Single("gompertz", (-0.1, 0.2))]
)
@pytest.mark.parametrize("kind", ["type1", "uniform"])
def test_the_censored_share_is_as_asked(truth, kind):
    cell = Cell(truth, 1000, (), Censoring(kind, 0.3))
    assert 1 - cell.draw(np.random.default_rng(0), 100).event.mean() == pytest.approx(0.3, abs=0.005)
    assert kind == "uniform" or cell.times.size == 14  # the quantiles up to 70%


def test_contamination():
    rng, ones = np.random.default_rng(0), np.ones((4000, 25))
    assert ((Contamination("outliers", 0.2, 10).apply(ones, rng) == 10).sum(axis=1) == 5).all()
    assert Contamination("noise", 0.1).apply(ones, rng).mean() == pytest.approx(0.9 + 5, rel=0.01)
    cauchy = Contamination("cauchy", 0.2).apply(ones, rng)
    assert np.median(cauchy[cauchy != 1]) == pytest.approx(0.5, rel=0.04)


def test_failures_are_counted():
    study = replace(
        own_study(WEIBULL, [3], (Choice("exponential-mle"),), Censoring("type1", 0.8), None), replicates=2000
    )
    assert run_study(study, cores=1).sums[0].failures(0) / 2000 == pytest.approx(0.8**3, abs=0.035)


def test_the_numbers_depend_on_the_seed_and_not_on_cores_or_other_methods():
    study = replace(
        own_study(MIXTURE, [15, 30], (Choice("weibull-mle"), Choice("km")), Censoring("uniform", 0.2), None),
        replicates=250,
    )
    one = study_json(run_study(study, cores=1))
    assert one == study_json(run_study(study, cores=3)) != study_json(run_study(replace(study, seed=2), cores=1))
    alone = replace(study, cells=[replace(cell, choices=cell.choices[1:]) for cell in study.cells])
    assert study_json(run_study(alone, cores=1))["cells"][1]["methods"][0] == one["cells"][1]["methods"][1]


@pytest.mark.parametrize("cores", [1, 2])
def test_cancel_keeps_the_finished_cells_and_leaves_no_process(cores):
    def stop_in_the_second_cell(fraction, text):
        if text.startswith("Scenario 2"):
            raise Cancelled

    study = replace(own_study(WEIBULL, [10, 500_000], (Choice("gengamma-mle"),), None, None), replicates=100)
    results = run_study(study, stop_in_the_second_cell, cores)
    assert (len(results.sums), results.complete, multiprocessing.active_children()) == (1, False, [])


def test_what_is_kept_does_not_grow_with_the_replicates():
    few, many = (len(pickle.dumps(simulated(WEIBULL, 20, ["weibull-mle"], replicates))) for replicates in (300, 5000))
    assert few == many


def test_nested_coverage_is_opt_in():
    study = replace(own_study(WEIBULL, [30], (Choice("weibull-wavelet"),), None, None), replicates=30)
    without, nested = (
        run_study(replace(study, nested_bootstrap=wanted), cores=1).sums[0].methods[0] for wanted in (False, True)
    )
    assert "coverage" not in without
    assert 0.8 < nested["coverage"].estimate <= 1
    assert nested["imse"].estimate == pytest.approx(without["imse"].estimate)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (Cell(WEIBULL, 1, (Choice("km"),)), "sample size"),
        (Cell(WEIBULL, 4, (Choice("weibull-robust"),)), "at least 8 events"),
        (Cell(WEIBULL, 20, (Choice("weibull-bayes"),)), "prior"),
        (Cell(WEIBULL, 20, (Choice("km"),), Censoring("type1", 0.99)), "nothing to judge"),
        (Cell(Single("gompertz", (-1, 0.5)), 20, (Choice("km"),)), "never have the event"),
        (Cell(Single("gompertz", (-1, 0.5)), 20, (Choice("km"),), Censoring("uniform", 0.2)), "never have the event"),
        (Cell(Single("weibull", (0.001, 1)), 20, (Choice("km"),)), "extreme|never"),
    ],
)
def test_an_impossible_design_is_refused(cell, words):
    with pytest.raises(InputError, match=words):
        cell.check()


@pytest.mark.parametrize(
    ("name", "cells", "printed"),
    [
        ("wavelet", 16, 320),
        ("semiparametric", 16, 64),
        ("rank-regression", 32, 0),
        ("prior-conflict", 72, 216),
        ("pareto-poisson", 9, 162),
    ],
)
def test_every_preset_runs_with_its_printed_figures(name, cells, printed):
    results = run_study(replace(published_study(name), replicates=3), cores=1)
    assert len(results.sums) == cells
    assert str(study_json(results)).count("'printed'") == printed
    assert PRESETS[name].note in report_text(build_study_report(results))


def ratios(name, cells, replicates):
    study = published_study(name)
    results = run_study(replace(study, cells=study.cells[cells], replicates=replicates), cores=1)
    return [
        (key, sums.methods[at][key].estimate / printed)
        for cell, sums in results.cells
        for (at, key), printed in cell.printed.items()
    ]


def test_the_wavelet_papers_first_cells_reproduce():
    found = list(ratios("wavelet", slice(2), 2000))
    assert "scale.mse" in dict(found)
    for key, ratio in found:
        assert ratio == pytest.approx(1, abs=0.015 if key == "scale.mse" else 0.12)


def test_the_prior_conflict_papers_tables_1_and_3_reproduce_roughly():
    found = [ratio for key, ratio in ratios("prior-conflict", slice(0, 54, 13), 600) if key == "paper_lambda_mse"]
    assert found == pytest.approx([1] * 10, abs=0.25)


def test_a_true_conflict_is_found_in_both_directions_and_the_papers_test_misses_one():
    study = published_study("prior-conflict")
    longer, shorter = (
        sums.methods[0]
        for sums in run_study(replace(study, cells=[study.cells[62], study.cells[71]], replicates=100), cores=1).sums
    )
    assert min(longer["conflict_rate"].estimate, shorter["conflict_rate"].estimate) > 0.95
    assert longer["paper_conflict_rate"].estimate == 0


@pytest.mark.parametrize("name", ["kidney", "thalassemia", "veteran"])
def test_every_truth_of_the_check_resembles_the_data(name):
    group = example_results(name)[Fits].groups[0]
    times = np.linspace(0, group.sample.last_time, 200)
    cells = like_mine.study_like(group, 1, 0.95).cells
    assert cells
    for cell in cells:
        assert np.abs(cell.truth.survival(times) - group.kaplan_meier.at(times)).mean() < 0.035, cell.label
        assert cell.truth.survival(0.8 * group.sample.tally.time[:1])[0] > 0.95, cell.label


def test_the_check_on_data_like_mine():
    sample = weibull_sample(100, longest=30)
    group = results_of(
        {"time": sample.time, "status": sample.event}, ["exponential-mle", "weibull-mle", "weibull-robust"]
    )[Fits].groups[0]
    study = like_mine.study_like(group, 1, 0.95)
    assert len({cell.truth for cell in study.cells}) == 4
    for cell in study.cells:
        assert cell.draw(np.random.default_rng(0), 200).event.mean() == pytest.approx(sample.events / 100, abs=0.04)
    results = run_study(replace(study, replicates=60), cores=1)
    accurate, mistyped = like_mine.scenarios(results)
    assert (accurate.title, accurate.order[-1].label) == ("Accurate times", "Exponential")
    assert not accurate.order[-1].ties_with_best
    outliers = [standing.label for standing in mistyped.order]
    assert outliers.index("Outlier-resistant Weibull") < outliers.index("Weibull")
    assert "if your times are correct" in like_mine.recommendation(results)[0]


def test_the_check_does_not_imitate_suspect_rows_and_then_assumes_errors():
    group = results_of({"time": [*example_sample("kidney").time, 210]}, ["weibull-mle"])[Fits].groups[0]
    study = like_mine.study_like(group, 1, 0.95)
    assert all(cell.truth.survival(np.array([40.0]))[0] < 0.003 for cell in study.cells)
    advice = like_mine.recommendation(run_study(replace(study, replicates=30), cores=1))
    assert "some of your times are suspect: use Kaplan-Meier" in advice[0]


def test_the_check_has_a_plateau_among_its_truths_where_the_data_do():
    time = [*weibull_sample(60).time, *np.linspace(60, 90, 40)]
    group = results_of({"time": time, "status": [1] * 60 + [0] * 40}, ["weibull-mle"])[Fits].groups[0]
    cells = like_mine.study_like(group, 1, 0.95).cells
    assert cells
    for cell in cells:
        assert cell.truth.survival(np.array([45.0, 90])) == pytest.approx([0.4, 0.4], abs=0.03), cell.label


def test_a_method_whose_intervals_cover_poorly_is_not_recommended():
    sample = weibull_sample(25)
    prior = Choice("weibull-bayes", {"prior_median": 0.87 * np.median(sample.time), "n0": 400, "shape": 1.5})
    study = like_mine.study_like(results_of({"time": sample.time}, [prior])[Fits].groups[0], 1, 0.95)
    results = run_study(replace(study, replicates=40), cores=1)
    assert like_mine.scenarios(results)[0].order[0].label == "Weibull with your prior"
    headline, passed_over, *_ = like_mine.recommendation(results)
    assert "use Kaplan-Meier" in headline
    assert "% coverage" in passed_over


def test_the_check_declines_late_entry():
    columns = {"entry": [1] * 20, "time": 2 + weibull_sample(20).time}
    group = results_of(columns, ["weibull-mle"], Roles(time="time", entry="entry", all_events=True))[Fits].groups[0]
    with pytest.raises(InputError, match="late entry"):
        like_mine.study_like(group, 1, 0.95)


def test_a_plateau_can_be_the_truth():
    truth = Single.parse("weibull-cure", {"cured": 0.35, "shape": 1.5, "scale": 10})
    cure, plain = simulated(truth, 100, ["weibull-cure", "weibull-mle"], 200, Censoring("uniform", 0.45))
    assert cure["cured.bias"].estimate == pytest.approx(0, abs=0.015)
    assert cure["coverage"].estimate > 0.92 > 0.75 > plain["coverage"].estimate
    with pytest.raises(InputError, match="under 1"):
        Single.parse("weibull-cure", {"cured": 35, "shape": 1.5, "scale": 10})


def test_a_published_study_says_what_reproduced():
    study = published_study("wavelet")
    results = run_study(replace(study, cells=study.cells[:1], replicates=300), cores=1)
    assert "Of the paper's 20 printed figures, 20 reproduced" in report_text(build_study_report(results))
    doubled = replace(study.cells[0], printed={key: 2 * value for key, value in study.cells[0].printed.items()})
    assert "none reproduced" in reproduction(replace(results, study=replace(study, cells=[doubled])))
