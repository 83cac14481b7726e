"""What the report says of the fitted models."""

import numpy as np
import pytest

from engine.project.plan import DEFAULT_METHODS
from engine.project.roles import Roles
from engine.report.content import Grid, Text
from engine.steps.fits import checks, tables
from engine.steps.fits.charts import has_curves
from engine.steps.fits.result import Fits
from engine.steps.fits.step import FITS
from tests.support import R, methods_paragraph, page_of, results_of, weibull_sample

MODELS = FITS.parts[0]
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
    (sentence,) = page_of(FITS, results).paragraphs
    assert words in sentence
    assert ("fitted best" in sentence) == ("best" in verdicts)
    (table,) = tables.ranking(results)
    assert [row[-1] if table.header[-1] == "Verdict" else "" for row in table.rows] == verdicts


def test_a_fit_that_misses_the_data_gives_no_headline_number():
    results = results_of({"time": TWO_WAVES}, ["weibull-mle"])
    assert page_of(FITS, results).paragraphs == []
    assert "misses the data" in page_of(FITS, results).warnings[0]


def test_with_groups_the_default_distributions_keep_to_the_models_page():
    results = grouped(DEFAULT_METHODS)
    assert page_of(FITS, results).paragraphs == page_of(FITS, results).warnings == []
    assert not MODELS.in_short_report(results)
    assert "Weibull" in methods_paragraph(results)
    assert "Weibull" not in methods_paragraph(results, in_full=False)
    added = grouped([*DEFAULT_METHODS, "spline-mle"])
    assert MODELS.in_short_report(added)
    assert "arm 1" in page_of(FITS, added).paragraphs[0]


def test_with_competing_events_the_defaults_decline_in_one_line():
    columns = {"time": weibull_sample(30).time, "status": ["relapse", "death", "alive"] * 10}
    results = results_of(columns, DEFAULT_METHODS, Roles(event_values=("relapse",), competing_values=("death",)))
    (line,) = MODELS.blocks(results)
    assert "competing events" in line.text
    assert not line.warning
    assert not has_curves(results)
    assert page_of(FITS, results).warnings == FITS.methods(results) == []


def test_the_methods_paragraph_has_only_what_was_done():
    results = results_of({"time": [0, *weibull_sample(20).time]}, ["weibull-cure", "lognormal-robust"])
    text = methods_paragraph(results)
    assert "cure" not in text
    assert "own method" in text
    assert "events at time 0" in text


def test_honest_rows_left_off_a_robust_line_are_not_called_suspect():
    lung = {key: R["sets"]["lung"]["data"][key] for key in ("time", "status")}
    results = results_of(lung, ["weibull-ogk"])
    assert "only part of the cohort" in results[Fits].groups[0].fits[0].warnings[0]
    assert not checks.suspect_rows(results)
    assert [table.title for table in checks.rows_off_the_line(results)] == ["Events left off the robust line"]


def test_the_limits_of_the_figures_and_the_bootstrap_are_stated(monkeypatch):
    monkeypatch.setattr("engine.methods.goodness.MAX_EXPANDED_PATIENTS", 20)
    blocks = MODELS.blocks(grouped(["weibull-mle"], 9, goodness_p=True))
    assert any("first 8 of 9 groups" in block.text for block in blocks if isinstance(block, Text))
    assert any("over 20 patients, the bootstrap's limit" in block.note for block in blocks if isinstance(block, Grid))


def test_a_median_past_follow_up_is_no_headline():
    time = weibull_sample(100).time
    results = results_of({"time": np.minimum(time, 5), "status": time <= 5}, ["weibull-mle"])
    assert "median survival was not reached" in page_of(FITS, results).paragraphs[0]
    assert tables.medians(results)[0].rows[0][-1] == "beyond follow-up"
