"""What holds for every registered step, in every kind of analysis. Each identity is its own reference."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

from engine.analysis import runner
from engine.analysis.json_output import analysis_json
from engine.analysis.report import PARTS, build_report
from engine.analysis.script import export_r_script
from engine.cli.commands import run_command
from engine.core.features import ANY_FOLLOW_UP, FEATURE_NAMES, Feature
from engine.core.progress import silent
from engine.core.sample import Sample
from engine.project.report_settings import ReportSettings
from engine.report.formats.as_text import report_text
from engine.report.json_values import plain
from engine.results.step import FirstPage
from engine.steps.comparison.result import Comparison
from engine.steps.registry import STEPS
from tests.engine.steps.studies import CLUSTERED, EVERYTHING, KINDS, OUTCOME, ward
from tests.support import ROOT, analysed_by, columns_file

ALL_KINDS = {**KINDS, "clustered": CLUSTERED}
OF_ROWS = re.compile(r"rows$|rows_in_file|^excluded$|^flow$|^notes$|^warnings$")  # these cite rows, not patients


def analysed(folder, columns, options):
    return analysed_by(columns_file(folder, columns), *OUTCOME.split(), *options.split())


def leaves(value, path=""):
    if isinstance(value, dict):
        for key, item in value.items():
            if not OF_ROWS.search(key):
                yield from leaves(item, f"{path}/{key}")
    elif isinstance(value, list):
        for at, item in enumerate(value):
            yield from leaves(item, f"{path}/{at}")
    else:
        yield path, value


def assert_same(one, other):
    assert one.found.keys() == other.found.keys()
    for step in STEPS:
        ours, theirs = (dict(leaves(plain(step.json(results)))) for results in (one, other))
        close = {path: pytest.approx(each, rel=1e-5, abs=1e-7) for path, each in theirs.items() if type(each) is float}
        assert ours == theirs | close, step.offer.name


def test_the_kinds_reach_every_step_option_and_feature(tmp_path):
    each = [analysed(tmp_path, ward(), options) for options in ALL_KINDS.values()]
    assert {kind for results in each for kind in results.found} == {step.finding for step in STEPS}
    assert [offer.name for step in STEPS for offer in step.options if not any(map(offer.granted, each))] == []
    unreached = {feature for feature in Feature if not any(feature in results.cohort.features for results in each)}
    assert unreached == {Feature.RECURRENT}  # which takes start-stop rows: see test_first_page


@pytest.mark.parametrize("options", KINDS.values(), ids=KINDS)
def test_a_count_equals_repeated_rows(options, tmp_path):
    columns = ward()
    repeated = {name: values.repeat(columns["count"]) for name, values in columns.items()}
    assert_same(analysed(tmp_path, columns, f"{options} --count count"), analysed(tmp_path, repeated, options))


@pytest.mark.parametrize("options", ALL_KINDS.values(), ids=ALL_KINDS)
def test_the_order_of_rows_changes_nothing(options, tmp_path):
    columns, order = ward(), np.random.default_rng(1).permutation(150)
    shuffled = {name: values[order] for name, values in columns.items()}
    assert_same(analysed(tmp_path, columns, options), analysed(tmp_path, shuffled, options))


@pytest.mark.parametrize("more", ["", "--competing-value 2"])
def test_the_order_of_strata_changes_nothing(more, tmp_path):
    options = f"{KINDS['strata']} {more}".replace("--describe site", "")
    assert_same(analysed(tmp_path, ward(), options), analysed(tmp_path, ward(), f"{options} --order site=west|north"))


def test_a_pairwise_test_is_the_stratified_test_of_that_pair(tmp_path):
    options = "--group arm --strata site --method km"
    pair = analysed(tmp_path, ward(), f"{options} --where arm!=b")[Comparison].main
    assert analysed(tmp_path, ward(), options)[Comparison].pairwise[1].test.statistic == pytest.approx(pair.statistic)


@pytest.mark.parametrize("options", ALL_KINDS.values(), ids=ALL_KINDS)
def test_saving_and_opening_gives_the_same_results(options, tmp_path, capsys):
    command = [str(columns_file(tmp_path, ward())), *OUTCOME.split(), *options.split()]
    assert run_command(["analyze", *command, "--json", "--save", str(tmp_path / "p.swb")], None) == 0
    assert json.loads(capsys.readouterr().out)["analyses"] == [analysis_json(analysed_by(tmp_path / "p.swb"))]


@pytest.mark.parametrize("step", STEPS, ids=lambda step: step.finding.__name__)
def test_a_step_is_declined_for_data_that_it_does_not_list_and_the_rest_is_reported(step, tmp_path, monkeypatch):
    narrow = replace(step, offer=replace(step.offer, handles=ANY_FOLLOW_UP & ~Feature.LATE_ENTRY, reasons={}))
    monkeypatch.setattr(runner, "STEPS", [narrow if each is step else each for each in STEPS])
    results = analysed(tmp_path, ward(), KINDS["late entry"])
    reason = f"There is no {step.offer.name}: it cannot allow for late entry."
    assert (results.get(step.finding), reason in results.notes) == (None, True)
    assert all(results.get(each.finding) is None for each in STEPS if step.finding in each.needs)
    assert build_report([results], ReportSettings(sections=tuple(PARTS))).sections
    json.dumps(analysis_json(results), allow_nan=False)
    export_r_script([results], tmp_path / "check.R")


def test_every_feature_can_be_named():
    assert set(FEATURE_NAMES) == set(Feature)


def test_a_trend_of_two_groups_is_declined_and_its_json_is_as_released():
    results = analysed_by("--example", "leukaemia", "--method", "km", "--trend")
    comparison = analysis_json(results)["comparison"]
    assert results.notes == ("A trend needs three groups or more. With two, the log-rank test is the same test.",)
    assert "for trend" not in report_text(build_report([results]))
    assert comparison["trend"]["statistic"] == pytest.approx(16.79294)  # survdiff


def test_a_horizon_is_not_judged_where_there_is_no_mean():
    results = analysed_by("--example", "transplants", "--at", "", "--tau", "1700")
    assert (results.review.raises("thin-tail"), "no restricted mean" in results.notes[0]) == (False, True)
    assert not any("at every chosen time" in text for text in results.review.passed)


def test_fractional_counts_are_refused_even_if_they_average_one():
    with pytest.raises(TypeError, match="A weight is not a count"):
        Sample.of([1, 2], count=[0.5, 1.5])
    assert Sample.of([1, 2], count=[0, 2]).tally.events.tolist() == [0, 2]


def test_the_manuals_worked_example_runs(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.DOTALL)
    exec(code, names := {"__name__": __name__})
    step, columns = names["EARLY_EVENTS"], ward()
    results = analysed(tmp_path, columns, EVERYTHING)
    results = replace(results, found={step.finding: step.run(results, silent)})
    step.first_page(results, page := FirstPage())
    early = int(((columns["status"] == 1) & (columns["time"] <= 3)).sum())
    assert (step.json(results), page.paragraphs) == (
        {"early_events": early},
        [f"By 3 months there were {early} events."],
    )
    assert step.offer.obstacle(analysed(tmp_path, columns, CLUSTERED).cohort)
