"""What the report says of the fitted models."""

import numpy as np
import pytest

from engine.project.plan import DEFAULT_METHODS
from engine.project.roles import Roles
from engine.report.content import Grid, Text
from engine.report.figures.curve_charts import has_curves
from engine.report.sections import model_checks, model_methods, model_pages, model_tables, model_text
from tests.support import R, results_of, weibull_sample

MODELS = model_pages.PARTS[0]
TWO = ["weibull-mle", "lognormal-mle"]
TWO_WAVES = [*np.linspace(1, 2, 60), *np.linspace(100, 200, 60)]


def grouped(methods, groups=2, **plan):
    columns = {"time": weibull_sample(30 * groups).time, "arm": [f"arm {at % groups}" for at in range(30 * groups)]}
    return results_of(columns, methods, Roles(group="arm", all_events=True), **plan)


@pytest.mark.parametrize(
    ("time", "methods", "words", "verdicts"),
    [
        (weibull_sample(300).time, TWO, "Weibull fitted best", ["best", "misses the data"]),
        (weibull_sample(7).time, TWO, "too few", ["", ""]),
        (weibull_sample(60, shape=1).time, ["weibull-mle", "gamma-mle"], "about equally well", ["about equal"] * 2),
        (TWO_WAVES, TWO, "follows the data", ["misses the data"] * 2),
    ],
)
def test_best_is_claimed_only_when_earned(time, methods, words, verdicts):
    results = results_of({"time": time}, methods)
    (sentence,) = model_text.summary_sentences(results)
    assert words in sentence
    assert ("fitted best" in sentence) == ("best" in verdicts)
    (table,) = model_tables.ranking(results)
    assert [row[-1] if table.header[-1] == "Verdict" else "" for row in table.rows] == verdicts


def test_a_fit_that_misses_the_data_gives_no_headline_number():
    results = results_of({"time": TWO_WAVES}, ["weibull-mle"])
    assert model_text.summary_sentences(results) == []
    assert "misses the data" in model_text.first_page_warnings(results)[0]


def test_with_groups_the_default_distributions_keep_to_the_models_page():
    results = grouped(DEFAULT_METHODS)
    assert model_text.summary_sentences(results) == model_text.first_page_warnings(results) == []
    assert not MODELS.in_short_report(results)
    assert "Weibull" in " ".join(model_methods.methods_sentences(results))
    assert "Weibull" not in " ".join(model_methods.methods_sentences(results, short=True))
    added = grouped([*DEFAULT_METHODS, "spline-mle"])
    assert MODELS.in_short_report(added)
    assert "arm 1" in model_text.summary_sentences(added)[0]


def test_with_competing_events_the_defaults_decline_in_one_line():
    columns = {"time": weibull_sample(30).time, "status": ["relapse", "death", "alive"] * 10}
    results = results_of(columns, DEFAULT_METHODS, Roles(event_values=("relapse",), competing_values=("death",)))
    (line,) = MODELS.blocks(results)
    assert "competing events" in line.text
    assert not line.warning
    assert not has_curves(results)
    assert model_text.first_page_warnings(results) == model_methods.methods_sentences(results) == []


def test_the_methods_paragraph_has_only_what_was_done():
    results = results_of({"time": [0, *weibull_sample(20).time]}, ["weibull-cure", "lognormal-robust"])
    text = " ".join(model_methods.methods_sentences(results))
    assert "cure" not in text
    assert "own method" in text
    assert "events at time 0" in text


def test_honest_rows_left_off_a_robust_line_are_not_called_suspect():
    lung = {key: R["sets"]["lung"]["data"][key] for key in ("time", "status")}
    results = results_of(lung, ["weibull-ogk"])
    assert "only part of the cohort" in results.groups[0].fits[0].warnings[0]
    assert [table.title for table in model_checks.flagged_rows(results)] == ["Events left off the robust line"]


def test_the_limits_of_the_figures_and_the_bootstrap_are_stated(monkeypatch):
    monkeypatch.setattr("engine.methods.goodness.MAX_EXPANDED_PATIENTS", 20)
    blocks = MODELS.blocks(grouped(["weibull-mle"], 9, goodness_p=True))
    assert any("first 8 of 9 groups" in block.text for block in blocks if isinstance(block, Text))
    assert any("over 20 patients, the bootstrap's limit" in block.note for block in blocks if isinstance(block, Grid))


def test_a_median_past_follow_up_is_no_headline():
    time = weibull_sample(100).time
    results = results_of({"time": np.minimum(time, 5), "status": time <= 5}, ["weibull-mle"])
    assert "median survival was not reached" in model_text.summary_sentences(results)[0]
    assert model_tables.medians(results)[0].rows[0][-1] == "beyond follow-up"
